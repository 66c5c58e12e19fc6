@import io.github.rowsieve.sample.web.ui.*
@param Block block
@param String token
@if(block instanceof Block.Text text)
  @if(text.style().equals("heading"))<h2>${text.text()}</h2>@else<p class="${text.style()}">${text.text()}</p>@endif
@elseif(block instanceof Block.Code code)
  <details open="${code.open()}"><summary>${code.label()}</summary><pre>${code.text()}</pre></details>
@elseif(block instanceof Block.Links links)
  <div class="links">@for(Cell link : links.links())@template.cell(link)@endfor</div>
@elseif(block instanceof Block.Frame frame)
  <iframe title="${frame.title()}" src="${frame.source()}"></iframe>
@elseif(block instanceof Block.Table table)
  <div class="table"><table>
    <thead><tr>@for(Cell cell : table.headings())<th class="${cell.style()}">${cell.text()}</th>@endfor</tr></thead>
    <tbody>
    @for(java.util.List<Cell> row : table.rows())
      <tr>@for(Cell cell : row)<td class="${cell.style()}">@template.cell(cell)</td>@endfor</tr>
    @else
      <tr><td class="empty" colspan="${table.headings().size()}">Nothing to show.</td></tr>
    @endfor
    </tbody>
  </table></div>
@elseif(block instanceof Form form)
  <form id="${form.id}" class="${form.posts ? form.fields.isEmpty() ? "bare" : "card" : "filter"}" method="${form.posts ? "post" : "get"}" action="${form.action}" novalidate>
    <input type="hidden" name="form" value="${form.id}">
    @if(form.posts)<input type="hidden" name="token" value="${token}">@endif
    @if(!form.problem.isEmpty())<p class="problem" role="alert">${form.problem}</p>@endif
    <fieldset disabled="${form.buttons.isEmpty()}">
      @for(Field field : form.fields)@template.field(field, form.id + "-" + field.name)@endfor
      <div class="buttons">
        @for(String button : form.buttons)
          <button name="${form.posts ? "button" : null}" value="${button}" class="${button.startsWith("Delete") || button.startsWith("Remove") ? "danger" : ""}">${button}</button>
        @endfor
      </div>
    </fieldset>
  </form>
@endif
