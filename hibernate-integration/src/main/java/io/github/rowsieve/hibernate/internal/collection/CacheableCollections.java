package io.github.rowsieve.hibernate.internal.collection;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.model.Ids;
import io.github.rowsieve.hibernate.internal.seam.CollectionMark;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;

/**
 * Tells which collections are whole, though a rule applied as they loaded. It asks the database
 * once for all those of one statement.
 */
public final class CacheableCollections {
  private static final SessionSlot<CacheableCollections> SLOT =
      new SessionSlot<>(CacheableCollections::new);

  private final SessionAccess session;
  private final Map<CollectionPersister, Set<PersistentCollection<?>>> loading = new HashMap<>();
  private final Map<CollectionPersister, Sizes> counted = new HashMap<>();

  /** The stored sizes by owner, as they were after a filtered statement. */
  private record Sizes(long statement, Map<EntityKey, Long> byOwner) {}

  private CacheableCollections(SessionAccess session) {
    this.session = session;
  }

  public static CacheableCollections of(SessionAccess session) {
    return SLOT.in(session);
  }

  void noteLoading(PersistentCollection<?> collection, CollectionPersister persister) {
    if (collection.isInitializing()) {
      loading
          .computeIfAbsent(persister, unused -> Collections.newSetFromMap(new IdentityHashMap<>()))
          .add(collection);
    }
  }

  /** Whether a collection that has just been loaded has as many rows as the database. */
  public boolean isWhole(PersistentCollection<?> collection, CollectionPersister persister) {
    EntityPersister owner = persister.getOwnerEntityPersister();
    Object ownerId =
        collection.getOwner() == null
            ? null
            : Ids.of(owner, collection.getOwner(), session.session());
    if (ownerId == null || PartialCollections.markOf(collection) == CollectionMark.OTHER_RULES) {
      return false;
    }
    Sizes sizes = counted.get(persister);
    if (sizes == null
        || sizes.statement() != session.activity().filteredCount()
        || loading.containsKey(persister)) {
      sizes = new Sizes(session.activity().filteredCount(), count(persister, ownerId));
      counted.put(persister, sizes);
    }
    Long stored = sizes.byOwner().remove(new EntityKey(ownerId, owner));
    // A join may have put an element into a bag several times.
    Collection<Object> rows =
        persister.hasIndex()
            ? new ArrayList<>()
            : Collections.newSetFromMap(new IdentityHashMap<>());
    rows.addAll(StoredElements.elementsOf(collection));
    return stored != null && stored == StoredElements.countOf(rows);
  }

  private Map<EntityKey, Long> count(CollectionPersister persister, Object ownerId) {
    EntityPersister owner = persister.getOwnerEntityPersister();
    List<Object> ids = new ArrayList<>(List.of(ownerId));
    Objects.requireNonNullElse(loading.remove(persister), Set.<PersistentCollection<?>>of())
        .stream()
        .map(PersistentCollection::getOwner)
        .filter(Objects::nonNull)
        .map(each -> Ids.of(owner, each, session.session()))
        .filter(Objects::nonNull)
        .forEach(ids::add);
    Map<EntityKey, Long> sizes = new HashMap<>();
    ids.forEach(id -> sizes.put(new EntityKey(id, owner), 0L));
    sizes.putAll(
        session.rows().collections().sizes(session.session(), persister, Ids.distinct(owner, ids)));
    return sizes;
  }
}
