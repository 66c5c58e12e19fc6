package io.github.rowsieve.hibernate.internal.rows;

import io.github.rowsieve.hibernate.internal.filter.FilterUse;
import io.github.rowsieve.hibernate.internal.hql.HqlCompiler;
import io.github.rowsieve.hibernate.internal.model.Reach;
import io.github.rowsieve.hibernate.internal.model.Reaches;
import io.github.rowsieve.hibernate.internal.rows.RowQueries.Rows;
import io.github.rowsieve.hibernate.internal.seam.Selects;
import io.github.rowsieve.hibernate.internal.seam.TreeField;
import io.github.rowsieve.hibernate.internal.sql.MySqlLocks;
import io.github.rowsieve.hibernate.internal.sql.SqlText;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import io.github.rowsieve.internal.policy.BoundedCache;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.hibernate.LockMode;
import org.hibernate.dialect.Dialect;
import org.hibernate.dialect.PostgreSQLDialect;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.query.SortDirection;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.spi.NavigablePath;
import org.hibernate.sql.ast.tree.expression.ColumnReference;
import org.hibernate.sql.ast.tree.from.NamedTableReference;
import org.hibernate.sql.ast.tree.from.StandardTableGroup;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.ast.tree.select.SortSpecification;
import org.hibernate.sql.exec.spi.JdbcParametersList;
import org.hibernate.sql.exec.spi.JdbcSelect;
import org.hibernate.sql.results.graph.basic.BasicResult;

/** Makes and keeps the SQL of the guard's own questions. */
final class RowStatements {

  /** In place of keys: the rows that fail any filter, only the last one, or none. */
  static final int ANY_FAILS = 0;

  static final int LAST_FAILS = -2;
  static final int ALL_PASS = -3;

  static final String ALIAS = "row_";

  private final SessionFactoryImplementor factory;
  private final HqlCompiler compiler;
  private final boolean mySql;
  private final KeyLists keyLists;
  private final BoundedCache<Shape, Prepared> prepared = new BoundedCache<>(4096);
  private final BoundedCache<LockShape, Prepared> locks = new BoundedCache<>(1024);

  /** The key count may be one of the constants above, or {@link KeyLists#ARRAY}. */
  record Shape(String hql, ModelPart key, int keyCount, List<FilterUse> uses, Rows rows) {}

  record LockShape(
      String table, List<String> columns, ModelPart key, int keyCount, boolean forDeletion) {}

  record Prepared(JdbcSelect select, JdbcParametersList keys) {}

  RowStatements(SessionFactoryImplementor factory, KeyLists keyLists) {
    this.factory = factory;
    this.keyLists = keyLists;
    this.compiler = new HqlCompiler(factory, ALIAS);
    this.mySql = MySqlLocks.areNeededBy(factory.getJdbcServices().getDialect());
  }

  Prepared kept(Shape shape) {
    return prepared.get(shape, this::prepare);
  }

