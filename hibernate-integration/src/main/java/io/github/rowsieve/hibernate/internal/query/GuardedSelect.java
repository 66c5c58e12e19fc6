package io.github.rowsieve.hibernate.internal.query;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.execution.StatementPlan;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.proxy.Forwarding;
import io.github.rowsieve.hibernate.internal.result.ResultGraph;
import io.github.rowsieve.hibernate.internal.seam.CollectionMark;
import io.github.rowsieve.hibernate.internal.seam.ForwardingSelect;
import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.hibernate.internal.seam.Selects;
import io.github.rowsieve.hibernate.internal.seam.TreeCopy;
import io.github.rowsieve.hibernate.internal.statement.QueryStatement;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.spi.NavigablePath;
import org.hibernate.sql.ast.SqlAstTranslator;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.exec.spi.JdbcSelect;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMappingProducer;
import org.jspecify.annotations.Nullable;

/** What Hibernate's caches carry for a translated select. Only the guard's executor can run it. */
public final class GuardedSelect {
  private final Guard guard;
  private final SelectStatement statement;
  private final JdbcSelect plain;
  private final QueryOptions options;
  private volatile @Nullable ResultGraph graph;
  private volatile @Nullable StatementPlan<JdbcSelect> plan;

  private GuardedSelect(
      Guard guard, SelectStatement statement, JdbcSelect plain, QueryOptions options) {
    this.guard = guard;
    this.statement = statement;
    this.plain = plain;
    this.options = Selects.renderingOptions(options);
  }

  /** A translator whose result stands for one of these. */
  @SuppressWarnings("unchecked") // The wrapper returns the translator's own kind of result.
  public static SqlAstTranslator<JdbcSelect> translator(
      Guard guard, SelectStatement statement, SqlAstTranslator<JdbcSelect> standard) {
    SelectStatement unrendered = changesLater(statement) ? TreeCopy.of(statement) : statement;
    Forwarding.Replacement translate =
        (arguments, original) -> {
          JdbcSelect plain = (JdbcSelect) requireNonNull(original.get());
          return ForwardingSelect.carrying(
              plain, new GuardedSelect(guard, unrendered, plain, (QueryOptions) arguments[1]));
        };
    return Forwarding.wrap(SqlAstTranslator.class, standard, Map.of("translate", translate));
  }

  /** The loader of an audited entity adds to its tree, and renders that again. */
  private static boolean changesLater(SelectStatement statement) {
    return statement instanceof QueryStatement query
        ? query.isChangedByRendering()
        : statement.getQueryPart().getFirstQuerySpec().getFromClause().getRoots().stream()
            .anyMatch(
                root ->
                    root.getModelPart() instanceof EntityPersister entity
                        && Mappings.keepsHistory(entity));
  }

  JdbcSelect plain() {
    return plain;
  }

  /** Made on first use, since Hibernate translates its loaders before the model is complete. */
  StatementPlan<JdbcSelect> plan() {
    StatementPlan<JdbcSelect> ready = plan;
    return ready != null ? ready : planOnce();
  }

  private synchronized StatementPlan<JdbcSelect> planOnce() {
    StatementPlan<JdbcSelect> ready = plan;
    if (ready == null) {
      ResultGraph results = new ResultGraph(guard, statement);
      ready =
          new StatementPlan<>(
              guard,
              statement,
              reading(plain, results, Set.of()),
              options,
              results.entities(),
              (copy, bindings, rendering, ruleTables, finishing) -> {
                JdbcSelect rendered =
                    Selects.render(guard.factory(), (SelectStatement) copy, bindings, rendering);
                finishing.accept(rendered);
                return reading(rendered, results, ruleTables);
              });
      graph = results;
      plan = ready;
    }
    return ready;
  }

  /** A select with the guard's readers, which counts the rules' tables among its own. */
  private static JdbcSelect reading(
      JdbcSelect select, ResultGraph results, Set<String> ruleTables) {
    Set<String> tables = new HashSet<>(select.getAffectedTableNames());
    tables.addAll(ruleTables);
    return ForwardingSelect.reading(
        select, results.guarding(select.getJdbcValuesMappingProducer()), tables);
  }

  /** One of the plan's selects, with readers that do what this execution needs beside the usual. */
  JdbcSelect withReaders(
      JdbcSelect select,
      Map<NavigablePath, CollectionMark> shortened,
      boolean checksManaged,
      boolean notesLoads) {
    boolean notesCollections = notesLoads && plan().fetchesCollections();
    JdbcValuesMappingProducer readers =
        shortened.isEmpty() && !checksManaged && !notesCollections
            ? null
            : requireNonNull(graph)
                .withReaders(
                    plain.getJdbcValuesMappingProducer(),
                    new ResultGraph.Extras(shortened, checksManaged, notesCollections));
    return readers == null
        ? select
        : ForwardingSelect.reading(select, readers, select.getAffectedTableNames());
  }
}
