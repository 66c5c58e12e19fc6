package io.github.rowsieve.hibernate.evaluator;

import static net.jqwik.api.Arbitraries.integers;
import static net.jqwik.api.Arbitraries.oneOf;
import static net.jqwik.api.Combinators.combine;

import io.github.rowsieve.hibernate.evaluator.Office.Row;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;

/**
 * A generated condition: its text, with {@code @} before each field, and its meaning in plain Java.
 * Null is the unknown truth value.
 */
record Condition(String text, Meaning meaning) {
  static final Condition ALWAYS = new Condition("1 = 1", (row, me, office) -> true);

  private static final String OWNERS = "(SELECT D.owner FROM Dept AS D WHERE D.grade > 2)";

  interface Meaning {
    Boolean of(Row row, Integer me, Office office);
  }

  boolean holds(Row row, Integer me, Office office) {
    return Boolean.TRUE.equals(meaning.of(row, me, office));
  }

  String rule() {
    return text.replace("@", "");
  }

  String on(String alias) {
    return text.replace("@", alias + ".");
  }

  /** For a PostgreSQL policy. It reads departments through a view, which has no row security. */
  String sql(String table, Integer me) {
    return text.replace("@dept.grade", "(select grade from every_dept where id = @dept_id)")
        .replace("FROM Dept", "FROM every_dept")
        .replace("&Me", "cast(" + me + " as integer)")
        .replace("@", table + ".");
  }

  @Override
  public String toString() {
    return rule();
  }

  static Arbitrary<Condition> inQueries() {
    return nested(
        oneOf(comparisons(Arbitraries.of("owner", "grade", "pay")), Arbitraries.of(ALWAYS)), 1);
  }

  static Arbitrary<Condition> inRules(String... fields) {
    Arbitrary<Condition> mine =
        Arbitraries.of(fields)
            .map(
                field ->
                    new Condition(
                        "@" + field + " = &Me",
                        (row, me, office) -> compare(row.get(field), "=", me)));
    Arbitrary<Condition> listed =
        Arbitraries.of(fields)
            .map(
                field ->
                    new Condition(
                        "@" + field + " IN " + OWNERS,
                        (row, me, office) -> {
                          List<Boolean> matches = new ArrayList<>();
                          office.depts().stream()
                              .filter(dept -> dept.grade() != null && dept.grade() > 2)
                              .forEach(
                                  dept -> matches.add(compare(row.get(field), "=", dept.owner())));
                          return any(matches);
                        }));
    return nested(
        oneOf(
            comparisons(Arbitraries.of(fields)), comparisons(Arbitraries.of(fields)), mine, listed),
        2);
  }

  /** Rules in which a reference to a department, or a department's {@code Ref}, is in a tree. */
  static Arbitrary<Condition> inHierarchies(String reference) {
    Arbitrary<Condition> below =
        inRules("owner", "grade")
            .filter(top -> !top.text.contains("SELECT"))
            .map(
                top ->
                    new Condition(
                        "@"
                            + reference
                            + " IN HIERARCHY (SELECT T.Ref FROM Dept AS T WHERE "
                            + top.on("T")
                            + ")",
                        (row, me, office) -> {
                          Row dept = reference.equals("Ref") ? row : row.dept();
                          return dept == null
                              ? null
                              : (Boolean)
                                  Stream.iterate(dept, Objects::nonNull, office::parentOf)
                                      .limit(office.depts().size())
                                      .anyMatch(above -> top.holds(above, me, office));
                        }));
    return nested(oneOf(below, below, comparisons(Arbitraries.of("owner", "grade"))), 1);
  }

