package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.syntax.Expr;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.tree.Argument;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Value;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.util.List;
import java.util.stream.IntStream;

/** Checks function calls. */
final class Functions {
  private final Context context;

  Functions(Context context) {
    this.context = context;
  }

  Operand check(Expr.Call call, Scope scope) {
    Builtin function = Builtin.named(call.name());
    if (function == null) {
      String hint =
          Names.same(call.name(), "coalesce")
              ? "Write ISNULL(value, otherwise)."
              : Names.suggest(call.name(), Builtin.words());
      throw context.mistake(call.at(), "the function '" + call.name() + "' is not supported", hint);
    }
    int at = call.at();
    return switch (function) {
      case ISNULL -> isNull(call, scope);
      case VALUE -> context.namedValues.value(at, only(call));
      case TYPE -> context.namedValues.typeLiteral(only(call));
      case VALUETYPE ->
          new Operand(
              at,
              context.composites.typeOf(context.values.check(only(call), scope)),
              ValueType.TYPE);
      case ID -> id(context.values.check(only(call), scope));
      case READABLE ->
          new Operand(
              at,
              Value.truth(context.conditions.readable(context.values.check(only(call), scope))),
              ValueType.BOOLEAN);
      case COUNT, SUM, AVG, MIN, MAX ->
          new Aggregates(context, scope)
              .check(
                  call,
                  Value.Fold.valueOf(function.name()),
                  function == Builtin.COUNT && call.arguments().isEmpty() ? null : only(call));
      case SUBSTRING -> {
        List<Expr> arguments = arguments(call, 3, 3);
        List<Value> values =
            IntStream.range(0, 3)
                .mapToObj(
                    i ->
                        context.values.checkAs(
                            arguments.get(i), i == 0 ? ValueType.STRING : ValueType.INTEGER, scope))
                .toList();
        yield new Operand(
            at, new Value.Call(Value.Function.SUBSTRING, values, null), ValueType.STRING);
      }
      case LOWER, UPPER ->
          new Operand(
              at,
              new Value.Call(
                  Value.Function.valueOf(function.name()),
                  List.of(context.values.checkAs(only(call), ValueType.STRING, scope)),
                  null),
              ValueType.STRING);
      case NOW -> {
        arguments(call, 0, 0);
        context.readsClock = true;
        yield new Operand(
            at, new Value.Call(Value.Function.NOW, List.of(), null), ValueType.INSTANT);
      }
      case OLD -> old(at, context.values.check(only(call), scope));

      case JSON_VALUE, JSON_NUMBER ->
          new Containers(context)
              .jsonAt(
                  at,
                  context.values.check(arguments(call, 2, 2).get(0), scope),
                  call.arguments().get(1),
                  function == Builtin.JSON_NUMBER);
      case DATETIME -> dateTime(call);
      case BEGINOFPERIOD, ENDOFPERIOD -> {
        Dates.Period period = period(arguments(call, 2, 2).get(1));
        yield context.dates.edge(
            date(call.arguments().get(0), scope), period, function == Builtin.ENDOFPERIOD);
      }
      case DATEADD -> {
        Dates.Period period = period(arguments(call, 3, 3).get(1));
        Operand date = date(call.arguments().get(0), scope);
        Value amount = context.values.checkAs(call.arguments().get(2), ValueType.INTEGER, scope);
        yield context.dates.add(date, period, amount);
      }
      case DATEDIFF -> difference(call, scope);
      case DAYOFYEAR ->
          new Operand(at, Dates.dayOfYear(local(only(call), false, scope)), ValueType.INTEGER);
      case WEEKDAY ->
          new Operand(at, Dates.weekday(local(only(call), false, scope)), ValueType.INTEGER);
      case YEAR, QUARTER, MONTH, WEEK, DAY, HOUR, MINUTE, SECOND -> {
        Dates.Period period = Dates.Period.valueOf(function.name());
        yield new Operand(
            at,
            Dates.part(local(only(call), period.isWithinADay(), scope), period),
            ValueType.INTEGER);
      }
    };
  }

  private Expr only(Expr.Call call) {
    return arguments(call, 1, 1).get(0);
  }

