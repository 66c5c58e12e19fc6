package io.github.rowsieve.benchmarks;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import org.hibernate.SessionFactory;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/** A benchmark in which each iteration runs some races on one store. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.SECONDS)
@Warmup(iterations = 8)
@Measurement(iterations = 10)
@Fork(
    value = 1,
    jvmArgsAppend = {"-Xms3g", "-Xmx3g", "-XX:+UseParallelGC", "-XX:+AlwaysPreTouch"})
@SuppressWarnings("NullAway.Init") // JMH calls the set-up first.
public abstract class Races {
  private static final Duration ITERATION = Duration.ofMillis(2400);

  Store store;
  SessionFactory guarded;
  SessionFactory plain;
  private final List<Race> races = new ArrayList<>();

  void open(Engine database, int rows, int people, Policy.Builder policy) throws SQLException {
    store = new Store(database, rows, people);
    guarded = Units.guarded(store.connection, Units.ENTITIES, policy.build());
    plain = Units.plain(store.connection, Units.ENTITIES);
  }

  void add(Race race) {
    races.add(race.verified());
  }

  /** Each person's access, made ahead as at sign-in. */
  List<UserAccess> accesses(String... roles) {
    return LongStream.range(0, store.people)
        .mapToObj(me -> UserAccess.of(roles).with("Me", me))
        .toList();
  }

  /** Work on a document, through RowSieve as its owner. */
  LongFunction<Object> asOwner(List<UserAccess> accesses, Work work) {
    return id ->
        Units.call(
            guarded,
            session -> {
              RowSieve.enable(session, accesses.get((int) store.ownerOf(id)));
              return work.on(session, id);
            });
  }

  static LongFunction<Object> through(SessionFactory factory, Work work) {
    return id -> Units.call(factory, session -> work.on(session, id));
  }

  @Benchmark
  public void race(Blackhole sink) {
    races.forEach(race -> race.run(ITERATION.dividedBy(races.size()), sink));
  }

  @TearDown
  public void close() throws SQLException {
    guarded.close();
    plain.close();
    store.close();
  }
}
