package io.github.rowsieve.benchmarks;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.profile.InternalProfiler;
import org.openjdk.jmh.results.AggregationPolicy;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.ScalarResult;

/** Hands an iteration's own figures to JMH, which works out their means and errors. */
public final class Scoreboard implements InternalProfiler {
  static final String TIME = "us";
  static final String BYTES = "B";
  static final String RATIO = "ratio";
  static final String SEPARATOR = " / ";

  private static final List<ScalarResult> POSTED = new ArrayList<>();

  static synchronized void post(String work, String entrant, String unit, double value) {
    POSTED.add(new ScalarResult(label(work, entrant, unit), value, unit, AggregationPolicy.AVG));
  }

  static String label(String work, String entrant, String unit) {
    return String.join(SEPARATOR, work, entrant, unit);
  }

  private static synchronized List<ScalarResult> take() {
    List<ScalarResult> taken = List.copyOf(POSTED);
    POSTED.clear();
    return taken;
  }

  @Override
  public String getDescription() {
    return "The figures of each race";
  }

  @Override
  public void beforeIteration(BenchmarkParams benchmark, IterationParams iteration) {}

  @Override
  public Collection<ScalarResult> afterIteration(
      BenchmarkParams benchmark, IterationParams iteration, IterationResult result) {
    return take();
  }
}
