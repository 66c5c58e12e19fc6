package io.github.rowsieve.benchmarks;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import java.sql.SQLException;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import org.hibernate.SessionFactory;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Ten times the roles, each with a link rule of its own: checking the policy, and a user who holds
 * them all.
 */
@Warmup(iterations = 4)
@Measurement(iterations = 5)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters first.
public class RolesBenchmark extends Races {
  @Param public Engine database;

  @Setup
  public void prepare() throws SQLException {
    open(database, 100_000, 10, policy(50));
    List<UserAccess> many = accesses(names(50));
    List<UserAccess> few = accesses(names(5));
    for (Reading reading : List.of(Reading.PAGE, Reading.AGGREGATE)) {
      Work work = reading.allowed(store, "");
      add(
          new Race(reading.label + ", 50 link roles", store::nextId, asOwner(many, work))
              .against("5 roles", asOwner(few, work))
              .afterFirstCalls(store.people));
    }
    if (database == Engine.H2) {
      SessionFactory replaced = Units.guarded(store.connection, Units.ENTITIES, policy(1).build());
      add(
          new Race("checking 1,000 roles", store::nextId, replacing(replaced, policy(1000).build()))
              .against("100 roles", replacing(replaced, policy(100).build())));
    }
  }

  private static LongFunction<Object> replacing(SessionFactory factory, Policy policy) {
    return unused -> {
      RowSieve.replacePolicy(factory, policy);
      return RowSieve.roles(factory).contains("Role0");
    };
  }

  private static String[] names(int roles) {
    return IntStream.range(0, roles).mapToObj(i -> "Role" + i).toArray(String[]::new);
  }

  /** The rules differ in their text, and all allow the same rows. */
  private static Policy.Builder policy(int roles) {
    Policy.Builder policy = Policy.builder();
    for (int i = 0; i < roles; i++) {
      policy.allow("Role" + i, Document.class, Rule.LINK_TABLE.text + " AND L.id <> " + (-1 - i));
    }
    return policy;
  }
}
