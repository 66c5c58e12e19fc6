package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.hibernate.internal.collection.StoredElements;
import io.github.rowsieve.hibernate.internal.seam.Mappings;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.hibernate.Hibernate;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.CollectionType;
import org.hibernate.type.ComponentType;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;

/** A flat copy of what a flush would write for one object, made to be compared with another. */
final class EntityState {
  private static final Object UNCHANGED_COLLECTION = new Object();
  private static final Object END_OF_COLLECTION = new Object();

  private final SharedSessionContractImplementor session;
  private final Object owner;
  private final boolean asStored;
  private final List<Leaf> leaves = new ArrayList<>();
  private final String[] names;

  /** Where the leaves of each attribute end. */
  private final int[] ends;

  /** A value with no type compares by identity, which loads nothing. */
  private record Leaf(@Nullable Type type, @Nullable Object value) {
    boolean sameAs(Leaf other) {
      return type == other.type
          && (value == other.value || (type != null && type.isEqual(value, other.value)));
    }
  }

  private EntityState(
      Object owner,
      EntityPersister persister,
      Object[] values,
      boolean asStored,
      SharedSessionContractImplementor session) {
    this.session = session;
    this.owner = owner;
    this.asStored = asStored;
    this.names = persister.getPropertyNames();
    this.ends = new int[names.length];
    Type[] types = persister.getPropertyTypes();
    for (int i = 0; i < types.length; i++) {
      // A formula is never written, and the guard may compute it anew.
      if (persister.getPropertyInsertability()[i]
          || persister.getPropertyUpdateability()[i]
          || types[i].isCollectionType()
          || types[i].isComponentType()) {
        add(types[i], values[i]);
      }
      ends[i] = leaves.size();
    }
  }

  static EntityState current(
      Object entity, EntityPersister persister, SharedSessionContractImplementor session) {
    return new EntityState(entity, persister, persister.getValues(entity), false, session);
  }

  /** A read-only object has no snapshot, and only its collections are ever written. */
  static EntityState stored(
      Object entity, EntityEntry entry, SharedSessionContractImplementor session) {
    Object[] loaded = entry.getLoadedState();
    return new EntityState(
        entity,
        entry.getPersister(),
        loaded != null ? loaded : entry.getPersister().getValues(entity),
        true,
        session);
  }

  /** The attributes in which two states of one object differ. */
  List<String> differences(EntityState other) {
    return IntStream.range(0, names.length)
        .filter(
            attribute -> {
              List<Leaf> own = leavesOf(attribute);
              List<Leaf> theirs = other.leavesOf(attribute);
              return own.size() != theirs.size()
                  || IntStream.range(0, own.size())
                      .anyMatch(i -> !own.get(i).sameAs(theirs.get(i)));
            })
        .mapToObj(attribute -> names[attribute])
        .toList();
  }

  private List<Leaf> leavesOf(int attribute) {
    return leaves.subList(attribute == 0 ? 0 : ends[attribute - 1], ends[attribute]);
  }

  private void add(Type[] types, Object[] values) {
    for (int i = 0; i < types.length; i++) {
      add(types[i], values[i]);
    }
  }

  private void add(Type type, @Nullable Object value) {
    if (type instanceof CollectionType collection) {
      addCollection(
          session.getFactory().getMappingMetamodel().getCollectionDescriptor(collection.getRole()),
          value);
      leaves.add(new Leaf(null, END_OF_COLLECTION));
    } else if (value == null
        || value == LazyPropertyInitializer.UNFETCHED_PROPERTY
        || value == Mappings.UNKNOWN_BACK_REFERENCE
        || type.isAssociationType()) {
      leaves.add(new Leaf(null, value));
    } else if (type instanceof ComponentType component) {
      add(component.getSubtypes(), component.getPropertyValues(value));
    } else {
      leaves.add(new Leaf(type, type.deepCopy(value, session.getFactory())));
    }
  }

  @SuppressWarnings("removal") // Dirty checking still goes by these types.
  private void addCollection(CollectionPersister persister, @Nullable Object value) {
    PersistenceContext context = session.getPersistenceContextInternal();
    Object holder =
        value != null && value.getClass().isArray() ? context.getCollectionHolder(value) : value;
    boolean unchanged =
        asStored
            || value == LazyPropertyInitializer.UNFETCHED_PROPERTY
            || (holder instanceof PersistentCollection<?> collection
                && collection.getOwner() == owner
                && StoredElements.isClean(collection, context.getCollectionEntry(collection)));
    if (persister.isInverse() || (value != null && unchanged)) {
      leaves.add(new Leaf(null, UNCHANGED_COLLECTION));
    } else if (value == null || !Hibernate.isInitialized(value)) {
      leaves.add(new Leaf(null, value));
    } else if (value instanceof Map<?, ?> map) {
      map.forEach(
          (key, element) -> {
            add(persister.getIndexType(), key);
            add(persister.getElementType(), element);
          });
    } else if (value instanceof Collection<?> elements) {
      elements.forEach(element -> add(persister.getElementType(), element));
    } else {
      IntStream.range(0, Array.getLength(value))
          .forEach(i -> add(persister.getElementType(), Array.get(value, i)));
    }
  }
}
