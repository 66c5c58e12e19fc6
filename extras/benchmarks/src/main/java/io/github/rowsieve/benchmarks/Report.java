package io.github.rowsieve.benchmarks;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.util.ListStatistics;

/** The races' figures as a Markdown table. Errors are JMH's, at 99.9% confidence. */
final class Report {
  private Report() {}

  static void print(Collection<RunResult> runs) {
    System.out.println(
        "\n| Set-up | Work | Rival | RowSieve, us | Rival, us | Ratio | RowSieve, B | Rival, B |");
    System.out.println("|---|---|---|---|---|---|---|---|");
    for (RunResult run : runs.stream().filter(each -> !isSweep(each)).toList()) {
      for (String label : run.getSecondaryResults().keySet()) {
        List<String> parts = List.of(label.split(Scoreboard.SEPARATOR, -1));
        if (parts.size() == 3
            && parts.get(2).equals(Scoreboard.RATIO)
            && !parts.get(1).equals(Race.OWN)) {
          printRow(run, parts.get(0), parts.get(1));
        }
      }
    }
    printStartup(runs);
    runs.stream().filter(Report::isSweep).forEach(SweepReport::print);
  }

  private static boolean isSweep(RunResult run) {
    return run.getParams().getBenchmark().startsWith(SweepBenchmark.class.getName());
  }

  static String setUp(RunResult run) {
    return run.getParams().getParamsKeys().stream()
        .map(run.getParams()::getParam)
        .collect(Collectors.joining(" "));
  }

  private static void printStartup(Collection<RunResult> runs) {
    Map<String, List<Double>> millis =
        runs.stream()
            .filter(
                run -> run.getParams().getBenchmark().startsWith(StartupBenchmark.class.getName()))
            .collect(
                Collectors.groupingBy(
                    run -> run.getParams().getParam("withRowSieve"),
                    Collectors.mapping(
                        run -> run.getPrimaryResult().getScore(), Collectors.toList())));
    List<Double> with = millis.getOrDefault("true", List.of());
    List<Double> without = millis.getOrDefault("false", List.of());
    ListStatistics ratios = new ListStatistics();
    IntStream.range(0, Math.min(with.size(), without.size()))
        .forEach(round -> ratios.addValue(with.get(round) / without.get(round)));
    if (ratios.getN() > 0) {
      System.out.printf(
          Locale.ROOT,
          "| | start-up | without RowSieve | %.0f | %.0f | %.3f +- %.3f | | |%n",
          meanMicros(with),
          meanMicros(without),
          ratios.getMean(),
          ratios.getMeanErrorAt(0.999));
    }
  }

  private static double meanMicros(List<Double> millis) {
    return millis.stream().mapToDouble(each -> each * 1000).average().orElseThrow();
  }

  private static void printRow(RunResult run, String work, String rival) {
    BiFunction<String, String, Result<?>> figure =
        (entrant, unit) ->
            Objects.requireNonNull(
                run.getSecondaryResults().get(Scoreboard.label(work, entrant, unit)));
    Result<?> ratio = figure.apply(rival, Scoreboard.RATIO);
    System.out.printf(
        Locale.ROOT,
        "| %s | %s | %s | %.1f | %.1f | %.3f +- %.3f | %.0f | %.0f |%n",
        setUp(run),
        work,
        rival,
        figure.apply(Race.OWN, Scoreboard.TIME).getScore(),
        figure.apply(rival, Scoreboard.TIME).getScore(),
        ratio.getScore(),
        ratio.getScoreError(),
        figure.apply(Race.OWN, Scoreboard.BYTES).getScore(),
        figure.apply(rival, Scoreboard.BYTES).getScore());
  }
}
