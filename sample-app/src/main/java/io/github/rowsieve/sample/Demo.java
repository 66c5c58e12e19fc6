package io.github.rowsieve.sample;

import io.github.rowsieve.sample.practice.Practice;
import jakarta.enterprise.inject.Instance;
import jakarta.enterprise.inject.se.SeContainer;
import jakarta.enterprise.inject.se.SeContainerInitializer;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Runs the practices, each on a fresh copy of the sample data. */
public final class Demo {
  private Demo() {}

  public static void main(String[] arguments) {
    Logger.getLogger("").setLevel(Level.SEVERE);
    run(new PrintStream(System.out, true, StandardCharsets.UTF_8));
  }

  static void run(PrintStream out) {
    try (SeContainer container = SeContainerInitializer.newInstance().initialize()) {
      Instance<Office> offices = container.select(Office.class);
      for (Practice practice :
          container.select(Practice.class).stream()
              .sorted(Comparator.comparing(Practice::title))
              .toList()) {
        Office office = offices.get();
        out.println();
        out.println("=== " + practice.title());
        practice.show(new Narrator(office, out));
        offices.destroy(office);
      }
    }
  }
}
