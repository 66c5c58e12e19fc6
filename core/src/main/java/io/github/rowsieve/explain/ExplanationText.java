package io.github.rowsieve.explain;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** Words the explanations. */
final class ExplanationText {
  private static final int MAX_IDS = 20;
  private static final int LABEL_WIDTH = 12;

  private final StringJoiner lines = new StringJoiner("\n");

  private ExplanationText() {}

  static String of(RowExplanation row) {
    ExplanationText text = new ExplanationText();
    text.lines.add(
        row.right()
            + " on "
            + row.entity().getSimpleName()
            + " "
            + row.id()
            + " for roles "
            + row.roles()
            + ": "
            + word(row.verdict()));
    text.lines.add(row.reason());
    row.requirements().forEach(text::add);
    if (!row.storedValues().isEmpty()) {
      text.lines.add("").add("Stored: " + pairs(row.storedValues(), ""));
    } else if (row.verdict() == RowExplanation.Verdict.FORBIDDEN
        && row.requirements().stream().anyMatch(ExplanationText::withholdsResults)) {
      text.lines
          .add("")
          .add(
              "Ask inside RowSieve.callPrivileged to see the row's values and each condition's result.");
    }
    return text.lines.toString();
  }

  private static boolean withholdsResults(Requirement requirement) {
    return requirement.roles().stream()
        .flatMap(role -> role.rules().stream())
        .anyMatch(rule -> rule.result() == Truth.NOT_SHOWN);
  }

  static String of(QueryExplanation query) {
    ExplanationText text = new ExplanationText();
    text.lines.add("Query in mode " + query.mode() + " for roles " + query.roles());
    if (query.requirements().isEmpty()) {
      text.lines.add("It names no protected entity.");
    }
    query.requirements().forEach(text::add);
    text.lines.add("");
    query.sql().forEach(sql -> text.lines.add("SQL: " + sql));
    if (!query.refusal().isEmpty()) {
      text.lines.add(query.refusal());
    }
    return text.lines.toString();
  }

  static String of(AccessComparison comparison) {
    return comparison.entity().getSimpleName()
        + "\nOnly the first reads "
        + ids(comparison.onlyFirst())
        + "\nOnly the second reads "
        + ids(comparison.onlySecond());
  }

  static String of(RuleTrial trial) {
    ExplanationText text = new ExplanationText();
    text.add(trial.rule());
    if (trial.rule().error().isEmpty()) {
      text.lines.add("    It allows " + ids(trial.ids()));
    }
    return text.lines.toString().stripIndent();
  }

  static String of(PolicyReview review) {
    return review.warnings().isEmpty()
        ? "No warnings."
        : review.warnings().stream()
            .map(warning -> warning.entity() + ": " + warning.message() + "\n  " + warning.advice())
            .collect(Collectors.joining("\n"));
  }

  private static String ids(List<Object> ids) {
    String first =
        ids.stream().limit(MAX_IDS).map(String::valueOf).collect(Collectors.joining(", "));
    return ids.isEmpty()
        ? "no row"
        : ids.size()
            + (ids.size() == 1 ? " row: " : " rows: ")
            + first
            + (ids.size() > MAX_IDS ? ", ..." : "");
  }

  private void add(Requirement need) {
    String fields = need.fields().isEmpty() ? "" : " (" + String.join(", ", need.fields()) + ")";
    lines
        .add("")
        .add(
            "Needs "
                + need.right()
                + " on "
                + need.entity().getSimpleName()
                + fields
                + result(need.result(), "met", "not met"));
    for (RoleExplanation role : need.roles()) {
      lines.add(
          role.isMandatory()
              ? "  For every role" + result(role.result(), "met", "not met")
              : "  Role "
                  + role.role()
                  + (!role.grants()
                      ? ": no grant"
                      : role.rules().isEmpty()
                          ? ": every row"
                          : result(role.result(), "allows", "does not allow")));
      role.rules().forEach(this::add);
    }
  }

  private void add(RuleExplanation rule) {
    lines.add("    Rule on " + rule.target() + result(rule.result(), "true", word(rule.result())));
    item("written", rule.written());
    item(
        "resolved",
        rule.resolved().isEmpty() && rule.error().isEmpty() ? "(no restriction)" : rule.resolved());
    item("SQL", rule.sql());
    item("parameters", pairs(rule.parameters(), "&"));
    item("error", rule.error());
    rule.conditions().forEach(condition -> item(word(condition.result()), condition.condition()));
  }

  private void item(String label, String text) {
    if (!text.isBlank()) {
      String margin = " ".repeat(6);
      lines.add(
          margin
              + label
              + " ".repeat(LABEL_WIDTH - label.length())
              + text.strip()
                  .lines()
                  .collect(Collectors.joining("\n" + margin + " ".repeat(LABEL_WIDTH))));
    }
  }

  private static String result(Truth truth, String ifTrue, String otherwise) {
    return truth == Truth.NOT_SHOWN ? "" : ": " + (truth == Truth.TRUE ? ifTrue : otherwise);
  }

  private static String pairs(Map<String, String> values, String prefix) {
    return values.entrySet().stream()
        .map(pair -> prefix + pair.getKey() + " = " + pair.getValue())
        .collect(Collectors.joining(", "));
  }

  private static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }
}
