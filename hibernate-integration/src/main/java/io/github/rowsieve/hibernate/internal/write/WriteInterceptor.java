package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import java.util.List;
import java.util.concurrent.Callable;
import net.bytebuddy.implementation.bind.annotation.AllArguments;
import net.bytebuddy.implementation.bind.annotation.SuperCall;
import net.bytebuddy.implementation.bind.annotation.This;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.persister.entity.mutation.UpdateCoordinator;
import org.jspecify.annotations.Nullable;

/**
 * Stands around the methods of a protected entity's persister whose writes no event is enough to
 * check.
 */
public final class WriteInterceptor {
  private WriteInterceptor() {}

  /** A lock that raises the version writes the row. */
  public static Object forceVersionIncrement(
      @This EntityPersister entity,
      @AllArguments Object[] arguments,
      @SuperCall Callable<Object> increment)
      throws Exception {
    SessionAccess session =
        SessionAccess.of((SharedSessionContractImplementor) arguments[arguments.length - 1]);
    new StoredRowChecks(session).checkUpdateOf(entity, arguments[0], List.of(session.author()));
    return increment.call();
  }

  public static @Nullable UpdateCoordinator getMergeCoordinator(
      @This EntityPersister entity, @SuperCall Callable<@Nullable UpdateCoordinator> standard)
      throws Exception {
    UpdateCoordinator merge = standard.call();
    return merge == null ? null : Upserts.around(entity, MaskInterceptor.keeping(entity, merge));
  }
}
