package io.github.rowsieve.sample;

import static java.util.stream.Collectors.joining;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.UserAccess;
import jakarta.persistence.EntityManager;
import java.io.PrintStream;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** Runs the steps of one practice and prints what each user sees, or is refused, and the SQL. */
public final class Narrator {
  private final Office office;
  private final PrintStream out;
  private final Set<String> shownSql = new HashSet<>();

  Narrator(Office office, PrintStream out) {
    this.office = office;
    this.out = out;
  }

  public UserAccess signIn(long user, String role) {
    return office.signIn(user, role);
  }

  public void rule(String subject, String text) {
    out.println("  " + subject + ":");
    out.print(text.indent(6));
  }

  /** Shows a query's rows. */
  public void list(String who, UserAccess access, String hql) {
    attempt(
        who + ": " + hql,
        access,
        session ->
            session
                .createQuery(hql, Object[].class)
                .getResultStream()
                .map(row -> Stream.of(row).map(String::valueOf).collect(joining(" ")))
                .collect(joining(", ")));
  }

  /** Shows an action's result. A statement that was shown before is not repeated. */
  public void attempt(String what, UserAccess access, Function<EntityManager, String> action) {
    out.println("  " + what);
    try {
      out.println("    => " + office.call(access, action));
    } catch (AccessViolationException refusal) {
      out.println("    => " + refusal.getMessage());
    }
    office.lastSql().stream().filter(shownSql::add).forEach(sql -> out.println("    SQL: " + sql));
  }

  /** Shows the rows of a query that depends on what the user may read. */
  public void list(String who, UserAccess access, Function<EntityManager, String> hql) {
    list(who, access, office.call(access, hql));
  }

  public void administer(String what, Consumer<EntityManager> change) {
    office.administer(change);
    out.println("  The administrator " + what);
  }
}
