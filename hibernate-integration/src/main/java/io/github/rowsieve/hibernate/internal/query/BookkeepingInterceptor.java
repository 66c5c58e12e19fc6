package io.github.rowsieve.hibernate.internal.query;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.execution.StatementPlan;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicBoolean;
import net.bytebuddy.implementation.bind.annotation.AllArguments;
import net.bytebuddy.implementation.bind.annotation.Argument;
import net.bytebuddy.implementation.bind.annotation.SuperCall;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.jspecify.annotations.Nullable;

/**
 * Stands around the methods of a persister that read for Hibernate's own bookkeeping: the state to
 * compare a detached object with, the values that the database generated for a write just checked,
 * and the class for a proxy. Their own row is not handed out, so it takes no filter.
 */
public final class BookkeepingInterceptor {
  private static final SessionSlot<AtomicBoolean> ANNOUNCED =
      new SessionSlot<>(session -> new AtomicBoolean());

  private BookkeepingInterceptor() {}

  public static Object @Nullable [] getDatabaseSnapshot(
      @Argument(1) SharedSessionContractImplementor session,
      @SuperCall Callable<Object @Nullable []> read)
      throws Exception {
    return announcing(session, read);
  }

  public static EntityMappingType resolveConcreteProxyTypeForId(
      @Argument(1) SharedSessionContractImplementor session,
      @SuperCall Callable<EntityMappingType> read)
      throws Exception {
    return announcing(session, read);
  }

  public static void processInsertGeneratedProperties(
      @AllArguments Object[] arguments, @SuperCall Callable<?> read) throws Exception {
    announcing((SharedSessionContractImplementor) arguments[arguments.length - 1], read);
  }

  public static void processUpdateGeneratedProperties(
      @AllArguments Object[] arguments, @SuperCall Callable<?> read) throws Exception {
    processInsertGeneratedProperties(arguments, read);
  }

  private static <T extends @Nullable Object> T announcing(
      SharedSessionContractImplementor session, Callable<T> read) throws Exception {
    AtomicBoolean announced = ANNOUNCED.in(SessionAccess.of(session));
    announced.setPlain(true);
    try {
      return read.call();
    } finally {
      announced.setPlain(false);
    }
  }

  /**
   * Whether a select is the one that such a method has announced. The method may run none, and call
   * a setter that does, so a query or a load of objects or elements never counts.
   */
  static boolean isAnnounced(SessionAccess session, StatementPlan<?> plan) {
    AtomicBoolean announced = ANNOUNCED.ifUsedIn(session);
    return announced != null
        && announced.getPlain()
        && announced.getAndSet(false)
        && !plan.isQuery()
        && !plan.readsRootEntity()
        && !plan.fetchesCollections();
  }
}
