package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.scope.Scopes;
import jakarta.persistence.metamodel.BasicType;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.Status;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;

/**
 * Remembers who made each unflushed change, so that it is judged by the scope it was made in.
 *
 * <p>Hibernate notices changes only at flush. Flushing whenever the authority changes would write
 * half-built objects, so this compares states instead: what differs since the last look is booked
 * to the authority that is leaving. An object that it does not hold was changed under the current
 * one.
 */
public final class ChangeAuthors {
  private static final SessionSlot<ChangeAuthors> SLOT = new SessionSlot<>(ChangeAuthors::new);

  private final SessionAccess session;
  private IdentityHashMap<Object, Booking> bookings = new IdentityHashMap<>(0);

  /** New objects that only a flush's cascade will persist, as last seen. */
  private final IdentityHashMap<Object, EntityPersister> awaitingCascade = new IdentityHashMap<>(0);

  private static final class Booking {
    final EntityPersister persister;
    final Set<Authority> authors = new LinkedHashSet<>();
    final Map<Authority, Set<String>> changes = new HashMap<>(2);
    @Nullable Authority deleter;
    @Nullable EntityEntry entry;
    EntityState state;

    Booking(EntityPersister persister, @Nullable EntityEntry entry, EntityState state) {
      this.persister = persister;
      this.entry = entry;
      this.state = state;
    }
  }

  private ChangeAuthors(SessionAccess session) {
    this.session = session;
  }

  public static ChangeAuthors of(SessionAccess session) {
    return SLOT.in(session);
  }

  /** Follows the cascades that a flush would. It removes orphans, but only notes new children. */
  public void followCascades() {
    awaitingCascade.clear();
    awaitingCascade.putAll(PendingCascades.follow(session.session().asEventSource()));
  }

  /** Books every change since the last look to an author. */
  public void attribute(Authority author) {
    // In a callback during a flush, only the objects that the callback creates can be told apart.
    boolean inFlush = session.activity().isInFlush();
    IdentityHashMap<Object, Booking> kept = inFlush ? bookings : new IdentityHashMap<>();
    for (Map.Entry<Object, EntityEntry> managed : context().reentrantSafeEntityEntries()) {
      EntityEntry entry = managed.getValue();
      boolean skipped =
          inFlush
              ? entry.isExistsInDatabase() || bookings.containsKey(managed.getKey())
              : entry.getStatus() == Status.LOADING;
      if (!skipped && entry.getStatus() != Status.GONE) {
        book(managed.getKey(), entry.getPersister(), entry, author, kept);
      }
    }
    if (!inFlush) {
      awaitingCascade.forEach(
          (child, persister) -> {
            if (!kept.containsKey(child)) {
              book(child, persister, null, author, kept);
            }
          });
    }
    bookings = kept;
  }

  private void book(
      Object entity,
      EntityPersister persister,
      @Nullable EntityEntry entry,
      Authority author,
      IdentityHashMap<Object, Booking> kept) {
    if (!session.guard().watches(persister)) {
      return;
    }
    Booking booking = bookingOf(entity);
    if (booking == null) {
      boolean stored = entry != null && entry.isExistsInDatabase();
      if (entry != null && stored && isUntouched(entity, entry)) {
        return;
      }
      booking =
          new Booking(
              persister,
              entry,
              entry != null && stored
                  ? EntityState.stored(entity, entry, session.session())
                  : EntityState.current(entity, persister, session.session()));
      if (!stored) {
        booking.authors.add(author);
      }
    }
    look(entity, booking, author);
    if (!booking.authors.isEmpty() || booking.deleter != null) {
      kept.put(entity, booking);
    }
  }

  /**
   * The common case, which needs no copy: each attribute is the very object that was loaded, or an
   * equal value.
   */
  private static boolean isUntouched(Object entity, EntityEntry entry) {
    EntityPersister persister = entry.getPersister();
    Object[] loaded = entry.getLoadedState();
    if (loaded == null || entry.getStatus() != Status.MANAGED || persister.hasCollections()) {
      return false;
    }
    Type[] types = persister.getPropertyTypes();
    Object[] current = persister.getValues(entity);
    for (int i = 0; i < types.length; i++) {
      if (current[i] != loaded[i] && !isEqualValue(current[i], loaded[i], types[i])) {
        return false;
      }
    }
    return true;
  }

