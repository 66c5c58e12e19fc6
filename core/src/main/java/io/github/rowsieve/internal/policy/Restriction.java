package io.github.rowsieve.internal.policy;

import io.github.rowsieve.RuleException;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.tree.CheckedRule;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** What a row must meet: rules under AND and OR. Equal restrictions compile to the same filter. */
public sealed interface Restriction {
  /** Every row passes. */
  Restriction NONE = new Junction(true, List.of());

  /** No row passes. */
  Restriction TOTAL = new Junction(false, List.of());

  /** AND or OR. */
  record Junction(boolean isAnd, List<Restriction> operands) implements Restriction {}

  /** A checked rule holds. */
  record Checked(CheckedRule rule) implements Restriction {}

  /** A rule whose text depends on parameters; {@link #resolve} replaces it. */
  record Conditional(Rule rule) implements Restriction {}

  /** The row's own class is one of these. */
  record OfType(List<EntityInfo> types) implements Restriction {}

  static Restriction all(Stream<Restriction> operands) {
    return junction(true, operands);
  }

  static Restriction any(Stream<Restriction> operands) {
    return junction(false, operands);
  }

  private static Restriction junction(boolean isAnd, Stream<Restriction> operands) {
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
    return flat.contains(decisive)
        ? decisive
        : flat.size() == 1 ? flat.get(0) : new Junction(isAnd, flat);
  }

  static boolean isConditional(Restriction restriction) {
    return restriction instanceof Conditional
        || (restriction instanceof Junction junction
            && junction.operands().stream().anyMatch(Restriction::isConditional));
  }

  /** Runs the preprocessor. A rule's error does not count beside a role that needs no rule. */
  static Restriction resolve(Restriction restriction, Parameters parameters) {
    if (!(restriction instanceof Junction junction)) {
      return restriction instanceof Conditional conditional
          ? conditional.rule().resolve(parameters)
          : restriction;
    }
    List<Restriction> resolved = new ArrayList<>();
    RuleException failure = null;
    for (Restriction operand : junction.operands()) {
      try {
        resolved.add(resolve(operand, parameters));
      } catch (RuleException e) {
        failure = Objects.requireNonNullElse(failure, e);
      }
    }
    if (failure != null && (junction.isAnd() || !resolved.contains(NONE))) {
      throw failure;
    }
    return junction(junction.isAnd(), resolved.stream());
  }
}
