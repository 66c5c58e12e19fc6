package io.github.rowsieve.hibernate.internal.judge;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.hibernate.internal.access.Hints;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.hibernate.Hibernate;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EmbeddableMappingType;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.persister.entity.UnionSubclassEntityPersister;
import org.hibernate.query.QueryFlushMode;
import org.jspecify.annotations.Nullable;

/**
 * Keeps what formulas and subselects have read for one authority from being handed to another whom
 * a rule restricts there. Before that one's next read, the formulas are computed again, and the
 * objects of a subselect leave the session.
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
    if (!session.guard().sqlInReads().pieces().isEmpty()) {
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
          .isEmpty()) {
        kept.put(managed.getValue(), readers.getOrDefault(managed.getValue(), reader));
      }
    }
    readers = kept;
    refreshedFor = null;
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
      if (readers.getOrDefault(entry, viewer) != viewer
          && entry.isExistsInDatabase()
          && !entry.getStatus().isDeletedOrGone()
          && session.guard().restrictsSqlOf(entry.getPersister().getRootEntityName(), viewer)) {
        stale
            .computeIfAbsent(entry.getPersister(), unused -> new ArrayList<>())
            .add(managed.getKey());
      }
    }
    try {
      stale.forEach((entity, objects) -> refresh(entity, objects, viewer));
    } catch (RuntimeException failure) {
      refreshedFor = null;
      throw failure;
    }
  }

  private void refresh(EntityPersister entity, List<Object> objects, Authority viewer) {
    Guard guard = session.guard();
    if (entity.getTableName().startsWith("(")
        && !(entity instanceof UnionSubclassEntityPersister)) {
      objects.forEach(session.session().asEventSource()::evict);
    } else if (!guard.guards(entity) || guard.grants(guard.wholeObject(entity), viewer)) {
      for (int start = 0; start < objects.size(); start += MAX_OBJECTS) {
        List<Object> some = objects.subList(start, Math.min(objects.size(), start + MAX_OBJECTS));
        guard
            .sqlInReads()
            .filteredFormulas(entity)
            .forEach(formula -> compute(entity, formula, some));
      }
      objects.forEach(object -> readers.put(context().getEntry(object), viewer));
    }
  }

  /** An object that the user cannot read gets no row, and is not handed out either. */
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
    List<Object[]> rows;
    try {
      rows =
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
                          .list());
    } catch (AccessViolationException noGrant) {
      // A query may not name a formula whose table no role grants, so the value is only taken away.
      Class<?> type = formula.getPropertyAccess().getGetter().getReturnTypeClass();
      objects.forEach(object -> set(formula, object, Array.get(Array.newInstance(type, 1), 0)));
      return;
    }
    rows.forEach(row -> set(formula, Hibernate.unproxy(row[0]), row[1]));
  }

  /** An embedded value may be a record, so it is replaced. */
  private static void set(AttributeMapping attribute, Object owner, @Nullable Object value) {
    if (!(attribute.getDeclaringType() instanceof EmbeddableMappingType type
        && type.getEmbeddedValueMapping() instanceof AttributeMapping outer)) {
      attribute.setValue(owner, value);
    } else if (Model.valueOf(outer, owner) != null) {
      Object holder = requireNonNull(Model.valueOf(outer, owner));
      if (holder.getClass().isRecord()) {
        @Nullable Object[] parts = type.getValues(holder);
        parts[attribute.getStateArrayPosition()] = value;
        set(
            outer,
            owner,
            type.getRepresentationStrategy().getInstantiator().instantiate(() -> parts));
      } else {
        attribute.setValue(holder, value);
      }
    }
  }

  private PersistenceContext context() {
    return session.session().getPersistenceContextInternal();
  }
}
