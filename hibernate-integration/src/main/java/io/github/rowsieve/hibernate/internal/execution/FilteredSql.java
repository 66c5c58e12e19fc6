package io.github.rowsieve.hibernate.internal.execution;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.hibernate.internal.filter.FilterUse;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.policy.SqlCaches;
import io.github.rowsieve.hibernate.internal.seam.Selects;
import io.github.rowsieve.hibernate.internal.sql.MySqlLocks;
import io.github.rowsieve.hibernate.internal.sql.SqlName;
import io.github.rowsieve.hibernate.internal.statement.FilterPlacement;
import io.github.rowsieve.hibernate.internal.statement.FilterSlot;
import io.github.rowsieve.hibernate.internal.tree.SelectBlock;
import io.github.rowsieve.hibernate.internal.tree.TreeEdit;
import io.github.rowsieve.hibernate.internal.verdict.ForbiddenRowProbe;
import io.github.rowsieve.hibernate.internal.verdict.LockedKeys;
import io.github.rowsieve.hibernate.internal.verdict.VerdictColumn;
import io.github.rowsieve.hibernate.internal.verdict.VerdictSelect;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.sql.ast.tree.Statement;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.ast.tree.expression.Literal;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.exec.spi.JdbcOperation;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.hibernate.sql.exec.spi.JdbcSelect;
import org.jspecify.annotations.Nullable;

/**
 * One statement's SQL for each set of filters, rendered on first use and shared by all sessions.
 */
final class FilteredSql<J extends JdbcOperation> {

  private final StatementPlan<J> plan;
  private final Guard guard;
  private final SessionFactoryImplementor factory;
  private final Model model;
  private final Statement statement;
  private final List<SelectBlock> blocks;
  private final List<FilterSlot> slots;
  private final TextFilters textFilters;
  private final Set<String> cteNames;
  private final MaskedSql masks;
  private final QueryOptions options;
  private final StatementPlan.Renderer<J> renderer;
  private final SqlCaches.Cache<Key, J> variants;
  private final SqlCaches.Cache<Key, JdbcSelect> probes;
  private final SqlCaches.Cache<Key, Optional<VerdictSelect>> verdicts;

  /** {@code judged} is the slot of a probe, or the slots and the limit of a verdict. */
  private record Key(List<Optional<FilterUse>> uses, MaskedSql masks, @Nullable Object judged) {}

  FilteredSql(
      StatementPlan<J> plan,
      Guard guard,
      Statement statement,
      List<SelectBlock> blocks,
      Set<String> cteNames,
      QueryOptions options,
      StatementPlan.Renderer<J> renderer) {
    this.plan = plan;
    this.guard = guard;
    this.masks = MaskedSql.NONE;
    this.factory = guard.factory();
    this.model = guard.model();
    this.statement = statement;
    this.blocks = blocks;
    this.slots = plan.slots();
    this.textFilters = plan.textFilters();
    this.cteNames = cteNames;
    this.options = options;
    this.renderer = renderer;
    this.variants = guard.sqlCaches().create(sql -> sql);
    this.probes = guard.sqlCaches().create(sql -> sql);
    this.verdicts = guard.sqlCaches().create(sql -> sql.map(VerdictSelect::select).orElse(null));
  }

  private FilteredSql(FilteredSql<J> unmasked, MaskedSql masks) {
    this.plan = unmasked.plan;
    this.guard = unmasked.guard;
    this.masks = masks;
    this.factory = unmasked.factory;
    this.model = unmasked.model;
    this.statement = unmasked.statement;
    this.blocks = unmasked.blocks;
    this.slots = unmasked.slots;
    this.textFilters = unmasked.textFilters;
    this.cteNames = unmasked.cteNames;
    this.options = unmasked.options;
    this.renderer = unmasked.renderer;
    this.variants = unmasked.variants;
    this.probes = unmasked.probes;
    this.verdicts = unmasked.verdicts;
  }

  /** The same statement with masks. */
  FilteredSql<J> with(MaskedSql others) {
    return others.isEmpty() ? this : new FilteredSql<>(this, others);
  }

  /** The slots whose keys {@link #filtered} adds to a locking select. */
  Map<FilterSlot, FilterUse> lockedSlots(List<Optional<FilterUse>> uses) {
    return plan.locksRows() && !MySqlLocks.areNeededBy(factory.getJdbcServices().getDialect())
        ? LockedKeys.slotsAmong(filtersOf(uses, slot -> true), statement)
        : Map.of();
  }

  /**
   * The statement with a filter, or none, in each slot, and after those for each of the {@link
   * TextFilters#entities}.
   */
  J filtered(List<Optional<FilterUse>> uses, JdbcParameterBindings bindings) {
    return variants.get(
        new Key(uses, masks, null),
        () -> {
          TreeEdit edit = new TreeEdit();
          LockedKeys.select(lockedSlots(uses).keySet(), model, edit);
          return render(uses, filtersOf(uses, slot -> true), bindings, options, edit);
        });
  }

