package io.github.rowsieve.internal.tree;

import io.github.rowsieve.internal.model.Conversions;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Problem;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where a bound value comes from. */
public sealed interface Argument {

  /** The value before it is converted to the column's type. */
  @Nullable Object read(Parameters parameters);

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
  record Elements(String name) implements Argument {
    @Override
    public List<?> read(Parameters parameters) {
      Object value = parameters.get(name);
      return value instanceof List<?> list ? list : Collections.singletonList(value);
    }
  }

  /** Whether {@link Elements} has any. SQL has no empty list, so this stands beside each. */
  record HasElements(String name) implements Argument {
    @Override
    public Boolean read(Parameters parameters) {
      return !new Elements(name).read(parameters).isEmpty();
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
      Object a = parameters.get(left);
      Object b = parameters.get(right);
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
