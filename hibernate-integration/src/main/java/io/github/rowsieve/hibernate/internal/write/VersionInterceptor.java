package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import java.util.List;
import java.util.concurrent.Callable;
import net.bytebuddy.implementation.bind.annotation.AllArguments;
import net.bytebuddy.implementation.bind.annotation.SuperCall;
import net.bytebuddy.implementation.bind.annotation.This;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.entity.EntityPersister;

/** Stands around the method of a protected entity's persister that writes with no event. */
public final class VersionInterceptor {
  private VersionInterceptor() {}

  /** A lock that raises the version writes the row. */
  public static Object forceVersionIncrement(
      @This EntityPersister entity,
      @AllArguments Object[] arguments,
      @SuperCall Callable<Object> increment)
      throws Exception {
    SessionAccess session =
        SessionAccess.of((SharedSessionContractImplementor) arguments[arguments.length - 1]);
    new StoredRowChecks(session).checkUpdateOf(entity, arguments[0], List.of(session.authority()));
    return increment.call();
  }
}
