package io.github.rowsieve.hibernate.internal.collection;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.model.AttributeValues;
import io.github.rowsieve.hibernate.internal.model.Ids;
import io.github.rowsieve.hibernate.internal.seam.CollectionFields;
import io.github.rowsieve.hibernate.internal.seam.CollectionMark;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.collection.spi.PersistentArrayHolder;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CollectionEntry;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * A list or an array loads with a null wherever an element is hidden. This closes those gaps. Where
 * nothing is hidden, a gap is the mapping's own, and stays.
 */
public final class ListGaps {
  private static final SessionSlot<ListGaps> SLOT = new SessionSlot<>(ListGaps::new);

  private final SessionAccess session;
  private final Set<PersistentCollection<?>> loading =
      Collections.newSetFromMap(new IdentityHashMap<>());

  private ListGaps(SessionAccess session) {
    this.session = session;
  }

  static ListGaps of(SessionAccess session) {
    return SLOT.in(session);
  }

  void watch(PersistentCollection<?> list) {
    loading.add(list);
  }

  /** Takes care of those that have been loaded since the last call. */
  public static void close(SessionAccess session) {
    SLOT.ifUsedIn(session, ListGaps::close);
  }

  private void close() {
    Map<CollectionPersister, List<PersistentCollection<?>>> withGaps = new LinkedHashMap<>();
    for (PersistentCollection<?> list : List.copyOf(loading)) {
      if (!list.isInitializing()
          && loading.remove(list)
          && list.wasInitialized()
          && StoredElements.elementsOf(list).contains(null)) {
        CollectionEntry entry = context().getCollectionEntry(list);
        if (entry != null) {
          withGaps
              .computeIfAbsent(entry.getLoadedPersister(), unused -> new ArrayList<>())
              .add(list);
        }
      }
    }
    withGaps.forEach(this::close);
  }

  private void close(CollectionPersister persister, List<PersistentCollection<?>> lists) {
    EntityPersister owner = persister.getOwnerEntityPersister();
    Function<PersistentCollection<?>, Object> ownerId =
        list -> requireNonNull(Ids.of(owner, list.getOwner(), session.session()));
    Set<EntityKey> shortened =
        session
            .rows()
            .collections()
            .ownersOfHidden(
                session.session(),
                persister,
                lists.stream().filter(list -> list.getOwner() != null).map(ownerId).toList(),
                session.test(session.authority(), persister))
            .stream()
            .map(id -> new EntityKey(id, owner))
            .collect(Collectors.toSet());
    for (PersistentCollection<?> list : lists) {
      if (list.getOwner() != null
          && (shortened.contains(new EntityKey(ownerId.apply(list), owner))
              || (PartialCollections.markOf(list) != CollectionMark.OWN_RULES
                  && StoredElements.exceed(session, persister, ownerId.apply(list), list)))) {
        retain(list, persister, Objects::nonNull);
      }
    }
  }

  /** Takes elements out as if they had never been loaded. */
  public static void retain(
      SessionAccess session,
      PersistentCollection<?> list,
      CollectionPersister persister,
      Predicate<@Nullable Object> kept) {
    of(session).retain(list, persister, kept);
  }

  private void retain(
      PersistentCollection<?> list,
      CollectionPersister persister,
      Predicate<@Nullable Object> kept) {
    boolean dirty = list.isDirty();
    if (list instanceof PersistentArrayHolder<?> holder) {
      Object[] before = (Object[]) holder.getArray();
      replace(
          holder,
          persister,
          Stream.of(before).filter(kept).toList().toArray(Arrays.copyOf(before, 0)));
    } else {
      ((List<?>) list).removeIf(kept.negate());
    }
    if (!dirty) {
      list.clearDirty();
    }
    CollectionFields.mark(list, CollectionMark.GAPS_CLOSED);
    context().getCollectionEntry(list).postInitialize(list, session.session());
  }

  /** The owner, its snapshot and the session each know an array by its identity. */
  private void replace(
      PersistentArrayHolder<?> holder, CollectionPersister persister, Object[] array) {
    Object before = holder.getArray();
    context().removeCollectionHolder(before);
    CollectionFields.setArray(holder, array);
    ShortenedArrays.add(array);
    context().addCollectionHolder(holder);
    Object owner = holder.getOwner();
    PluralAttributeMapping attribute = persister.getAttributeMapping();
    AttributeValues.set(attribute, owner, array);
    EntityEntry entry = context().getEntry(owner);
    Object[] snapshot = entry == null ? null : entry.getLoadedState();
    if (snapshot != null) {
      Arrays.asList(snapshot).replaceAll(value -> value == before ? array : value);
    }
  }

  private PersistenceContext context() {
    return session.session().getPersistenceContextInternal();
  }
}
