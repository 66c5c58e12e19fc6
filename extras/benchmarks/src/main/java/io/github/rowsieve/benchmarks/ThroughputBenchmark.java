package io.github.rowsieve.benchmarks;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import org.hibernate.SessionFactory;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Eight threads that serve 1,000 users under a link rule, each with a connection of its own. */
@SuppressWarnings("NullAway.Init") // JMH sets the parameters first.
public class ThroughputBenchmark extends Races {
  private static final int THREADS = 8;
  private static final int CALLS_PER_THREAD = 25;

  @Param public Engine database;

  private ExecutorService threads;
  private SessionFactory sharedGuarded;
  private SessionFactory sharedPlain;

  @Setup
  public void prepare() throws SQLException {
    open(database, 200_000, 1000, Units.policy());
    threads = Executors.newFixedThreadPool(THREADS);
    ThreadLocal<Connection> connections = ThreadLocal.withInitial(store.schema::connect);
    sharedGuarded = Units.shared(connections::get, Units.ENTITIES, Units.policy().build());
    sharedPlain = Units.shared(connections::get, Units.ENTITIES, null);
    List<UserAccess> accesses = accesses(Rule.LINK_TABLE.name());
    for (Reading reading : List.of(Reading.POINT_QUERY, Reading.PAGE)) {
      Work allowed = reading.allowed(store, "");
      LongFunction<Object> own =
          id ->
              Units.call(
                  sharedGuarded,
                  session -> {
                    RowSieve.enable(session, accesses.get((int) store.ownerOf(id)));
                    return allowed.on(session, id);
                  });
      add(
          new Race(
                  THREADS * CALLS_PER_THREAD + " times a " + reading.label,
                  store::nextId,
                  together(own))
              .against(
                  "by hand",
                  together(through(sharedPlain, reading.plain(store, Rule.LINK_TABLE.hql))))
              .afterFirstCalls(25));
    }
  }

  private LongFunction<Object> together(LongFunction<Object> call) {
    return first -> {
      List<CompletableFuture<List<Object>>> running = new ArrayList<>();
      for (int thread = 0; thread < THREADS; thread++) {
        long start = first + (long) thread * CALLS_PER_THREAD;
        running.add(
            CompletableFuture.supplyAsync(
                () ->
                    LongStream.range(start, start + CALLS_PER_THREAD)
                        .map(id -> id % store.rows)
                        .mapToObj(call)
                        .toList(),
                threads));
      }
      return running.stream().map(CompletableFuture::join).toList();
    };
  }

  @Override
  public void close() throws SQLException {
    threads.shutdown();
    sharedGuarded.close();
    sharedPlain.close();
    super.close();
  }
}
