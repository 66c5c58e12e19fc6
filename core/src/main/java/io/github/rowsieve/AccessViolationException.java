package io.github.rowsieve;

import io.github.rowsieve.annotations.Right;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The user may not do this. The message says why and holds no stored value of the row. */
public class AccessViolationException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final @Nullable Class<?> entity;
  private final @Nullable Right right;
  private final String[] fields;

  /** A refusal that is about no one entity, such as that of native SQL. */
  public AccessViolationException(String message) {
    this(message, null, null, Set.of());
  }

  /** A refusal of a right on an entity. */
  public AccessViolationException(
      String message, @Nullable Class<?> entity, @Nullable Right right, Set<String> fields) {
    super(message);
    this.entity = entity;
    this.right = right;
    this.fields = fields.toArray(String[]::new);
  }

  /** The entity that was refused, if the refusal is about one. */
  public Optional<Class<?>> entity() {
    return Optional.ofNullable(entity);
  }

  /** The right that was refused, if the refusal is about one. */
  public Optional<Right> right() {
    return Optional.ofNullable(right);
  }

  /** The fields that a refused read uses. */
  public Set<String> fields() {
    return Set.of(fields);
  }
}