  /** Each way to write that some department has a member of staff's key and meets a condition. */
  static Arbitrary<Condition> links(String key) {
    String other = key.equals("dept") ? "D.Ref" : "D.owner";
    List<String> forms =
        List.of(
            "S FROM S JOIN Dept D ON " + other + " = S." + key + " AND $",
            "S FROM Dept D, S WHERE $ AND S." + key + " = " + other,
            key + " IN (SELECT " + other + " FROM Dept D WHERE $)",
            "S WHERE TRUE IN (SELECT TOP 1 TRUE FROM Dept D WHERE "
                + other
                + " = S."
                + key
                + " AND $)",
            "S FROM S JOIN Dept D ON " + other + " = S." + key + " AND D.pay = S.pay WHERE $",
            "S FROM S JOIN Dept D ON " + other + " = S." + key + " AND $ WHERE S.grade <> 1",
            "grade <> 1 AND " + key + " IN (SELECT " + other + " FROM Dept D WHERE $)");
    return combine(
            Arbitraries.of(forms),
            inRules("grade", "pay").filter(inner -> !inner.text.contains("SELECT")),
            Arbitraries.of(1, 2, 3, 4, 5))
        .as(
            (form, inner, grade) ->
                key.equals("dept") && grade < 3
                    ? new Condition(
                        "dept.grade >= " + grade,
                        (row, me, office) -> compare(row.get("dept.grade"), ">=", grade))
                    : new Condition(
                        form.replace("$", inner.on("D")),
                        (row, me, office) ->
                            office.depts().stream()
                                .anyMatch(
                                    dept ->
                                        (key.equals("dept")
                                                ? dept.equals(row.dept())
                                                : dept.owner() != null
                                                    && dept.owner().equals(row.owner()))
                                            && (!form.contains("S.pay")
                                                || (dept.pay() != null
                                                    && dept.pay().equals(row.pay())))
                                            && (!form.contains("grade <> 1")
                                                || (row.grade() != null && row.grade() != 1))
                                            && inner.holds(dept, me, office))));
  }

  private static Arbitrary<Condition> comparisons(Arbitrary<String> fields) {
    return combine(
            fields, Arbitraries.of("=", "<>", "<", ">=", "IS NULL"), integers().between(1, 4))
        .as(
            (field, operator, value) ->
                operator.equals("IS NULL")
                    ? new Condition(
                        "@" + field + " IS NULL", (row, me, office) -> row.get(field) == null)
                    : new Condition(
                        "@" + field + " " + operator + " " + value,
                        (row, me, office) -> compare(row.get(field), operator, value)));
  }

  private static Arbitrary<Condition> nested(Arbitrary<Condition> leaves, int depth) {
    if (depth == 0) {
      return leaves;
    }
    Arbitrary<Condition> inner = nested(leaves, depth - 1);
    return oneOf(
        leaves,
        inner.map(Condition::negated),
        combine(inner, inner).as(Condition::or),
        combine(inner, inner).as(Condition::and));
  }

  private Condition negated() {
    return new Condition(
        "NOT (" + text + ")", (row, me, office) -> not(meaning.of(row, me, office)));
  }

  private Condition or(Condition other) {
    return new Condition(
        "(" + text + " OR " + other.text + ")",
        (row, me, office) ->
            any(Arrays.asList(meaning.of(row, me, office), other.meaning.of(row, me, office))));
  }

  Condition and(Condition other) {
    return new Condition(
        "(" + text + " AND " + other.text + ")", negated().or(other.negated()).negated().meaning);
  }

  private static Boolean not(Boolean value) {
    return value == null ? null : !value;
  }

  private static Boolean any(List<Boolean> values) {
    if (values.stream().anyMatch(Boolean.TRUE::equals)) {
      return true;
    }
    return values.stream().anyMatch(Objects::isNull) ? null : false;
  }

  private static Boolean compare(Integer left, String operator, Integer right) {
    if (left == null || right == null) {
      return null;
    }
    return switch (operator) {
      case "=" -> left.equals(right);
      case "<>" -> !left.equals(right);
      case "<" -> left < right;
      default -> left >= right;
    };
  }
}
