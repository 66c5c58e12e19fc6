package io.github.rowsieve.hibernate.internal.scope;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.UserAccess;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The application's access provider and audit listeners, for one session factory. */
public interface Callbacks {
  /** One of the application's listeners. Two that stand for the same one are equal. */
  interface Listener {
    void denied(AccessViolationException violation, @Nullable UserAccess access);

    void privilegedEntry(String origin, @Nullable UserAccess access);
  }

  /** What tells who is signed in; null if the application has no provider. */
  @Nullable Supplier<@Nullable UserAccess> provider();

  List<Listener> listeners();

  /** False if there will never be a listener. Asking needs no container to be ready. */
  boolean mayListen();
}
