package io.github.rowsieve.benchmarks;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.IntStream;
import org.hibernate.Session;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** What RowSieve costs where it has nothing to decide, and what many roles cost. */
@SuppressWarnings("NullAway.Init") // JMH sets the parameters first.
public class OverheadBenchmark extends Races {
  private static final int ROLES = 50;
  private static final int ROLES_ON_DOCUMENTS = 5;
  private static final String WITHOUT = "without RowSieve";

  @Param public Engine database;

  @Setup
  public void prepare() throws SQLException {
    Policy.Builder policy = Units.policy();
    String[] roles = IntStream.range(0, ROLES).mapToObj(i -> "Role" + i).toArray(String[]::new);
    for (int i = 0; i < ROLES; i++) {
      policy.allow(roles[i], Link.Auditor.class, "partner = " + i);
      if (i < ROLES_ON_DOCUMENTS) {
        policy.allow(
            roles[i], Document.class, "owner = &Me" + (i == 0 ? "" : " AND amount < " + i * 100));
      }
    }
    open(database, 100_000, 100, policy);
    List<UserAccess> oneRole = accesses(roles[0]);
    Work pointQuery = Reading.POINT_QUERY.allowed(store, "");
    add(
        new Race("point query, 50 roles", store::nextId, asOwner(accesses(roles), pointQuery))
            .against("one role", asOwner(oneRole, pointQuery)));
    addUnprotected("unprotected point query", oneRole, OverheadBenchmark::readMemo);
    addUnprotected("unprotected update", oneRole, OverheadBenchmark::changeMemo);
    for (Reading reading : List.of(Reading.POINT_QUERY, Reading.PAGE)) {
      Work work = reading.plain(store, "");
      add(
          new Race("privileged " + reading.label, store::nextId, asOwner(oneRole, work))
              .within(RowSieve::runPrivileged)
              .against(WITHOUT, through(plain, work)));
    }
    addScope(oneRole, 0);
    addScope(oneRole, 100);
  }

  private void addUnprotected(String label, List<UserAccess> accesses, Work work) {
    add(
        new Race(label, store::nextId, asOwner(accesses, work))
            .against(WITHOUT, through(plain, work)));
  }

  /** Entering and leaving compares each managed object with its snapshot, as a flush does. */
  private void addScope(List<UserAccess> accesses, int managed) {
    Work load =
        (session, id) ->
            managed == 0
                ? 0
                : session
                    .createSelectionQuery(
                        "select allowed d from Document d where d.owner = :me", Document.class)
                    .setParameter("me", store.ownerOf(id))
                    .setMaxResults(managed)
                    .getResultList()
                    .size();
    Work withScope =
        (session, id) -> {
          Object loaded = load.on(session, id);
          return RowSieve.callPrivileged(() -> loaded);
        };
    add(
        new Race(
                "empty privileged block, " + managed + " objects in the session",
                store::nextId,
                asOwner(accesses, withScope))
            .against("no block", asOwner(accesses, load)));
  }

  private static Object readMemo(Session session, long id) {
    return session
        .createSelectionQuery("from Memo where id = :id", Memo.class)
        .setParameter("id", id % Store.PARTNERS)
        .getSingleResult()
        .id;
  }

  private static Object changeMemo(Session session, long id) {
    Memo memo = session.find(Memo.class, id % Store.PARTNERS);
    memo.amount++;
    return memo.id;
  }
}
