package io.github.rowsieve.hibernate.oracle;

import io.github.rowsieve.QueryMode;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.oracle.Entities.Item;
import jakarta.persistence.LockModeType;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.hibernate.Session;
import org.hibernate.SessionFactory;

/**
 * Two transactions on one item. The user has read it. Another then changes it, and commits before
 * the user's next step or while that waits for the lock. If the item has been given away, the step
 * must neither change nor show it. Otherwise it must do what it does with no policy.
 */
final class Interleaving {
  private static final int ITEM = Rows.LINKED_ITEMS;
  private static final String THAT_ITEM = " where num = " + ITEM;

  /** Either order gives the same result, so this only makes the wait for a lock likely. */
  private static final Executor SOON = CompletableFuture.delayedExecutor(30, TimeUnit.MILLISECONDS);

  private final Units units;
  private final Rows rows;
  private final Action action;
  private final boolean givesAway;
  private final boolean overlaps;

  private enum Action {
    UPDATE,
    REMOVE,
    BULK_UPDATE,
    BULK_DELETE,
    LOCKED_FIND,
    LOCKED_QUERY,
    LOCKED_COLUMN
  }

  Interleaving(Units units, Random random) {
    this.units = units;
    this.rows = new Rows(units.mapping, random);
    this.action = Action.values()[random.nextInt(Action.values().length)];
    this.givesAway = random.nextInt(3) > 0;
    this.overlaps = random.nextBoolean();
  }

  /** What went wrong, or null. */
  String difference() {
    List<String> guarded = run(units.guarded(), true);
    List<String> expected = run(units.plain, !givesAway);
    boolean holds =
        givesAway
            ? !guarded.get(0).contains("SECRET") && guarded.get(1).equals(expected.get(1))
            : guarded.equals(expected);
    return holds
        ? null
        : action
            + (givesAway ? " of an item that was given away" : " of a changed item")
            + (overlaps ? " meanwhile" : " before")
            + " gave\n  "
            + guarded
            + " and not\n  "
            + expected;
  }

  /** The step's result, and what is stored afterwards. */
  private List<String> run(SessionFactory factory, boolean acts) {
    rows.store(units);
    String result;
    try (Session user = factory.openSession();
        Session other = units.plain.openSession()) {
      if (factory != units.plain) {
        RowSieve.enable(user, Units.NARROW);
        RowSieve.setMode(user, QueryMode.ALLOWED);
      }
      user.beginTransaction();
      Item item = find(user);
      other.beginTransaction();
      change(find(other));
      other.flush();
      CompletableFuture<Void> commit =
          CompletableFuture.runAsync(
              other.getTransaction()::commit, overlaps ? SOON : Runnable::run);
      try {
        result = acts ? Run.show(act(user, item)) : "";
        user.getTransaction().commit();
      } catch (RuntimeException | AssertionError failure) {
        result = Run.FAILED;
        if (user.getTransaction().isActive()) {
          user.getTransaction().rollback();
        }
      }
      commit.join();
    }
    return List.of(result, Stored.read(units, units.plain, Set.of(), false).toString());
  }

  private Item find(Session session) {
    return session.find(units.entities.itemClass(), units.entities.id(ITEM));
  }

  private void change(Item item) {
    item.setQuantity(7);
    if (givesAway) {
      item.give(2);
      item.setName("SECRET");
    }
  }

  private Object act(Session session, Item item) {
    if (action != Action.UPDATE && action != Action.REMOVE) {
      session.clear();
    }
    // A change that is not committed yet meets a condition on some databases, and not on others.
    String changed = THAT_ITEM + (overlaps ? "" : " and quantity = 7");
    return switch (action) {
      case UPDATE -> {
        item.setName("overwritten");
        yield "";
      }
      case REMOVE -> {
        session.remove(item);
        yield "";
      }
      case BULK_UPDATE ->
          session
              .createMutationQuery("update Item set quantity = quantity + 1" + changed)
              .executeUpdate();
      case BULK_DELETE -> session.createMutationQuery("delete from Item" + changed).executeUpdate();
      case LOCKED_FIND ->
          session
              .find(
                  units.entities.itemClass(),
                  units.entities.id(ITEM),
                  LockModeType.PESSIMISTIC_WRITE)
              .name();
      case LOCKED_QUERY ->
          session
              .createQuery("from Item" + THAT_ITEM, Item.class)
              .setLockMode(LockModeType.PESSIMISTIC_WRITE)
              .list()
              .stream()
              .map(Item::name)
              .toList();
      case LOCKED_COLUMN ->
          session
              .createQuery("select name from Item" + THAT_ITEM, String.class)
              .setLockMode(LockModeType.PESSIMISTIC_WRITE)
              .list();
    };
  }
}
