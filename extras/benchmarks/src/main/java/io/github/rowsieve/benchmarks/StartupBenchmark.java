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
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Builds the session factory of the {@link GeneratedModel}, once in each new JVM. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 0)
@Measurement(iterations = 1)
@Fork(
    value = 8,
    jvmArgsAppend = {"-Xms1g", "-Xmx1g"})
@SuppressWarnings("NullAway.Init") // JMH calls the set-up first.
public class StartupBenchmark {
  private GeneratedModel model;
  private Connection connection;

  @Setup
  public void prepare() throws SQLException {
    model = new GeneratedModel();
    connection = Engine.H2.connect();
  }

  @Benchmark
  public SessionFactory withRowSieve() {
    return Units.guarded(connection, model.entities, model.policy());
  }

  @Benchmark
  public SessionFactory withoutRowSieve() {
    return Units.plain(connection, model.entities);
  }
}
