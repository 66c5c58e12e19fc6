package io.github.rowsieve.benchmarks;

import io.github.rowsieve.Policy;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.hibernate.SessionFactory;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/** A link rule in several kinds of query, for users who see few rows and many. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.SECONDS)
@Warmup(iterations = 2)
@Measurement(iterations = 5)
@Fork(
    value = 1,
    jvmArgsAppend = {"-Xms3g", "-Xmx3g", "-XX:+UseParallelGC", "-XX:+AlwaysPreTouch"})
@SuppressWarnings("NullAway.Init") // JMH calls the set-up first.
public class SweepBenchmark {
  /** Ends the label of RowSieve's ratio to one form, whether that was raced or not. */
  static final String TO_FORM = "sweep";

  private static final Duration CELL = Duration.ofMillis(250);

  @Param public Engine database;

  @Param("200000")
  public int rows;

  private Schema schema;
  private SessionFactory guarded;
  private SessionFactory plain;
  private final List<SweepCell> cells = new ArrayList<>();
  private final List<SweepCell> quick = new ArrayList<>();

  @Setup
  public void prepare() throws SQLException {
    schema = new Schema(database);
    Sites.create(schema, rows);
    guarded =
        Units.guarded(
            schema.connection,
            Sites.ENTITIES,
            Policy.builder().allow("Clerk", Sites.Delivery.class, Sites.RULE).build());
    plain = Units.plain(schema.connection, Sites.ENTITIES);
    for (SweepQuery query : SweepQuery.values()) {
      for (Sites.Share share : Sites.Share.values()) {
        if (share != Sites.Share.OLDEST || query == SweepQuery.PAGE_BY_ID) {
          SweepCell cell = new SweepCell(query, share, guarded, plain);
          cells.add(cell);
          if (share == Sites.Share.TINY) {
            quick.add(cell);
          }
        }
      }
    }
  }

  @Benchmark
  public void sweep(Blackhole sink) {
    // Only the quick cells make calls enough for the JVM to compile their code.
    quick.forEach(cell -> cell.run(Duration.ofSeconds(3), sink));
    quick.clear();
    for (SweepCell cell : cells) {
      cell.run(CELL, sink)
          .forEach((form, ratio) -> Scoreboard.post(cell.label, form.name(), TO_FORM, ratio));
    }
  }

  @TearDown
  public void close() throws SQLException {
    guarded.close();
    plain.close();
    schema.close();
  }
}
