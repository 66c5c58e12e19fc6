package io.github.rowsieve.hibernate.internal.statement;

import io.github.rowsieve.hibernate.internal.filter.FilterUse;
import io.github.rowsieve.hibernate.internal.filter.SqlTrees;
import io.github.rowsieve.hibernate.internal.model.Cascades;
import io.github.rowsieve.hibernate.internal.model.Tables;
import io.github.rowsieve.hibernate.internal.session.Guard;
import io.github.rowsieve.internal.policy.BoundedCache;
import io.github.rowsieve.internal.policy.Need;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.sql.ast.tree.MutationStatement;
import org.hibernate.sql.ast.tree.Statement;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.exec.spi.JdbcOperation;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.hibernate.sql.exec.spi.JdbcSelect;
import org.hibernate.sql.results.graph.entity.EntityResultGraphNode;
import org.jspecify.annotations.Nullable;

/**
 * What the guard knows about one translated statement, with no user in sight, and its SQL for each
 * set of filters. Hibernate caches its selects, so this is worked out once and shared by all
 * sessions.
 */
final class Plan<J extends JdbcOperation> {
  private static final int MAX_VARIANTS = 256;

  private final SessionFactoryImplementor factory;
  private final Statement statement;
  private final J unfiltered;
  private final Renderer<J> renderer;
  private final boolean readsEntities;
  private final BoundedCache<List<Optional<FilterUse>>, J> variants =
      new BoundedCache<>(MAX_VARIANTS);
  private final BoundedCache<ProbeKey, JdbcSelect> probes = new BoundedCache<>(MAX_VARIANTS);
  private final BoundedCache<VerdictKey, Optional<VerdictSelect>> verdicts =
      new BoundedCache<>(MAX_VARIANTS);
  private final Block.Finder tree = new Block.Finder();
  private final List<Slot> slots;
  private final List<Need> queriedNeeds;
  private final Set<String> unexplainedTables;
  private final Cascades cascades;
  private final QueryOptions options;
  private final BitSet scanned = new BitSet();
  private final boolean suitsVerdict;
  private final boolean paged;
  private final boolean loadsIndexedList;

  /** Renders the statement as its tree now stands. */
  interface Renderer<J> {
    J render(JdbcParameterBindings bindings, QueryOptions options, Set<String> ruleTables);
  }

  private record VerdictKey(List<Optional<FilterUse>> uses, BitSet judged) {}

  private record ProbeKey(int slot, FilterUse use) {}

  Plan(
      Guard guard,
      Statement statement,
      J unfiltered,
      QueryOptions options,
      List<EntityResultGraphNode> results,
      Renderer<J> renderer) {
    this.factory = guard.factory();
    this.statement = statement;
    this.unfiltered = unfiltered;
    this.renderer = renderer;
    this.options = options;
    this.readsEntities = !results.isEmpty();
    SqlText text = new SqlText(unfiltered.getSqlString());
    statement.accept(tree);
    SlotFinder finder =
        new SlotFinder(guard, statement, tree.blocks, !tree.mutations.isEmpty(), text, results);
    slots = finder.slots();
    queriedNeeds =
        slots.stream()
            .filter(slot -> slot.purpose() == Slot.Purpose.QUERIED)
            .map(Slot::need)
            .toList();
    cascades = guard.model().cascades();
    for (int i = 0; i < slots.size(); i++) {
      scanned.set(i, readsWholeTable(slots.get(i)));
    }
    loadsIndexedList = slots.stream().anyMatch(Slot::loadsIndexedList);
    suitsVerdict =
        !slots.isEmpty()
            && tree.mutations.isEmpty()
            && factory.getSessionFactoryOptions().isScrollableResultSetsEnabled()
            && statement instanceof SelectStatement select
            && unfiltered instanceof JdbcSelect plain
            && VerdictColumn.suits(tree.blocks, select, plain, options);
    paged =
        suitsVerdict && VerdictColumn.isPaged(tree.blocks.get(0).query, (JdbcSelect) unfiltered);
    Set<String> targets =
        tree.mutations.stream()
            .map(write -> Tables.key(write.getTargetTable().getTableExpression()))
            .collect(Collectors.toSet());
    unexplainedTables =
        text.tablesBeside(finder.understood()).stream()
            .filter(
                table ->
                    !guard.tables().exposedBy(table).isEmpty()
                        && !targets.contains(Tables.key(table)))
            .collect(Collectors.toSet());
  }

