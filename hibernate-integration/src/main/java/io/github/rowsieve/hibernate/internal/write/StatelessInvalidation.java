package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.hibernate.internal.model.Model;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.persister.entity.EntityPersister;

/**
 * Drops cached query results when a stateless session writes their tables. Hibernate does not, and
 * a result would then outlive the row that granted it.
 */
public final class StatelessInvalidation {
  private final SharedSessionContractImplementor session;
  private final Set<String> written = new HashSet<>();

  public StatelessInvalidation(SharedSessionContractImplementor session) {
    this.session = session;
  }

  void beforeWrite(EntityPersister entity) {
    if (applies()) {
      Set<String> tables = new HashSet<>(List.of(entity.getPropertySpaces()));
      Model.leaves(entity).stream()
          .filter(AttributeMapping::isPluralAttributeMapping)
          .forEach(
              plural ->
                  tables.addAll(
                      List.of(
                          plural
                              .asPluralAttributeMapping()
                              .getCollectionDescriptor()
                              .getCollectionSpaces())));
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

  public void transactionEnded() {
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
