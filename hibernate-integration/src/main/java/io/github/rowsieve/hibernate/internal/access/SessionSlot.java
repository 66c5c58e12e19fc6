package io.github.rowsieve.hibernate.internal.access;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A place in each session for the state of one guard, which is made on first use. */
public final class SessionSlot<T> {
  private static final AtomicInteger COUNT = new AtomicInteger();

  private final int index = COUNT.getAndIncrement();
  private final Function<SessionAccess, T> create;

  public SessionSlot(Function<SessionAccess, T> create) {
    this.create = create;
  }

  public T in(SessionAccess session) {
    T state = ifUsedIn(session);
    if (state == null) {
      state = create.apply(session);
      if (session.slots.length <= index) {
        // Arrays.copyOf would make the array by reflection.
        @Nullable Object[] more = new Object[COUNT.get()];
        System.arraycopy(session.slots, 0, more, 0, session.slots.length);
        session.slots = more;
      }
      session.slots[index] = state;
    }
    return state;
  }

  @SuppressWarnings("unchecked") // Only this slot fills its place.
  public @Nullable T ifUsedIn(SessionAccess session) {
    return index < session.slots.length ? (T) session.slots[index] : null;
  }

  /** Spares a session that only reads the state that it would never need. */
  public void ifUsedIn(SessionAccess session, Consumer<T> work) {
    T state = ifUsedIn(session);
    if (state != null) {
      work.accept(state);
    }
  }
}
