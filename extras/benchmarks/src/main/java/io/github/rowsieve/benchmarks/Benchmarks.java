package io.github.rowsieve.benchmarks;

import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.CommandLineOptionException;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.OptionsBuilder;

/** Runs the benchmarks that this machine is set up for, with JMH's options, and prints a table. */
public final class Benchmarks {
  private Benchmarks() {}

  public static void main(String[] arguments) throws CommandLineOptionException, RunnerException {
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .parent(new CommandLineOptions(arguments))
            .addProfiler(Scoreboard.class)
            .shouldFailOnError(true);
    if (Engine.postgresqlUrl().isEmpty()) {
      System.out.println("No -Dtest.postgresql.url, so only H2 is measured.");
      options
          .param("database", Engine.H2.name())
          .exclude(AccessGroupsBenchmark.class.getSimpleName())
          .exclude(MaskBenchmark.class.getSimpleName())
          .exclude(HierarchyBenchmark.class.getSimpleName());
    }
    if (System.getProperty("test.roles", "").isEmpty()) {
      System.out.println("No -Dtest.roles, so role files are not measured.");
      options.exclude(RoleFileBenchmark.class.getSimpleName());
    }
    Report.print(new Runner(options.build()).run());
  }
}
