package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.mask.WithheldValues;
import io.github.rowsieve.hibernate.internal.model.Mask;
import io.github.rowsieve.hibernate.internal.model.Masks;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import java.util.List;
import java.util.concurrent.Callable;
import net.bytebuddy.implementation.bind.annotation.Argument;
import net.bytebuddy.implementation.bind.annotation.SuperCall;
import net.bytebuddy.implementation.bind.annotation.This;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.persister.entity.mutation.DeleteCoordinator;
import org.hibernate.persister.entity.mutation.UpdateCoordinator;
import org.jspecify.annotations.Nullable;

/**
 * Stands around the methods of a protected entity's persister that load, write or cache a masked
 * attribute.
 */
public final class MaskInterceptor {
  private MaskInterceptor() {}

  private static List<Mask.Attribute> maskedIn(EntityPersister entity) {
    Masks masks = Guard.of(entity.getFactory()).masksIfAny();
    return masks == null ? List.of() : masks.of(entity);
  }

  public static void afterInitialize(
      @This EntityPersister entity,
      @Argument(0) Object object,
      @Argument(1) SharedSessionContractImplementor session,
      @SuperCall Runnable standard) {
    standard.run();
    List<Mask.Attribute> masked = maskedIn(entity);
    if (!masked.isEmpty()) {
      WithheldValues.noteLoaded(object, masked, SessionAccess.of(session));
    }
  }

  public static @Nullable Object initializeLazyProperty(
      @This EntityPersister entity,
      @Argument(1) Object object,
      @Argument(2) SharedSessionContractImplementor session,
      @SuperCall Callable<@Nullable Object> load)
      throws Exception {
    List<Mask.Attribute> unloaded =
        maskedIn(entity).stream()
            .filter(
                attribute ->
                    WithheldValues.valueOf(attribute, object)
                        == LazyPropertyInitializer.UNFETCHED_PROPERTY)
            .toList();
    Object value = load.call();
    WithheldValues.noteLoaded(object, unloaded, SessionAccess.of(session));
    return value;
  }

  /** After an update, Hibernate would cache the object's state, nulls and all. */
  public static boolean isCacheInvalidationRequired(
      @This EntityPersister entity, @SuperCall Callable<Boolean> standard) throws Exception {
    return standard.call() || !maskedIn(entity).isEmpty();
  }

  public static UpdateCoordinator getUpdateCoordinator(
      @This EntityPersister entity, @SuperCall Callable<UpdateCoordinator> standard)
      throws Exception {
    return keeping(entity, standard.call());
  }

  public static DeleteCoordinator getDeleteCoordinator(
      @This EntityPersister entity, @SuperCall Callable<DeleteCoordinator> standard)
      throws Exception {
    return maskedIn(entity).isEmpty()
        ? standard.call()
        : MaskedWrites.around(entity, standard.call());
  }

  static UpdateCoordinator keeping(EntityPersister entity, UpdateCoordinator standard) {
    return maskedIn(entity).isEmpty() ? standard : MaskedWrites.around(entity, standard);
  }
}
