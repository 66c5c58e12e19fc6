package io.github.rowsieve.hibernate.internal.mask;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.model.Mask;
import io.github.rowsieve.hibernate.internal.model.Model;
import jakarta.transaction.Status;
import jakarta.transaction.Synchronization;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.engine.spi.PersistentAttributeInterceptable;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * Remembers the attributes that may be null in an object only because of a mask. It goes by the
 * object's identity and outlasts its session, so such a null is no change whoever saves it later.
 */
public final class WithheldValues {
  private static final Map<Key, Set<String>> PATHS = new ConcurrentHashMap<>();
  private static final ReferenceQueue<Object> COLLECTED = new ReferenceQueue<>();

  private static final class Key extends WeakReference<Object> {
    private final int hash;

    Key(Object object, @Nullable ReferenceQueue<Object> queue) {
      super(object, queue);
      hash = System.identityHashCode(object);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other == this || (other instanceof Key that && get() != null && that.refersTo(get()));
    }

    @Override
    public int hashCode() {
      return hash;
    }
  }

  private WithheldValues() {}

  /**
   * Takes attributes that have just been loaded. Whether a null was masked or is stored is not
   * known, and makes no difference to a write.
   */
  public static void noteLoaded(Object object, List<Mask.Attribute> loaded, SessionAccess session) {
    for (Mask.Attribute attribute :
        session.activity().hasMasked() || !PATHS.isEmpty() ? loaded : List.<Mask.Attribute>of()) {
      set(object, attribute, session.activity().hasMasked() && valueOf(attribute, object) == null);
    }
  }

  /**
   * Takes an object into which Hibernate is about to copy the row's latest values, masks and all.
   */
  public static void noteReread(Object object, SessionAccess session) {
    EntityPersister entity = session.session().getEntityPersister(null, object);
    session.guard().masks().of(entity).stream()
        .filter(
            attribute ->
                new MaskedRows(session).applies(entity, attribute.mask(), session.authority()))
        .forEach(attribute -> set(object, attribute, true));
  }

  public static void set(Object object, Mask.Attribute attribute, boolean withheld) {
    for (Reference<?> gone = COLLECTED.poll(); gone != null; gone = COLLECTED.poll()) {
      PATHS.remove(gone);
    }
    if (withheld) {
      PATHS.merge(
          new Key(object, COLLECTED),
          Set.of(attribute.path()),
          (some, more) -> Stream.concat(some.stream(), more.stream()).collect(Collectors.toSet()));
    } else {
      PATHS.computeIfPresent(
          new Key(object, null),
          (key, paths) ->
              paths.stream()
                  .filter(path -> !path.equals(attribute.path()))
                  .collect(Collectors.toSet()));
    }
  }

  /**
   * Takes an attribute that is being saved with a value. It is withheld again if that is undone.
   */
  public static void release(Object object, Mask.Attribute attribute, SessionAccess session) {
    if (!include(object, attribute)) {
      return;
    }
    set(object, attribute, false);
    session
        .session()
        .getTransactionCoordinator()
        .getLocalSynchronizations()
        .registerSynchronization(
            new Synchronization() {
              @Override
              public void beforeCompletion() {}

              @Override
              public void afterCompletion(int status) {
                if (status != Status.STATUS_COMMITTED) {
                  set(object, attribute, true);
                }
              }
            });
  }

  public static boolean include(Object object, Mask.Attribute attribute) {
    return PATHS.getOrDefault(new Key(object, null), Set.of()).contains(attribute.path());
  }

  /** It loads nothing, and gives Hibernate's mark for a lazy attribute that has not been loaded. */
  public static @Nullable Object valueOf(Mask.Attribute attribute, Object object) {
    return object instanceof PersistentAttributeInterceptable
            && !Hibernate.isPropertyInitialized(object, attribute.outermost().getAttributeName())
        ? LazyPropertyInitializer.UNFETCHED_PROPERTY
        : Model.valueOf(attribute.mapping(), object);
  }
}
