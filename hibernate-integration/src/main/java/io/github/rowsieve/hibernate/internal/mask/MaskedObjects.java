package io.github.rowsieve.hibernate.internal.mask;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.model.AttributeValues;
import io.github.rowsieve.hibernate.internal.model.History;
import io.github.rowsieve.hibernate.internal.model.Mask;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.engine.spi.Status;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.resource.transaction.spi.TransactionStatus;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the managed objects true to whoever is acting. When that changes, they get the values that
 * the new authority may see, and lose the others. Both happen in the snapshot too, so neither is a
 * change to save.
 */
public final class MaskedObjects {
  private static final SessionSlot<MaskedObjects> SLOT = new SessionSlot<>(MaskedObjects::new);

  private final SessionAccess session;
  private final MaskedRows rows;
  private Map<EntityEntry, Map<Mask.Attribute, Seen>> seen = new HashMap<>();

  /**
   * An attribute's value when it was last looked at, and for whom it was loaded or who has set it.
   */
  private record Seen(@Nullable Object value, Authority holder) {}

  /** It must not call the object's own {@code equals}. */
  private static final class Managed {
    private final Object object;
    private final EntityEntry entry;

    Managed(Object object, EntityEntry entry) {
      this.object = object;
      this.entry = entry;
    }

    Object object() {
      return object;
    }

    EntityEntry entry() {
      return entry;
    }
  }

  private record Kind(EntityPersister entity, Mask.Attribute attribute) {}

  private MaskedObjects(SessionAccess session) {
    this.session = session;
    this.rows = new MaskedRows(session);
  }

  /** Books the values that are new since the last look to an authority. */
  public static void remember(SessionAccess session, Authority holder) {
    if (!session.guard().masks().isEmpty()) {
      SLOT.in(session).remember(holder);
    }
  }

  private void remember(Authority holder) {
    Map<EntityEntry, Map<Mask.Attribute, Seen>> kept = new HashMap<>();
    for (Managed managed : managed()) {
      Map<Mask.Attribute, Seen> before = seen.getOrDefault(managed.entry(), Map.of());
      List<Mask.Attribute> attributes = attributesOf(managed);
      // The parts of an embedded value go together, since it may be null only as a whole.
      Set<AttributeMapping> changed =
          attributes.stream()
              .filter(
                  attribute ->
                      !before.containsKey(attribute)
                          || !MaskedRows.areSame(
                              attribute,
                              requireNonNull(before.get(attribute)).value(),
                              WithheldValues.valueOf(attribute, managed.object())))
              .map(Mask.Attribute::outermost)
              .collect(Collectors.toSet());
      Map<Mask.Attribute, Seen> now = new HashMap<>();
      attributes.forEach(
          attribute ->
              now.put(
                  attribute,
                  changed.contains(attribute.outermost())
                      ? new Seen(WithheldValues.valueOf(attribute, managed.object()), holder)
                      : requireNonNull(before.get(attribute))));
      kept.put(managed.entry(), now);
    }
    seen = kept;
  }

  /** Takes what runs a change to an object so that it is booked to nobody. */
  public static void refresh(
      SessionAccess session, Authority viewer, BiConsumer<Object, Runnable> unbooked) {
    // With no access, no object can be got from the session.
    if (!viewer.isNobody()) {
      SLOT.ifUsedIn(session, own -> own.refresh(viewer, unbooked));
    }
  }

  private void refresh(Authority viewer, BiConsumer<Object, Runnable> unbooked) {
    evictHistory();
    Map<Kind, List<Managed>> toShow = new LinkedHashMap<>();
    Map<Kind, List<Managed>> toHide = new LinkedHashMap<>();
    for (Managed managed : managed()) {
      seen.getOrDefault(managed.entry(), Map.of())
          .forEach(
              (attribute, last) -> {
                Object value = WithheldValues.valueOf(attribute, managed.object());
                boolean withheld =
                    value == null
                        && WithheldValues.include(managed.object(), attribute)
                        && !isUnsaved(managed, attribute);
                if (last.holder() != viewer
                    && value != LazyPropertyInitializer.UNFETCHED_PROPERTY
                    && (withheld
                        || rows.applies(
                            managed.entry().getPersister(), attribute.mask(), viewer))) {
                  (withheld ? toShow : toHide)
                      .computeIfAbsent(
                          new Kind(managed.entry().getPersister(), attribute),
                          unused -> new ArrayList<>())
                      .add(managed);
                }
              });
    }
    Map<EntityEntry, Map<Mask.Attribute, @Nullable Object>> values = new HashMap<>();
    try {
      if (!hasFailed()) {
        save(toHide, viewer);
        toHide.forEach(
            (kind, objects) -> objects.removeAll(new HashSet<>(showing(kind, objects, viewer))));
        toShow.forEach(
            (kind, objects) -> {
              List<Managed> shown = showing(kind, objects, viewer);
              List<@Nullable Object> stored =
                  rows.values(kind.entity(), kind.attribute(), idsOf(shown));
              IntStream.range(0, shown.size())
                  .forEach(
                      i ->
                          values
                              .computeIfAbsent(shown.get(i).entry(), unused -> new HashMap<>())
                              .put(kind.attribute(), stored.get(i)));
            });
      }
    } finally {
      // Whatever has failed, nothing stays that has not been shown to be visible.
      Set<Map.Entry<EntityEntry, Mask.Attribute>> hidden = new HashSet<>();
      toHide.forEach(
          (kind, objects) ->
              objects.forEach(
                  managed -> {
                    values
                        .computeIfAbsent(managed.entry(), unused -> new HashMap<>())
                        .put(kind.attribute(), null);
                    hidden.add(Map.entry(managed.entry(), kind.attribute()));
                  }));
      for (Managed managed : managed()) {
        Map<Mask.Attribute, @Nullable Object> own = values.get(managed.entry());
        if (own != null) {
          unbooked.accept(managed.object(), () -> setAsLoaded(managed, own));
          own.forEach(
              (attribute, value) -> {
                WithheldValues.set(
                    managed.object(),
                    attribute,
                    hidden.contains(Map.entry(managed.entry(), attribute)));
                requireNonNull(seen.get(managed.entry())).put(attribute, new Seen(value, viewer));
              });
        }
      }
    }
  }