  /** The same with more changes, for one execution. */
  J edited(List<Optional<FilterUse>> uses, JdbcParameterBindings bindings, TreeEdit edit) {
    return render(uses, filtersOf(uses, slot -> true), bindings, options, edit);
  }

  /**
   * The statement with a verdict on the judged slots and filters in the others, if that is sound.
   */
  Optional<VerdictSelect> withVerdict(
      List<Optional<FilterUse>> uses,
      BitSet judged,
      JdbcParameterBindings bindings,
      @Nullable Expression pageEnd) {
    return verdicts.get(
        new Key(
            uses,
            masks,
            List.of(judged, pageEnd instanceof Literal end ? end.getLiteralValue() : "bound")),
        () -> {
          TreeEdit edit = new TreeEdit();
          Map<FilterSlot, FilterUse> tested = filtersOf(uses, judged::get);
          Map<FilterSlot, FilterUse> filters = filtersOf(uses, slot -> !judged.get(slot));
          VerdictColumn column = new VerdictColumn(factory, blocks.get(0), tested);
          if (!column.isSound(filters.keySet())) {
            return Optional.empty();
          }
          column.addTo(edit, pageEnd);
          JdbcSelect select = (JdbcSelect) render(uses, filters, bindings, QueryOptions.NONE, edit);
          return Optional.of(
              new VerdictSelect(
                  select, (JdbcSelect) plan.unfiltered(), List.copyOf(tested.keySet())));
        });
  }

  private Map<FilterSlot, FilterUse> filtersOf(
      List<Optional<FilterUse>> uses, IntPredicate wanted) {
    Map<FilterSlot, FilterUse> filters = new LinkedHashMap<>();
    List<Optional<FilterUse>> written = masks.beside(uses);
    IntStream.range(0, slots.size())
        .filter(wanted)
        .forEach(i -> written.get(i).ifPresent(use -> filters.put(slots.get(i), use)));
    return filters;
  }

  private J render(
      List<Optional<FilterUse>> uses,
      Map<FilterSlot, FilterUse> placed,
      JdbcParameterBindings bindings,
      QueryOptions rendering,
      TreeEdit edit) {
    Set<String> tables = tablesOf(uses);
    requireRuleTablesInSight(tables);
    masks.editJoins(blocks, edit);
    blocks.forEach(block -> FilterPlacement.apply(block, placed, edit, factory));
    return renderer.render(
        edit.applyTo(statement),
        bindings,
        rendering,
        model.cascades().withSources(tables),
        rendered -> filterText(rendered, uses));
  }

  private Set<String> tablesOf(List<Optional<FilterUse>> uses) {
    Set<String> tables = new HashSet<>();
    masks
        .filters()
        .forEach(
            (slot, use) -> {
              tables.addAll(use.filter().tables());
              tables.addAll(slot.reach == null ? List.of() : slot.reach.tables());
            });
    uses.forEach(use -> use.ifPresent(present -> tables.addAll(present.filter().tables())));
    filtersOf(uses, slot -> true).keySet().stream()
        .map(FilterSlot::reach)
        .filter(Objects::nonNull)
        .forEach(reach -> tables.addAll(reach.tables()));
    textFilters
        .tables()
        .forEach(
            table -> textFilters.reaches(table).forEach(reach -> tables.addAll(reach.tables())));
    return tables;
  }

  private void filterText(JdbcOperation rendered, List<Optional<FilterUse>> uses) {
    textFilters.apply(
        rendered,
        uses.subList(slots.size(), uses.size()),
        table -> plan.isOfBulkSteps(table) || plan.isSummedByTotals(table),
        masks);
  }

  JdbcSelect probe(int slot, List<Optional<FilterUse>> uses, JdbcParameterBindings bindings) {
    return probes.get(
        new Key(uses, masks, slot),
        () -> {
          TreeEdit edit = new TreeEdit();
          SelectStatement probe =
              new ForbiddenRowProbe(factory, slots, edit)
                  .of(slots.get(slot), masks.beside(uses).get(slot).orElseThrow());
          masks.editJoins(blocks, edit);
          requireRuleTablesInSight(tablesOf(uses));
          JdbcSelect rendered =
              Selects.render(factory, edit.applyTo(probe), bindings, QueryOptions.NONE);
          filterText(rendered, uses);
          return rendered;
        });
  }

  /** A CTE with the name of a table would stand in for it within the rules too. */
  private void requireRuleTablesInSight(Set<String> tables) {
    for (String name : cteNames) {
      if (tables.stream().anyMatch(table -> SqlName.keyOf(table).equals(SqlName.keyOf(name)))) {
        throw new AccessViolationException(
            "Access denied: the query's CTE "
                + name
                + " has the name of a table that a rule reads. Give it another name.");
      }
    }
  }
}
