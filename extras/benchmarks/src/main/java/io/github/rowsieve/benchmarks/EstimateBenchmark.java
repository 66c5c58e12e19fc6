package io.github.rowsieve.benchmarks;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import java.sql.SQLException;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;

/** A user's first page under a link rule, which makes the estimates, against a later one. */
@Warmup(iterations = 3)
@Measurement(iterations = 5)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters first.
public class EstimateBenchmark extends Races {
  @Param public Engine database;

  private long visits;

  @Setup
  public void prepare() throws SQLException {
    // The second parameter changes no row. A new value of it makes a new user.
    String rule = Rule.LINK_TABLE.text + " AND L.person <> &Visit";
    open(database, 200_000, 20, Policy.builder().allow("Visitor", Document.class, rule));
    add(
        new Race("first page", store::nextId, id -> page(id, - ++visits))
            .against("a later page", id -> page(id, -1)));
  }

  private Object page(long id, long visit) {
    return Units.call(
        guarded,
        session -> {
          RowSieve.enable(
              session, UserAccess.of("Visitor").with("Me", store.ownerOf(id)).with("Visit", visit));
          return Reading.PAGE.allowed(store, "").on(session, id);
        });
  }
}
