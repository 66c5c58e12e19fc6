package io.github.rowsieve.hibernate.internal.judge;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.model.Ids;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.rows.RowQueries;
import io.github.rowsieve.hibernate.internal.scope.Scopes;
import io.github.rowsieve.internal.policy.Need;
import java.util.List;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** Says whether stored rows pass an authority's rules. */
public final class RowJudge {
  private static final SessionSlot<RowJudge> SLOT = new SessionSlot<>(RowJudge::new);

  private final SessionAccess session;
  private boolean avoidsSql;

  private RowJudge(SessionAccess session) {
    this.session = session;
  }

  public static RowJudge of(SessionAccess session) {
    return SLOT.in(session);
  }

  /** The ids, among those given, of rows that exist and may not be read whole. */
  public List<Object> forbidden(EntityPersister entity, List<?> ids, Authority authority) {
    return failing(entity, ids, authority, session.guard().wholeObject(entity));
  }

  /** The ids, among those given, of rows that exist and do not meet the needs. */
  public List<Object> failing(
      EntityPersister entity, List<?> ids, Authority authority, Need... needs) {
    Guard guard = session.guard();
    RowQueries.Test test = session.test(authority, needs);
    if (test.passesAll()) {
      return List.of();
    }
    CommitCheck.of(session).beforeRead(guard.filter(needs[0], authority));
    return failing(session.rows(), entity, ids, test);
  }

  private List<Object> failing(
      RowQueries rows, EntityPersister entity, List<?> ids, RowQueries.Test test) {
    List<Object> rest =
        test.passesAll()
            ? List.of()
            : Ids.without(
                entity,
                ids,
                rows.passing(session.session(), entity, ids, test, RowQueries.Rows.STORED));
    return rows.passing(
        session.session(), entity, rest, new RowQueries.Test(), RowQueries.Rows.STORED);
  }

  /**
   * Whether a row exists and may be read whole. With no rule to meet, it does not ask whether it
   * exists.
   */
  public boolean isReadable(EntityPersister entity, Object id, @Nullable RowState cached) {
    Guard guard = session.guard();
    Need need = guard.wholeObject(entity);
    Authority authority = session.authority();
    if (!guard.grants(need, authority)) {
      return false;
    }
    CompiledFilter filter = guard.filter(need, authority);
    CommitCheck.of(session).beforeRead(filter);
    return filter == null
        || (cached != null
            && new JavaJudge(filter, guard.model(), session.parameters(authority)).passes(cached))
        || (!avoidsSql
            && !guard
                .rows()
                .passing(
                    session.session(),
                    entity,
                    List.of(id),
                    session.test(authority, need),
                    RowQueries.Rows.VISIBLE)
                .isEmpty());
  }

  /**
   * Within it, a cached row that only SQL could judge is a miss, so that one statement loads all.
   */
  public <T, X extends Throwable> T withoutSql(Scopes.Block<T, X> load) throws X {
    boolean outer = avoidsSql;
    avoidsSql = true;
    try {
      return load.run();
    } finally {
      avoidsSql = outer;
    }
  }

  public boolean exists(EntityPersister entity, Object id) {
    return session.guard().rows().exists(session.session(), entity, id);
  }

  public boolean isRestricted(EntityPersister entity) {
    return session.guard().filter(session.guard().wholeObject(entity), session.authority()) != null;
  }

  /**
   * The ids of the rows whose latest committed state does not meet the need of whoever is acting.
   */
  List<Object> failingNow(EntityPersister entity, List<Object> ids, Need need) {
    return failing(
        session.guard().rows().latest(), entity, ids, session.test(session.authority(), need));
  }
}
