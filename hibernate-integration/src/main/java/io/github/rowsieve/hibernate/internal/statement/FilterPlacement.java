package io.github.rowsieve.hibernate.internal.statement;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.filter.FilterUse;
import io.github.rowsieve.hibernate.internal.tree.FromItem;
import io.github.rowsieve.hibernate.internal.tree.SelectBlock;
import io.github.rowsieve.hibernate.internal.tree.TreeEdit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.predicate.Predicate;

/**
 * Puts filters where a statement behaves as if forbidden rows did not exist.
 *
 * <p>A table under an inner or left join is filtered in its ON. Any other waits for WHERE, unless a
 * right or full join comes first: that join must not match its forbidden rows, so the filter goes
 * into that ON. A full join would still return them unmatched, so there the filter also waits on.
 */
public final class FilterPlacement {
  private FilterPlacement() {}

  public static void apply(
      SelectBlock block,
      Map<FilterSlot, FilterUse> filters,
      TreeEdit edit,
      SessionFactoryImplementor factory) {
    List<Predicate> where = new ArrayList<>();
    List<FilterSlot> waiting = new ArrayList<>();
    Set<FilterSlot> mayBeMissing = new HashSet<>();
    Function<FilterSlot, Predicate> condition =
        slot -> {
          FilterUse use = requireNonNull(filters.get(slot));
          return mayBeMissing.contains(slot) ? slot.allowedOrMissing(use) : slot.allowed(use);
        };
    for (FromItem joined : block.from) {
      List<FilterSlot> own = new ArrayList<>();
      for (FilterSlot slot : filters.keySet()) {
        if (slot.joined() == joined) {
          TableGroup keys = requireNonNull(filters.get(slot)).table(factory);
          if (keys == null) {
            own.add(slot);
          } else {
            // Only a table that every row needs is given such a filter.
            edit.addRoot(block.query, keys);
            where.add(condition.apply(slot));
          }
        }
      }
      if (joined.join() == null) {
        waiting.forEach(slot -> where.add(condition.apply(slot)));
        waiting.clear();
      }
      switch (edit.typeOf(joined)) {
        case INNER, LEFT -> edit.addToOn(joined, own.stream().map(condition).toList());
        case RIGHT -> {
          edit.addToOn(joined, waiting.stream().map(condition).toList());
          waiting.clear();
          waiting.addAll(own);
        }
        case FULL -> {
          waiting.addAll(own);
          edit.addToOn(joined, waiting.stream().map(condition).toList());
          mayBeMissing.addAll(waiting);
        }
        case CROSS -> waiting.addAll(own);
      }
      if (own.stream().anyMatch(slot -> slot.purpose() == FilterSlot.Purpose.FETCHED)) {
        block.from.stream()
            .filter(other -> other == joined || other.descendsFrom(joined))
            .forEach(edit::makeOptional);
      }
    }
    waiting.forEach(slot -> where.add(condition.apply(slot)));
    edit.addToWhere(block.query, where);
  }
}
