package io.github.rowsieve.internal.syntax;

import static java.util.stream.Collectors.joining;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** An expression as written, before names and types are checked. */
public sealed interface Expr {
  int at();

  /** A comparison or one of its like. */
  sealed interface Test extends Expr {}

  /** One word of a path. */
  record Word(int at, String text) {}

  /** A dotted name. */
  record Path(List<Word> words) implements Expr {
    @Override
    public int at() {
      return words.get(0).at();
    }

    public Word last() {
      return words.get(words.size() - 1);
    }

    public String text() {
      return words.stream().map(Word::text).collect(joining("."));
    }
  }

  /** A string, a BigDecimal, a Boolean or NULL. */
  record Literal(int at, @Nullable Object value) implements Expr {}

  /** The keyword UNDEFINED. */
  record Undefined(int at) implements Expr {}

  /** A session parameter or functional option. */
  record Parameter(int at, String name) implements Expr {}

  /** A function call. {@code COUNT(*)} has no arguments. */
  record Call(int at, String name, boolean distinct, List<Expr> arguments) implements Expr {}

  /** A cast, with the length or the precision and scale in {@code size}, and the path after it. */
  record Cast(int at, Expr value, Path type, List<Integer> size, List<Word> fields)
      implements Expr {}

  /** A minus sign before a value. */
  record Negative(int at, Expr operand) implements Expr {}

  /** BETWEEN. */
  record Between(int at, Expr value, Expr low, Expr high) implements Test {}

  /** REFS. */
  record Refs(int at, Expr value, Path table) implements Test {}

  /** A chain of AND, or of OR. */
  record Logical(int at, boolean isAnd, List<Expr> operands) implements Expr {}

  /** Logical negation. */
  record Not(int at, Expr operand) implements Expr {}

  /** One of {@code = <> < <= > >=}. */
  record Comparison(int at, String operator, Expr left, Expr right) implements Test {}

  /** One of {@code + - * /}. */
  record Arithmetic(int at, String operator, Expr left, Expr right) implements Expr {}

  /** IS NULL. */
  record IsNull(int at, Expr operand) implements Test {}

  /** LIKE. */
  record Like(int at, Expr value, Expr pattern, @Nullable Expr escape) implements Test {}

  /** IN over a list, whose items may be collection parameters. */
  record InList(int at, Expr value, List<Expr> items) implements Test {}

  /**
   * IN HIERARCHY. It holds the same test as a plain IN, whose list or subquery gives the top rows.
   */
  record InHierarchy(int at, Expr tops) implements Test {}

  /** IN over an array attribute. */
  record InArray(int at, Expr value, Path array) implements Test {}

  /** IN over a subquery. */
  record InQuery(int at, Expr value, Query query) implements Test {}

  /** Several values in brackets, on the left of IN. */
  record Tuple(int at, List<Expr> items) implements Expr {}

  /** A subquery that stands for one value. */
  record Subquery(int at, Query query) implements Expr {}

  /** One branch of a CASE. */
  record When(Expr condition, Expr result) {}

  /** CASE. With an operand, each branch's condition is a value to compare it with. */
  record Case(int at, @Nullable Expr operand, List<When> branches, @Nullable Expr otherwise)
      implements Expr {}
}
