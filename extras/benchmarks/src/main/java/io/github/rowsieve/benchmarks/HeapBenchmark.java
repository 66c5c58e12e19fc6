package io.github.rowsieve.benchmarks;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import java.lang.management.ManagementFactory;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.hibernate.SessionFactory;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The live heap while ever new users, and then ever new sets of roles, each run a query. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.SECONDS)
@Warmup(iterations = 0)
@Measurement(iterations = 1)
@Fork(value = 1, jvmArgsAppend = "-Xmx256m")
public class HeapBenchmark {
  static final String UNIT = "MB";
  private static final int ROLES = 16;

  @Benchmark
  public void grow() throws SQLException {
    Policy.Builder policy = Units.policy();
    for (int i = 0; i < ROLES; i++) {
      policy.allow("Role" + i, Document.class, "owner = &Me AND amount = " + i);
    }
    try (Store store = new Store(Engine.H2, 1000, 100);
        SessionFactory factory = Units.guarded(store.connection, Units.ENTITIES, policy.build())) {
      Work query = Reading.POINT_QUERY.allowed(store, "");
      Consumer<UserAccess> signIn =
          access ->
              RowSieve.callAs(access, () -> Units.call(factory, session -> query.on(session, 1)));
      watch(
          "users",
          List.of(1000, 10_000, 100_000),
          user -> signIn.accept(UserAccess.of("Role0").with("Me", user)));
      watch(
          "role sets",
          List.of(1000, 5000, 10_000, 30_000),
          set -> signIn.accept(UserAccess.of(rolesOf(set)).with("Me", 1)));
    }
  }

  private static List<String> rolesOf(int bits) {
    return IntStream.range(0, ROLES)
        .filter(i -> (bits >> i & 1) == 1)
        .mapToObj(i -> "Role" + i)
        .toList();
  }

  private static void watch(String what, List<Integer> marks, IntConsumer step) {
    for (int i = 1; i <= Collections.max(marks); i++) {
      step.accept(i);
      if (marks.contains(i)) {
        System.gc();
        Scoreboard.post(
            what,
            "%6d".formatted(i),
            UNIT,
            ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 1e6);
      }
    }
  }
}
