package io.github.rowsieve.sample.web.ui;

import io.github.rowsieve.sample.web.ui.Field.Kind;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A form that is declared and read in one pass. Each method adds a field and returns what was
 * submitted for it, or else its first value. A wrong entry stays in its field, with a message
 * beside it.
 */
public final class Form implements Block {
  private static final int MAX_TEXT = 100;
  private static final int MAX_AREA = 20_000;

  public final String id;
  public final boolean posts;
  public final List<Field> fields = new ArrayList<>();

  /** The first is the default; with none, the form is read-only. */
  public final List<String> buttons = new ArrayList<>();

  public String action = "";
  public String problem = "";

  private final Map<String, List<String>> entered;
  private final boolean submitted;

  Form(String id, boolean posts, Map<String, List<String>> entered, List<String> buttons) {
    this.id = id;
    this.posts = posts;
    this.entered = entered;
    this.submitted = entered.getOrDefault("form", List.of()).contains(id);
    this.buttons.addAll(buttons);
  }

  private Field add(
      Kind kind, String name, String label, Collection<String> first, Map<String, String> options) {
    Field field =
        new Field(
            kind,
            name,
            label,
            List.copyOf(submitted ? entered.getOrDefault(name, List.of()) : first),
            options);
    fields.add(field);
    check(
        name,
        field.values.stream().noneMatch(value -> value.contains("\0")),
        "This holds a character that cannot be stored.");
    return field;
  }

  /** Adds a hint to the last field. */
  public void hint(String text) {
    fields.get(fields.size() - 1).hint = text;
  }

  public String required(String name, String label, String first) {
    String text = text(name, label, first);
    check(name, !text.isEmpty(), "Fill this in.");
    return text;
  }

  public String text(String name, String label, String first) {
    String text = add(Kind.TEXT, name, label, List.of(first), Map.of()).value().strip();
    check(name, text.length() <= MAX_TEXT, "Use at most " + MAX_TEXT + " characters.");
    return text;
  }

  public String search(String name, String label) {
    return add(Kind.SEARCH, name, label, List.of(), Map.of()).value().replace("\0", "").strip();
  }

  public String area(String name, String label, String first) {
    String text = add(Kind.AREA, name, label, List.of(first), Map.of()).value();
    check(name, text.length() <= MAX_AREA, "Use at most " + MAX_AREA + " characters.");
    return text;
  }

  public String password(String name, String label) {
    return add(Kind.PASSWORD, name, label, List.of(), Map.of()).value();
  }

  public int whole(String name, String label, int first, int least, int most) {
    String text = text(name, label, String.valueOf(first));
    int number = text.matches("\\d{1,9}") ? Integer.parseInt(text) : -1;
    check(
        name,
        number >= least && number <= most,
        "Enter a whole number from " + least + " to " + most + ".");
    return number;
  }

  public BigDecimal amount(String name, String label, BigDecimal first) {
    String text = text(name, label, first.toPlainString());
    return check(name, text.matches("\\d{1,12}(\\.\\d{1,2})?"), "Enter an amount such as 1250.50.")
        ? new BigDecimal(text)
        : first;
  }

  public LocalDate date(String name, String label, LocalDate first) {
    String text = add(Kind.DATE, name, label, List.of(first.toString()), Map.of()).value().strip();
    try {
      return LocalDate.parse(text.matches("[12]\\d{3}-.*") ? text : "");
    } catch (DateTimeParseException unreadable) {
      check(name, false, "Enter a date such as 2026-01-31.");
      return first;
    }
  }

  public boolean flag(String name, String label, boolean first) {
    return !add(Kind.CHECK, name, label, first ? List.of("on") : List.of(), Map.of())
        .values
        .isEmpty();
  }

  /** Takes labels by value. */
  public String choice(String name, String label, Map<String, String> options, String first) {
    String value = add(Kind.SELECT, name, label, List.of(first), options).value();
    return check(name, options.containsKey(value), "Choose one from the list.") ? value : first;
  }

  public Set<String> choices(
      String name, String label, Map<String, String> options, Collection<String> first) {
    Set<String> values = new LinkedHashSet<>(add(Kind.CHECKS, name, label, first, options).values);
    check(name, !values.retainAll(options.keySet()), "One that was ticked is gone. Look again.");
    return values;
  }

  /** Returns each ticked box as {@code row:column}. */
  public Set<String> grid(
      String name,
      String label,
      Map<String, String> rows,
      List<String> columns,
      Collection<String> first) {
    Field field = add(Kind.GRID, name, label, first, rows);
    field.columns = columns;
    return Set.copyOf(field.values);
  }

  /** Options whose values are their labels. */
  public static Map<String, String> options(Stream<String> names) {
    Map<String, String> options = new LinkedHashMap<>();
    names.forEach(name -> options.put(name, name));
    return options;
  }

  /** Puts a message beside a submitted field unless it is right, and tells whether it is. */
  public boolean check(String name, boolean right, String message) {
    if (submitted && !right) {
      fields.stream()
          .filter(field -> field.name.equals(name) && field.error.isEmpty())
          .forEach(field -> field.error = message);
    }
    return right;
  }

  public boolean isPressed(String button) {
    return submitted && entered.getOrDefault("button", List.of()).contains(button);
  }

  public boolean hasErrors() {
    return !problem.isEmpty() || fields.stream().anyMatch(field -> !field.error.isEmpty());
  }

  public boolean isAccepted() {
    return submitted && !hasErrors();
  }
}
