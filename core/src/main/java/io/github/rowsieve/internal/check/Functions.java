package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.TableKind;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.syntax.Expr;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Value;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** Checks function calls. */
final class Functions {
  private static final Set<String> EMPTY_REF = Set.of("emptyref", "пустаяссылка");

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
    return switch (function) {
      case ISNULL -> isNull(call, scope);
      case VALUE -> predefined(call);
      case COUNT, SUM, AVG, MIN, MAX -> aggregate(call, Value.Fold.valueOf(function.name()), scope);
      case DATETIME -> dateTime(call);
      case BEGINOFPERIOD -> {
        Operand date = date(arguments(call, 2, 2).get(0), scope);
        yield date.with(
            new Value.Call(Value.Function.START_OF_PERIOD, List.of(date.value()), unit(call)),
            date.type());
      }
      case DATEADD -> {
        Operand date = date(arguments(call, 3, 3).get(0), scope);
        Value amount = context.values.checkAs(call.arguments().get(2), ValueType.INTEGER, scope);
        yield date.with(
            new Value.Call(Value.Function.DATE_ADD, List.of(date.value(), amount), unit(call)),
            date.type());
      }
      default ->
          new Operand(
              call.at(),
              new Value.Call(
                  Value.Function.DATE_PART,
                  List.of(date(arguments(call, 1, 1).get(0), scope).value()),
                  function.unit()),
              ValueType.INTEGER);
    };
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
    List<Operand> both = context.types.unify(context.values.checkAll(arguments(call, 2, 2), scope));
    Operand first = both.get(0);
    Operand second = both.get(1);
    Value value =
        new Value.Call(Value.Function.COALESCE, List.of(first.value(), second.value()), null);
    // The result is null only where the second operand is, so that one says whether it is empty.
    return new Operand(
        call.at(),
        second.value().equals(Value.NULL) ? first.value() : value,
        Values.resultType(both),
        second.presence(),
        false);
  }

  private Operand predefined(Expr.Call call) {
    if (!(arguments(call, 1, 1).get(0) instanceof Expr.Path path) || path.words().size() < 2) {
      throw context.mistake(
          call.at(),
          "VALUE takes a dotted name",
          "Write VALUE(Catalog.Name.EmptyRef) or VALUE(Enum.Name.CONSTANT).");
    }
    List<Expr.Word> owner = path.words().subList(0, path.words().size() - 1);
    boolean empty = EMPTY_REF.contains(Names.fold(path.last().text()));
    if (owner.size() == 2 && TableKind.named(owner.get(0).text()) == TableKind.ENUM) {
      Class<?> type =
          named(
              owner.get(1),
              context.vocabulary.enums(),
              Class::getSimpleName,
              "no attribute has an enum");
      if (empty) {
        return Operand.emptyReference(call.at(), ValueType.of(type, null));
      }
      Object constant =
          named(
              path.last(),
              List.of(type.getEnumConstants()),
              c -> ((Enum<?>) c).name(),
              type.getSimpleName() + " has no constant");
      return Operand.constant(call.at(), constant, ValueType.of(type, null));
    }
    EntityInfo entity = context.entity(owner);
    if (!empty) {
      throw context.mistake(
          path.last().at(),
          "predefined rows such as '" + path.last().text() + "' are not supported",
          "VALUE takes EmptyRef or an enum's constant. Pass other rows as parameters.");
    }
    return Operand.emptyReference(call.at(), ValueType.reference(entity.type()));
  }

  private <T> T named(
      Expr.Word word, Collection<T> items, Function<T, String> name, String absence) {
    List<T> found =
        items.stream().filter(item -> Names.same(name.apply(item), word.text())).toList();
    if (found.size() != 1) {
      throw found.isEmpty()
          ? context.mistake(
              word.at(),
              absence + " named '" + word.text() + "'",
              Names.suggest(word.text(), items.stream().map(name).toList()))
          : context.mistake(word.at(), "'" + word.text() + "' may mean any of " + found);
    }
    return found.get(0);
  }

  private Operand aggregate(Expr.Call call, Value.Fold fold, Scope scope) {
    if (!scope.aggregatesAllowed) {
      throw context.mistake(
          call.at(),
          call.name()
              + " may stand only in a subquery's select list, HAVING or ORDER BY, and not inside another aggregate");
    }
    scope.aggregateCount++;
    if (arguments(call, fold == Value.Fold.COUNT ? 0 : 1, 1).isEmpty()) {
      return new Operand(call.at(), new Value.Aggregate(fold, false, null), ValueType.NUMBER);
    }
    int before = scope.ungrouped.size();
    scope.aggregatesAllowed = false;
    Operand argument;
    try {
      argument = context.values.check(call.arguments().get(0), scope);
    } finally {
      scope.aggregatesAllowed = true;
    }
    scope.ungrouped.subList(before, scope.ungrouped.size()).clear();
    if (fold == Value.Fold.MIN || fold == Value.Fold.MAX) {
      return extreme(call.at(), fold, context.types.requireKnown(argument));
    }
    Operand counted =
        fold == Value.Fold.COUNT
            ? context.types.requireKnown(argument)
            : context.types.as(argument, ValueType.NUMBER);
    return new Operand(
        call.at(), new Value.Aggregate(fold, call.distinct(), counted.value()), ValueType.NUMBER);
  }

  private static Operand extreme(int at, Value.Fold fold, Operand argument) {
    Value value = argument.value();
    if (argument.type().is(ValueType.Kind.BOOLEAN)) {
      // Not every database orders booleans.
      Condition isTrue = Condition.isTrue(value);
      Value number =
          new Value.Case(
              List.of(
                  new Value.When(isTrue, Value.ONE),
                  new Value.When(Condition.not(isTrue), Value.ZERO)),
              Value.NULL);
      return new Operand(
          at,
          Values.truth(
              new Condition.Compare("=", new Value.Aggregate(fold, false, number), Value.ONE)),
          ValueType.BOOLEAN);
    }
    Value extreme = new Value.Aggregate(fold, false, value);
    if (!argument.type().is(ValueType.Kind.REFERENCE)) {
      return new Operand(at, extreme, argument.type());
    }
    if (fold == Value.Fold.MIN) {
      // The empty reference sorts lowest, while SQL's MIN skips it.
      Condition noneEmpty =
          new Condition.Compare(
              "=",
              new Value.Aggregate(Value.Fold.COUNT, false, value),
              new Value.Aggregate(Value.Fold.COUNT, false, argument.presence()));
      extreme = Value.when(noneEmpty, extreme, Value.NULL);
    }
    return new Operand(
        at,
        extreme,
        argument.type(),
        new Value.Aggregate(Value.Fold.MAX, false, argument.presence()),
        true);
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

  private Operand date(Expr expr, Scope scope) {
    return context.types.as(context.values.check(expr, scope), ValueType.DATE);
  }

  private Value.Unit unit(Expr.Call call) {
    Expr written = call.arguments().get(1);
    Builtin named = written instanceof Expr.Path path ? Builtin.named(path.text()) : null;
    Value.Unit unit = named == null ? null : named.unit();
    if (unit == null) {
      throw context.mistake(
          written.at(),
          "expected a unit of time",
          "Write one of " + List.of(Value.Unit.values()) + ".");
    }
    return unit;
  }
}
