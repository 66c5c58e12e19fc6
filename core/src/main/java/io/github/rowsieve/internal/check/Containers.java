package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.syntax.Expr;
import io.github.rowsieve.internal.tree.Argument;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Selection;
import io.github.rowsieve.internal.tree.Value;
import java.math.BigInteger;
import java.util.List;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks what a rule asks of array and JSON columns. */
final class Containers {
  private static final Pattern PATH =
      Pattern.compile("(?:\\$\\.)?([\\p{L}\\p{Nd}_-]++(?:\\.[\\p{L}\\p{Nd}_-]++)*+)");

  private final Context context;

  Containers(Context context) {
    this.context = context;
  }

  /** {@code value IN array}. A parameter may be a collection there too, as under any IN. */
  Condition holds(Expr.InArray in, Scope scope) {
    Operand array = context.values.check(in.array(), scope);
    Operand value = context.values.check(in.value(), scope);
    ValueType element = context.vocabulary.contents().elementOf(array.type());
    if (element == null) {
      throw context.mistake(
          array.at(),
          "this is no array of whole numbers, texts, UUIDs or enum constants, in the database's usual form",
          "For a list, write IN (...) with brackets. For an element of a collection, write collection = value.");
    }
    String parameter = value.type().is(ValueType.Kind.UNKNOWN) ? value.parameter() : null;
    Operand typed = context.types.as(value, element);
    if (!Value.isConstant(typed.value())
        && !context.encodings.of(typed.type()).isLike(context.encodings.of(element))) {
      throw context.encodings.unlike(value);
    }
    Value sought =
        parameter != null
            ? new Value.Bound(new Argument.Elements(parameter, Selection.ALL), element)
            : typed.value() instanceof Value.Literal literal
                ? new Value.Bound(new Argument.Constant(literal.value()), element)
                : typed.value();
    return new Condition.InArray(sought, array.value(), array.type());
  }

  Operand jsonAt(int at, Operand document, Expr path, boolean isNumber) {
    Matcher names =
        PATH.matcher(
            path instanceof Expr.Literal literal && literal.value() instanceof String text
                ? text
                : "");
    if (!context.vocabulary.contents().isJson(document.type())) {
      throw context.mistake(
          document.at(),
          "this is no JSON column",
          "Name a basic attribute that has @JdbcTypeCode(SqlTypes.JSON). Read a part of an embedded value by its own name.");
    } else if (!names.matches()) {
      throw context.mistake(
          path.at(),
          "a JSON path is a text of names and dots",
          "Write it as \"address.city\". A name may have letters, digits, _ and -.");
    }
    return new Operand(
        at,
        new Value.JsonAt(document.value(), List.of(names.group(1).split("\\.", -1)), isNumber),
        isNumber ? ValueType.NUMBER : ValueType.STRING);
  }

  /**
   * An equality with a JSON value, in a form that an index on the document can serve; null for any
   * other pair.
   */
  static @Nullable Condition equalJson(Operand json, Operand other) {
    if (!(json.value() instanceof Value.JsonAt at)
        || at.isNumber()
        || !(other.value() instanceof Value.Bound bound)
        || !(other.type().is(ValueType.Kind.UNKNOWN) || other.type().equals(ValueType.STRING))) {
      return null;
    }
    Argument text = new Argument.Derived(bound.argument(), new AsText());
    return new Condition.JsonEquals(at, text);
  }

  /** JSON has no types for ids and constants, so a parameter counts by its text. */
  private record AsText() implements Argument.Step {
    @Override
    public Object apply(Object value, Argument source, Parameters parameters) {
      if (value instanceof Enum<?> constant) {
        return constant.name();
      }
      if (Stream.of(
              String.class,
              Character.class,
              Boolean.class,
              UUID.class,
              Long.class,
              Integer.class,
              Short.class,
              BigInteger.class)
          .noneMatch(type -> type.isInstance(value))) {
        throw Argument.misfit(
            source, "a text, a whole number, a Boolean, a UUID or an enum constant", value);
      }
      return value.toString();
    }
  }
}
