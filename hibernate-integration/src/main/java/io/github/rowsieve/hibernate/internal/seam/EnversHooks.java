package io.github.rowsieve.hibernate.internal.seam;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.hibernate.Transaction;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.engine.spi.TransactionCompletionCallbacks;
import org.hibernate.envers.boot.internal.EnversService;
import org.hibernate.envers.boot.internal.EnversServiceImpl;
import org.hibernate.envers.event.spi.BaseEnversEventListener;
import org.hibernate.envers.internal.entities.mapper.relation.lazy.AbstractDelegateSessionImplementor;
import org.hibernate.envers.internal.synchronization.AuditProcess;
import org.hibernate.envers.internal.synchronization.AuditProcessManager;
import org.hibernate.service.ServiceRegistry;
import org.jspecify.annotations.Nullable;

/**
 * Surrounds all that Envers does to record a change. It loads only where {@link Seam#hasEnvers}.
 */
public final class EnversHooks {
  private static final PrivateField MANAGER =
      PrivateField.of(EnversServiceImpl.class, "auditProcessManager");

  private static final PrivateField WORK = PrivateField.of(AuditProcess.class, "workUnits");

  private EnversHooks() {}

  /** Whether this is one of the listeners with which Envers notes changes during a flush. */
  public static boolean isListener(Object listener) {
    return listener instanceof BaseEnversEventListener;
  }

  /** Whether this is what a past object's proxy has for a session. */
  public static boolean loadsThePast(@Nullable SharedSessionContractImplementor session) {
    return session instanceof AbstractDelegateSessionImplementor;
  }

  /** Passes the work with which Envers writes its tables, at commit, to the caller to run. */
  public static void aroundWrites(ServiceRegistry services, Consumer<Runnable> around) {
    EnversService envers = services.requireService(EnversService.class);
    if (!(envers.getAuditProcessManager() instanceof Manager)) {
      MANAGER.set(envers, new Manager(envers.getAuditProcessManager(), around));
    }
  }

  /** Registers a callback ahead of Envers' own, which then finds its work done. */
  private static final class Manager extends AuditProcessManager {
    private final AuditProcessManager standard;
    private final Consumer<Runnable> around;
    private final Set<Transaction> registered = ConcurrentHashMap.newKeySet();

    Manager(AuditProcessManager standard, Consumer<Runnable> around) {
      super(null);
      this.standard = standard;
      this.around = around;
    }

    @Override
    public AuditProcess get(SharedSessionContractImplementor session) {
      Transaction transaction = session.accessTransaction();
      if (!registered.add(transaction)) {
        return standard.get(session);
      }
      AtomicReference<AuditProcess> process = new AtomicReference<>();
      TransactionCompletionCallbacks callbacks = session.getTransactionCompletionCallbacks();
      callbacks.registerCallback(ending -> write(requireNonNull(process.get()), ending));
      callbacks.registerCallback((success, ended) -> registered.remove(transaction));
      process.set(standard.get(session));
      return requireNonNull(process.get());
    }

    private void write(AuditProcess process, SharedSessionContractImplementor session) {
      if (WORK.get(process) instanceof Collection<?> work
          && !work.isEmpty()
          && session.getTransactionCoordinator().isActive()) {
        // This calls the application's revision listener, which is not Envers' own work.
        process.getCurrentRevisionData(session, false);
      }
      around.accept(() -> process.doBeforeTransactionCompletion(session));
    }
  }
}
