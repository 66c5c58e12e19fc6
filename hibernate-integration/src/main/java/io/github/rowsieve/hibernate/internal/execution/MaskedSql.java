package io.github.rowsieve.hibernate.internal.execution;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.filter.FilterUse;
import io.github.rowsieve.hibernate.internal.filter.FilterValues;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.seam.Selects;
import io.github.rowsieve.hibernate.internal.sql.ColumnReads;
import io.github.rowsieve.hibernate.internal.sql.DerivedTables;
import io.github.rowsieve.hibernate.internal.sql.RuleTables;
import io.github.rowsieve.hibernate.internal.sql.SqlText;
import io.github.rowsieve.hibernate.internal.statement.MaskSlot;
import io.github.rowsieve.hibernate.internal.statement.MaskSlotFinder;
import io.github.rowsieve.hibernate.internal.statement.SlotFinder;
import io.github.rowsieve.hibernate.internal.tree.FromItem;
import io.github.rowsieve.hibernate.internal.tree.SelectBlock;
import io.github.rowsieve.hibernate.internal.tree.TreeEdit;
import io.github.rowsieve.internal.policy.Need;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import org.hibernate.dialect.Dialect;
import org.hibernate.dialect.H2Dialect;
import org.hibernate.dialect.PostgreSQLDialect;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.sql.ast.tree.expression.SelfRenderingSqlFragmentExpression;
import org.hibernate.sql.ast.tree.predicate.SelfRenderingPredicate;
import org.hibernate.sql.exec.spi.JdbcOperation;
import org.hibernate.sql.exec.spi.JdbcParameterBinder;

/**
 * Puts one user's masks into a rendered statement: each read of a masked column becomes {@code case
 * when <rule> then <column> end}. It works on the text, since a formula or a function may read a
 * column that the tree does not show.
 *
 * @param filters what a row must meet to show each slot's columns
 * @param optional the joins that must become outer ones
 * @param trueConditions the mapping's own SQL restrictions, which read the true values as rules do
 */
record MaskedSql(
    Map<MaskSlot, FilterUse> filters, List<FromItem> optional, Set<String> trueConditions) {
  static final MaskedSql NONE = new MaskedSql(Map.of(), List.of(), Set.of());
  private static final String REACHED = RuleTables.ALIAS + "m";

  /** Picks the filters of an authority and adds their values, or refuses the statement. */
  static MaskedSql of(
      SessionAccess session,
      Authority authority,
      MaskSlotFinder found,
      Set<String> trueConditions,
      FilterValues values) {
    Map<MaskSlot, FilterUse> filters = new LinkedHashMap<>();
    Map<Need, FilterUse> byNeed = new HashMap<>();
    for (MaskSlot slot : found.slots()) {
      CompiledFilter filter = session.guard().filter(slot.need, authority);
      if (filter != null && slot.isRefused) {
        throw session.refusals().of(Denial.MASK_IN_SQL, slot.need, authority);
      } else if (filter != null) {
        filters.put(
            slot,
            byNeed.computeIfAbsent(
                slot.need, need -> values.add(filter, need, session.parameters(authority))));
      }
    }
    return filters.isEmpty()
        ? NONE
        : new MaskedSql(filters, found.fetchedThrough(filters.keySet()), trueConditions);
  }

  boolean isEmpty() {
    return filters.isEmpty();
  }

  /** The filters of rows, as they must be written beside these masks. */
  List<Optional<FilterUse>> beside(List<Optional<FilterUse>> uses) {
    return isEmpty()
        ? uses
        : uses.stream().map(use -> use.map(FilterUse::readingTrueValues)).toList();
  }

  /**
   * Hibernate joins another of an entity's tables first if it sees no use of the first one in ON,
   * and it does not see the masks or the filters beside them. So each such ON names the first
   * table.
   */
  void editJoins(List<SelectBlock> blocks, TreeEdit edit) {
    optional.forEach(edit::makeOptional);
    for (FromItem joined : blocks.stream().flatMap(block -> block.from.stream()).toList()) {
      EntityMappingType entity = SlotFinder.entityOf(joined);
      if (!isEmpty() && entity != null && joined.on() != null && joined.tables().size() > 1) {
        String key = Model.keyColumns(entity.getEntityPersister(), joined.tables().get(0)).get(0);
        edit.addToOn(
            joined,
            List.of(
                new SelfRenderingPredicate(
                    new SelfRenderingSqlFragmentExpression(
                        joined.alias() + "." + key + " is not null"))));
      }
    }
  }

  /** Changes a newly rendered statement. */
  void apply(JdbcOperation rendered, Dialect dialect) {
    if (isEmpty()) {
      return;
    }
    String sql = rendered.getSqlString();
    SqlText text = new SqlText(sql, dialect);
    ColumnReads reads = new ColumnReads(text, dialect);
    Map<ColumnReads.Read, List<MaskSlot>> places = new LinkedHashMap<>();
    for (MaskSlot slot : filters.keySet()) {
      slot.columns.stream()
          .flatMap(column -> reads.of(slot.alias, column).stream())
          .filter(read -> !isInTrueCondition(read, text))
          .forEach(read -> places.computeIfAbsent(read, unused -> new ArrayList<>()).add(slot));
    }
    DerivedTables<JdbcParameterBinder> changed =
        new DerivedTables<>(text, rendered.getParameterBinders());
    places.forEach(
        (read, slots) -> {
          List<JdbcParameterBinder> binders = new ArrayList<>();
          StringJoiner shown = new StringJoiner(" and ");
          slots.forEach(
              slot ->
                  shown.add(
                      requireNonNull(filters.get(slot))
                          .sqlThrough(slot.reach, slot.rowAlias, REACHED, binders)));
          // H2 would work a constant condition out beforehand, and forget the column's type.
          String orEmpty =
              dialect instanceof H2Dialect
                  ? " or " + sql.substring(read.start(), read.end()) + " is null"
                  : "";
          // In HAVING, only PostgreSQL recognises an expression that the query groups by.
          String fold = read.ofGroup() && !(dialect instanceof PostgreSQLDialect) ? "min" : "";
          changed.surround(
              read.start(),
              read.end(),
              fold + "(case when " + shown + orEmpty + " then ",
              " end)" + read.name(),
              binders);
        });
    Selects.setText(rendered, changed.sql().replace(ColumnReads.BY_RULE, ""), changed.parameters());
  }

  /** Hibernate puts each in brackets, so that it is no beginning of another condition. */
  private boolean isInTrueCondition(ColumnReads.Read read, SqlText text) {
    return trueConditions.stream()
        .anyMatch(
            condition ->
                condition.startsWith("(")
                    && condition.endsWith(")")
                    && text.isWithin(condition, read.start()));
  }
}
