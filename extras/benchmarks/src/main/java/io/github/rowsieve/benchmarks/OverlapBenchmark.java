package io.github.rowsieve.benchmarks;

import io.github.rowsieve.UserAccess;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/**
 * Three overlapping roles with a link table each, against the OR of EXISTS that one would write.
 */
@SuppressWarnings("NullAway.Init") // JMH sets the parameters first.
public class OverlapBenchmark extends Races {
  @Param public Engine database;

  @Param({"100000", "1000000"})
  public int rows;

  @Setup
  public void prepare() throws SQLException {
    open(database, rows, 100, Units.policy());
    List<UserAccess> accesses = accesses(Rule.LINK_TABLE.name(), "Deputy", "Auditor");
    String anyLink =
        Stream.of("ManagerLink", "DeputyLink", "AuditorLink")
            .map(Rule::linkHql)
            .collect(Collectors.joining(" or ", "(", ")"));
    for (Reading reading : List.of(Reading.PAGE, Reading.AGGREGATE)) {
      add(
          new Race(
                  reading.label + ", three roles",
                  store::nextId,
                  asOwner(accesses, reading.allowed(store, "")))
              .against("by hand", through(plain, reading.plain(store, anyLink)))
              .afterFirstCalls(store.people));
    }
  }
}
