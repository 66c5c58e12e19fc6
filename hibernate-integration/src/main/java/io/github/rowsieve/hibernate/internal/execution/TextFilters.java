package io.github.rowsieve.hibernate.internal.execution;

import io.github.rowsieve.hibernate.internal.filter.FilterUse;
import io.github.rowsieve.hibernate.internal.filter.FilterValues;
import io.github.rowsieve.hibernate.internal.model.Reach;
import io.github.rowsieve.hibernate.internal.model.SqlInReads;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.seam.Selects;
import io.github.rowsieve.hibernate.internal.sql.DerivedTables;
import io.github.rowsieve.hibernate.internal.sql.RuleTables;
import io.github.rowsieve.hibernate.internal.sql.SharedMarkers;
import io.github.rowsieve.hibernate.internal.sql.SqlText;
import io.github.rowsieve.hibernate.internal.statement.UnfilteredTable;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import io.github.rowsieve.internal.policy.BoundedCache;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.hibernate.dialect.Dialect;
import org.hibernate.dialect.H2Dialect;
import org.hibernate.dialect.PostgreSQLDialect;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.spi.NavigablePath;
import org.hibernate.sql.ast.tree.from.NamedTableReference;
import org.hibernate.sql.ast.tree.from.StandardTableGroup;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.exec.spi.JdbcOperation;
import org.hibernate.sql.exec.spi.JdbcParameterBinder;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.hibernate.sql.exec.spi.JdbcSelect;

/**
 * Filters the protected tables of a statement that no slot accounts for, as in a formula's
 * subquery. Hibernate's tree has those only as text, so each becomes a derived table in the
 * rendered SQL.
 */
final class TextFilters {
  private static final String ALIAS = "filtered_";
  private static final String REACHED = RuleTables.ALIAS + "k";

  private final Guard guard;
  private final Function<SqlText, List<UnfilteredTable>> finder;
  private final List<UnfilteredTable> tables;
  private final List<EntityPersister> entities;
  private final BoundedCache<Probe, JdbcSelect> probes = new BoundedCache<>(64);

  private record Probe(String table, Reach reach, FilterUse use) {}

  TextFilters(Guard guard, SqlText text, Function<SqlText, List<UnfilteredTable>> finder) {
    this.guard = guard;
    this.finder = finder;
    this.tables = finder.apply(text);
    this.entities =
        tables.stream()
            .flatMap(table -> reaches(table).stream())
            .map(Reach::entity)
            .distinct()
            .toList();
  }

  List<UnfilteredTable> tables() {
    return tables;
  }

  /** An execution has a filter, or none, for each of these. */
  List<EntityPersister> entities() {
    return entities;
  }

  List<Reach> reaches(UnfilteredTable table) {
    return guard.tables().reachesFrom(table.use().name());
  }

  /** Puts these filters and then the masks into a newly rendered statement. */
  void apply(
      JdbcOperation rendered,
      List<Optional<FilterUse>> uses,
      Predicate<UnfilteredTable> isExempt,
      MaskedSql masks) {
    Dialect dialect = guard.factory().getJdbcServices().getDialect();
    boolean filters = uses.stream().anyMatch(Optional::isPresent);
    if (filters) {
      filter(rendered, masks.beside(uses), isExempt);
    }
    masks.apply(rendered, dialect);
    if (filters || !masks.isEmpty()) {
      shareMarkers(rendered, dialect);
    }
  }

  private void filter(
      JdbcOperation rendered, List<Optional<FilterUse>> uses, Predicate<UnfilteredTable> isExempt) {

    Dialect dialect = guard.factory().getJdbcServices().getDialect();
    boolean byJoin = dialect instanceof PostgreSQLDialect;
    SqlText text = new SqlText(rendered.getSqlString(), dialect);
    DerivedTables<JdbcParameterBinder> replaced =
        new DerivedTables<>(text, rendered.getParameterBinders());
    for (UnfilteredTable table : finder.apply(text)) {
      if (table.handling() == SqlInReads.Handling.REFUSED || isExempt.test(table)) {
        continue;
      }
      List<JdbcParameterBinder> binders = new ArrayList<>();
      List<String> conditions = new ArrayList<>();
      String alias = byJoin ? text.qualifierOf(table.use()) : ALIAS;
      for (Reach reach : reaches(table)) {
        useOf(reach, uses)
            .ifPresent(
                use -> conditions.add("(" + use.sqlThrough(reach, alias, REACHED, binders) + ")"));
      }
      if (!conditions.isEmpty() && dialect instanceof H2Dialect) {
        // H2 reuses the results of such tables after the transaction's own writes, unless it takes
        // them for random.
        conditions.add("rand()<2");
      }
      if (!conditions.isEmpty() && byJoin) {
        replaced.join(table.use(), String.join(" and ", conditions), binders);
      } else if (!conditions.isEmpty()) {
        replaced.replace(
            table.use(),
            "(select * from "
                + text.nameOf(table.use())
                + " "
                + ALIAS
                + " where "
                + String.join(" and ", conditions)
                + ")",
            binders);
      }
    }
    Selects.setText(rendered, replaced.sql(), replaced.parameters());
  }

  /** The last step for a statement whose text has got filters or masks. */
  private static void shareMarkers(JdbcOperation rendered, Dialect dialect) {
    SqlText text = new SqlText(rendered.getSqlString(), dialect);
    if (SharedMarkers.areNeededIn(text, dialect)) {
      SharedMarkers<JdbcParameterBinder> shared =
          SharedMarkers.of(text, rendered.getParameterBinders(), FilterValues::identityOf, dialect);
      Selects.setText(rendered, shared.sql(), shared.parameters());
    }
  }

  Optional<FilterUse> useOf(Reach reach, List<Optional<FilterUse>> uses) {
    return entities.contains(reach.entity())
        ? uses.get(entities.indexOf(reach.entity()))
        : Optional.empty();
  }

  /** A select that returns a row if the table has any that the filter hides. */
  JdbcSelect probe(
      UnfilteredTable table, Reach reach, FilterUse use, JdbcParameterBindings bindings) {
    return probes.get(
        new Probe(table.name(), reach, use),
        unused -> {
          SessionFactoryImplementor factory = guard.factory();
          TableGroup rows =
              new StandardTableGroup(
                  true,
                  new NavigablePath(ALIAS),
                  null,
                  null,
                  new NamedTableReference(table.name(), ALIAS),
                  null,
                  factory);
          QuerySpec query =
              SqlTrees.selectOne(
                  factory,
                  true,
                  List.of(rows),
                  List.of(
                      SqlTrees.between(
                          "case when ",
                          use.through(reach, ALIAS, REACHED),
                          " then 1 else 0 end=0")));
          return Selects.render(
              factory, SqlTrees.firstRowOf(query, factory), bindings, QueryOptions.NONE);
        });
  }
}
