package io.github.rowsieve.internal.syntax;

import io.github.rowsieve.internal.text.MappedText;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A rule as written: {@code [head] [FROM sources] [WHERE condition]}, or a bare condition. */
public record ParsedRule(
    MappedText text,
    Expr.@Nullable Path head,
    List<Query.From> from,
    @Nullable Expr where,
    Set<String> parameters) {
  /** The same rule where an equal text stands. */
  public ParsedRule in(MappedText other) {
    return new ParsedRule(other, head, from, where, parameters);
  }
}
