package io.github.rowsieve.hibernate.oracle;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.explain.RowExplanation;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveHints;
import io.github.rowsieve.hibernate.oracle.Entities.Box;
import io.github.rowsieve.hibernate.oracle.Entities.Item;
import io.github.rowsieve.hibernate.oracle.Mapping.Holding;
import io.github.rowsieve.hibernate.oracle.Mapping.Option;
import io.github.rowsieve.hibernate.oracle.Run.Step;
import jakarta.persistence.LockModeType;
import jakarta.persistence.criteria.CriteriaBuilder;
import jakarta.persistence.criteria.CriteriaQuery;
import jakarta.persistence.criteria.Root;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.graph.RootGraph;

/** Generates the steps that read, ask, and open scopes. */
final class ReadSteps {
  private ReadSteps() {}

  static List<Step> candidates(Mapping mapping, Random random) {
    int item = random.nextInt(Rows.ITEMS);
    int box = random.nextInt(Rows.BOXES);
    int least = random.nextInt(4);
    List<String> queries = queries(mapping, least);
    String hql = queries.get(random.nextInt(queries.size()));
    Right right = List.of(Right.READ, Right.UPDATE, Right.DELETE).get(random.nextInt(3));
    boolean keepsSession = random.nextBoolean();
    return List.of(
        new Step("find " + item, run -> Run.show(run.item(item))),
        new Step(
            "find and lock " + item,
            run -> {
              run.forget();
              run.mustBeRefusedIf(run.hides(item));
              Item found =
                  run.session.find(
                      run.entities.itemClass(),
                      run.entities.id(item),
                      LockModeType.PESSIMISTIC_WRITE);
              if (run.session.getTransaction().getRollbackOnly()) {
                throw new IllegalStateException(
                    "The database cannot take this lock, and Hibernate gives null.");
              }
              return Run.show(found);
            }),
        new Step(
            "find 0, 1 and " + item,
            run -> {
              run.session.flush();
              run.mustBeRefusedIf(run.hides(item));
              return Run.show(
                  run.session.findMultiple(
                      run.entities.itemClass(),
                      Stream.of(0, 1, item).distinct().map(run.entities::id).toList()));
            }),
        new Step("allowed " + hql, run -> Run.show(run.allowed(hql).list())),
        new Step(
            "allowed and cached " + hql,
            run -> Run.show(run.allowed(hql).setCacheable(!hql.contains("fetch")).list())),
        new Step(
            "allowed page of " + hql,
            run ->
                Run.show(
                    run.allowed(hql)
                        .setFirstResult(hql.contains("fetch") ? 0 : 1)
                        .setMaxResults(3)
                        .list())),
        new Step(
            "all " + hql,
            run -> {
              run.mayBeRefusedIf(run.isNarrow());
              return Run.show(run.session.createQuery(hql, Object.class).list());
            }),
        new Step("criteria " + least, run -> criteria(run, least)),
        new Step("look into " + box, run -> contents(run, run.box(box))),
        new Step("look into " + box + " by a graph", run -> byGraph(run, box)),
        new Step(
            "look into all",
            run -> {
              run.forget();
              return run.allowed("from Box order by id").list().stream()
                  .map(each -> contents(run, (Box) each))
                  .toList();
            }),
        new Step("count in " + box, run -> sizes(run, box)),
        new Step("can " + right + " " + item, run -> can(run, right, item)),
        new Step("can save " + least, run -> canSave(run, least)),
        new Step(
            "read all in a block, then " + box,
            run -> {
              run.forget();
              inBlock(
                  box,
                  () ->
                      run.session.createQuery("from Item", Item.class).list().stream()
                          .map(Item::describe)
                          .toList());
              return contents(run, run.box(box));
            }),
        new Step("read " + box + " around a block", run -> aroundBlock(run, box)),
        new Step(
            "flush",
            run -> {
              run.session.flush();
              return "";
            }),
        new Step(
            "clear",
            run -> {
              run.forget();
              return "";
            }),
        new Step("commit", run -> run.commit(keepsSession)));
  }

  private static List<String> queries(Mapping mapping, int least) {
    List<String> queries =
        new ArrayList<>(
            List.of(
                "select i from Item i where i.quantity >= " + least + " order by i.num",
                "select count(*), sum(i.quantity), max(i.name) from Item i where i.quantity >= "
                    + least,
                "select i.num, m from Item i left join i.members m order by 1, 2",
                "select b.id, s.num, i.name from Box b join b.slots s join s.item i order by 1, 2",
                "select i.name from Item i where i.quantity = (select max(o.quantity) from Item o) order by 1",
                "select b.id, i.name from Box b left join Item i on i.quantity = b.id order by 1, 2",
                "select b from Box b order by b.id"));
    queries.addAll(
        List.of(
            "select b.id, size(b.held) from Box b order by 1",
            "select b.id from Box b where b.held is empty order by 1",
            "select b.id, count(*) from Box b join b.held h group by b.id order by 1"));
    if (mapping.has(Option.MASK)) {
      queries.add("select i.num, i.secret from Item i order by i.secret desc nulls last, i.num");
      queries.add("select count(i.secret), max(i.secret), count(distinct i.secret) from Item i");
      queries.add(
          "select i.num from Item i where i.secret is null or i.secret = 'secret0' order by 1");
      queries.add(
          "select i.num, o.num from Item i join Item o on o.secret >= i.secret order by 1, 2");
      queries.add(
          "select b.id, i.secret from Box b join b.slots s join s.item i order by 1, s.num");
    }
    if (mapping.holding() != Holding.MANY_TO_ANY) {
      queries.add(
          "select b.id, "
              + (mapping.holdsKeys() ? "key(h)" : "h")
              + ".name from Box b left join b.held h order by 1, 2");
      queries.add("select b from Box b left join fetch b.held order by b.id");
    }
    if (mapping.has(Option.FORMULAS)) {
      queries.add("select b.id, b.stocked from Box b where b.stocked > 1 order by 1");
      queries.add("select s.num, s.quantity from Stock s where s.num < 99 order by 1");
    }
    if (mapping.referencePath() != null) {
      queries.add(
          "select b.id, r.name from Box b left join b."
              + mapping.referencePath()
              + " r order by 1");
      queries.add(
          "select b from Box b left join fetch b." + mapping.referencePath() + " order by b.id");
    }
    if (mapping.inheritance() != Mapping.Inheritance.NONE) {
      queries.add("select s.name, s.extra from Special s order by 1");
      queries.add("select i.name from Item i where type(i) = Special order by 1");
    }
    return queries;
  }

