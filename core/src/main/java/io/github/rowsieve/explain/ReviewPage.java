package io.github.rowsieve.explain;

import io.github.rowsieve.annotations.Right;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Writes a policy review as HTML. All text passes through {@link #element}, which escapes it. */
final class ReviewPage {
  private static final List<Right> COLUMNS =
      List.of(Right.READ, Right.INSERT, Right.UPDATE, Right.DELETE);
  private static final String HEAD =
      """
      <!doctype html>
      <html lang="en">
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
      <title>Policy review</title>
      <style>
      body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; margin: 2rem auto; padding: 0 1rem; max-width: 76rem; }
      table { border-collapse: collapse; width: 100%; margin-bottom: 1rem; }
      th, td { border: 1px solid #d5dae1; padding: .35rem .6rem; text-align: left; vertical-align: top; }
      thead th { background: #f1f3f6; }
      .all { background: #e6f4ea; }
      .rule { background: #fff8e1; font: 13px/1.4 ui-monospace, monospace; white-space: pre-wrap; overflow-wrap: anywhere; }
      .none { color: #667080; }
      </style>
      <h1>Policy review</h1>
      """;

  private final StringBuilder out = new StringBuilder(HEAD);

  private ReviewPage() {}

  static String of(PolicyReview review) {
    ReviewPage page = new ReviewPage();
    page.list("Roles", review.roles());
    page.list("Full rights", review.fullRightsRoles());
    page.list("Open to all", review.openEntities());
    page.warnings(review.warnings());
    grouped(review.entries(), PolicyReview.Entry::entity).forEach(page::matrix);
    return page.out.append("</html>\n").toString();
  }

  private static Map<String, List<PolicyReview.Entry>> grouped(
      List<PolicyReview.Entry> entries, Function<PolicyReview.Entry, String> key) {
    return entries.stream().collect(Collectors.groupingBy(key, TreeMap::new, Collectors.toList()));
  }

  private void list(String label, List<String> names) {
    element("p", "", label + ": " + (names.isEmpty() ? "none" : String.join(", ", names)));
  }

  private void warnings(List<PolicyReview.Warning> warnings) {
    element("h2", "", "Warnings (" + warnings.size() + ")");
    if (!warnings.isEmpty()) {
      startTable(List.of("Entity", "Finding", "What to do"));
      for (PolicyReview.Warning warning : warnings) {
        out.append("<tr>\n");
        element("th", "", warning.entity());
        element("td", "", warning.message());
        element("td", "", warning.advice());
      }
      out.append("</table>\n");
    }
  }

  private void matrix(String entity, List<PolicyReview.Entry> entries) {
    List<String> fields = fieldsUnder(Right.READ, entries);
    List<String> changes = fieldsUnder(Right.UPDATE, entries);
    List<String> headings = new ArrayList<>(List.of("Role"));
    COLUMNS.forEach(right -> headings.add(right.name()));
    fields.forEach(
        field ->
            headings.add(
                field.equals(PolicyReview.OTHER_FIELDS)
                    ? "Other fields"
                    : field.endsWith(PolicyReview.MASKED) ? "Showing " + field : "Field " + field));
    changes.forEach(
        field ->
            headings.add(field.equals(PolicyReview.AFTER) ? "After UPDATE" : "Changing " + field));
    headings.add("Interactive");
    element("h2", "", entity);
    startTable(headings);
    grouped(entries, PolicyReview.Entry::role)
        .forEach(
            (role, own) -> {
              out.append("<tr>\n");
              element("th", "", role);
              COLUMNS.forEach(
                  right ->
                      cell(
                          own,
                          right,
                          "",
                          role.startsWith(PolicyReview.MANDATORY) ? "no rule" : "no"));
              fields.forEach(field -> cell(own, Right.READ, field, "no rule"));
              changes.forEach(field -> cell(own, Right.UPDATE, field, "no rule"));
              element(
                  "td",
                  "",
                  own.stream()
                      .map(PolicyReview.Entry::right)
                      .filter(Right::isInteractive)
                      .sorted()
                      .map(Right::name)
                      .collect(Collectors.joining(", ")));
            });
    out.append("</table>\n");
  }

  private static List<String> fieldsUnder(Right right, List<PolicyReview.Entry> entries) {
    return entries.stream()
        .filter(entry -> entry.right() == right)
        .map(PolicyReview.Entry::field)
        .filter(field -> !field.isEmpty())
        .distinct()
        .sorted()
        .toList();
  }

  private void cell(List<PolicyReview.Entry> entries, Right right, String field, String ifNone) {
    List<String> rules =
        entries.stream()
            .filter(entry -> entry.right() == right && entry.field().equals(field))
            .map(entry -> entry.rule().strip())
            .toList();
    String text =
        rules.stream().filter(rule -> !rule.isEmpty()).collect(Collectors.joining("\n\nand\n\n"));
    if (((right == Right.UPDATE && !field.isEmpty()) || field.endsWith(PolicyReview.MASKED))
        && rules.contains("")) {
      element("td", "none", "never");
    } else if (text.isEmpty()) {
      element("td", rules.isEmpty() ? "none" : "all", rules.isEmpty() ? ifNone : "every row");
    } else {
      element("td", "rule", text);
    }
  }

  private void startTable(List<String> headings) {
    out.append("<table><thead><tr>\n");
    headings.forEach(heading -> element("th", "", heading));
    out.append("</thead>\n");
  }

  private void element(String tag, String style, String text) {
    out.append('<')
        .append(tag)
        .append(style.isEmpty() ? "" : " class=\"" + style + "\"")
        .append('>')
        .append(text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;"))
        .append("</")
        .append(tag)
        .append(">\n");
  }
}
