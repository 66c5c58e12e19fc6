package io.github.rowsieve.hibernate.internal.judge;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.model.Model;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.entity.EntityPersister;

/**
 * Drops cached query results when a stateless session writes their tables. Hibernate does not, and
 * a result would then outlive the row that granted it.
 */
public final class StatelessInvalidation {
  private static final SessionSlot<StatelessInvalidation> SLOT =
      new SessionSlot<>(session -> new StatelessInvalidation(session.session()));

  private final SharedSessionContractImplementor session;
  private final Set<String> written = new HashSet<>();

  private StatelessInvalidation(SharedSessionContractImplementor session) {
    this.session = session;
  }

  public static StatelessInvalidation of(SessionAccess session) {
    return SLOT.in(session);
  }

  public void beforeWrite(EntityPersister entity) {
    if (applies()) {
      Set<String> tables = new HashSet<>(List.of(entity.getPropertySpaces()));
      Model.collections(entity)
          .forEach(collection -> tables.addAll(List.of(collection.getCollectionSpaces())));
      beforeWrite(tables);
    }
  }

  public void beforeWrite(Set<String> tables) {
    if (applies() && (!session.isTransactionInProgress() || written.addAll(tables))) {
      session
          .getFactory()
          .getCache()
          .getTimestampsCache()
          .preInvalidate(tables.toArray(String[]::new), session);
    }
  }

  public static void transactionEnded(SessionAccess session) {
    SLOT.ifUsedIn(session, StatelessInvalidation::invalidate);
  }

  private void invalidate() {
    if (!written.isEmpty()) {
      session
          .getFactory()
          .getCache()
          .getTimestampsCache()
          .invalidate(written.toArray(String[]::new), session);
      written.clear();
    }
  }

  private boolean applies() {
    return session.isStateless()
        && session.getFactory().getSessionFactoryOptions().isQueryCacheEnabled();
  }
}
