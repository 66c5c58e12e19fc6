package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.collection.PartialCollections;
import io.github.rowsieve.hibernate.internal.judge.HiddenElements;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.seam.CollectionMark;
import io.github.rowsieve.hibernate.internal.seam.StandardListeners;
import java.util.Map;
import org.hibernate.Hibernate;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.collection.spi.PersistentMap;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.MergeContext;
import org.hibernate.event.spi.MergeEvent;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;
import org.hibernate.type.Type;

/**
 * Hibernate's merge, made to cope with copies that lack hidden elements or lead to forbidden rows.
 */
public final class MergeListener extends StandardListeners.Merge {
  private final Guard guard;

  public MergeListener(Guard guard) {
    this.guard = guard;
  }

  /**
   * A detached collection may have been filtered for someone who sees less than whoever merges it.
   */
  @Override
  protected void afterMerge(MergeEvent event) {
    EventSource session = event.getSession();
    Object detached = event.getEntity();
    Object target = Hibernate.unproxy(event.getResult());
    EntityPersister persister = session.getEntityPersister(event.getEntityName(), detached);
    if (detached == target || !persister.hasCollections() || !guard.model().has(persister)) {
      return;
    }
    SessionAccess guarded = SessionAccess.of(session);
    PartialCollections.of(guarded)
        .heldBy(detached, persister)
        .forEach(
            (collection, copy) -> {
              PersistentCollection<?> merged =
                  PartialCollections.of(guarded).in(target, collection);
              if (merged != null && merged.wasInitialized()) {
                PartialCollections.of(guarded)
                    .mark(
                        merged,
                        collection,
                        PartialCollections.markOf(copy) == CollectionMark.GAPS_CLOSED
                            ? CollectionMark.GAPS_CLOSED
                            : CollectionMark.OTHER_RULES);
                if (merged instanceof PersistentMap<?, ?> map) {
                  forgetUnseen(map, copy, collection, session);
                }
              }
            });
    for (CollectionPersister collection :
        new HiddenElements(guarded).guardedCollections(persister)) {
      if (Model.valueOf(collection.getAttributeMapping(), detached)
              instanceof PersistentCollection<?> copy
          && copy.wasInitialized()) {
        guarded.activity().noteFiltered();
        new CollectionChecks(guarded).checkMerged(collection, copy);
      }
    }
  }

  /**
   * Hibernate carries a copy's snapshot over for every collection but a map. What a snapshot lacks
   * is not deleted.
   */
  private static void forgetUnseen(
      PersistentMap<?, ?> merged,
      PersistentCollection<?> copy,
      CollectionPersister persister,
      EventSource session) {
    if (merged.getStoredSnapshot() instanceof Map<?, ?> stored
        && copy.getStoredSnapshot() instanceof Map<?, ?> loaded) {
      @SuppressWarnings("removal") // Only the type compares entities by their ids.
      Type keys = persister.getIndexType();
      stored
          .keySet()
          .removeIf(
              key ->
                  !merged.containsKey(key)
                      && !loaded.containsKey(key)
                      && loaded.keySet().stream()
                          .noneMatch(seen -> keys.isEqual(seen, key, session.getFactory())));
    }
  }

  /**
   * To copy an inverse one-to-one or a reference to a unique key, Hibernate would read it; here it
   * is matched by id beforehand.
   */
  @Override
  protected void afterCascade(
      EventSource session, EntityPersister persister, Object detached, MergeContext copies) {

    Model.leaves(persister)
        .forEach(
            attribute -> {
              if (attribute instanceof EntityAssociationMapping toOne
                  && guard.guards(toOne.getAssociatedEntityMappingType())
                  && !Model.holdsTargetId(attribute)) {
                Object reference = Model.valueOf(attribute, detached);
                LazyInitializer proxy = HibernateProxy.extractLazyInitializer(reference);
                if (proxy != null && proxy.isUninitialized() && !copies.containsKey(reference)) {

                  copies.put(
                      reference,
                      session.internalLoad(
                          proxy.getEntityName(), proxy.getInternalIdentifier(), false, false));
                }
              }
            });
  }
}
