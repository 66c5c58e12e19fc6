@import io.github.rowsieve.sample.web.ui.*
@param Field field
@param String id
!{String kind = field.kind.name().toLowerCase(java.util.Locale.ROOT);}
<div class="field ${kind} ${field.error.isEmpty() ? "" : "wrong"}">
  @if(field.kind == Field.Kind.CHECK)
    <label><input type="checkbox" id="${id}" name="${field.name}" checked="${!field.values.isEmpty()}"> ${field.label}</label>
  @elseif(field.kind == Field.Kind.CHECKS)
    <span class="label">${field.label}</span>
    <div role="group" aria-label="${field.label}">
      @for(var option : field.options.entrySet())
        <label><input type="checkbox" name="${field.name}" value="${option.getKey()}" checked="${field.values.contains(option.getKey())}"> ${option.getValue()}</label>
      @endfor
    </div>
  @elseif(field.kind == Field.Kind.GRID)
    <table>
      <thead><tr><th>${field.label}</th>@for(String column : field.columns)<th>${column}</th>@endfor</tr></thead>
      @for(var row : field.options.entrySet())
        <tr><td>${row.getValue()}</td>
          @for(String column : field.columns)
            !{String value = row.getKey() + ":" + column;}
            <td><input type="checkbox" aria-label="${row.getValue()}: ${column}" name="${field.name}" value="${value}" checked="${field.values.contains(value)}"></td>
          @endfor
        </tr>
      @endfor
    </table>
  @else
    <label class="label" for="${id}">${field.label}</label>
    @if(field.kind == Field.Kind.SELECT)
      <select id="${id}" name="${field.name}">
        @for(var option : field.options.entrySet())
          <option value="${option.getKey()}" selected="${option.getKey().equals(field.value())}">${option.getValue()}</option>
        @endfor
      </select>
    @elseif(field.kind == Field.Kind.AREA)
      <textarea id="${id}" name="${field.name}" rows="4" spellcheck="false">
${field.value()}</textarea>
    @else
      <input id="${id}" type="${kind}" name="${field.name}" value="${field.kind == Field.Kind.PASSWORD ? "" : field.value()}">
    @endif
  @endif
  @if(!field.error.isEmpty())<p class="error" role="alert">${field.error}</p>@endif
  @if(!field.hint.isEmpty())<p class="hint">${field.hint}</p>@endif
</div>
