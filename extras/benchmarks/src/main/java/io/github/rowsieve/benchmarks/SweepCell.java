package io.github.rowsieve.benchmarks;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import jakarta.persistence.PersistenceException;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import org.hibernate.SessionFactory;
import org.openjdk.jmh.infra.Blackhole;

/**
 * One query for one share of the rows, against each hand-written form. A form that is far slower
 * than the best leaves the race, and keeps the time that it had then.
 */
final class SweepCell {
  private static final double FAR_SLOWER = 8;
  private static final double NOTICEABLE_NANOS = 20e6;

  private static final String TIMED_OUT = "timed out";

  final String label;
  private final Race race;
  private final Map<SweepQuery.Form, Double> slow = new EnumMap<>(SweepQuery.Form.class);
  private long calls;

  SweepCell(SweepQuery query, Sites.Share share, SessionFactory guarded, SessionFactory plain) {
    label = query.label + ", " + share.label;
    Work allowed = query.allowed();
    List<UserAccess> accesses =
        LongStream.range(0, 8)
            .mapToObj(call -> UserAccess.of("Clerk").with("Me", share.user(call)))
            .toList();
    LongFunction<Object> own =
        call ->
            Units.call(
                guarded,
                session -> {
                  RowSieve.enable(session, accesses.get((int) (call % 8)));
                  return allowed.on(session, call);
                });
    race = new Race(label, () -> ++calls, own);
    Object expected = own.apply(1);
    Map<SweepQuery.Form, Double> times = new EnumMap<>(SweepQuery.Form.class);
    for (SweepQuery.Form form : SweepQuery.Form.values()) {
      times.put(
          form, screen(untilTimeout(Races.through(plain, query.byHand(form, share))), expected));
    }
    double best = Collections.min(times.values());
    times.forEach(
        (form, nanos) -> {
          if (isSlow(nanos, best)) {
            slow.put(form, nanos);
          } else {
            race.against(
                form.name(), untilTimeout(Races.through(plain, query.byHand(form, share))));
          }
        });
  }

  private static double timeout() {
    return SweepQuery.TIMEOUT_SECONDS * 1e9;
  }

  private static LongFunction<Object> untilTimeout(LongFunction<Object> form) {
    return call -> {
      long start = System.nanoTime();
      try {
        return form.apply(call);
      } catch (PersistenceException failure) {
        if (System.nanoTime() - start < timeout() * 0.9) {
          throw failure;
        }
        return TIMED_OUT;
      }
    };
  }

  /** The best of three times, of which the first also checks the answer. */
  private double screen(LongFunction<Object> form, Object expected) {
    double best = timeout();
    for (int call = 1; call <= 3; call++) {
      long start = System.nanoTime();
      Object answer = form.apply(call);
      if (answer.equals(TIMED_OUT)) {
        break;
      } else if (call == 1 && !answer.equals(expected)) {
        throw new IllegalStateException(label + " gave " + expected + " and " + answer);
      }
      best = Math.min(best, (double) (System.nanoTime() - start));
    }
    return best;
  }

  private static boolean isSlow(double nanos, double best) {
    return nanos > Math.max(NOTICEABLE_NANOS, FAR_SLOWER * best);
  }

  /** RowSieve's time divided by each form's. A form that timed out counts as the timeout. */
  Map<SweepQuery.Form, Double> run(Duration time, Blackhole sink) {
    Map<String, Double> raced = race.run(time, sink);
    Map<SweepQuery.Form, Double> ratios = new EnumMap<>(SweepQuery.Form.class);
    for (SweepQuery.Form form : SweepQuery.Form.values()) {
      Double nanos = slow.get(form);
      ratios.put(
          form, nanos != null ? race.lastNanos() / nanos : requireNonNull(raced.get(form.name())));
    }
    double best = race.lastNanos() / Collections.max(ratios.values());
    ratios.forEach(
        (form, ratio) -> {
          if (isSlow(race.lastNanos() / ratio, best)) {
            slow.put(form, race.lastNanos() / ratio);
            race.drop(form.name());
          }
        });
    return ratios;
  }
}
