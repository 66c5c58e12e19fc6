package io.github.rowsieve.hibernate.oracle;

import static java.util.stream.Collectors.joining;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.oracle.Mapping.Option;
import io.github.rowsieve.hibernate.oracle.Run.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Generated rows and steps, held to two references. For a user with hidden rows, that is Hibernate
 * with no policy on a database that lacks them. For a user whose rule allows every row, it is the
 * same on the whole database.
 */
final class Sequence {
  private static final int LENGTH = 8;

  private final Units units;
  private final Rows rows;
  private final List<Step> steps = new ArrayList<>();
  private final Map<String, Integer> outcomes;

  /** Counts each step's kind of outcome in the map. */
  Sequence(Units units, Random random, Map<String, Integer> outcomes) {
    this.units = units;
    this.outcomes = outcomes;
    this.rows = new Rows(units.mapping, random);
    for (int i = 0; i < LENGTH; i++) {
      int kind = random.nextInt(7);
      List<Step> candidates =
          kind < 3
              ? ReadSteps.candidates(units.mapping, random)
              : kind < 6
                  ? WriteSteps.candidates(units.mapping, random, 100 + i)
                  : BulkSteps.candidates(units.mapping, random, 100 + i);
      List<Step> onFields = FieldSteps.candidates(units.mapping, random, 100 + i);
      if (kind >= 3 && !onFields.isEmpty() && random.nextInt(3) == 0) {
        candidates = onFields;
      }
      steps.add(candidates.get(random.nextInt(candidates.size())));
      if (kind >= 3 && random.nextInt(3) == 0) {
        steps.add(new Step("commit", run -> run.commit(true)));
      }
    }
    steps.add(new Step("commit", run -> run.commit(false)));
  }

  /** The first difference for one of the two users, or null. */
  String difference(UserAccess user) {
    Set<Integer> hidden = user.equals(Units.NARROW) ? rows.hidden() : Set.of();
    rows.store(units);
    Stored before = Stored.read(units, units.plain, hidden, false);
    Run guarded = new Run(units, rows, user, hidden).take(steps, null);
    Stored after = Stored.read(units, units.plain, hidden, false);
    Stored cached =
        units.mapping.has(Option.CACHED)
            ? Stored.read(units, units.guarded(), hidden, false)
            : after;

    rows.storeAsSeen(units, hidden);
    Run plain = new Run(units, rows, null, Set.of()).take(steps, guarded);
    Stored expected = Stored.read(units, units.plain, Set.of(), !hidden.isEmpty());

    boolean comparable = true;
    String context =
        "\n  for user " + user.parameter("Me") + ", hidden " + hidden + ", steps " + steps;
    for (int i = 0; i < steps.size(); i++) {
      String result = guarded.results.get(i);
      if (plain.results.get(i).equals(Run.FAILED)
          && !result.equals(Run.FAILED)
          && !result.startsWith("wrongly")) {
        // Hibernate itself cannot take this step, as with a bulk statement that the guard did not
        // need to run.
        comparable = false;
        outcomes.merge(Run.FAILED, steps.size() - i, Integer::sum);
        break;
      } else if (!result.equals(plain.results.get(i))) {
        return "step "
            + i
            + ", "
            + steps.get(i)
            + ", gave "
            + result
            + " and not "
            + plain.results.get(i)
            + describe(guarded.failures.get(i))
            + context;
      }
      outcomes.merge(
          result.equals(Run.REFUSED) || result.equals(Run.FAILED) ? result : "done",
          1,
          Integer::sum);
    }
    before.hiddenSlots().keySet().retainAll(after.hiddenSlots().keySet());
    return Stream.of(
            compare("hidden rows", after.hidden(), before.hidden()),
            compare("slots of hidden items", after.hiddenSlots(), before.hiddenSlots()),
            compare(
                "visible rows", after.visible(), comparable ? expected.visible() : after.visible()),
            compare("cached rows", cached, after))
        .flatMap(Optional::stream)
        .map(difference -> difference + context)
        .findFirst()
        .orElse(null);
  }

  private static Optional<String> compare(String what, Object actual, Object expected) {
    return actual.equals(expected)
        ? Optional.empty()
        : Optional.of("the " + what + " are\n  " + actual + " and not\n  " + expected);
  }

  /** The root cause, with the calls nearest to it and the guard's own. */
  private static String describe(Throwable failure) {
    if (failure == null || failure.getCause() != null) {
      return failure == null
          ? ""
          : "\n  " + failure.getClass().getSimpleName() + describe(failure.getCause());
    }
    List<StackTraceElement> calls = List.of(failure.getStackTrace());
    return "\n  "
        + failure
        + IntStream.range(0, calls.size())
            .filter(
                i ->
                    i < 3
                        || calls.get(i).getClassName().contains("rowsieve")
                        || (i > 0 && calls.get(i - 1).getClassName().contains("rowsieve")))
            .limit(14)
            .mapToObj(i -> calls.get(i).getFileName() + ":" + calls.get(i).getLineNumber())
            .collect(joining(" ", " at ", ""));
  }
}
