package io.github.rowsieve.benchmarks;

import io.github.rowsieve.UserAccess;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.function.LongFunction;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Reads under one rule, against each rival; and mode ALL against mode ALLOWED. */
@SuppressWarnings("NullAway.Init") // JMH sets the parameters first.
public class ReadBenchmark extends Races {
  @Param public Engine database;

  @Param({"100000", "1000000"})
  public int rows;

  @Param public Rule rule;

  private @Nullable SessionFactory rowSecurity;

  @Setup
  public void prepare() throws SQLException {
    open(database, rows, 100, Units.policy());
    if (database == Engine.POSTGRESQL) {
      rowSecurity = Units.plain(store.underRowSecurity(rule), Units.ENTITIES);
    }
    List<UserAccess> accesses = accesses(rule.name());
    addRivals("find", asOwner(accesses, Reading.FIND), Reading.POINT_QUERY, Reading.FIND);
    for (Reading reading : Reading.values()) {
      addRivals(
          reading.label,
          asOwner(accesses, reading.allowed(store, "")),
          reading,
          reading.plain(store, ""));
      String nothingForbidden = reading == Reading.POINT_QUERY ? "" : "d.owner = :me";
      add(
          new Race(
                  reading.label + " under ALL",
                  store::nextId,
                  asOwner(accesses, reading.plain(store, nothingForbidden)))
              .against("ALLOWED", asOwner(accesses, reading.allowed(store, nothingForbidden)))
              .afterFirstCalls(store.people));
    }
  }

  private void addRivals(String work, LongFunction<Object> rowSieve, Reading byHand, Work bare) {
    Race race =
        new Race(work, store::nextId, rowSieve)
            .against("by hand", through(plain, byHand.plain(store, rule.hql)))
            .against(
                "@Filter", through(plain, (session, id) -> bare.on(withFilter(session, id), id)));
    if (rowSecurity != null) {
      race.against(
          "row security",
          through(rowSecurity, (session, id) -> bare.on(withSetting(session, id), id)));
    }
    add(race.afterFirstCalls(store.people));
  }

  private Session withFilter(Session session, long id) {
    session.enableFilter(rule.name()).setParameter("me", store.ownerOf(id));
    return session;
  }

  /** A pooled connection must be told in each transaction whom it serves. */
  private Session withSetting(Session session, long id) {
    session.doWork(
        connection -> {
          try (PreparedStatement set =
              connection.prepareStatement("select set_config('benchmark.me', ?, true)")) {
            set.setString(1, String.valueOf(store.ownerOf(id)));
            set.execute();
          }
        });
    return session;
  }
}
