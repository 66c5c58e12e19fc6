package io.github.rowsieve.hibernate.internal.judge;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.hibernate.internal.access.Hints;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.model.AttributeValues;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.seam.Mappings;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.persister.entity.UnionSubclassEntityPersister;
import org.hibernate.query.QueryFlushMode;
import org.hibernate.resource.transaction.spi.TransactionStatus;
import org.jspecify.annotations.Nullable;

/**
 * Keeps what formulas and subselects have read true to whoever is acting. When that changes, the
 * formulas are computed again, and the objects of a subselect leave the session. Where that cannot
 * be done at once, it is done before the next read.
 */
public final class ComputedValues {
  private static final SessionSlot<ComputedValues> SLOT = new SessionSlot<>(ComputedValues::new);
  private static final int MAX_OBJECTS = 256;

  private final SessionAccess session;
  private Map<EntityEntry, Authority> readers = new HashMap<>();
  private @Nullable Authority refreshedFor;

  private ComputedValues(SessionAccess session) {
    this.session = session;
  }

  /** Notes for whom the objects that are new in the session were loaded. */
  public static void remember(SessionAccess session, Authority reader) {
    if (!session.guard().sqlInReads().pieces().isEmpty() || !session.guard().masks().isEmpty()) {
      SLOT.in(session).remember(reader);
    }
  }

  private void remember(Authority reader) {
    Map<EntityEntry, Authority> kept = new HashMap<>();
    for (Map.Entry<Object, EntityEntry> managed : context().reentrantSafeEntityEntries()) {
      if (!session
              .guard()
              .sqlInReads()
              .readBy(managed.getValue().getPersister().getRootEntityName())
              .isEmpty()
          || !session.guard().masks().formulasOf(managed.getValue().getPersister()).isEmpty()) {
        kept.put(managed.getValue(), readers.getOrDefault(managed.getValue(), reader));
      }
    }
    readers = kept;
    refreshedFor = null;
  }

  /** For an object whose values a merge has replaced. They count as read for whoever is acting. */
  public static void forget(SessionAccess session, Object object) {
    SLOT.ifUsedIn(session, used -> used.readers.remove(used.context().getEntry(object)));
  }

  /** A transaction that has failed may take no more statements. */
  public static void refreshUnlessFailed(SessionAccess session) {
    if (session.session().getTransactionCoordinator().getTransactionDriverControl().getStatus()
        != TransactionStatus.MARKED_ROLLBACK) {
      refresh(session);
    }
  }

  public static void refresh(SessionAccess session) {
    SLOT.ifUsedIn(session, ComputedValues::refresh);
  }

  private void refresh() {
    Authority viewer = session.authority();
    if (viewer == refreshedFor
        || viewer.isNobody()
        || viewer.isPrivileged()
        || !session.activity().isIdle()) {
      return;
    }
    refreshedFor = viewer;
    Map<EntityPersister, List<Object>> stale = new LinkedHashMap<>();
    for (Map.Entry<Object, EntityEntry> managed : context().reentrantSafeEntityEntries()) {
      EntityEntry entry = managed.getValue();
      Authority reader = readers.getOrDefault(entry, viewer);
      if (reader != viewer
          && entry.isExistsInDatabase()
          && !entry.getStatus().isDeletedOrGone()
          && Stream.of(viewer, reader)
              .anyMatch(
                  each ->
                      session
                          .guard()
                          .restrictsSqlOf(entry.getPersister().getRootEntityName(), each))) {
        stale
            .computeIfAbsent(entry.getPersister(), unused -> new ArrayList<>())
            .add(managed.getKey());
      }
    }
    try {
      session
          .activity()
          .recomputing(() -> stale.forEach((entity, objects) -> refresh(entity, objects, viewer)));
    } catch (RuntimeException failure) {
      refreshedFor = null;
      throw failure;
    }
  }

  private void refresh(EntityPersister entity, List<Object> objects, Authority viewer) {
    Guard guard = session.guard();
    if (entity.getTableName().startsWith("(")
        && !(entity instanceof UnionSubclassEntityPersister)) {
      evict(objects);
    } else if (!guard.guards(entity) || guard.grants(guard.wholeObject(entity), viewer)) {
      for (int start = 0; start < objects.size(); start += MAX_OBJECTS) {
        List<Object> some = objects.subList(start, Math.min(objects.size(), start + MAX_OBJECTS));
        Stream.concat(
                guard.sqlInReads().filteredFormulas(entity).stream(),
                guard.masks().formulasOf(entity).stream())
            .distinct()
            .forEach(formula -> compute(entity, formula, some));
      }
      objects.forEach(object -> readers.put(context().getEntry(object), viewer));
    }
  }

  /** Whatever refers to one of them gets a proxy, which reads the row anew. */
  private void evict(List<Object> objects) {
    IdentityHashMap<Object, EntityKey> keys = new IdentityHashMap<>();
    objects.forEach(object -> keys.put(object, context().getEntry(object).getEntityKey()));
    objects.forEach(session.session().asEventSource()::evict);
    for (Map.Entry<Object, EntityEntry> managed : context().reentrantSafeEntityEntries()) {
      Model.leaves(managed.getValue().getPersister()).stream()
          .filter(Mappings::isToOne)
          .forEach(
              reference -> {
                Object held = Model.valueOf(reference, managed.getKey());
                EntityKey key =
                    held != null && Hibernate.isInitialized(held)
                        ? keys.get(Hibernate.unproxy(held))
                        : null;
                if (key != null) {
                  set(
                      reference,
                      managed.getKey(),
                      session
                          .session()
                          .internalLoad(key.getEntityName(), key.getIdentifier(), false, false));
                }
              });
    }
  }

  /** An object that a rule or a filter hides by now gets no row, and loses the value. */
  @SuppressWarnings(
      "removal") // Every supported version has this way to keep a query from flushing.
  private void compute(EntityPersister entity, AttributeMapping formula, List<Object> objects) {
    String path = "r." + Model.pathOf(formula);
    boolean isReference = formula instanceof EntityAssociationMapping;
    String hql =
        "select r, "
            + (isReference ? "t" : path)
            + " from "
            + entity.getEntityName()
            + " r"
            + (isReference ? " left join " + path + " t" : "")
            + " where r in :objects";
    Class<?> type = formula.getPropertyAccess().getGetter().getReturnTypeClass();
    IdentityHashMap<Object, @Nullable Object> values = new IdentityHashMap<>();
    try {
      session
          .refusals()
          .expecting(
              () ->
                  session
                      .session()
                      .createSelectionQuery(hql, Object[].class)
                      .setParameterList("objects", objects)
                      .setQueryFlushMode(QueryFlushMode.NO_FLUSH)
                      .setComment(Hints.ALLOWED)
                      .list())
          .forEach(row -> values.put(Hibernate.unproxy(row[0]), row[1]));
    } catch (AccessViolationException refused) {
      values.clear();
    }
    for (Object object : objects) {
      Object value = values.get(object);
      set(formula, object, value != null ? value : Array.get(Array.newInstance(type, 1), 0));
    }
  }

  private void set(AttributeMapping attribute, Object object, @Nullable Object value) {
    AttributeValues.setAsLoaded(attribute, object, context().getEntry(object), value);
  }

  private PersistenceContext context() {
    return session.session().getPersistenceContextInternal();
  }
}
