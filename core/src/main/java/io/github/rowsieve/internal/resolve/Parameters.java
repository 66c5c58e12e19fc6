package io.github.rowsieve.internal.resolve;

import io.github.rowsieve.RuleException;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Problem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The values that {@code &Name} stands for in one session. */
public interface Parameters {

  /**
   * Returns a parameter's value, which may be null.
   *
   * @throws Mistake if it is not set
   */
  @Nullable Object get(String name);

  /** Checks a parameter's name, and returns the form in which it is looked up. */
  static String key(String name) {
    if (!Names.isName(name)) {
      throw new IllegalArgumentException(
          "'"
              + name
              + "' is not a parameter name. Use letters, digits and underscores, with no &.");
    }
    return Names.fold(name);
  }

  /** Copies a collection or array, so that a later change to it cannot change anyone's rights. */
  @SuppressWarnings("JavaUtilDate") // Entities may still map it.
  static @Nullable Object immutable(@Nullable Object value) {
    if (value instanceof Collection<?> collection) {
      return Collections.unmodifiableList(new ArrayList<>(collection));
    } else if (value instanceof Object[] array) {
      return immutable(Arrays.asList(array));
    } else if (value instanceof long[] array) {
      return Arrays.stream(array).boxed().toList();
    } else if (value instanceof int[] array) {
      return Arrays.stream(array).boxed().toList();
    }
    return value instanceof Date date ? date.clone() : value;
  }

  /**
   * Computes a lazy parameter. Its failure is a rule's, so that it dooms a write like any other.
   */
  static @Nullable Object compute(String name, Supplier<?> supplier) {
    try {
      return immutable(supplier.get());
    } catch (RuntimeException cause) {
      RuleException failure =
          new RuleException(
              "The parameter &" + name + " could not be computed. The cause says why.");
      failure.initCause(cause);
      throw failure;
    }
  }

  static Mistake unset(String name) {
    return new Mistake(
        new Problem(
            "the parameter &" + name + " is not set",
            "Set it with access.with(\"" + name + "\", value)."));
  }

  /** The name under which a field's stored value is asked for. No user can set it. */
  static String ofOld(String field) {
    return "OLD(" + field + ")";
  }
}
