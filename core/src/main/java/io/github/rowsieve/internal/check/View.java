package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Source;
import io.github.rowsieve.internal.tree.Subquery;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.List;

/**
 * A derived table around some sources, which gains a column for each value that is read of them.
 */
final class View {
  private final List<Value> columns = new ArrayList<>(List.of(Value.ONE));
  private final Source source;
  private final boolean optional;

  View(List<Source> inner, Condition where, boolean optional) {
    this.source =
        Source.derived(
            () ->
                new Subquery(
                    Subquery.Select.of(Value.ONE, inner, where).withColumns(List.copyOf(columns))));
    this.optional = optional;
  }

  Source source() {
    return source;
  }

  Operand expose(Operand inner) {
    Operand outer = inner.through(this::column);
    return !optional && inner.presence().equals(Value.ONE) ? outer.withPresence(Value.ONE) : outer;
  }

  private Value column(Value inner) {
    if (!columns.contains(inner)) {
      columns.add(inner);
    }
    return new Value.Column(source, Subquery.columnName(columns.indexOf(inner)));
  }
}
