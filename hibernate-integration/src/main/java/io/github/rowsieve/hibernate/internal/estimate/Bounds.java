package io.github.rowsieve.hibernate.internal.estimate;

import io.github.rowsieve.hibernate.internal.tree.TreeWalker;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.ast.tree.expression.JdbcParameter;
import org.hibernate.sql.ast.tree.expression.Literal;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.exec.spi.JdbcParameterBinding;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.jspecify.annotations.Nullable;

/** The values that bound a range, rounded so that similar ranges share one estimate. */
final class Bounds extends TreeWalker {
  private static final double MILLIS_IN_DAY = 86_400_000;

  private final JdbcParameterBindings bindings;
  private final List<@Nullable Object> values = new ArrayList<>(2);

  private Bounds(JdbcParameterBindings bindings) {
    this.bindings = bindings;
  }

  /** Equal for ranges of about the same width that lie near each other. */
  static long rounded(List<Predicate> conditions, JdbcParameterBindings bindings) {
    Bounds bounds = new Bounds(bindings);
    conditions.forEach(condition -> condition.accept(bounds));
    List<@Nullable Object> values = bounds.values;
    double first = values.size() == 2 ? position(values.get(0)) : Double.NaN;
    double second = values.size() == 2 ? position(values.get(1)) : Double.NaN;
    if (!Double.isNaN(first + second)) {
      int width = Math.max(-8, Math.getExponent(second - first));
      return (long) Math.floor(Math.scalb(first, -width - 5)) * 2048 + width;
    }
    return Estimates.hash(values.stream().map(Bounds::alone).toList());
  }

  /** A time is rounded to its day, and a number to its first three digits. */
  private static @Nullable Object alone(@Nullable Object value) {
    double position = position(value);
    if (Double.isNaN(position)) {
      return value;
    }
    return value instanceof Number ? Double.doubleToLongBits(position) >> 42 : (long) position;
  }

  /** A number as it is, and a time in days; otherwise not a number. */
  @SuppressWarnings("JavaUtilDate") // A java.sql.Date has no instant.
  private static double position(@Nullable Object value) {
    if (value instanceof Number number) {
      return number.doubleValue();
    } else if (value instanceof Date date) {
      return (double) date.getTime() / MILLIS_IN_DAY;
    } else if (value instanceof TemporalAccessor time) {
      if (time.isSupported(ChronoField.INSTANT_SECONDS)) {
        return (double) time.getLong(ChronoField.INSTANT_SECONDS) * 1000 / MILLIS_IN_DAY;
      } else if (time.isSupported(ChronoField.EPOCH_DAY)) {
        int millis =
            time.isSupported(ChronoField.MILLI_OF_DAY) ? time.get(ChronoField.MILLI_OF_DAY) : 0;
        return (double) time.getLong(ChronoField.EPOCH_DAY) + millis / MILLIS_IN_DAY;
      }
    }
    return Double.NaN;
  }

  /** The first value in an expression; null if it has none. */
  static @Nullable Object valueOf(Expression expression, JdbcParameterBindings bindings) {
    if (expression instanceof Literal literal) {
      return literal.getLiteralValue();
    }
    Bounds bounds = new Bounds(bindings);
    expression.accept(bounds);
    return bounds.values.isEmpty() ? null : bounds.values.get(0);
  }

  @Override
  public void visitParameter(JdbcParameter parameter) {
    JdbcParameterBinding binding = bindings.getBinding(parameter);
    values.add(binding == null ? null : binding.getBindValue());
  }
}
