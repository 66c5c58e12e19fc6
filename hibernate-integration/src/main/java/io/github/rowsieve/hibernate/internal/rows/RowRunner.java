package io.github.rowsieve.hibernate.internal.rows;

import io.github.rowsieve.hibernate.internal.rows.RowStatements.Prepared;
import io.github.rowsieve.hibernate.internal.seam.Selects;
import io.github.rowsieve.hibernate.internal.sql.MySqlLocks;
import io.github.rowsieve.internal.policy.BoundedCache;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.sql.exec.spi.JdbcSelect;
import org.jspecify.annotations.Nullable;

/** Runs the guard's own statements, past the guard, the session's objects and the caches. */
final class RowRunner {
  private final KeyLists keyLists;
  private final @Nullable MySqlLocks mySql;
  private final BoundedCache<Rewrite, JdbcSelect> rewritten = new BoundedCache<>(1024);

  private record Rewrite(JdbcSelect select, MySqlLocks.Read read, boolean byKeys) {}

  RowRunner(KeyLists keyLists, @Nullable MySqlLocks mySql) {
    this.keyLists = keyLists;
    this.mySql = mySql;
  }

  /** Runs the statement for each count of markers that the keys need, and joins the results. */
  List<Object> forKeys(
      SharedSessionContractImplementor session,
      ModelPart key,
      List<?> keys,
      RowQueries.Test test,
      IntFunction<Prepared> statement) {
    List<Object> found = new ArrayList<>();
    int most = keyLists.most(key);
    for (int start = 0; start < keys.size(); start += most) {
      List<?> part = keys.subList(start, Math.min(keys.size(), start + most));
      Prepared query = statement.apply(keyLists.markers(key, part.size()));
      keyLists.bind(part, key, query.keys(), test.values(), session);
      found.addAll(list(query, test, session));
    }
    return found;
  }

  /** The statement as it is, except where only a locking read sees the latest committed rows. */
  Prepared reading(
      Prepared query,
      MySqlLocks.Read read,
      boolean byKeys,
      SharedSessionContractImplementor session) {
    MySqlLocks locks = mySql;
    if (locks == null || read == MySqlLocks.Read.SNAPSHOT) {
      return query;
    }
    JdbcSelect select = query.select();
    return new Prepared(
        rewritten.get(
            new Rewrite(select, read, byKeys),
            unused ->
                Selects.withText(
                    select,
                    locks.select(select.getSqlString(), alias -> read, byKeys, session),
                    select.getParameterBinders())),
        query.keys());
  }

  static List<Object> list(
      Prepared query, RowQueries.Test test, SharedSessionContractImplementor session) {
    return Selects.list(
        query.select(), test.values(), session, QueryOptions.NONE, Selects.FORWARD_ONLY);
  }
}
