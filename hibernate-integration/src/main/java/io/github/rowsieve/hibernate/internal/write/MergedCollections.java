package io.github.rowsieve.hibernate.internal.write;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.collection.PartialCollections;
import io.github.rowsieve.hibernate.internal.collection.ShortenedArrays;
import io.github.rowsieve.hibernate.internal.judge.CommitCheck;
import io.github.rowsieve.hibernate.internal.judge.HiddenElements;
import io.github.rowsieve.hibernate.internal.model.AttributeValues;
import io.github.rowsieve.hibernate.internal.model.Ids;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.seam.CollectionMark;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.collection.spi.PersistentMap;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.event.spi.EventSource;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.Type;

/**
 * Merges the collections of a copy that was loaded for someone who sees less, or more, than whoever
 * merges it.
 */
final class MergedCollections {
  private static final SessionSlot<MergedCollections> SLOT =
      new SessionSlot<>(MergedCollections::new);

  private final SessionAccess session;

  /** By the managed object, what gives it back the arrays that a merge must leave. */
  private final IdentityHashMap<Object, List<Runnable>> restorations = new IdentityHashMap<>();

  private MergedCollections(SessionAccess session) {
    this.session = session;
  }

  static MergedCollections of(SessionAccess session) {
    return SLOT.in(session);
  }

  /**
   * Hibernate takes an array for the whole collection. A shortened one that is unchanged must
   * change nothing.
   */
  void before(Object detached, Object target, EntityPersister persister) {
    restorations.remove(target);
    for (CollectionPersister collection : Model.collections(persister)) {
      PluralAttributeMapping attribute = collection.getAttributeMapping();
      if (collection.isArray()
          && Model.valueOf(attribute, detached) instanceof Object[] copy
          && ShortenedArrays.include(copy)) {
        if (!ShortenedArrays.isUnchanged(copy)) {
          CommitCheck.of(session)
              .failing(
                  () -> {
                    throw new HiddenElements(session).refusal(collection, session.author());
                  });
        }
        Object[] own = (Object[]) Model.valueOf(attribute, target);
        Object[] elements = own == null ? new Object[0] : own.clone();
        restorations
            .computeIfAbsent(target, unused -> new ArrayList<>())
            .add(
                () -> {
                  if (own != null) {
                    System.arraycopy(elements, 0, own, 0, own.length);
                  }
                  AttributeValues.set(attribute, target, own);
                });
      }
    }
  }

  void after(Object detached, Object target, EntityPersister persister) {
    Objects.requireNonNullElse(restorations.remove(target), List.<Runnable>of())
        .forEach(Runnable::run);
    PartialCollections.of(session)
        .heldBy(detached, persister)
        .forEach(
            (collection, copy) -> {
              PersistentCollection<?> merged =
                  PartialCollections.of(session).in(target, collection);
              if (merged != null && merged.wasInitialized()) {
                PartialCollections.of(session)
                    .mark(
                        merged,
                        collection,
                        PartialCollections.markOf(copy) == CollectionMark.GAPS_CLOSED
                            ? CollectionMark.GAPS_CLOSED
                            : CollectionMark.OTHER_RULES);
                if (merged instanceof PersistentMap<?, ?> map) {
                  forgetUnseen(map, copy, collection, session.session().asEventSource());
                }
              }
            });
    for (CollectionPersister collection :
        new HiddenElements(session).guardedCollections(persister)) {
      if (Model.valueOf(collection.getAttributeMapping(), detached)
              instanceof PersistentCollection<?> copy
          && copy.wasInitialized()) {
        session.activity().noteFiltered();
        new CollectionChecks(session).checkMerged(collection, copy);
        if (PartialCollections.of(session).in(target, collection)
                instanceof PersistentMap<?, ?> merged
            && PartialCollections.isPartial(merged)) {
          forgetHidden(merged, copy, collection, target);
        }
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

  /** An entry that the copy has kept as it was loaded, and that is hidden here, is no new one. */
  @SuppressWarnings("removal") // Only the type compares entities by their ids.
  private void forgetHidden(
      PersistentMap<?, ?> merged,
      PersistentCollection<?> copy,
      CollectionPersister persister,
      Object owner) {
    if (merged.getStoredSnapshot() instanceof Map<?, ?> stored
        && copy.getStoredSnapshot() instanceof Map<?, ?> loaded) {
      SessionFactoryImplementor factory = persister.getFactory();
      List<?> unchanged =
          merged.entrySet().stream()
              .filter(
                  entry ->
                      !stored.containsKey(entry.getKey())
                          && loaded.entrySet().stream()
                              .anyMatch(
                                  was ->
                                      persister
                                              .getIndexType()
                                              .isEqual(was.getKey(), entry.getKey(), factory)
                                          && persister
                                              .getElementType()
                                              .isEqual(was.getValue(), entry.getValue(), factory)))
              .map(Map.Entry::getKey)
              .toList();
      if (!unchanged.isEmpty()
          && new HiddenElements(session)
              .existIn(
                  persister,
                  List.of(
                      requireNonNull(
                          Ids.of(persister.getOwnerEntityPersister(), owner, session.session()))),
                  session.author())) {
        unchanged.forEach(merged::remove);
      }
    }
  }
}
