package io.github.rowsieve.hibernate.internal.session;

import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.filter.RowQueries;
import io.github.rowsieve.hibernate.internal.filter.RowState;
import io.github.rowsieve.internal.policy.Need;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.hibernate.Hibernate;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.EntityHolder;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * Decides object reads that no guarded statement has decided: of rows in the persistence context or
 * in a cache.
 *
 * <p>A managed row is trusted until something may have changed the verdict: another authority, a
 * write, a functional option or the end of the transaction. After that it is checked once more.
 */
public final class ObjectReads {
  private final SessionGuard session;
  private final Set<EntityKey> confirmed = new HashSet<>();
  private final Map<EntityKey, Object> standIns = new HashMap<>();
  private Map<EntityEntry, Authority> readers = Map.of();
  private boolean distrusted;
  private boolean loadingMany;
  private @Nullable Object optionsVersion;

  ObjectReads(SessionGuard session) {
    this.session = session;
  }

  public void distrustManaged() {
    distrusted = session.session().getPersistenceContextInternal().getNumberOfManagedEntities() > 0;
    confirmed.clear();
    standIns.clear();
  }

  /** Unchecked SQL is about to run, and may bring any row into the session. */
  public void distrustAfterUncheckedRead() {
    distrusted = true;
    confirmed.clear();
  }

  /** Notes the functional options under which rows are being loaded. */
  public void noteOptions() {
    Object current = session.guard().optionsVersion();
    if (current != optionsVersion) {
      optionsVersion = current;
      distrustManaged();
    }
  }

  /** Notes for whom the protected rows that are new in the session were loaded. */
  void remember(Authority reader) {
    Map<EntityEntry, Authority> kept = new HashMap<>();
    for (Map.Entry<Object, EntityEntry> managed :
        session.session().getPersistenceContextInternal().reentrantSafeEntityEntries()) {
      if (session.guard().guards(managed.getValue().getPersister())) {
        kept.put(managed.getValue(), readers.getOrDefault(managed.getValue(), reader));
      }
    }
    readers = kept;
  }

  public boolean holdsRowsOfOthers() {
    return !readers.isEmpty() && !session.authority().isPrivileged();
  }

  /**
   * What stands for a managed row that was loaded for another authority, and that the current one
   * may not read; null for any other row.
   */
  public @Nullable Object standInFor(EntityEntry entry, Supplier<Object> create) {
    noteOptions();
    Object known = standIns.get(entry.getEntityKey());
    if (known == null
        && wasLoadedForAnother(entry)
        && firstForbidden(List.of(entry.getEntityKey()), false) != null) {
      known = create.get();
      standIns.put(entry.getEntityKey(), known);
    }
    return known;
  }

  public boolean wasLoadedForAnother(EntityEntry entry) {
    Authority authority = session.authority();
    return !readers.getOrDefault(entry, authority).equals(authority);
  }

  /** Throws if one of the rows is managed and may no longer be read. */
  public void recheckManaged(List<EntityKey> keys, boolean evenIfTrusted) {
    EntityPersister forbidden = firstForbidden(keys, evenIfTrusted);
    if (forbidden != null) {
      Need need = session.guard().wholeObject(forbidden);
      session.refusals().requireGrant(need, session.authority());
      throw session.refusals().of(Denial.OBJECT, need, session.authority());
    }
  }

  /** The same for objects that Hibernate is about to hand out. */
  public void recheckObjects(List<?> objects, boolean evenIfTrusted) {
    PersistenceContext context = session.session().getPersistenceContextInternal();
    recheckManaged(
        objects.stream()
            .filter(object -> object != null && Hibernate.isInitialized(object))
            .map(object -> context.getEntry(Hibernate.unproxy(object)))
            .filter(Objects::nonNull)
            .map(EntityEntry::getEntityKey)
            .toList(),
        evenIfTrusted);
  }

