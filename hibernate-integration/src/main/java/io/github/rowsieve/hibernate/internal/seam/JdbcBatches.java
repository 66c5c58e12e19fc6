package io.github.rowsieve.hibernate.internal.seam;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.proxy.Forwarding;
import java.lang.reflect.Array;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.sql.Statement;
import java.util.Map;
import java.util.Set;
import org.hibernate.ConnectionReleaseMode;
import org.hibernate.engine.jdbc.batch.spi.Batch;
import org.hibernate.engine.jdbc.batch.spi.BatchKey;
import org.hibernate.engine.jdbc.batch.spi.BatchObserver;
import org.hibernate.engine.jdbc.internal.JdbcCoordinatorImpl;
import org.hibernate.engine.jdbc.spi.JdbcCoordinator;
import org.hibernate.resource.jdbc.ResourceRegistry;
import org.jspecify.annotations.Nullable;

/**
 * Steps in around the JDBC batch that a session is filling. Hibernate runs that batch before any
 * other write, before a commit, and at the end of a call such as {@code insertMultiple}.
 */
public final class JdbcBatches {
  private static final PrivateField CURRENT =
      PrivateField.of(JdbcCoordinatorImpl.class, "currentBatch");

  private JdbcBatches() {}

  public static @Nullable Object current(JdbcCoordinator jdbc) {
    return CURRENT.get(jdbc);
  }

  /**
   * Watches the current batch, and returns what then stands for it.
   *
   * @param before runs before rows go to the database, and does not set the batch off itself. If it
   *     throws, they are dropped.
   * @param after runs once Hibernate has ended the batch
   */
  public static Object watch(JdbcCoordinator jdbc, Runnable before, Runnable after) {
    Batch batch = (Batch) requireNonNull(CURRENT.get(jdbc));
    batch.addObserver(
        new BatchObserver() {
          @Override
          public void batchExplicitlyExecuted() {
            aside(jdbc, before);
          }

          @Override
          public void batchImplicitlyExecuted() {
            aside(jdbc, before);
          }
        });
    Batch watched =
        Forwarding.wrap(
            Batch.class,
            batch,
            Map.of(
                "execute",
                (arguments, original) -> {
                  Object result = original.get();
                  // It is done with, and the checks must not run it again.
                  jdbc.abortBatch();
                  after.run();
                  return result;
                }));
    CURRENT.set(jdbc, watched);
    return watched;
  }

  private static void aside(JdbcCoordinator jdbc, Runnable work) {
    Object batch = CURRENT.get(jdbc);
    boolean done = false;
    CURRENT.set(jdbc, null);
    try {
      work.run();
      done = true;
    } finally {
      CURRENT.set(jdbc, batch);
      if (!done) {
        jdbc.abortBatch();
      }
    }
  }

  /** Runs the current batch, and returns a new one that does some work in place of SQL. */
  public static Object begin(JdbcCoordinator jdbc, Runnable work) {
    jdbc.executeBatch();
    BatchKey key = new BatchKey() {};
    // Hibernate drops the batch when it releases a connection, as it may do while that holds
    // nothing.
    ResourceRegistry resources = jdbc.getLogicalConnection().getResourceRegistry();
    Statement held =
        jdbc.getLogicalConnection().getConnectionHandlingMode().getReleaseMode()
                == ConnectionReleaseMode.AFTER_STATEMENT
            ? emptyStatement()
            : null;
    if (held != null) {
      resources.register(held, false);
    }
    InvocationHandler handler =
        (proxy, method, arguments) -> {
          if (held != null && Set.of("execute", "release").contains(method.getName())) {
            resources.release(held);
          }
          if (method.getName().equals("execute")) {
            CURRENT.set(jdbc, null);
            work.run();
          }
          return method.getName().equals("getKey")
              ? key
              : method.getDeclaringClass() == Object.class ? method.invoke(key, arguments) : null;
        };
    Object batch =
        Proxy.newProxyInstance(Batch.class.getClassLoader(), new Class<?>[] {Batch.class}, handler);
    CURRENT.set(jdbc, batch);
    return batch;
  }

  /** One that can only be closed. */
  private static Statement emptyStatement() {
    Object identity = new Object();
    InvocationHandler handler =
        (proxy, method, arguments) ->
            method.getName().equals("equals")
                ? (Object) (proxy == arguments[0])
                : method.getDeclaringClass() == Object.class
                    ? method.invoke(identity)
                    : method.getReturnType().isPrimitive() && method.getReturnType() != void.class
                        ? Array.get(Array.newInstance(method.getReturnType(), 1), 0)
                        : null;
    return (Statement)
        Proxy.newProxyInstance(
            Batch.class.getClassLoader(), new Class<?>[] {Statement.class}, handler);
  }
}
