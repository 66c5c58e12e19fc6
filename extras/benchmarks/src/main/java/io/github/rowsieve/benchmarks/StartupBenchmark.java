package io.github.rowsieve.benchmarks;

import java.sql.Connection;
import java.sql.SQLException;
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
import org.openjdk.jmh.annotations.Warmup;

/**
 * Builds the session factory of the {@link GeneratedModel}, once in each new JVM. The two sides
 * take turns.
 */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 0)
@Measurement(iterations = 1)
@Fork(
    value = 1,
    jvmArgsAppend = {"-Xms1g", "-Xmx1g"})
@SuppressWarnings("NullAway.Init") // JMH calls the set-up first.
public class StartupBenchmark {
  @Param({"1", "2", "3", "4", "5", "6", "7", "8", "9", "10"})
  public int round;

  @Param({"true", "false"})
  public boolean withRowSieve;

  private GeneratedModel model;
  private Connection connection;

  @Setup
  public void prepare() throws SQLException {
    model = new GeneratedModel();
    connection = Engine.H2.connect();
  }

  @Benchmark
  public SessionFactory start() {
    return withRowSieve
        ? Units.guarded(connection, model.entities, model.policy())
        : Units.plain(connection, model.entities);
  }
}
