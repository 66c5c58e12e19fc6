package io.github.rowsieve.benchmarks;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.openjdk.jmh.results.RunResult;

/** The sweep's figures: each cell against its best form, and the geometric means. */
final class SweepReport {
  private SweepReport() {}

  static void print(RunResult run) {
    Map<String, Map<String, Double>> cells = new TreeMap<>();
    run.getSecondaryResults()
        .keySet()
        .forEach(
            label -> {
              List<String> parts = List.of(label.split(Scoreboard.SEPARATOR, -1));
              if (parts.size() == 3 && parts.get(2).equals(SweepBenchmark.TO_FORM)) {
                cells
                    .computeIfAbsent(parts.get(0), unused -> new TreeMap<>())
                    .put(parts.get(1), median(run, label));
              }
            });
    System.out.printf(
        "%n| Sweep on %s | RowSieve, us | Best form | Ratio |%n|---|---|---|---|%n",
        Report.setUp(run));
    cells.forEach(
        (cell, ratios) -> {
          Map.Entry<String, Double> best =
              Collections.max(ratios.entrySet(), Map.Entry.comparingByValue());
          System.out.printf(
              Locale.ROOT,
              "| %s | %.0f | %s | %.2f |%n",
              cell,
              median(run, Scoreboard.label(cell, Race.OWN, Scoreboard.TIME)),
              best.getKey(),
              best.getValue());
        });
    printMean(
        "the best in each cell",
        cells.values().stream().map(ratios -> Collections.max(ratios.values())));
    for (SweepQuery.Form form : SweepQuery.Form.values()) {
      printMean(
          form.name(),
          cells.values().stream().map(ratios -> requireNonNull(ratios.get(form.name()))));
    }
  }

  private static double median(RunResult run, String label) {
    return requireNonNull(run.getSecondaryResults().get(label)).getStatistics().getPercentile(50);
  }

  private static void printMean(String rival, Stream<Double> ratios) {
    System.out.printf(
        Locale.ROOT,
        "| geometric mean | | %s | %.2f |%n",
        rival,
        Math.exp(ratios.mapToDouble(Math::log).average().orElseThrow()));
  }
}