  private static String criteria(Run run, int least) {
    CriteriaBuilder builder = run.session.getCriteriaBuilder();
    CriteriaQuery<Object> query = builder.createQuery();
    Root<? extends Item> item = query.from(run.entities.itemClass());
    query
        .select(item.get("name"))
        .where(builder.ge(item.get("quantity"), least), builder.notEqual(item.get("num"), 1))
        .orderBy(builder.asc(item.get("num")));
    return Run.show(run.session.createQuery(query).setComment(RowSieveHints.ALLOWED).list());
  }

  static String contents(Run run, Box box) {
    if (box == null) {
      return "no box";
    }
    Stream<String> held = box.held().stream().map(Run::show);
    return Run.show(box)
        + (run.mapping.isOrdered() ? held : held.sorted()).toList()
        + box.slots().stream()
            .filter(slot -> Run.isReadable(slot.item()))
            .map(slot -> slot.number() + Run.show(slot.item()))
            .sorted()
            .toList();
  }

  private static String byGraph(Run run, int id) {
    run.forget();
    RootGraph<? extends Box> graph = run.session.createEntityGraph(run.entities.boxClass());
    graph.addSubgraph("slots").addAttributeNodes("item");
    Box box = run.session.find(graph, (long) id);
    return box == null ? "no box" : contents(run, box) + slotsLessHidden(run, box, id);
  }

  private static String sizes(Run run, int id) {
    run.forget();
    Box box = run.box(id);
    return box == null
        ? "no box"
        : (box.holding() instanceof Collection<?> held
                ? Hibernate.size(held)
                : box.holding() instanceof PersistentCollection<?> map
                    ? map.getSize()
                    : box.held().size())
            + " "
            + slotsLessHidden(run, box, id);
  }

  /** A slot is open, whatever it refers to. */
  private static long slotsLessHidden(Run run, Box box, int id) {
    return box.slots().size() - run.rows.slotsOf(id).stream().filter(run::hides).count();
  }

  /** The box is loaded first, so its references are no longer the user's to be kept from. */
  private static String aroundBlock(Run run, int id) {
    run.forget();
    Box box = run.box(id);
    if (box == null) {
      return "no box";
    }
    int all = inBlock(id, () -> box.held().size());
    // An array that is loaded stays as it is in a block.
    long hidden =
        run.mapping.holding() == Holding.ARRAY
            ? 0
            : run.rows.heldBy(id).stream().filter(run::hides).count();
    String result = (all - hidden) + " " + box.held().size();
    run.forget();
    return result;
  }

  /** After a first read-only block, a session follows only what is loaded from then on. */
  private static <T> T inBlock(int variant, Supplier<T> block) {
    if (variant % 2 == 0) {
      return RowSieve.callPrivileged(block);
    }
    RowSieve.readPrivileged(() -> true);
    return RowSieve.readPrivileged(block);
  }

  private static Object can(Run run, Right right, int item) {
    run.session.flush();
    Object id = run.entities.id(item);
    if (!run.isGuarded()) {
      boolean found =
          run.session
                  .createQuery("select count(*) from Item where num = " + item, Long.class)
                  .getSingleResult()
              > 0;
      return List.of(found, found);
    }
    return List.of(
        RowSieve.can(run.session, right, run.entities.itemClass(), id),
        RowSieve.explain(run.session, right, run.entities.itemClass(), id).verdict()
            == RowExplanation.Verdict.ALLOWED);
  }

  /** Whether a new item, and item 1 as changed, could be saved for an owner. */
  private static Object canSave(Run run, int choice) {
    run.session.flush();
    if (!run.isGuarded()) {
      return List.of(true, true);
    }
    List<Boolean> right = new ArrayList<>();
    for (int number : List.of(50 + choice / 2, 1)) {
      Item item = run.entities.newItem(number);
      item.setName("new");
      item.advance(99);
      item.give(choice % 2 == 0 ? 1 : 3);
      right.add(
          RowSieve.can(run.session, number == 1 ? Right.UPDATE : Right.INSERT, item)
              == (choice % 2 == 0 || !run.isNarrow()));
    }
    return right;
  }
}
