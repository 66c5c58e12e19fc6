package io.github.rowsieve.benchmarks;

import java.util.stream.Stream;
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
    CommandLineOptions given = new CommandLineOptions(arguments);
    ChainedOptionsBuilder options =
        new OptionsBuilder().parent(given).addProfiler(Scoreboard.class).shouldFailOnError(true);
    if (!given.getParameter("database").hasValue()) {
      options.param(
          "database",
          Stream.of(Engine.values())
              .filter(engine -> !engine.url().isEmpty())
              .map(Engine::name)
              .toArray(String[]::new));
    }
    if (Engine.MARIADB.url().isEmpty()) {
      System.out.println("No -Dtest.mariadb.url, so MariaDB is not measured.");
    }
    if (Engine.POSTGRESQL.url().isEmpty()) {
      System.out.println("No -Dtest.postgresql.url, so PostgreSQL is not measured.");
      options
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
