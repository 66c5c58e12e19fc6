package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Source;
import io.github.rowsieve.internal.tree.Subquery;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/** A checked subquery, from which its user picks the values to select. */
final class QueryResult {
  private final Context context;
  private final List<Part> parts;
  private final List<Operand> columns;

  /** One checked SELECT. Its operands' presences are valid in its select list. */
  record Part(
      Subquery.Select select, List<Operand> operands, boolean aggregateRow, boolean correlated) {}

  QueryResult(Context context, List<Part> parts, List<Operand> columns) {
    this.context = context;
    this.parts = parts;
    this.columns = columns;
  }

  /** The columns, for their types. */
  List<Operand> columns() {
    return columns;
  }

  Subquery query() {
    return select(operands -> operands.stream().map(Operand::value).toList());
  }

  boolean isCorrelated() {
    return parts.stream().anyMatch(Part::correlated);
  }

  /** Whether some SELECT folds all its rows into one, which it has even where there are none. */
  boolean hasAggregateRow() {
    return parts.stream().anyMatch(Part::aggregateRow);
  }

  boolean hasOneRow() {
    return parts.size() == 1 && hasAggregateRow();
  }

  /** Brings a column and a value that is sought in it to one form, and returns the value. */
  Operand meet(int index, Operand sought) {
    List<Operand> all = new ArrayList<>(List.of(sought));
    for (Part part : parts) {
      Operand selected = part.operands().get(index);
      all.add(
          sought.type().javaType() == Float.class
              ? context.types.as(selected, sought.type())
              : selected);
    }
    List<Operand> aligned = context.encodings.align(all);
    for (int p = 0; p < parts.size(); p++) {
      parts.get(p).operands().set(index, aligned.get(p + 1));
    }
    return aligned.get(0);
  }

  Operand scalar(int at) {
    if (columns.size() != 1) {
      throw context.mistake(at, "a subquery that stands for a value must select one column");
    }
    return read(
            0, part -> new Value.Scalar(select(operands -> List.of(part.apply(operands)))), true)
        .placedAt(at);
  }

  /**
   * A derived table. A column brings another for its tag, and one for its presence if it may be
   * missing.
   */
  Scope.Table table(boolean optional, List<Operand> out) {
    List<Function<List<Operand>, Value>> selected = new ArrayList<>();
    Source source =
        Source.derived(
            () -> select(operands -> selected.stream().map(part -> part.apply(operands)).toList()));
    for (int i = 0; i < columns.size(); i++) {
      int column = i;
      boolean mayBeMissing =
          optional
              || parts.stream()
                  .anyMatch(part -> !part.operands().get(column).presence().equals(Value.ONE));
      Function<Function<List<Operand>, Value>, Value> reader =
          part -> {
            selected.add(part);
            return new Value.Column(source, Subquery.columnName(selected.size() - 1));
          };
      Operand read = read(column, reader, mayBeMissing);
      out.add(read);
      if (parts.stream()
          .allMatch(part -> context.constants.adapts(part.operands().get(column).value()))) {
        context.constants.add(read.value(), wanted -> reader.apply(adapted(column, wanted)));
      }
    }
    return new Scope.Table(source, optional);
  }

  /** Adapts now, since the select list is made only after the check. */
  private Function<List<Operand>, Value> adapted(int index, ValueType wanted) {
    Map<Value, Value> adapted = new HashMap<>();
    for (Part part : parts) {
      Operand operand = part.operands().get(index);
      adapted.put(operand.value(), context.constants.adapt(operand.value(), wanted, operand.at()));
    }
    return operands -> Objects.requireNonNull(adapted.get(operands.get(index).value()));
  }

  private Operand read(
      int index, Function<Function<List<Operand>, Value>, Value> reader, boolean mayBeMissing) {
    Operand column = columns.get(index);
    return new Operand(
        column.at(),
        reader.apply(operands -> operands.get(index).value()),
        column.type(),
        mayBeMissing
            ? reader.apply(operands -> selectable(operands.get(index).presence()))
            : Value.ONE,
        column.matchesEmpty(),
        column.isComposite()
            ? reader.apply(operands -> selectable(operands.get(index).tag()))
            : Value.NULL);
  }

  Subquery select(Function<List<Operand>, List<Value>> list) {
    return new Subquery(
        parts.stream()
            .map(part -> part.select().withColumns(list.apply(part.operands())))
            .toList());
  }

  /** Databases need the type of a selected NULL, which here is a number's. */
  static Value selectable(Value number) {
    return number.equals(Value.NULL)
        ? new Value.Case(List.of(new Value.When(Condition.FALSE, Value.ONE)), Value.NULL)
        : number;
  }
}