  private @Nullable EntityPersister firstForbidden(List<EntityKey> keys, boolean evenIfTrusted) {
    Authority authority = session.authority();
    noteOptions();
    if (authority.isPrivileged() || !(evenIfTrusted || distrusted)) {
      return null;
    }
    Map<EntityPersister, List<Object>> doubtful = new LinkedHashMap<>();
    for (EntityKey key : keys) {
      EntityHolder holder = session.session().getPersistenceContextInternal().getEntityHolder(key);
      EntityEntry entry =
          holder == null || !holder.isInitialized() ? null : holder.getEntityEntry();
      if (entry != null
          && entry.isExistsInDatabase()
          && !entry.getStatus().isDeletedOrGone()
          && session.guard().guards(entry.getPersister())
          && !session.writes().isBeingInserted(key)
          && (evenIfTrusted || !confirmed.contains(key))) {
        doubtful
            .computeIfAbsent(entry.getPersister(), unused -> new ArrayList<>())
            .add(key.getIdentifier());
      }
    }
    for (Map.Entry<EntityPersister, List<Object>> rows : doubtful.entrySet()) {
      EntityPersister entity = rows.getKey();
      if (!forbidden(entity, rows.getValue(), authority).isEmpty()) {
        return entity;
      }
      rows.getValue().forEach(id -> confirm(new EntityKey(id, entity)));
    }
    return null;
  }

  /** Throws unless rows that have just been locked may be read as they are now. */
  public void requireStillReadable(EntityPersister entity, List<Object> ids) {
    Need need = session.guard().wholeObject(entity);
    if (!failing(
            session.guard().rows().latest(), entity, ids, session.test(session.authority(), need))
        .isEmpty()) {
      distrustManaged();
      throw session.refusals().of(Denial.OBJECT, need, session.authority());
    }
  }

  /** Notes that a row has just been read under the current authority. */
  public void confirm(EntityKey key) {
    if (distrusted) {
      confirmed.add(key);
    }
  }

  /** The ids, among those given, of rows that exist and may not be read whole. */
  public List<Object> forbidden(EntityPersister entity, List<?> ids, Authority authority) {
    return failing(entity, ids, authority, session.guard().wholeObject(entity));
  }

  /** The ids, among those given, of rows that exist and do not meet the needs. */
  public List<Object> failing(
      EntityPersister entity, List<?> ids, Authority authority, Need... needs) {
    Guard guard = session.guard();
    RowQueries.Test test = session.test(authority, needs);
    if (test.passesAll()) {
      return List.of();
    }
    session.writes().beforeRead(guard.filter(needs[0], authority));
    return failing(session.rows(), entity, ids, test);
  }

  private List<Object> failing(
      RowQueries rows, EntityPersister entity, List<?> ids, RowQueries.Test test) {
    List<Object> rest =
        test.passesAll()
            ? List.of()
            : without(
                entity,
                ids,
                rows.passing(session.session(), entity, ids, test, RowQueries.Rows.STORED));
    return rows.passing(
        session.session(), entity, rest, new RowQueries.Test(), RowQueries.Rows.STORED);
  }

  /**
   * Whether a row exists and may be read whole. With no rule to meet, it does not ask whether it
   * exists.
   */
  public boolean isReadable(EntityPersister entity, Object id, @Nullable RowState cached) {
    Guard guard = session.guard();
    Need need = guard.wholeObject(entity);
    Authority authority = session.authority();
    if (!guard.grants(need, authority)) {
      return false;
    }
    CompiledFilter filter = guard.filter(need, authority);
    session.writes().beforeRead(filter);
    return filter == null
        || (cached != null
            && filter.inJava(guard.model(), session.parameters(authority)).passes(cached))
        || (!loadingMany
            && !guard
                .rows()
                .passing(
                    session.session(),
                    entity,
                    List.of(id),
                    session.test(authority, need),
                    RowQueries.Rows.VISIBLE)
                .isEmpty());
  }

  /**
   * Within it, a cached row that only SQL could judge is a miss, so that one statement loads all.
   */
  public <T> T loadMany(Callable<T> load) throws Exception {
    boolean outer = loadingMany;
    loadingMany = true;
    try {
      return load.call();
    } finally {
      loadingMany = outer;
    }
  }

  public boolean exists(EntityPersister entity, Object id) {
    return session.guard().rows().exists(session.session(), entity, id);
  }

  public boolean isRestricted(EntityPersister entity) {
    return session.guard().filter(session.guard().wholeObject(entity), session.authority()) != null;
  }

  /** The first ids less the second, compared as Hibernate compares ids. */
  public static List<Object> without(
      EntityPersister entity, Collection<?> ids, Collection<?> removed) {
    Set<EntityKey> keys =
        removed.stream().map(id -> new EntityKey(id, entity)).collect(Collectors.toSet());
    return ids.stream()
        .filter(id -> !keys.contains(new EntityKey(id, entity)))
        .<Object>map(id -> id)
        .toList();
  }
}
