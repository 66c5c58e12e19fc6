package io.github.rowsieve.internal.policy;

import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.tree.CheckedRule;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** What a row must meet: rules under AND and OR. Equal restrictions compile to the same filter. */
public sealed interface Restriction {
  /** Every row passes. */
  Restriction NONE = new Junction(true, List.of());

  /** No row passes. */
  Restriction TOTAL = new Junction(false, List.of());

  /** AND or OR. */
  record Junction(boolean isAnd, List<Restriction> operands) implements Restriction {}

  /**
   * A checked rule holds.
   *
   * @param readable what restricts the user on the entities that it asks READABLE about
   */
  record Checked(CheckedRule rule, Map<EntityInfo, Restriction> readable) implements Restriction {
    public Checked(CheckedRule rule) {
      this(rule, Map.of());
    }

    public Restriction on(EntityInfo target) {
      return readable.getOrDefault(target, TOTAL);
    }
  }

  /** What {@link KeySets} has made of rules, or of a part of one, for one filter alone. */
  record Merged(CheckedRule rule) implements Restriction {}

  /** A rule whose text depends on parameters. Resolution replaces it. */
  record Conditional(Rule rule) implements Restriction {}

  /** The row's own class is one of these. */
  record OfType(List<EntityInfo> types) implements Restriction {}

  /** Totals are refused, since the rules on their movements use dimensions that they lack. */
  record Lacking(EntityInfo movements, Set<String> dimensions) implements Restriction {}

  static Restriction all(Stream<Restriction> operands) {
    return junction(true, operands);
  }

  static Restriction any(Stream<Restriction> operands) {
    return junction(false, operands);
  }

  static Restriction junction(boolean isAnd, Stream<Restriction> operands) {
    List<Restriction> flat =
        operands
            .flatMap(
                operand ->
                    operand instanceof Junction nested && nested.isAnd() == isAnd
                        ? nested.operands().stream()
                        : Stream.of(operand))
            .distinct()
            .toList();
    Restriction decisive = isAnd ? TOTAL : NONE;
    if (flat.contains(decisive)) {
      return decisive;
    }
    List<Restriction> needed =
        flat.stream()
            .filter(
                operand -> !isRedundant(operand, flat) && (isAnd || !narrowsAnother(operand, flat)))
            .toList();
    return needed.size() == 1 ? needed.get(0) : new Junction(isAnd, needed);
  }

  private static boolean narrowsAnother(Restriction operand, List<Restriction> all) {
    return operand instanceof Checked narrow
        && all.stream()
            .anyMatch(other -> other instanceof Checked wide && narrow.rule().narrows(wide.rule()));
  }

  /** {@code a OR (a AND b)} is {@code a}, and so is {@code a AND (a OR b)}. */
  private static boolean isRedundant(Restriction operand, List<Restriction> all) {
    return operand instanceof Junction wide
        && all.stream()
            .anyMatch(
                other ->
                    other instanceof Junction narrow
                        ? narrow.operands().size() < wide.operands().size()
                            && wide.operands().containsAll(narrow.operands())
                        : wide.operands().contains(other));
  }

  /** The fields whose stored values it reads. */
  static Stream<String> oldFields(Restriction restriction) {
    return restriction instanceof Junction junction
        ? junction.operands().stream().flatMap(Restriction::oldFields)
        : restriction instanceof Checked checked
            ? checked.rule().uses().old().stream()
            : Stream.empty();
  }

  /** The judged row's fields that it reads. */
  static Stream<String> fields(Restriction restriction) {
    return restriction instanceof Junction junction
        ? junction.operands().stream().flatMap(Restriction::fields)
        : restriction instanceof Checked checked
            ? checked.rule().uses().fields().stream()
            : Stream.empty();
  }

  /** Whether its answer may change with nothing but time. */
  static boolean readsClock(Restriction restriction) {
    return restriction instanceof Junction junction
        ? junction.operands().stream().anyMatch(Restriction::readsClock)
        : restriction instanceof Checked checked
            && (checked.rule().uses().clock()
                || checked.readable().values().stream().anyMatch(Restriction::readsClock));
  }

  /** The entities whose tables it reads, apart from the judged row. */
  static Stream<EntityInfo> reads(Restriction restriction) {
    if (restriction instanceof Junction junction) {
      return junction.operands().stream().flatMap(Restriction::reads);
    }
    return restriction instanceof Checked checked
        ? Stream.concat(
            checked.rule().uses().reads().stream(),
            checked.readable().values().stream().flatMap(Restriction::reads))
        : Stream.empty();
  }
}
