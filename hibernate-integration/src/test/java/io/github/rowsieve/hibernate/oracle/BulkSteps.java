package io.github.rowsieve.hibernate.oracle;

import io.github.rowsieve.hibernate.RowSieveHints;
import io.github.rowsieve.hibernate.oracle.Mapping.Option;
import io.github.rowsieve.hibernate.oracle.Run.Step;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.criteria.CriteriaBuilder;
import jakarta.persistence.criteria.CriteriaDelete;
import jakarta.persistence.criteria.CriteriaUpdate;
import jakarta.persistence.criteria.Root;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.query.MutationQuery;

/**
 * Generates bulk statements in HQL and Criteria. Each is for the items from a number on that have a
 * least quantity.
 */
final class BulkSteps {
  private final int least;
  private final boolean allowed;

  private BulkSteps(Random random) {
    least = random.nextInt(5);
    allowed = random.nextInt(3) > 0;
  }

  static List<Step> candidates(Mapping mapping, Random random, int fresh) {
    BulkSteps bulk = new BulkSteps(random);
    int first = random.nextInt(Rows.ITEMS);
    int loose = Rows.LINKED_ITEMS;
    return List.of(
        bulk.hql("update Item i set i.quantity = i.quantity + 1", first),
        bulk.hql(
            "update versioned Item i set i.name = concat('item', str(i.quantity)), i.quantity = 2",
            first),
        bulk.hql("update Item i set i.quantity = (select max(o.quantity) from Item o) + 1", first),
        bulk.hql("update Item i set i.quantity = 12 / (i.num + 1 - " + first + ")", first),
        bulk.hql("delete from Item i", loose),
        // Under these three, an upsert is refused.
        mapping.hasPlainTable()
                && Stream.of(Option.MASK, Option.READ_ONLY, Option.OLD_AND_NEW)
                    .noneMatch(mapping::has)
            ? upsert(List.of(first, fresh, 1).get(random.nextInt(3)), fresh, random.nextBoolean())
            : bulk.hql("update Item i set i.quantity = 0", first),
        bulk.step(
            "Criteria update",
            first,
            run -> bulk.update(run, run.entities.itemClass(), first, fresh)),
        bulk.step(
            "Criteria delete", loose, run -> bulk.delete(run, run.entities.itemClass(), loose)),
        new Step(
            "give item 1 away in bulk",
            run -> {
              run.forget();
              run.mustBeRefusedIf(run.isNarrow());
              return execute(
                  run, run.session.createMutationQuery("update Item set own = 3 where num = 1"));
            }));
  }

  private static Step upsert(int number, int fresh, boolean givesAway) {
    // Some of the others are the narrow user's as a member, whoever owns them.
    long owner = givesAway && (number == 1 || number == fresh) ? 3 : 1;
    return new Step(
        "insert item " + number + " or give it to " + owner,
        run -> {
          run.forget();
          run.mustBeRefusedIf(run.hides(number) || (owner == 3 && run.isNarrow()));
          // MySQL cannot return the written rows, so under any rule the statement is refused.
          run.mayBeRefusedIf(run.isGuarded() && Database.is("mysql"));
          execute(
              run,
              run.session
                  .createMutationQuery(
                      "insert into Item (id, num, quantity, code, own, name, version, seal, stage)"
                          + " values (:id, :num, 4, :code, :own, 'upserted', 0, '', 0)"
                          + " on conflict (id) do update set quantity = excluded.quantity, own = excluded.own")
                  .setParameter("id", run.entities.id(number))
                  .setParameter("num", number)
                  .setParameter("code", "c" + number)
                  .setParameter("own", owner));
          return "";
        });
  }

  private Step hql(String start, int first) {
    return step(
        start,
        first,
        run -> {
          // Under ALL, a subquery that meets a hidden row is a violation.
          run.mayBeRefusedIf(!allowed && start.contains("select") && run.isNarrow());
          return run.session
              .createMutationQuery(
                  (run.mapping.has(Option.VERSIONED) ? start : start.replace("versioned ", ""))
                      + " where i.num >= :first and i.quantity >= :least")
              .setParameter("first", first)
              .setParameter("least", least);
        });
  }

  private <T> MutationQuery update(Run run, Class<T> type, int first, int fresh) {
    CriteriaBuilder builder = run.session.getCriteriaBuilder();
    CriteriaUpdate<T> update = builder.createCriteriaUpdate(type);
    Root<T> item = update.from(type);
    update
        .set("quantity", fresh)
        .set("name", "item" + fresh)
        .where(builder.ge(item.get("num"), first), builder.ge(item.get("quantity"), least));
    return run.session.createMutationQuery(update);
  }

  private <T> MutationQuery delete(Run run, Class<T> type, int first) {
    CriteriaBuilder builder = run.session.getCriteriaBuilder();
    CriteriaDelete<T> delete = builder.createCriteriaDelete(type);
    Root<T> item = delete.from(type);
    return run.session.createMutationQuery(
        delete.where(builder.ge(item.get("num"), first), builder.ge(item.get("quantity"), least)));
  }

  private Step step(String name, int first, Function<Run, MutationQuery> statement) {
    return new Step(
        name + " from " + first + " with " + least + (allowed ? " as ALLOWED" : " as ALL"),
        run -> {
          run.forget();
          run.mustBeRefusedIf(
              !allowed
                  && IntStream.range(first, Rows.ITEMS)
                      .anyMatch(item -> run.hides(item) && run.rows.quantity(item) >= least));
          return execute(
              run,
              statement.apply(run).setComment(allowed ? RowSieveHints.ALLOWED : RowSieveHints.ALL));
        });
  }

  static int execute(Run run, MutationQuery statement) {
    int changed = statement.executeUpdate();
    if (run.mapping.has(Option.CACHED)) {
      // Hibernate's cache learns of a bulk statement only now, and the reference has none.
      run.commit(true);
    }
    return changed;
  }
}
