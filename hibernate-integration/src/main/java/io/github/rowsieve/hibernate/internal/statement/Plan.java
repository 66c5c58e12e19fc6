package io.github.rowsieve.hibernate.internal.statement;

import io.github.rowsieve.hibernate.internal.filter.FilterUse;
import io.github.rowsieve.hibernate.internal.filter.SqlTrees;
import io.github.rowsieve.hibernate.internal.model.Tables;
import io.github.rowsieve.hibernate.internal.session.Guard;
import io.github.rowsieve.internal.policy.BoundedCache;
import io.github.rowsieve.internal.policy.Need;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.sql.ast.tree.MutationStatement;
import org.hibernate.sql.ast.tree.Statement;
import org.hibernate.sql.exec.spi.JdbcOperation;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.hibernate.sql.exec.spi.JdbcSelect;
import org.hibernate.sql.results.graph.entity.EntityResultGraphNode;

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
  private final Block.Finder tree = new Block.Finder();
  private final List<Slot> slots;
  private final List<Need> queriedNeeds;
  private final Set<String> unexplainedTables;
  private final Tables mappedTables;

  /** Renders the statement as its tree now stands. */
  interface Renderer<J> {
    J render(JdbcParameterBindings bindings, Set<String> ruleTables);
  }

  private record ProbeKey(int slot, FilterUse use) {}

  Plan(
      Guard guard,
      Statement statement,
      J unfiltered,
      List<EntityResultGraphNode> results,
      Renderer<J> renderer) {
    this.factory = guard.factory();
    this.statement = statement;
    this.unfiltered = unfiltered;
    this.renderer = renderer;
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
    mappedTables = guard.tables();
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
        unused -> {
          Map<Slot, FilterUse> filters = new LinkedHashMap<>();
          Set<String> tables = new HashSet<>();
          for (int i = 0; i < slots.size(); i++) {
            Slot slot = slots.get(i);
            uses.get(i)
                .ifPresent(
                    use -> {
                      filters.put(slot, use);
                      for (String table : use.filter().tables()) {
                        tables.add(table);
                        tables.addAll(mappedTables.cascadeSources(table));
                      }
                    });
          }
          return edited(
              edit -> {
                tree.blocks.forEach(block -> Placement.apply(block, filters, edit));
                return renderer.render(bindings, tables);
              });
        });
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
