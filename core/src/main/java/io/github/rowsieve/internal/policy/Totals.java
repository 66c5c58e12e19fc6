package io.github.rowsieve.internal.policy;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.model.Vocabulary;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Problem;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiPredicate;

/**
 * An entity that takes over the READ grants and rules of a register's movements.
 *
 * @param held the movements' fields that are dimensions and that the totals have too
 */
record Totals(EntityInfo entity, EntityInfo movements, Set<String> held) {

  /** Checks one declared link. */
  static Totals of(
      EntityInfo entity,
      EntityInfo movements,
      Vocabulary vocabulary,
      BiPredicate<ValueType, ValueType> storedAlike) {
    Set<String> dimensions = vocabulary.dimensions(movements);
    if (entity.root().family().size() > 1) {
      throw mistake(
          "totals cannot be part of an entity hierarchy",
          "Share attributes through a @MappedSuperclass.");
    } else if (dimensions.isEmpty()) {
      throw mistake(
          "it is declared as the totals of " + movements + ", which has no dimensions",
          "Mark them with @Dimension.");
    }
    Set<String> marked = vocabulary.dimensions(entity);
    Set<String> held = new TreeSet<>();
    for (String field : movements.fields()) {
      if (covers(dimensions, field)
          && entity.fields().contains(field)
          && (marked.isEmpty() || covers(marked, field))) {
        AttributeInfo theirs = requireNonNull(movements.attribute(field));
        AttributeInfo own = requireNonNull(entity.attribute(field));
        if (own.form() != theirs.form()
            || own.type().javaType() != theirs.type().javaType()
            || !own.type().targets().equals(theirs.type().targets())
            || !storedAlike.test(own.type(), theirs.type())) {
          throw mistake(
              "'" + field + "' is not mapped like the dimension of " + movements,
              "Give both the same type and the same kind of column.");
        }
        held.add(field);
      }
    }
    for (String path : marked) {
      if (held.stream().noneMatch(field -> AttributeInfo.isWithin(field, path))) {
        throw mistake(
            "'" + path + "' is not a dimension of " + movements, Names.suggest(path, dimensions));
      }
    }
    return new Totals(entity, movements, held);
  }

  private static boolean covers(Set<String> paths, String field) {
    return paths.stream().anyMatch(path -> AttributeInfo.isWithin(field, path));
  }

  private static Mistake mistake(String message, String hint) {
    return new Mistake(new Problem(message, hint));
  }

  /** A field that only the totals have may be made of any of the movements'. */
  Need ofMovements(Need need) {
    return movements.fields().containsAll(need.fields())
        ? new Need(movements, Right.READ, need.fields())
        : Need.wholeObject(movements);
  }

  /** Moves a resolved restriction from the movements to the totals, unless they lack something. */
  Restriction takeOver(Restriction restriction) {
    Set<String> lacking = new TreeSet<>();
    Restriction moved = move(restriction, lacking);
    return lacking.isEmpty() ? moved : new Restriction.Lacking(movements, lacking);
  }

  private Restriction move(Restriction restriction, Set<String> lacking) {
    if (restriction instanceof Restriction.Junction junction) {
      return new Restriction.Junction(
          junction.isAnd(),
          junction.operands().stream().map(operand -> move(operand, lacking)).toList());
    } else if (restriction instanceof Restriction.Checked checked) {
      checked.rule().uses().fields().stream()
          .filter(field -> !held.contains(field))
          .forEach(lacking::add);
      return new Restriction.Checked(checked.rule().on(entity), checked.readable());
    }
    lacking.add("the movement's class");
    return restriction;
  }
}
