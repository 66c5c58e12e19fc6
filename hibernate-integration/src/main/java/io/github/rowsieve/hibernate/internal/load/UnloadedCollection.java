package io.github.rowsieve.hibernate.internal.load;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.collection.StoredElements;
import io.github.rowsieve.hibernate.internal.judge.HiddenElements;
import io.github.rowsieve.hibernate.internal.model.Ids;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.model.Reach;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.rows.CollectionRows;
import io.github.rowsieve.hibernate.internal.seam.Mappings;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CollectionKey;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.CollectionPart;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;

/**
 * Answers a restricted user's questions about a collection as the loaded one would, and loads it
 * only where SQL cannot tell.
 */
final class UnloadedCollection {
  private final SessionAccess session;
  private final CollectionPersister persister;
  private final PersistentCollection<?> collection;
  private final Object ownerId;
  private final HiddenElements hidden;

  private UnloadedCollection(
      SessionAccess session,
      CollectionPersister persister,
      PersistentCollection<?> collection,
      Object ownerId) {
    this.session = session;
    this.persister = persister;
    this.collection = collection;
    this.ownerId = ownerId;
    this.hidden = new HiddenElements(session);
  }

  /** Null where Hibernate's own answer is right. */
  static @Nullable UnloadedCollection ifRestricted(
      CollectionPersister persister, Object key, SharedSessionContractImplementor hibernate) {
    SessionAccess session = SessionAccess.of(hibernate);
    Guard guard = session.guard();
    PersistentCollection<?> collection =
        hibernate.getPersistenceContextInternal().getCollection(new CollectionKey(persister, key));
    ReadListener.checkOwner(persister, collection, session);
    // A flush asks for the size to number new elements, and that is the stored size.
    if (hibernate.getPersistenceContextInternal().isFlushing()
        || !(new HiddenElements(session).areRuled(persister, session.authority())
            || guard.restrictsSqlOf(persister.getRole(), session.authority()))) {
      return null;
    }
    List<Reach> held = guard.tables().heldBy(persister);
    held.stream()
        .filter(reach -> reach.role() != Reach.Role.ANY_ELEMENT || session.authority().isNobody())
        .forEach(
            reach ->
                session
                    .refusals()
                    .requireGrant(guard.wholeObject(reach.entity()), session.authority()));
    if (collection == null || collection.getOwner() == null) {
      throw session
          .refusals()
          .of(persister.getRole() + " cannot be asked about outside its session.");
    }
    session.activity().noteFiltered();
    return new UnloadedCollection(
        session,
        persister,
        collection,
        requireNonNull(
            Ids.of(persister.getOwnerEntityPersister(), collection.getOwner(), hibernate)));
  }

  int size(Callable<Integer> stored) throws Exception {
    if (mustLoad()) {
      return StoredElements.elementsOf(loaded()).size();
    }
    CollectionRows.Visible visible = visible(test());
    return visible.hasGaps() && !hidesSome() ? stored.call() : visible.count();
  }

  boolean contains(Object element) {
    CollectionPart part = persister.getAttributeMapping().getElementDescriptor();
    CollectionRows.Test test = test();
    boolean narrowed = !mustLoad() && test.narrowTo(part, element, session.session());
    return narrowed
        ? visible(test).count() > 0
        : StoredElements.elementsOf(loaded()).stream()
            .anyMatch(candidate -> isSame(candidate, element));
  }

  boolean hasIndex(Object index, Callable<Boolean> stored) throws Exception {
    if (mustLoad()) {
      return at(index) != null;
    }
    CollectionRows.Test test = test();
    if (!Model.isOrdered(persister)
        && test.narrowTo(
            persister.getAttributeMapping().getIndexDescriptor(), index, session.session())) {
      return visible(test).count() > 0;
    }
    return hidesSome() ? at(index) != null : stored.call();
  }

  /** Hibernate's own statement is filtered, but in a list it goes by the stored position. */
  @Nullable Object get(Object index, Callable<@Nullable Object> stored) throws Exception {
    return mustLoad() || (Model.isOrdered(persister) && hidesSome()) ? at(index) : stored.call();
  }

  /** Only a load has the mapping's own SQL guarded. */
  private boolean mustLoad() {
    return Mappings.hasOwnQuery(persister)
        || session.guard().restrictsSqlOf(persister.getRole(), session.authority());
  }

  private @Nullable Object at(Object index) {
    return loaded() instanceof Map<?, ?> map
        ? map.get(index)
        : collection instanceof List<?> list
                && index instanceof Integer i
                && i >= 0
                && i < list.size()
            ? list.get(i)
            : null;
  }

  private PersistentCollection<?> loaded() {
    collection.forceInitialization();
    return collection;
  }

  private boolean hidesSome() {
    return hidden.existIn(persister, List.of(ownerId), session.authority());
  }

  private CollectionRows.Test test() {
    return hidden.test(persister, session.authority());
  }

  private CollectionRows.Visible visible(CollectionRows.Test test) {
    return session.rows().collections().visible(session.session(), persister, ownerId, test);
  }

  /** An entity may be there as a proxy, or as another copy. */
  @SuppressWarnings("removal") // Only the type compares entities by their ids.
  private boolean isSame(@Nullable Object held, @Nullable Object sought) {
    Type type = persister.getElementType();
    return held != null
        && sought != null
        && (type.isAnyType()
            ? keyOf(held).equals(keyOf(sought))
            : type.isEqual(held, sought, persister.getFactory()));
  }

  /** The object itself unless it is a stored entity. */
  private Object keyOf(Object object) {
    LazyInitializer proxy = HibernateProxy.extractLazyInitializer(object);
    EntityPersister entity =
        persister
            .getFactory()
            .getMappingMetamodel()
            .findEntityDescriptor(
                proxy != null ? proxy.getEntityName() : object.getClass().getName());
    Object id = entity == null ? null : Ids.of(entity, object, session.session());
    return entity == null || id == null ? object : new EntityKey(id, entity);
  }
}
