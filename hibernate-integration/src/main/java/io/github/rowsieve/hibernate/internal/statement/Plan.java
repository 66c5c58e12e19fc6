package io.github.rowsieve.hibernate.internal.statement;

import io.github.rowsieve.hibernate.internal.filter.FilterUse;
import io.github.rowsieve.hibernate.internal.filter.SqlTrees;
import io.github.rowsieve.hibernate.internal.load.ResultGraph;
import io.github.rowsieve.hibernate.internal.session.Guard;
import io.github.rowsieve.internal.policy.BoundedCache;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.sql.ast.tree.MutationStatement;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.hibernate.sql.exec.spi.JdbcSelect;

/**
 * What the guard knows about one translated select, with no user in sight, and its SQL for each set
 * of filters. Hibernate caches the select, so this is worked out once and shared by all sessions.
 */
final class Plan {
  private static final int MAX_VARIANTS = 256;

  private final SessionFactoryImplementor factory;
  private final SelectStatement statement;
  private final QueryOptions options;
  private final BoundedCache<List<Optional<FilterUse>>, JdbcSelect> variants =
      new BoundedCache<>(MAX_VARIANTS);
  private final BoundedCache<ProbeKey, JdbcSelect> probes = new BoundedCache<>(MAX_VARIANTS);
  private final Block.Finder tree = new Block.Finder();
  private final List<Slot> slots;
  private final Set<String> unexplainedTables;
  private final UnaryOperator<JdbcSelect> results;
  private final JdbcSelect unfiltered;
  private final boolean readsEntities;

  private record ProbeKey(int slot, FilterUse use) {}

  Plan(Guard guard, SelectStatement statement, JdbcSelect plain, QueryOptions options) {
    this.factory = guard.factory();
    this.statement = statement;
    this.options = options;
    SqlText text = new SqlText(plain.getSqlString());
    statement.accept(tree);
    ResultGraph graph = new ResultGraph(guard, statement);
    SlotFinder finder =
        new SlotFinder(
            guard,
            statement,
            tree.mutations.isEmpty() ? tree.blocks : List.of(),
            text,
            graph.entities());
    slots = finder.slots();
    readsEntities = !graph.entities().isEmpty();
    unexplainedTables =
        text.tablesBeside(finder.understood()).stream()
            .filter(table -> !guard.tables().exposedBy(table).isEmpty())
            .collect(Collectors.toSet());
    results =
        select ->
            graph.hasGuardedReferences()
                ? new ReadingSelect(select, graph.guarding(select.getJdbcValuesMappingProducer()))
                : select;
    unfiltered = results.apply(plain);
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

  boolean readsEntities() {
    return readsEntities;
  }

  JdbcSelect unfiltered() {
    return unfiltered;
  }

  /** The statement with a filter, or none, in each slot. */
  JdbcSelect filtered(List<Optional<FilterUse>> uses, JdbcParameterBindings bindings) {
    return variants.get(
        uses,
        unused -> {
          Map<Slot, FilterUse> filters = new LinkedHashMap<>();
          for (int i = 0; i < slots.size(); i++) {
            Slot slot = slots.get(i);
            uses.get(i).ifPresent(use -> filters.put(slot, use));
          }
          return results.apply(
              render(
                  bindings,
                  options,
                  edit -> {
                    tree.blocks.forEach(block -> Placement.apply(block, filters, edit));
                    return statement;
                  }));
        });
  }

  JdbcSelect probe(int slot, FilterUse use, JdbcParameterBindings bindings) {
    return probes.get(
        new ProbeKey(slot, use),
        unused ->
            render(
                bindings,
                QueryOptions.NONE,
                edit -> new Probe(factory, slots, edit).of(slots.get(slot), use)));
  }

  private synchronized JdbcSelect render(
      JdbcParameterBindings bindings,
      QueryOptions renderOptions,
      Function<TreeEdit, SelectStatement> change) {
    if (statement instanceof QueryStatement query) {
      query.restoreOrders();
    }
    try (TreeEdit edit = new TreeEdit()) {
      return SqlTrees.render(factory, change.apply(edit), bindings, renderOptions);
    }
  }
}
