package io.github.rowsieve.benchmarks;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.openjdk.jmh.infra.Blackhole;

/**
 * Ways to do one piece of work, measured against the first. They take turns of about a millisecond,
 * so that a busy machine slows all alike, and the figure is the median of the rounds' ratios.
 */
final class Race {
  static final String OWN = "RowSieve";
  private static final long TURN_NANOS = 1_000_000;
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  private final String work;
  private final LongSupplier ids;
  private final List<Entrant> entrants = new ArrayList<>();
  private final Random random = new Random(1);
  private Runnable afterTurn = () -> {};
  private Consumer<Runnable> aroundOwnTurn = Runnable::run;
  private int callsPerTurn = 1;
  private double lastNanos;

  private static final class Entrant {
    final String name;
    final LongFunction<Object> call;
    final List<Double> nanos = new ArrayList<>();
    final List<Double> bytes = new ArrayList<>();

    Entrant(String name, LongFunction<Object> call) {
      this.name = name;
      this.call = call;
    }
  }

  Race(String work, LongSupplier ids, LongFunction<Object> rowSieve) {
    this.work = work;
    this.ids = ids;
    entrants.add(new Entrant(OWN, rowSieve));
  }

  Race against(String rival, LongFunction<Object> call) {
    entrants.add(new Entrant(rival, call));
    return this;
  }

  void drop(String rival) {
    entrants.removeIf(entrant -> entrant.name.equals(rival));
  }

  /** Undoes a turn's writes, off the clock. */
  Race cleaningUp(Runnable undo) {
    afterTurn = undo;
    return this;
  }

  /** Surrounds RowSieve's turns, off the clock. */
  Race within(Consumer<Runnable> scope) {
    aroundOwnTurn = scope;
    return this;
  }

  /** Calls RowSieve once for each user, so that its estimates are made before the clock runs. */
  Race afterFirstCalls(int users) {
    for (int i = 0; i < users; i++) {
      Objects.requireNonNull(entrants.get(0).call.apply(ids.getAsLong()));
    }
    return this;
  }

  /** Throws unless all give the same answers, and those are not empty. */
  Race verified() {
    for (int i = 0; i < 3; i++) {
      long id = ids.getAsLong();
      Map<String, Object> answers = new LinkedHashMap<>();
      entrants.forEach(
          entrant -> turn(entrant, () -> answers.put(entrant.name, entrant.call.apply(id))));
      if (new HashSet<>(answers.values()).size() != 1
          || answers.containsValue(List.of())
          || answers.containsValue(null)) {
        throw new IllegalStateException(work + " gave " + answers);
      }
    }
    return this;
  }

  /**
   * Runs rounds for some time, at least one, and puts the figures on the scoreboard. It returns the
   * ratio to each entrant.
   */
  Map<String, Double> run(Duration time, Blackhole sink) {
    List<Entrant> order = new ArrayList<>(entrants);
    long end = System.nanoTime() + time.toNanos();
    do {
      Collections.shuffle(order, random);
      order.forEach(entrant -> turn(entrant, () -> measure(entrant, sink)));
    } while (System.nanoTime() < end);
    Entrant own = entrants.get(0);
    Map<String, Double> ratios = new LinkedHashMap<>();
    for (Entrant entrant : entrants) {
      Scoreboard.post(work, entrant.name, Scoreboard.TIME, median(entrant.nanos.stream()) / 1000);
      Scoreboard.post(work, entrant.name, Scoreboard.BYTES, median(entrant.bytes.stream()));
      double ratio =
          median(
              IntStream.range(0, own.nanos.size())
                  .mapToObj(i -> own.nanos.get(i) / entrant.nanos.get(i)));
      Scoreboard.post(work, entrant.name, Scoreboard.RATIO, ratio);
      ratios.put(entrant.name, ratio);
      if (entrant == own) {
        lastNanos = median(own.nanos.stream());
      }
    }
    callsPerTurn =
        (int)
            Math.max(
                1,
                TURN_NANOS
                    / entrants.stream()
                        .mapToDouble(entrant -> median(entrant.nanos.stream()))
                        .max()
                        .orElseThrow());
    for (Entrant entrant : entrants) {
      entrant.nanos.clear();
      entrant.bytes.clear();
    }
    return ratios;
  }

  /** The time of one of RowSieve's calls in the last run. */
  double lastNanos() {
    return lastNanos;
  }

  private void turn(Entrant entrant, Runnable calls) {
    if (entrant == entrants.get(0)) {
      aroundOwnTurn.accept(calls);
    } else {
      calls.run();
    }
    afterTurn.run();
  }

  private void measure(Entrant entrant, Blackhole sink) {
    long allocated = THREADS.getCurrentThreadAllocatedBytes();
    long start = System.nanoTime();
    for (int i = 0; i < callsPerTurn; i++) {
      sink.consume(entrant.call.apply(ids.getAsLong()));
    }
    entrant.nanos.add((double) (System.nanoTime() - start) / callsPerTurn);
    entrant.bytes.add(
        (double) (THREADS.getCurrentThreadAllocatedBytes() - allocated) / callsPerTurn);
  }

  private static double median(Stream<Double> values) {
    List<Double> sorted = values.sorted().toList();
    return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
  }
}
