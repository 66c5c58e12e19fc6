package io.github.rowsieve.hibernate.internal.verdict;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.filter.FilterUse;
import io.github.rowsieve.hibernate.internal.statement.FilterSlot;
import io.github.rowsieve.hibernate.internal.tree.FromItem;
import io.github.rowsieve.hibernate.internal.tree.ReferencedAliases;
import io.github.rowsieve.hibernate.internal.tree.SelectBlock;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import io.github.rowsieve.hibernate.internal.tree.TreeEdit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.sql.ast.SqlAstJoinType;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.predicate.ExistsPredicate;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.jspecify.annotations.Nullable;

/**
 * Builds the statement that decides mode ALL for one slot. It returns a row if a forbidden one
 * meets the query's own conditions, and never any of its values.
 *
 * <p>For a table that every result row needs, those are all the conditions. Leaving out a row on
 * the optional side of an outer join, or in a subquery, can also add result rows, as under {@code
 * is null} or {@code not exists}. So there, whatever depends on that row is no reason to overlook
 * it: such conditions are dropped, and such later joins made optional. Where that is not enough,
 * the probe looks for any forbidden row of the table.
 */
public final class ForbiddenRowProbe {
  private final SessionFactoryImplementor factory;
  private final List<FilterSlot> slots;
  private final TreeEdit edit;

  public ForbiddenRowProbe(
      SessionFactoryImplementor factory, List<FilterSlot> slots, TreeEdit edit) {
    this.factory = factory;
    this.slots = slots;
    this.edit = edit;
  }

  public SelectStatement of(FilterSlot slot, FilterUse use) {
    SelectBlock block = slot.block();
    FromItem extender = nullExtender(block, slot.joined());
    List<Predicate> conditions =
        extender == null
            ? new ArrayList<>(SqlTrees.conjuncts(block.query.getWhereClauseRestrictions()))
            : relax(block, extender, missedBy(block, extender));
    if (conditions != null) {
      conditions.add(slot.forbidden(use));
    }
    while (conditions != null && block.isCorrelated()) {
      QuerySpec inner =
          SqlTrees.selectOne(factory, false, block.query.getFromClause().getRoots(), conditions);
      FromItem place = block.place;
      block = requireNonNull(block.outer);
      conditions = place == null ? relax(block, null, Set.of()) : relaxJoin(block, place);
      if (conditions != null) {
        conditions.add(new ExistsPredicate(new SelectStatement(inner), false, null));
      }
    }
    QuerySpec query =
        conditions == null
            ? SqlTrees.selectOne(
                factory, true, List.of(alone(slot.joined())), List.of(slot.forbidden(use)))
            : SqlTrees.selectOne(factory, true, block.query.getFromClause().getRoots(), conditions);
    SelectStatement statement = SqlTrees.firstRowOf(query, factory);
    slot.block().ctes.forEach(statement::addCteStatement);
    return statement;
  }

  private TableGroup alone(FromItem joined) {
    return SqlTrees.alone(
        joined.group().getPrimaryTableReference(), joined.group().getNavigablePath(), factory);
  }

  /** The outer join that yields nulls where this table has no row, if there is one. */
  static @Nullable FromItem nullExtender(SelectBlock block, FromItem joined) {
    FromItem whole = joined;
    while (whole.isNested() && whole.type() != SqlAstJoinType.LEFT && whole.parent() != null) {
      whole = whole.parent();
    }
    if (whole.type() == SqlAstJoinType.LEFT || whole.type() == SqlAstJoinType.FULL) {
      return whole;
    }
    return after(block, whole).stream().filter(FromItem::preservesOwnRows).findFirst().orElse(null);
  }

  /** The aliases that an outer join may fill with nulls. */
  static Set<String> missedBy(SelectBlock block, FromItem outerJoin) {
    Set<String> aliases = new HashSet<>();
    int index = block.from.indexOf(outerJoin);
    for (int i = 0; i < block.from.size(); i++) {
      FromItem joined = block.from.get(i);
      boolean own = joined == outerJoin || (joined.isNested() && joined.descendsFrom(outerJoin));
      if (own
          ? outerJoin.type() != SqlAstJoinType.RIGHT
          : i < index && outerJoin.preservesOwnRows() && joined.root() == outerJoin.root()) {
        aliases.addAll(joined.aliases());
      }
    }
    return aliases;
  }

  /**
   * For a subquery in an ON or a lateral table: every pair of rows that it could be asked about.
   */
  private @Nullable List<Predicate> relaxJoin(SelectBlock block, FromItem place) {
    if (place.join() == null
        || place.preservesOwnRows()
        || place.isNested()
        || after(block, place).stream().anyMatch(FromItem::preservesOwnRows)) {
      return null;
    }
    List<Predicate> kept =
        SqlTrees.conjuncts(place.on()).stream()
            .filter(condition -> !isGuarded(ReferencedAliases.of(condition)))
            .toList();
    edit.setOn(place, kept.isEmpty() ? null : SqlTrees.and(kept));
    edit.makeOptional(place);
    return relax(block, place, missedBy(block, place));
  }

  /**
   * The conditions of WHERE that do not depend on the uncertain aliases or on guarded subqueries.
   */
  private @Nullable List<Predicate> relax(
      SelectBlock block, @Nullable FromItem since, Set<String> uncertain) {
    Set<String> tainted = new HashSet<>(uncertain);
    for (FromItem later : since == null ? List.<FromItem>of() : after(block, since)) {
      ReferencedAliases on = ReferencedAliases.of(later.on());
      if (on.readsAny(tainted)
          || isGuarded(on)
          || (later.group().isLateral()
              && ReferencedAliases.of(later.group().getPrimaryTableReference())
                  .readsAny(tainted))) {
        if (later.preservesOwnRows()) {
          return null;
        }
        edit.makeOptional(later);
        tainted.addAll(later.aliases());
      }
    }
    List<Predicate> kept =
        new ArrayList<>(SqlTrees.conjuncts(block.query.getWhereClauseRestrictions()));
    kept.removeIf(
        condition -> {
          ReferencedAliases mentions = ReferencedAliases.of(condition);
          return mentions.readsAny(tainted) || isGuarded(mentions);
        });
    return kept;
  }

  private static List<FromItem> after(SelectBlock block, FromItem joined) {
    return block.from.stream()
        .skip(block.from.indexOf(joined) + 1L)
        .filter(later -> later.root() == joined.root())
        .toList();
  }

  private boolean isGuarded(ReferencedAliases mentions) {
    return slots.stream().anyMatch(slot -> mentions.contains(slot.block().query));
  }
}
