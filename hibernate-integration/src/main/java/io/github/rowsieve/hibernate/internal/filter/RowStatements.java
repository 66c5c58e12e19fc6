package io.github.rowsieve.hibernate.internal.filter;

import io.github.rowsieve.hibernate.internal.filter.RowQueries.Rows;
import io.github.rowsieve.hibernate.internal.model.PrivateField;
import io.github.rowsieve.internal.policy.BoundedCache;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.LockMode;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.query.internal.QueryOptionsImpl;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.from.UnionTableGroup;
import org.hibernate.sql.ast.tree.predicate.FilterPredicate;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.exec.spi.JdbcParametersList;
import org.hibernate.sql.exec.spi.JdbcSelect;

/** Makes and keeps the SQL of the guard's own questions. */
final class RowStatements {

  /** In place of keys: the rows that fail any filter, only the last one, or none. */
  static final int ANY_FAILS = 0;

  static final int LAST_FAILS = -2;
  static final int ALL_PASS = -3;

  private final SessionFactoryImplementor factory;
  private final HqlCompiler compiler;
  private final KeyLists keyLists;
  private final BoundedCache<Shape, Prepared> prepared = new BoundedCache<>(4096);

  /** The key count may be one of the constants above, or {@link KeyLists#ARRAY}. */
  record Shape(String hql, ModelPart key, int keyCount, List<FilterUse> uses, Rows rows) {}

  record Prepared(JdbcSelect select, JdbcParametersList keys) {}

  RowStatements(SessionFactoryImplementor factory, KeyLists keyLists) {
    this.factory = factory;
    this.keyLists = keyLists;
    this.compiler = new HqlCompiler(factory, "row_");
  }

  Prepared kept(Shape shape) {
    return prepared.get(shape, this::prepare);
  }

  Prepared prepare(Shape shape) {
    SelectStatement statement =
        compiler.toTree(
            shape.hql(),
            name -> {
              throw new IllegalStateException(name);
            });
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
    List<FilterPredicate> filters = shape.uses().stream().map(use -> use.on(alias)).toList();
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
      conditions.add(keyLists.condition(root, shape.key(), shape.keyCount(), keys));
      if (shape.keyCount() == KeyLists.ARRAY && !filters.isEmpty()) {
        // The planner is to start from the keys, and not from all rows that the rules allow.
        conditions.add(
            SqlTrees.between("case when ", SqlTrees.and(filters), " then 1 else 0 end=1"));
      } else {
        conditions.addAll(filters);
      }
    }
    PrivateField.WHERE.set(query, SqlTrees.and(conditions));
    QueryOptions options = QueryOptions.NONE;
    if (shape.rows() == Rows.LOCKED) {
      if (root instanceof UnionTableGroup union
          && root.getModelPart() instanceof EntityMappingType entity) {
        union
            .getPrimaryTableReference()
            .setPrunedTableExpression(entity.getMappedTableDetails().getTableName());
      }
      query.applyRootPathForLocking(root.getNavigablePath());
      QueryOptionsImpl locking = new QueryOptionsImpl();
      locking.getLockOptions().setLockMode(LockMode.PESSIMISTIC_WRITE);
      options = locking;
    }
    return new Prepared(SqlTrees.render(factory, statement, null, options), keys.build());
  }
}