  private static boolean isEqualValue(
      @Nullable Object current, @Nullable Object loaded, Type type) {
    // A primitive is boxed anew each time, and asking for the kind of its type is slow.
    if (current instanceof Long || current instanceof Integer) {
      return current.equals(loaded);
    }
    return type instanceof BasicType<?> && !type.isMutable() && Objects.equals(current, loaded);
  }

  /** A booking ends when its object is detached or refreshed, and so gets another entry. */
  private @Nullable Booking bookingOf(Object entity) {
    Booking booking = bookings.get(entity);
    if (booking == null) {
      return null;
    }
    EntityEntry entry = context().getEntry(entity);
    if (booking.entry == null) {
      booking.entry = entry;
    }
    return booking.entry == entry ? booking : null;
  }

  private void look(Object entity, Booking booking, @Nullable Authority author) {
    EntityState state = EntityState.current(entity, booking.persister, session.session());
    if (author != null) {
      boolean deleted = booking.entry != null && booking.entry.getStatus() == Status.DELETED;
      booking.deleter = deleted ? Objects.requireNonNullElse(booking.deleter, author) : null;
      List<String> changed = state.differences(booking.state);
      if (!changed.isEmpty()) {
        booking.authors.add(author);
        booking.changes.computeIfAbsent(author, unused -> new HashSet<>()).addAll(changed);
      }
    }
    booking.state = state;
  }

  /** Runs the guard's own change to an object, which is nobody's doing. */
  public void unbooked(Object entity, Runnable change) {
    Booking booking = currentBooking(entity);
    change.run();
    if (booking != null) {
      look(entity, booking, null);
    }
  }

  private void lookAtAll(@Nullable Authority author) {
    bookings.keySet().removeIf(entity -> bookingOf(entity) == null);
    bookings.forEach((entity, booking) -> look(entity, booking, author));
  }

  /** Takes a last look before entity callbacks and version counters change anything. */
  static void flushStarts(SessionAccess session) {
    ChangeAuthors used = SLOT.ifUsedIn(session);
    if (used != null && !used.bookings.isEmpty()) {
      used.lookAtAll(session.author());
    }
  }

  /** What a flush itself changed is nobody's doing. An automatic one may have written nothing. */
  static void flushEnds(SessionAccess session, boolean written) {
    ChangeAuthors used = SLOT.ifUsedIn(session);
    if (used != null) {
      used.flushEnds(written);
    }
  }

  private void flushEnds(boolean written) {
    if (bookings.isEmpty() && awaitingCascade.isEmpty()) {
      return;
    }
    awaitingCascade.clear();
    if (written) {
      bookings
          .values()
          .removeIf(booking -> booking.entry == null || booking.entry.isExistsInDatabase());
    }
    lookAtAll(null);
  }

  /** Those who must each be allowed to insert or update this object. */
  List<Authority> judges(@Nullable Object entity) {
    if (session.guard().tables().histories().isRevisionData(entity)
        && Scopes.current().recordsHistory()) {
      return List.of();
    }
    Booking booking = currentBooking(entity);
    if (booking == null || booking.authors.isEmpty()) {
      return session.author().asJudges();
    }
    return booking.authors.stream().filter(author -> !author.isPrivileged()).toList();
  }

  /** The attributes that an author has left alone, and another has changed. */
  Set<String> changedOnlyByOthers(Object entity, Authority author) {
    Booking booking = currentBooking(entity);
    Set<String> attributes = new HashSet<>();
    if (booking != null) {
      booking.changes.values().forEach(attributes::addAll);
      attributes.removeAll(booking.changes.getOrDefault(author, Set.of()));
    }
    return attributes;
  }

  /**
   * Who must be allowed to delete it. An orphan that the flush itself finds is the current user's
   * doing.
   */
  List<Authority> judgesOfDeletion(@Nullable Object entity) {
    Booking booking = currentBooking(entity);
    return (booking == null || booking.deleter == null ? session.author() : booking.deleter)
        .asJudges();
  }

  private @Nullable Booking currentBooking(@Nullable Object entity) {
    Authority current = session.author();
    Booking booking = entity == null || bookings.isEmpty() ? null : bookingOf(entity);
    if (entity != null && booking != null && !session.activity().isInFlush()) {
      look(entity, booking, current);
    }
    return booking;
  }

  private PersistenceContext context() {
    return session.session().getPersistenceContextInternal();
  }
}
