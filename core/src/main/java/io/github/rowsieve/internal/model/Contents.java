package io.github.rowsieve.internal.model;

import org.jspecify.annotations.Nullable;

/** Tells the columns that hold several values. */
public interface Contents {
  /** Null unless the type is an array whose elements a rule can look for. */
  @Nullable ValueType elementOf(ValueType array);

  boolean isJson(ValueType type);
}