  Prepared prepare(Shape shape) {
    SelectStatement statement =
        compiler.toTree(
            shape.hql(),
            query -> SqlTrees.columns(query.getFromClause().getRoots().get(0), shape.key()));
    QuerySpec query = statement.getQuerySpec();
    if (shape.rows() == Rows.REACHED) {
      HqlCompiler.dropJoinRestrictions(query);
    }
    TableGroup root = query.getFromClause().getRoots().get(0);
    List<Predicate> conditions =
        new ArrayList<>(
            shape.rows() == Rows.VISIBLE
                ? SqlTrees.conjuncts(query.getWhereClauseRestrictions())
                : HqlCompiler.withoutRootRestriction(query));
    String alias = root.getPrimaryTableReference().getIdentificationVariable();
    Reach reach =
        Reaches.fromFirstTable(
            (EntityPersister) root.getModelPart(), root.getPrimaryTableReference());
    List<Predicate> filters =
        shape.uses().stream()
            .map(use -> reach == null ? use.on(alias) : use.through(reach, alias, ALIAS + "k"))
            .toList();
    JdbcParametersList.Builder keys = JdbcParametersList.newBuilder();
    if (shape.keyCount() == ALL_PASS) {
      conditions.addAll(filters);
    } else if (shape.keyCount() == ANY_FAILS || shape.keyCount() == LAST_FAILS) {
      int passed = shape.keyCount() == ANY_FAILS ? 0 : filters.size() - 1;
      conditions.addAll(filters.subList(0, passed));
      conditions.add(
          SqlTrees.between(
              "case when ",
              SqlTrees.and(filters.subList(passed, filters.size())),
              " then 1 else 0 end=0"));
    } else {
      conditions.add(
          keyLists.condition(
              SqlTrees.columns(root, shape.key()), shape.key(), shape.keyCount(), keys));
      if (!filters.isEmpty()
          && (shape.keyCount() == KeyLists.ARRAY
              || (mySql && shape.uses().stream().anyMatch(use -> use.filter().hasSubquery())))) {
        // The planner is to start from the keys, and not from all rows that the rules allow.
        conditions.add(
            SqlTrees.between("case when ", SqlTrees.and(filters), " then 1 else 0 end=1"));
      } else {
        conditions.addAll(filters);
      }
    }
    TreeField.WHERE.set(query, SqlTrees.and(conditions));
    if (shape.rows() == Rows.LOCKED && !mySql) {
      return locking(statement, SqlTrees.columns(root, shape.key()), false, keys.build());
    }
    return new Prepared(Selects.render(factory, statement, null, QueryOptions.NONE), keys.build());
  }

  /** Locks the rows of one table that have the keys. */
  Prepared lock(LockShape shape) {
    return locks.get(shape, this::prepareLock);
  }

  private Prepared prepareLock(LockShape shape) {
    NamedTableReference table = new NamedTableReference(shape.table(), ALIAS + "0");
    List<ColumnReference> columns =
        IntStream.range(0, shape.columns().size())
            .mapToObj(
                i ->
                    new ColumnReference(
                        table, shape.columns().get(i), shape.key().getJdbcMapping(i)))
            .toList();
    JdbcParametersList.Builder keys = JdbcParametersList.newBuilder();
    QuerySpec query =
        SqlTrees.selectOne(
            factory,
            true,
            List.of(
                new StandardTableGroup(
                    true, new NavigablePath(ALIAS), null, null, table, null, factory)),
            List.of(keyLists.condition(columns, shape.key(), shape.keyCount(), keys)));
    SelectStatement statement =
        new SelectStatement(
            query, List.of(new BasicResult<>(0, null, SqlTrees.one(factory).getJdbcMapping())));
    return mySql
        ? new Prepared(Selects.render(factory, statement, null, QueryOptions.NONE), keys.build())
        : locking(statement, columns, shape.forDeletion(), keys.build());
  }

  /** A select from one table, made to lock its rows in the order of their keys. */
  private Prepared locking(
      SelectStatement statement,
      List<ColumnReference> columns,
      boolean forDeletion,
      JdbcParametersList keys) {
    columns.forEach(
        column ->
            statement
                .getQuerySpec()
                .addSortSpecification(new SortSpecification(column, SortDirection.ASCENDING)));
    JdbcSelect select = Selects.render(factory, statement, null, QueryOptions.NONE);
    Dialect dialect = factory.getJdbcServices().getDialect();
    SqlText text = new SqlText(select.getSqlString(), dialect);
    int table = text.tables().get(0).aliasEnd();
    @SuppressWarnings("removal") // The dialect still asks for LockOptions.
    String hint =
        dialect.appendLockHint(new org.hibernate.LockOptions(LockMode.PESSIMISTIC_WRITE), "");
    // PostgreSQL's usual lock lets another transaction add a row that refers to the locked one.
    String clause =
        forDeletion && dialect instanceof PostgreSQLDialect
            ? " for update"
            : dialect.getForUpdateString();
    return new Prepared(
        Selects.withText(
            select,
            text.with(List.of(new SqlText.Change(table, table, hint))) + clause,
            select.getParameterBinders()),
        keys);
  }
}
