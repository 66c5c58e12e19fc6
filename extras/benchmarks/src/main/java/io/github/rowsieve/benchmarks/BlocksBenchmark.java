package io.github.rowsieve.benchmarks;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;

/**
 * A session that loads 5,000 objects and enters a privileged block for each, against one with 500.
 */
@Warmup(iterations = 3)
@Measurement(iterations = 5)
public class BlocksBenchmark extends Races {
  private static final int MANY = 5000;

  @Setup
  public void prepare() throws SQLException {
    open(Engine.H2, 10 * MANY, 10, Units.policy());
    List<UserAccess> accesses = accesses(Rule.OWN_COLUMN.name());
    Map<String, Function<Supplier<Object>, Object>> blocks =
        Map.of(
            "readPrivileged", RowSieve::readPrivileged, "callPrivileged", RowSieve::callPrivileged);
    blocks.forEach(
        (name, block) ->
            add(
                new Race(
                        name + " for each of 5,000",
                        store::nextId,
                        asOwner(accesses, forEach(MANY, block)))
                    .against("500 objects", asOwner(accesses, forEach(MANY / 10, block)))
                    .against("no block", asOwner(accesses, forEach(MANY, Supplier::get)))));
  }

  /** Each block looks up a row of its own. */
  private static Work forEach(int objects, Function<Supplier<Object>, Object> block) {
    return (session, id) ->
        session
            .createSelectionQuery("select allowed d from Document d", Document.class)
            .setMaxResults(objects)
            .getResultList()
            .stream()
            .allMatch(
                document -> block.apply(() -> session.find(Memo.class, document.partner)) != null);
  }
}
