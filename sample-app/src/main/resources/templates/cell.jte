@import io.github.rowsieve.sample.web.ui.*
@param Cell cell
@if(cell.href().isEmpty())<span>${cell.text()}</span>@else<a class="${cell.style()}" href="${cell.href()}">${cell.text()}</a>@endif
