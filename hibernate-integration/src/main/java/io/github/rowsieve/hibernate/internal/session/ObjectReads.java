package io.github.rowsieve.hibernate.internal.session;

import io.github.rowsieve.hibernate.internal.filter.RowQueries;
import io.github.rowsieve.internal.policy.Need;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.EntityHolder;
import org.hibernate.engine.spi.EntityKey;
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
  private boolean distrusted;
  private @Nullable Object optionsVersion;

  ObjectReads(SessionGuard session) {
    this.session = session;
  }

  public void distrustManaged() {
    distrusted = session.session().getPersistenceContextInternal().getNumberOfManagedEntities() > 0;
    confirmed.clear();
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

  /** Throws if the row is managed and may no longer be read. */
  public void recheckManaged(EntityKey key, boolean evenIfTrusted) {
    Authority authority = session.authority();
    noteOptions();
    if (authority.isPrivileged() || !(evenIfTrusted || (distrusted && !confirmed.contains(key)))) {
      return;
    }
    EntityHolder holder = session.session().getPersistenceContextInternal().getEntityHolder(key);
    EntityEntry entry = holder == null || !holder.isInitialized() ? null : holder.getEntityEntry();
    if (entry == null
        || !entry.isExistsInDatabase()
        || entry.getStatus().isDeletedOrGone()
        || !session.guard().guards(entry.getPersister())
        || session.writes().isBeingInserted(key)) {
      return;
    }
    Need need = session.guard().wholeObject(entry.getPersister());
    session.requireGrant(need, authority);
    if (!forbidden(entry.getPersister(), List.of(key.getIdentifier()), authority).isEmpty()) {
      throw Denial.OBJECT.of(need, authority);
    }
    confirm(key);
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
    RowQueries.Test test = guard.test(authority, needs);
    if (test.passesAll()) {
      return List.of();
    }
    session.writes().beforeRead(guard.filter(needs[0], authority));
    List<Object> rest =
        without(
            entity,
            ids,
            guard.rows().passing(session.session(), entity, ids, test, RowQueries.Rows.STORED));
    return guard
        .rows()
        .passing(session.session(), entity, rest, new RowQueries.Test(), RowQueries.Rows.STORED);
  }

  /**
   * Whether a row exists and may be read whole. With no rule to meet, it does not ask whether it
   * exists.
   */
  public boolean isReadable(EntityPersister entity, Object id) {
    Guard guard = session.guard();
    Need need = guard.wholeObject(entity);
    Authority authority = session.authority();
    if (!guard.grants(need, authority)) {
      return false;
    }
    RowQueries.Test test = guard.test(authority, need);
    session.writes().beforeRead(guard.filter(need, authority));
    return test.passesAll()
        || !guard
            .rows()
            .passing(session.session(), entity, List.of(id), test, RowQueries.Rows.VISIBLE)
            .isEmpty();
  }

  public boolean exists(EntityPersister entity, Object id) {
    return !session
        .guard()
        .rows()
        .passing(
            session.session(), entity, List.of(id), new RowQueries.Test(), RowQueries.Rows.VISIBLE)
        .isEmpty();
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
