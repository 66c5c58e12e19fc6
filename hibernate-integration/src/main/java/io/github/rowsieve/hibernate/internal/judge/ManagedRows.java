package io.github.rowsieve.hibernate.internal.judge;

import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.internal.policy.Need;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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
public final class ManagedRows {
  private static final SessionSlot<ManagedRows> SLOT = new SessionSlot<>(ManagedRows::new);

  private final SessionAccess session;
  private Set<EntityKey> confirmed = new HashSet<>();
  private final Map<EntityKey, Object> standIns = new HashMap<>();
  private final Map<EntityEntry, Authority> readers = new HashMap<>();
  private boolean distrusted;

  private @Nullable Object optionsVersion;

  private ManagedRows(SessionAccess session) {
    this.session = session;
  }

  public static ManagedRows of(SessionAccess session) {
    return SLOT.in(session);
  }

  public void distrustManaged() {
    distrusted = session.session().getPersistenceContextInternal().getNumberOfManagedEntities() > 0;
    // Clearing would take as long as the set has ever been large.
    confirmed = confirmed.isEmpty() ? confirmed : new HashSet<>();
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
  public void remember(Authority reader) {
    Map.Entry<Object, EntityEntry>[] all =
        session.session().getPersistenceContextInternal().reentrantSafeEntityEntries();
    int guarded = 0;
    for (Map.Entry<Object, EntityEntry> managed : all) {
      if (session.guard().guards(managed.getValue().getPersister())) {
        readers.putIfAbsent(managed.getValue(), reader);
        guarded++;
      }
    }
    if (readers.size() > guarded) {
      readers
          .keySet()
          .retainAll(Stream.of(all).map(Map.Entry::getValue).collect(Collectors.toSet()));
    }
  }

  /** The same for some rows alone. */
  public void remember(Authority reader, List<EntityEntry> loaded) {
    for (EntityEntry entry : loaded) {
      if (session.guard().guards(entry.getPersister())) {
        readers.putIfAbsent(entry, reader);
      }
    }
  }

  /** Whether most of the rows that it knows have left the session. */
  public boolean remembersManyGone() {
    return readers.size()
        > 2 * session.session().getPersistenceContextInternal().getNumberOfManagedEntities();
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
          && !WrittenRows.of(session).isBeingInserted(key)
          && (evenIfTrusted || !confirmed.contains(key))) {
        doubtful
            .computeIfAbsent(entry.getPersister(), unused -> new ArrayList<>())
            .add(key.getIdentifier());
      }
    }
    for (Map.Entry<EntityPersister, List<Object>> rows : doubtful.entrySet()) {
      EntityPersister entity = rows.getKey();
      if (!RowJudge.of(session).forbidden(entity, rows.getValue(), authority).isEmpty()) {
        return entity;
      }
      rows.getValue().forEach(id -> confirm(new EntityKey(id, entity)));
    }
    return null;
  }

  /** Throws unless rows that have just been locked may be read as they are now. */
  public void requireStillReadable(EntityPersister entity, List<Object> ids) {
    Need need = session.guard().wholeObject(entity);
    if (!RowJudge.of(session).failingNow(entity, ids, need).isEmpty()) {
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
}