  /**
   * Hiding a value that is not stored yet would lose it. In the middle of a flush or a load, it
   * stays until the next change of authority.
   */
  private void save(Map<Kind, List<Managed>> toHide, Authority viewer) {
    Kind unsaved =
        toHide.keySet().stream()
            .filter(
                kind ->
                    requireNonNull(toHide.get(kind)).stream()
                        .anyMatch(managed -> isUnsaved(managed, kind.attribute())))
            .findFirst()
            .orElse(null);
    if (unsaved == null) {
      return;
    }
    if (!session.activity().isIdle()) {
      toHide.forEach(
          (kind, objects) -> objects.removeIf(managed -> isUnsaved(managed, kind.attribute())));
    } else if (session.session().isTransactionInProgress()) {
      session.session().asEventSource().flush();
    } else {
      throw new IllegalStateException(
          "The masked field "
              + session.guard().model().entity(unsaved.entity())
              + "."
              + unsaved.attribute().path()
              + " was set under other rights, and must be saved before it is masked for roles "
              + new TreeSet<>(viewer.roles())
              + ". Make the change inside a transaction.");
    }
  }

  private static boolean isUnsaved(Managed managed, Mask.Attribute attribute) {
    EntityEntry entry = managed.entry();
    Object value = WithheldValues.valueOf(attribute, managed.object());
    return !entry.getStatus().isDeletedOrGone()
        && (entry.isExistsInDatabase()
            ? entry.getLoadedState() != null
                && !MaskedRows.areSame(
                    attribute,
                    value,
                    AttributeValues.in(entry.getLoadedState(), attribute.mapping()))
            : value != null);
  }

  private List<Managed> showing(Kind kind, List<Managed> objects, Authority viewer) {
    Set<EntityKey> shown =
        rows.showing(kind.entity(), kind.attribute().mask(), idsOf(objects), viewer).stream()
            .map(id -> new EntityKey(id, kind.entity()))
            .collect(Collectors.toSet());
    return objects.stream()
        .filter(managed -> shown.contains(managed.entry().getEntityKey()))
        .toList();
  }

  private static List<Object> idsOf(List<Managed> objects) {
    return objects.stream().map(managed -> managed.entry().getId()).toList();
  }

  private void setAsLoaded(Managed managed, Map<Mask.Attribute, @Nullable Object> values) {
    Map<AttributeMapping, @Nullable Object> parts = new HashMap<>();
    values.forEach((attribute, value) -> parts.put(attribute.mapping(), value));
    @Nullable Object[] snapshot = managed.entry().getLoadedState();
    for (AttributeMapping own :
        values.keySet().stream().map(Mask.Attribute::outermost).distinct().toList()) {
      own.setValue(
          managed.object(), AttributeValues.with(own, own.getValue(managed.object()), parts, true));
      if (snapshot != null) {
        int position = own.getStateArrayPosition();
        snapshot[position] =
            managed
                .entry()
                .getPersister()
                .getPropertyTypes()[position]
                .deepCopy(
                    AttributeValues.with(own, snapshot[position], parts, false),
                    session.guard().factory());
      }
    }
  }

  /**
   * A query would find Envers' rows in the session, with the values that another authority has
   * read.
   */
  private void evictHistory() {
    for (Map.Entry<Object, EntityEntry> managed :
        session.session().getPersistenceContextInternal().reentrantSafeEntityEntries()) {
      History history = session.guard().tables().histories().of(managed.getValue().getPersister());
      if (history != null
          && history.subjects().get(0).fields() == null
          && session.guard().masks().cover(history.subjects().get(0).entity())
          && managed.getValue().isExistsInDatabase()
          && managed.getValue().getStatus() != Status.LOADING) {
        session.session().asEventSource().evict(managed.getKey());
      }
    }
  }

  /** A transaction that has failed may take no more statements. */
  private boolean hasFailed() {
    return session.session().getTransactionCoordinator().getTransactionDriverControl().getStatus()
        == TransactionStatus.MARKED_ROLLBACK;
  }

  private List<Mask.Attribute> attributesOf(Managed managed) {
    return session.guard().masks().of(managed.entry().getPersister());
  }

  private List<Managed> managed() {
    return Stream.of(session.session().getPersistenceContextInternal().reentrantSafeEntityEntries())
        .map(entry -> new Managed(entry.getKey(), entry.getValue()))
        .filter(
            managed ->
                !attributesOf(managed).isEmpty()
                    && managed.entry().getStatus() != Status.LOADING
                    && managed.entry().getStatus() != Status.GONE)
        .toList();
  }
}
