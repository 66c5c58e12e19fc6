package io.github.rowsieve.hibernate.oracle;

import io.github.rowsieve.hibernate.RowSieveHints;
import io.github.rowsieve.hibernate.oracle.Entities.Item;
import io.github.rowsieve.hibernate.oracle.Mapping.Option;
import io.github.rowsieve.hibernate.oracle.Run.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Generates the steps that write a masked field, a read-only one, and one that may only rise. */
final class FieldSteps {
  private FieldSteps() {}

  static List<Step> candidates(Mapping mapping, Random random, int fresh) {
    // No step removes one of these.
    int item = random.nextBoolean() ? 0 : random.nextInt(Rows.LINKED_ITEMS);
    boolean merges = random.nextBoolean();
    List<Step> steps = new ArrayList<>();
    if (mapping.has(Option.MASK)) {
      Predicate<Run> masked = run -> run.guards(Option.MASK, item);
      steps.add(change("set the secret of", item, merges, masked, it -> it.setSecret("s" + fresh)));
      steps.add(bulk("i.secret = 'bulk', i.duplicate = 'bulk'", item, "", masked));
      steps.add(bulk("i.name = concat('item', coalesce(i.secret, '-'))", item, "", run -> false));
      steps.add(bulk("i.name = 'item of no secret'", item, " and i.secret is null", run -> false));
    }
    if (mapping.has(Option.READ_ONLY)) {
      Predicate<Run> sealed = run -> run.guards(Option.READ_ONLY, item);
      steps.add(change("seal", item, merges, sealed, it -> it.setSeal("s" + fresh)));
      steps.add(bulk("i.seal = 'bulk'", item, "", sealed));
    }
    if (mapping.has(Option.OLD_AND_NEW)) {
      int stages = random.nextInt(3) == 0 ? -1 : 2;
      Predicate<Run> lowers = run -> run.isGuarded() && stages < 0;
      steps.add(
          change(
              "add " + stages + " to the stage of",
              item,
              merges,
              lowers,
              it -> it.advance(stages)));
      steps.add(bulk("i.stage = i.stage + (" + stages + ")", item, "", lowers));
    }
    return steps;
  }

  private static Step change(
      String name, int number, boolean merges, Predicate<Run> isForbidden, Consumer<Item> change) {
    return new Step(
        name + " item " + number + (merges ? " by a merge" : ""),
        run -> {
          run.session.flush();
          Item item = run.item(number);
          run.mustBeRefusedIf(isForbidden.test(run));
          if (merges) {
            item.describe();
            run.forget();
          }
          change.accept(item);
          Item saved = merges ? run.session.merge(item) : item;
          run.session.flush();
          return Run.show(saved);
        });
  }

  private static Step bulk(String set, int number, String and, Predicate<Run> isForbidden) {
    String hql = "update Item i set " + set + " where i.num = " + number + and;
    return new Step(
        hql,
        run -> {
          run.forget();
          if (run.hides(number)) {
            return BulkSteps.execute(
                run, run.session.createMutationQuery(hql).setComment(RowSieveHints.ALLOWED));
          }
          run.mustBeRefusedIf(isForbidden.test(run));
          return BulkSteps.execute(run, run.session.createMutationQuery(hql));
        });
  }
}
