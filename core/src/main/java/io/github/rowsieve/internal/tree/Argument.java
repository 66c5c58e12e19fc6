package io.github.rowsieve.internal.tree;

import io.github.rowsieve.internal.model.Conversions;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.TypeTags;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Problem;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where a bound value comes from. */
public sealed interface Argument {

  /** The value before it is converted to the column's type. */
  @Nullable Object read(Parameters parameters);

  /** Names it for a message. */
  default String describe() {
    if (this instanceof Elements elements) {
      return "a value of &" + elements.name();
    } else if (this instanceof Derived derived) {
      return derived.source().describe();
    } else if (this instanceof Calculated sum) {
      return (sum.left() instanceof Constant ? sum.right() : sum.left()).describe();
    }
    return this instanceof Parameter parameter ? "the parameter &" + parameter.name() : "a literal";
  }

  static Mistake misfit(Argument argument, String expected, @Nullable Object value) {
    return new Mistake(
        new Problem(
            argument.describe()
                + " must be "
                + expected
                + ", but is "
                + Conversions.describe(value),
            expected.endsWith("[]")
                ? "To test whether an array attribute holds it, write &Name IN attribute, with no brackets."
                : value instanceof Collection ? "Test a collection with IN (&Name)." : ""));
  }

  /** A function that Java works out. It must compare by content. */
  interface Step {
    @Nullable Object apply(Object value, Argument source, Parameters parameters);
  }

  /** A function of another argument, or null if that is. */
  record Derived(Argument source, Step step) implements Argument {
    @Override
    public @Nullable Object read(Parameters parameters) {
      Object value = source.read(parameters);
      return value == null ? null : step.apply(value, source, parameters);
    }
  }

  /** One of {@code + - *} on two arguments. */
  record Calculated(String operator, Argument left, Argument right) implements Argument {
    /** Literals are worked out at once. */
    public static Argument of(String operator, Argument left, Argument right) {
      return left instanceof Constant first
              && first.value() instanceof BigDecimal a
              && right instanceof Constant second
              && second.value() instanceof BigDecimal b
          ? new Constant(apply(operator, a, b))
          : new Calculated(operator, left, right);
    }

    @Override
    public @Nullable BigDecimal read(Parameters parameters) {
      BigDecimal a = number(left, parameters);
      BigDecimal b = number(right, parameters);
      return a == null || b == null ? null : apply(operator, a, b);
    }

    private static BigDecimal apply(String operator, BigDecimal a, BigDecimal b) {
      return operator.equals("*") ? a.multiply(b) : a.add(operator.equals("+") ? b : b.negate());
    }

    private static @Nullable BigDecimal number(Argument argument, Parameters parameters) {
      Object value = argument.read(parameters);
      Object number = value == null ? null : Conversions.convert(value, BigDecimal.class);
      if (value != null && number == null) {
        throw misfit(argument, "a value that fits BigDecimal", value);
      }
      return (BigDecimal) number;
    }
  }

  /** A literal of the rule. It is bound so that it stays data. */
  record Constant(@Nullable Object value) implements Argument {
    @Override
    public @Nullable Object read(Parameters parameters) {
      return value;
    }
  }

  /** A parameter's one value. */
  record Parameter(String name) implements Argument {
    @Override
    public @Nullable Object read(Parameters parameters) {
      return parameters.get(name);
    }
  }

  /** A parameter under IN: a collection, or one value that counts as a collection of one. */
  record Elements(String name, Selection selection) implements Argument {
    @Override
    public List<?> read(Parameters parameters) {
      Object value = parameters.get(name);
      return selection.of(
          value instanceof List<?> list ? list : Collections.singletonList(value), name);
    }
  }

  /** The tag of a parameter's type. */
  record TypeOf(String name, TypeTags tags) implements Argument {
    @Override
    public Integer read(Parameters parameters) {
      return tags.ofValue(parameters.get(name), name);
    }
  }

  /** The tag of the hierarchy that a parameter refers into. */
  record RootOf(String name, TypeTags tags, List<EntityInfo> possible) implements Argument {
    @Override
    public @Nullable Integer read(Parameters parameters) {
      Object value = parameters.get(name);
      return value == null ? null : tags.rootOf(value, possible, name).tag();
    }
  }

  /** Whether one parameter is among the values of another. */
  record Among(String left, String right) implements Argument {
    @Override
    public @Nullable Boolean read(Parameters parameters) {
      Object value = parameters.get(left);
      boolean unknown = false;
      for (Object element : new Elements(right, Selection.ALL).read(parameters)) {
        Boolean same = new Equal(left, right).compare(value, element);
        if (Boolean.TRUE.equals(same)) {
          return true;
        }
        unknown |= same == null;
      }
      return unknown ? null : false;
    }
  }

  /** Whether {@link Elements} has any. SQL has no empty list, so this stands beside each. */
  record HasElements(Elements elements) implements Argument {
    @Override
    public Boolean read(Parameters parameters) {
      return !elements.read(parameters).isEmpty();
    }
  }

  /** Whether a parameter is null. */
  record IsNull(String name) implements Argument {
    @Override
    public Boolean read(Parameters parameters) {
      return parameters.get(name) == null;
    }
  }

  /** Whether two parameters are equal, which is unknown if one is null. No column types them. */
  record Equal(String left, String right) implements Argument {
    @Override
    public @Nullable Boolean read(Parameters parameters) {
      return compare(parameters.get(left), parameters.get(right));
    }

    private @Nullable Boolean compare(@Nullable Object a, @Nullable Object b) {
      if (a == null || b == null) {
        return null;
      }
      if (!ValueType.of(a.getClass(), null).comparableTo(ValueType.of(b.getClass(), null))) {
        throw new Mistake(
            new Problem(
                "the parameters &"
                    + left
                    + " and &"
                    + right
                    + " cannot be compared: one is "
                    + Conversions.describe(a)
                    + " and the other "
                    + Conversions.describe(b),
                ""));
      }
      return Conversions.equal(a, b);
    }
  }
}
