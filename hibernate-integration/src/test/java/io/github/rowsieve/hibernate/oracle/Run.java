package io.github.rowsieve.hibernate.oracle;

import static java.util.stream.Collectors.joining;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveHints;
import io.github.rowsieve.hibernate.oracle.Entities.Box;
import io.github.rowsieve.hibernate.oracle.Entities.Item;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.query.Query;

/** One sequence of steps on one unit, and what each of them gave. */
final class Run {
  static final String REFUSED = "refused";
  static final String FAILED = "failed";

  final Mapping mapping;
  final Entities entities;
  final Rows rows;
  final List<String> results = new ArrayList<>();
  final Map<Integer, Throwable> failures = new HashMap<>();
  Session session;

  private final SessionFactory factory;

  /** Null on the unit with no policy. */
  private final UserAccess user;

  /** The items that are in the database, and that the user may not see. */
  private final Set<Integer> hidden;

  private boolean mustRefuse;
  private boolean mayRefuse;

  /** One thing that an application does. It gives the same on both units, unless it is refused. */
  record Step(String name, Function<Run, Object> action) {
    @Override
    public String toString() {
      return name;
    }
  }

  Run(Units units, Rows rows, UserAccess user, Set<Integer> hidden) {
    this.mapping = units.mapping;
    this.entities = units.entities;
    this.rows = rows;
    this.user = user;
    this.hidden = hidden;
    this.factory = user == null ? units.plain : units.guarded();
  }

  /**
   * A step that the other run was rightly refused is not taken here, and ends its transaction too.
   */
  Run take(List<Step> steps, Run other) {
    begin();
    for (Step step : steps) {
      boolean skipped = other != null && other.results.get(results.size()).equals(REFUSED);
      results.add(skipped ? rollBack(REFUSED) : take(step));
    }
    session.getTransaction().rollback();
    session.close();
    return this;
  }

  private String take(Step step) {
    mustRefuse = false;
    mayRefuse = false;
    try {
      String result = String.valueOf(step.action().apply(this));
      return mustRefuse ? "wrongly allowed: " + result : result;
    } catch (RuntimeException | AssertionError failure) {
      // Hibernate has assertions that fail with no policy too.

      failures.put(results.size(), failure);
      for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
        if (cause instanceof AccessViolationException) {
          return rollBack(mustRefuse || mayRefuse ? REFUSED : "wrongly refused");
        }
      }
      return rollBack(FAILED);
    }
  }

  private void begin() {
    session = factory.openSession();
    if (user != null) {
      RowSieve.enable(session, user);
    }
    session.beginTransaction();
  }

  private String rollBack(String result) {
    if (session.getTransaction().isActive()) {
      session.getTransaction().rollback();
    }
    session.close();
    begin();
    return result;
  }

  /** Commits, and goes on in the same session or a new one. */
  String commit(boolean keepsSession) {
    if (session.getTransaction().getRollbackOnly()) {
      return rollBack("was doomed");
    }
    session.getTransaction().commit();
    if (keepsSession) {
      session.beginTransaction();
    } else {
      session.close();
      begin();
    }
    return "committed";
  }

  void forget() {
    session.flush();
    session.clear();
  }

  boolean isGuarded() {
    return user != null;
  }

  boolean isNarrow() {
    return Units.NARROW.equals(user);
  }

  boolean hides(int item) {
    return hidden.contains(item);
  }

  /** Whether the option's rule for a field applies to this user and item. */
  boolean guards(Mapping.Option option, int item) {
    return isGuarded() && mapping.has(option) && item >= Rows.FIRST_GUARDED_FIELDS;
  }

  boolean hidesAny(Collection<Integer> items) {
    return items.stream().anyMatch(this::hides);
  }

  void mustBeRefusedIf(boolean condition) {
    mustRefuse |= condition;
  }

  void mayBeRefusedIf(boolean condition) {
    mayRefuse |= condition;
  }

  Item item(int number) {
    mustBeRefusedIf(hides(number));
    return session.find(entities.itemClass(), entities.id(number));
  }

  Box box(int id) {
    return session.find(entities.boxClass(), (long) id);
  }

  Query<Object> allowed(String hql) {
    return session.createQuery(hql, Object.class).setComment(RowSieveHints.ALLOWED);
  }

  /** A forbidden row reads as an absent one. */
  static String show(Object value) {
    if (value instanceof Object[] cells) {
      return Stream.of(cells).map(Run::show).collect(joining(":"));
    } else if (value instanceof Collection<?> several) {
      return several.stream().map(Run::show).toList().toString();
    } else if (value instanceof Box box) {
      return box.note() + box.stocked() + ">" + show(box.reference());
    }
    return value instanceof Item item
        ? (isReadable(item) ? item.describe() + item.secret() : "null")
        : String.valueOf(value);
  }

  static boolean isReadable(Item item) {
    try {
      return item.name() != null;
    } catch (AccessViolationException forbidden) {
      return false;
    }
  }
}
