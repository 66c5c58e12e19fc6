package io.github.rowsieve.hibernate.internal.rows;

import io.github.rowsieve.hibernate.internal.hql.IdColumns;
import io.github.rowsieve.hibernate.internal.rows.RowQueries.Rows;
import io.github.rowsieve.hibernate.internal.rows.RowQueries.Test;
import io.github.rowsieve.hibernate.internal.rows.RowStatements.Shape;
import java.util.List;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.entity.EntityPersister;

/** The guard's questions that test all rows of an entity. */
public final class WholeTableQueries {
  private final RowQueries queries;
  private final RowStatements statements;

  WholeTableQueries(RowQueries queries, RowStatements statements) {
    this.queries = queries;
    this.statements = statements;
  }

  /** The lowest ids of the rows that pass the test. The statement is not kept. */
  public List<Object> firstPassing(
      SharedSessionContractImplementor session, EntityPersister entity, Test test, int most) {
    String hql =
        RowQueries.selectIds(entity)
            + " order by "
            + IdColumns.select("r", entity)
            + " limit "
            + most;
    return ofTenant(
        session,
        entity,
        RowRunner.list(
            statements.prepare(
                new Shape(
                    hql,
                    entity.getIdentifierMapping(),
                    RowStatements.ALL_PASS,
                    test.uses(),
                    Rows.VISIBLE)),
            test,
            session));
  }

  private List<Object> ofTenant(
      SharedSessionContractImplementor session, EntityPersister entity, List<Object> rows) {
    List<Object> ids = IdColumns.ids(rows, entity, session);
    return session.getTenantIdentifierValue() == null
        ? ids
        : ids.stream().filter(id -> queries.exists(session, entity, id)).toList();
  }

  /** The ids, in order, of all rows that fail the test's last filter and pass the others. */
  public List<Object> failingOnlyLast(
      SharedSessionContractImplementor session, EntityPersister entity, Test test) {
    String hql = RowQueries.selectIds(entity) + " order by " + IdColumns.select("r", entity);
    List<Object> ids =
        RowRunner.list(
            statements.kept(
                new Shape(
                    hql,
                    entity.getIdentifierMapping(),
                    RowStatements.LAST_FAILS,
                    test.uses(),
                    Rows.VISIBLE)),
            test,
            session);
    return ofTenant(session, entity, ids);
  }

  /** The ids of all stored rows that fail the test. */
  public List<Object> allFailing(
      SharedSessionContractImplementor session, EntityPersister entity, Test test) {
    Shape shape =
        new Shape(
            RowQueries.selectIds(entity),
            entity.getIdentifierMapping(),
            RowStatements.ANY_FAILS,
            test.uses(),
            Rows.STORED);
    return IdColumns.ids(RowRunner.list(statements.kept(shape), test, session), entity, session);
  }
}
