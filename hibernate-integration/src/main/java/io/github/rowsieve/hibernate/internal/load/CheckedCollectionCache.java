package io.github.rowsieve.hibernate.internal.load;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.collection.PartialCollections;
import io.github.rowsieve.hibernate.internal.judge.HiddenElements;
import io.github.rowsieve.hibernate.internal.proxy.Forwarding;
import io.github.rowsieve.hibernate.internal.seam.Mappings;
import java.util.Map;
import org.hibernate.cache.spi.access.CollectionDataAccess;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.collection.CollectionPersister;

/**
 * The shared cache holds whole collections, and serves protected elements to unrestricted users
 * only.
 */
public final class CheckedCollectionCache {
  private CheckedCollectionCache() {}

  public static CollectionDataAccess of(CollectionDataAccess cache, String role) {
    return Forwarding.wrap(
        CollectionDataAccess.class,
        cache,
        Map.of(
            "get",
            (arguments, original) ->
                arguments[0] instanceof SharedSessionContractImplementor session
                        && isRestricted(role, session)
                    ? null
                    : original.get(),
            "putFromLoad",
            (arguments, original) ->
                arguments[0] instanceof SharedSessionContractImplementor session
                        && (isRestricted(role, session)
                            || PartialCollections.of(SessionAccess.of(session))
                                .hasMarkedOneOf(role))
                    ? false
                    : original.get()));
  }

  private static boolean isRestricted(String role, SharedSessionContractImplementor hibernate) {
    SessionAccess session = SessionAccess.of(hibernate);
    CollectionPersister persister =
        hibernate.getFactory().getMappingMetamodel().getCollectionDescriptor(role);
    return new HiddenElements(session).areRuled(persister, session.authority())
        || session.guard().restrictsSqlOf(role, session.authority())
        || (Mappings.hasOwnQuery(persister) && !session.authority().seesAll());
  }
}