  private List<Expr> arguments(Expr.Call call, int least, int most) {
    int count = call.arguments().size();
    if (count < least || count > most) {
      throw context.mistake(
          call.at(),
          call.name()
              + " takes "
              + (least == most ? least : least + " to " + most)
              + (most == 1 ? " argument" : " arguments")
              + ", but has "
              + count);
    }
    return call.arguments();
  }

  private Operand isNull(Expr.Call call, Scope scope) {
    List<Operand> both = context.types.merge(context.values.checkAll(arguments(call, 2, 2), scope));
    Operand first = both.get(0);
    Operand second = both.get(1);
    Condition takesSecond =
        Condition.and(Condition.isNull(first.value()), Condition.isNotNull(second.value()));
    Value tag =
        first.isComposite()
            ? Value.when(takesSecond, second.tag(), Value.coalesce(first.tag(), second.tag()))
            : Value.NULL;
    // The result is null only where the second operand is, so that one says whether it is empty.
    return new Operand(
        call.at(),
        Value.coalesce(first.value(), second.value()),
        first.type(),
        second.presence(),
        false,
        tag);
  }

  /** A reference's id as a plain value. Any other value stays as it is. */
  private Operand id(Operand value) {
    if (value.type().is(ValueType.Kind.NUMBER)) {
      return value;
    } else if (!value.type().refers()) {
      throw context.mistake(value.at(), "ID takes a reference or a number", "");
    }
    AttributeInfo id =
        value.isComposite() ? null : context.vocabulary.entity(value.type().javaType()).simpleId();
    if (id == null) {
      throw context.mistake(
          value.at(),
          "ID takes a reference to one entity whose id is one column",
          "Narrow a reference of several types with CAST.");
    }
    return new Operand(value.at(), value.value(), id.type());
  }

  /** The stored value is read before the write, and bound like a parameter. */
  private Operand old(int at, Operand field) {
    String path =
        field.value() instanceof Value.Column column && column.source() == context.judged
            ? column.path()
            : field.value() instanceof Value.ForeignKey key && key.source() == context.judged
                ? key.path()
                : null;
    if (path == null || field.isComposite()) {
      throw context.mistake(
          field.at(),
          "OLD takes one of the row's own columns",
          "Name a basic attribute or a reference, with no path beyond it.");
    }
    context.old.add(path);
    return new Operand(
        at,
        new Value.Bound(new Argument.Parameter(Parameters.ofOld(path)), field.type()),
        field.type());
  }

  private Operand dateTime(Expr.Call call) {
    int[] parts = new int[6];
    List<Expr> arguments = arguments(call, 3, 6);
    try {
      for (int i = 0; i < arguments.size(); i++) {
        if (!(arguments.get(i) instanceof Expr.Literal literal
            && literal.value() instanceof BigDecimal number)) {
          throw context.mistake(arguments.get(i).at(), call.name() + " takes numbers only");
        }
        parts[i] = number.intValueExact();
      }
      return Operand.constant(
          call.at(),
          LocalDateTime.of(parts[0], parts[1], parts[2], parts[3], parts[4], parts[5]),
          ValueType.DATE);
    } catch (DateTimeException | ArithmeticException invalid) {
      throw context.mistake(
          call.at(),
          "there is no such date",
          "The order is year, month, day, hour, minute, second.");
    }
  }

  private Operand difference(Expr.Call call, Scope scope) {
    List<Expr> arguments = arguments(call, 3, 3);
    Value difference =
        Dates.difference(
            local(arguments.get(0), true, scope),
            local(arguments.get(1), true, scope),
            period(arguments.get(2)));
    if (difference == null) {
      throw context.mistake(
          arguments.get(2).at(),
          call.name() + " counts in seconds, minutes, hours, days, months, quarters or years");
    }
    return new Operand(call.at(), difference, ValueType.NUMBER);
  }

  private Operand date(Expr expr, Scope scope) {
    return context.types.as(context.values.check(expr, scope), ValueType.DATE);
  }

  private Value local(Expr expr, boolean withTime, Scope scope) {
    return context.dates.local(date(expr, scope), withTime);
  }

  private Dates.Period period(Expr written) {
    Dates.Period period =
        written instanceof Expr.Path path ? Dates.Period.named(path.text()) : null;
    if (period == null) {
      throw context.mistake(
          written.at(),
          "expected a unit of time",
          "Write one of " + List.of(Dates.Period.values()) + ".");
    }
    return period;
  }
}