  private boolean readsWholeTable(Slot slot) {
    if (!isQuery() || slot.reach() != null || slot.block().outer != null) {
      return false;
    }
    QuerySpec query = slot.block().query;
    Outline outline = Outline.of(query);
    boolean limited =
        query.hasOffsetOrFetchClause()
            || (options.getLimit() != null && !options.getLimit().isEmpty());
    return !outline.isNarrow()
        && (outline.aggregates() || !limited)
        && slot.block().from.stream().noneMatch(Joined::preservesOwnRows);
  }

  /**
   * Whether the statement would test every row of a slot's table, having no condition or limit to
   * stop it.
   */
  boolean scans(int slot) {
    return scanned.get(slot);
  }

  boolean loadsIndexedList() {
    return loadsIndexedList;
  }

  boolean suitsVerdict() {
    return suitsVerdict;
  }

  /** Known only for a statement that suits a verdict column. */
  boolean isPaged() {
    return paged;
  }

  List<Slot> slots() {
    return slots;
  }

  /** Protected tables that the SQL names and no slot accounts for, as in a formula's subquery. */
  Set<String> unexplainedTables() {
    return unexplainedTables;
  }

  List<MutationStatement> mutations() {
    return tree.mutations;
  }

  /** Whether it reads only open entities. */
  boolean needsNoDecision() {
    return slots.isEmpty()
        && unexplainedTables.isEmpty()
        && tree.mutations.isEmpty()
        && !tree.hasRawSql;
  }

  boolean hasRawSql() {
    return tree.hasRawSql;
  }

  boolean selectsAllowed() {
    return statement instanceof QueryStatement query && query.selectsAllowed();
  }

  boolean isQuery() {
    return statement instanceof QueryStatement;
  }

  /** What the slots that the query itself names need, in their order. */
  List<Need> queriedNeeds() {
    return queriedNeeds;
  }

  boolean isCount() {
    return unfiltered.getSqlString().startsWith("select count(");
  }

  boolean readsEntities() {
    return readsEntities;
  }

  J unfiltered() {
    return unfiltered;
  }

  /** The statement with a filter, or none, in each slot. */
  J filtered(List<Optional<FilterUse>> uses, JdbcParameterBindings bindings) {
    return variants.get(
        uses,
        unused ->
            edited(edit -> render(uses, filtersOf(uses, slot -> true), bindings, options, edit)));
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
        new VerdictKey(uses, judged),
        unused ->
            edited(
                edit -> {
                  Map<Slot, FilterUse> tested = filtersOf(uses, judged::get);
                  Map<Slot, FilterUse> filters = filtersOf(uses, slot -> !judged.get(slot));
                  VerdictColumn column = new VerdictColumn(factory, tree.blocks.get(0), tested);
                  if (!column.isSound(filters.keySet())) {
                    return Optional.empty();
                  }
                  column.addTo(edit, pageEnd);
                  JdbcSelect select =
                      (JdbcSelect) render(uses, filters, bindings, QueryOptions.NONE, edit);
                  return Optional.of(
                      new VerdictSelect(
                          select, (JdbcSelect) unfiltered, List.copyOf(tested.keySet())));
                }));
  }

  private Map<Slot, FilterUse> filtersOf(List<Optional<FilterUse>> uses, IntPredicate wanted) {
    Map<Slot, FilterUse> filters = new LinkedHashMap<>();
    IntStream.range(0, slots.size())
        .filter(wanted)
        .forEach(i -> uses.get(i).ifPresent(use -> filters.put(slots.get(i), use)));
    return filters;
  }

  private J render(
      List<Optional<FilterUse>> uses,
      Map<Slot, FilterUse> placed,
      JdbcParameterBindings bindings,
      QueryOptions rendering,
      TreeEdit edit) {
    Set<String> tables = new HashSet<>();
    uses.forEach(use -> use.ifPresent(present -> tables.addAll(present.filter().tables())));
    tree.blocks.forEach(block -> Placement.apply(block, placed, edit));
    return renderer.render(bindings, rendering, cascades.withSources(tables));
  }

  JdbcSelect probe(int slot, FilterUse use, JdbcParameterBindings bindings) {
    return probes.get(
        new ProbeKey(slot, use),
        unused ->
            edited(
                edit ->
                    SqlTrees.render(
                        factory,
                        new Probe(factory, slots, edit).of(slots.get(slot), use),
                        bindings,
                        QueryOptions.NONE)));
  }

  private synchronized <T> T edited(Function<TreeEdit, T> rendering) {
    if (statement instanceof QueryStatement query) {
      query.restoreOrders();
    }
    try (TreeEdit edit = new TreeEdit()) {
      return rendering.apply(edit);
    }
  }
}
