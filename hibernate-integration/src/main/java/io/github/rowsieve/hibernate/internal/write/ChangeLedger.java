package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.hibernate.internal.session.Authority;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.engine.internal.Cascade;
import org.hibernate.engine.internal.CascadePoint;
import org.hibernate.engine.spi.CascadingActions;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.Status;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.PersistContext;
import org.jspecify.annotations.Nullable;

/**
 * Remembers who made each unflushed change, so that it is judged by the scope it was made in.
 *
 * <p>Hibernate notices changes only at flush. Flushing whenever the authority changes would write
 * half-built objects, so the ledger compares states instead: what differs since the last look is
 * booked to the authority that is leaving. An object that it does not hold was changed under the
 * current one.
 */
public final class ChangeLedger {
  private final SessionGuard session;
  private IdentityHashMap<EntityEntry, Booking> bookings = new IdentityHashMap<>();

  private static final class Booking {
    final Object entity;
    final Set<Authority> authors = new LinkedHashSet<>();
    EntityState state;

    Booking(Object entity, EntityState state) {
      this.entity = entity;
      this.state = state;
    }
  }

  public ChangeLedger(SessionGuard session) {
    this.session = session;
  }

  /** Runs the cascades that a flush would run, so that new children and orphans can be booked. */
  public void cascadePending() {
    EventSource source = session.session().asEventSource();
    PersistenceContext context = source.getPersistenceContextInternal();
    PersistContext persisted = PersistContext.create();
    for (Map.Entry<Object, EntityEntry> managed : context.reentrantSafeEntityEntries()) {
      Status status = managed.getValue().getStatus();
      if (status == Status.MANAGED || status == Status.READ_ONLY) {
        context.incrementCascadeLevel();
        try {
          Cascade.cascade(
              CascadingActions.PERSIST_ON_FLUSH,
              CascadePoint.BEFORE_FLUSH,
              source,
              managed.getValue().getPersister(),
              managed.getKey(),
              persisted);
        } finally {
          context.decrementCascadeLevel();
        }
      }
    }
  }

  /** Books every change since the last look to an author. */
  public void attribute(Authority author) {
    if (session.writes().isInFlush()) {
      return;
    }
    IdentityHashMap<EntityEntry, Booking> kept = new IdentityHashMap<>();
    for (Map.Entry<Object, EntityEntry> managed :
        session.session().getPersistenceContextInternal().reentrantSafeEntityEntries()) {
      EntityEntry entry = managed.getValue();
      if (entry.getStatus() == Status.LOADING
          || entry.getStatus() == Status.GONE
          || !session.guard().watches(entry.getPersister())) {
        continue;
      }
      Booking booking = bookings.get(entry);
      if (booking != null) {
        update(entry, booking, author);
        kept.put(entry, booking);
        continue;
      }
      EntityState state = EntityState.current(managed.getKey(), entry, session.session());
      if (!entry.isExistsInDatabase()
          || !state.sameAs(EntityState.stored(managed.getKey(), entry, session.session()))) {
        booking = new Booking(managed.getKey(), state);
        booking.authors.add(author);
        kept.put(entry, booking);
      }
    }
    bookings = kept;
  }

  private void update(EntityEntry entry, Booking booking, @Nullable Authority author) {
    EntityState state = EntityState.current(booking.entity, entry, session.session());
    if (author != null && !state.sameAs(booking.state)) {
      booking.authors.add(author);
    }
    booking.state = state;
  }

  /** Takes a last look before entity callbacks and version counters change anything. */
  void flushStarts() {
    if (!bookings.isEmpty()) {
      Authority author = session.authority();
      bookings.forEach((entry, booking) -> update(entry, booking, author));
    }
  }

  /** What a flush itself changed is nobody's doing. An automatic one may have written nothing. */
  void flushEnds(boolean written) {
    if (written) {
      bookings.clear();
    }
    bookings.forEach((entry, booking) -> update(entry, booking, null));
  }

  /** Those who must each be allowed to write this object. */
  List<Authority> judges(@Nullable Object entity) {
    Authority current = session.authority();
    EntityEntry entry =
        entity == null || bookings.isEmpty()
            ? null
            : session.session().getPersistenceContextInternal().getEntry(entity);
    Booking booking = bookings.get(entry);
    if (entry != null && booking != null && !session.writes().isInFlush()) {
      update(entry, booking, current);
    }
    return (booking == null ? Stream.of(current) : booking.authors.stream())
        .filter(author -> !author.isPrivileged())
        .toList();
  }
}
