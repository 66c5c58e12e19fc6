package io.github.rowsieve.benchmarks;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieveHints;
import java.sql.SQLException;
import java.util.List;
import java.util.function.LongFunction;
import org.hibernate.query.MutationQuery;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;

/**
 * A bulk update of one user's 10,000 rows among 100,000, against the same with a hand-written
 * WHERE.
 */
@Warmup(iterations = 4)
@Measurement(iterations = 8)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters first.
public class BulkBenchmark extends Races {
  private static final String UPDATE = "update Document d set d.amount = d.amount + 1";

  @Param public Engine database;

  @Setup
  public void prepare() throws SQLException {
    open(database, 100_000, 10, Units.policy());
    List<UserAccess> accesses = accesses(Rule.LINK_TABLE.name());
    String own = " where " + Rule.OWN_COLUMN.hql;
    LongFunction<Object> tenth =
        asOwner(accesses, update(own + " and d.partner < 1000", RowSieveHints.ALL));
    add(
        new Race(
                "bulk update, ALLOWED",
                store::nextId,
                asOwner(accesses, update("", RowSieveHints.ALLOWED)))
            .against("by hand", through(plain, update(" where " + Rule.LINK_TABLE.hql, "")))
            .cleaningUp(store::tidy));
    add(
        new Race(
                "bulk update, ALL",
                store::nextId,
                asOwner(accesses, update(own, RowSieveHints.ALL)))
            .against("by hand", through(plain, update(own + " and " + Rule.LINK_TABLE.hql, "")))
            .against("a tenth of the rows", id -> 10 * (Integer) tenth.apply(id))
            .cleaningUp(store::tidy));
  }

  private Work update(String where, String hint) {
    return (session, id) -> {
      MutationQuery update = session.createMutationQuery(UPDATE + where).setComment(hint);
      if (where.contains(":me")) {
        update.setParameter("me", store.ownerOf(id));
      }
      return update.executeUpdate();
    };
  }
}
