package io.github.rowsieve.hibernate.internal.seam;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.proxy.Delegation;
import io.github.rowsieve.hibernate.internal.proxy.Forwarding;
import java.lang.invoke.MethodHandles;
import java.sql.CallableStatement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.hibernate.SessionEventListener;
import org.hibernate.engine.jdbc.internal.JdbcCoordinatorImpl;
import org.hibernate.engine.jdbc.spi.JdbcCoordinator;
import org.hibernate.engine.jdbc.spi.StatementPreparer;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.internal.SessionFactoryImpl;
import org.hibernate.resource.transaction.spi.TransactionCoordinatorBuilder;
import org.jspecify.annotations.Nullable;

/** The places in a session where RowSieve keeps its state, and steps in. */
public final class SessionHooks {
  private static final PrivateField LISTENERS =
      PrivateField.of(
          HibernateVersion.requireClass(
              "org.hibernate.engine.internal.SessionEventListenerManagerImpl"),
          "listeners");
  private static final PrivateField PREPARER =
      PrivateField.of(JdbcCoordinatorImpl.class, "statementPreparer");
  private static final @Nullable PrivateField COORDINATORS =
      HibernateVersion.SINCE_7_4
          ? null
          : PrivateField.of(SessionFactoryImpl.class, "transactionCoordinatorBuilder");
  private static final Delegation<CheckingPreparer> PREPARERS =
      new Delegation<>(MethodHandles.lookup(), CheckingPreparer.class, StatementPreparer.class);

  private SessionHooks() {}

  /** A listener is the one thing that every supported version lets a session hold. */
  public static <L extends SessionEventListener> @Nullable L listener(
      SharedSessionContractImplementor session, Class<L> type) {
    if (LISTENERS.get(session.getEventListenerManager())
        instanceof SessionEventListener[] listeners) {
      for (SessionEventListener listener : listeners) {
        if (type.isInstance(listener)) {
          return type.cast(listener);
        }
      }
    }
    return null;
  }

  /**
   * Tells of new sessions where there is no {@link SessionExtension}. It misses those that share
   * another's connection.
   */
  public static void onOpen(
      SessionFactoryImplementor factory, Consumer<SharedSessionContractImplementor> opened) {
    if (COORDINATORS != null) {
      Forwarding.Replacement build =
          (arguments, original) -> {
            Object coordinator = original.get();
            if (arguments[1] instanceof SharedSessionContractImplementor session) {
              opened.accept(session);
            }
            return coordinator;
          };
      COORDINATORS.set(
          factory,
          Forwarding.wrap(
              TransactionCoordinatorBuilder.class,
              (TransactionCoordinatorBuilder) requireNonNull(COORDINATORS.get(factory)),
              Map.of("buildTransactionCoordinator", build)));
    }
  }

  /**
   * Runs a check before each stored procedure, which has no event. Sessions that share a connection
   * cannot be told apart there, so the checks of all that are open run.
   */
  public static void beforeProcedures(SharedSessionContractImplementor session, Runnable check) {
    JdbcCoordinator jdbc = session.getJdbcCoordinator();
    if (!(jdbc.getStatementPreparer() instanceof CheckingPreparer)) {
      PREPARER.set(jdbc, PREPARERS.create(jdbc.getStatementPreparer()));
    }
    ((CheckingPreparer) jdbc.getStatementPreparer()).add(new Check(session, check));
  }

  private record Check(SharedSessionContractImplementor session, Runnable work) {}

  /** A mapping's own callable SQL is prepared by other methods. */
  abstract static class CheckingPreparer implements StatementPreparer {
    final StatementPreparer target;
    private final List<Check> checks = new ArrayList<>(1);

    CheckingPreparer(StatementPreparer target) {
      this.target = target;
    }

    private void add(Check check) {
      dropClosed();
      checks.add(check);
    }

    private void dropClosed() {
      checks.removeIf(check -> !check.session().isOpenOrWaitingForAutoClose());
    }

    @Override
    public CallableStatement prepareCallableStatement(String sql) {
      dropClosed();
      List.copyOf(checks).forEach(check -> check.work().run());
      return target.prepareCallableStatement(sql);
    }
  }
}
