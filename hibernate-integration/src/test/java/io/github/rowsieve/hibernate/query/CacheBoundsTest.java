package io.github.rowsieve.hibernate.query;

import static io.github.rowsieve.hibernate.support.Shop.ownPartners;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Partner;
import jakarta.persistence.EntityManagerFactory;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Nothing that RowSieve keeps grows with the number of users or of sets of roles. */
class CacheBoundsTest {
  @RegisterExtension static final Database db = Shop.database();
  private static final int ROLES = 14;
  private static final String QUERY = "select allowed name from Partner where id = 1";

  private static long alive(List<? extends Reference<?>> references) {
    System.gc();
    return references.stream().filter(reference -> reference.get() != null).count();
  }

  @Test
  void noUserIsKept() {
    db.start(ownPartners());
    List<WeakReference<Object>> users = new ArrayList<>();

    for (int i = 0; i < 500; i++) {
      BigInteger id = BigInteger.valueOf(1000 + i);
      users.add(new WeakReference<>(id));
      db.rows(UserAccess.of("Manager").with("Me", id), QUERY);
    }

    assertThat(alive(users)).isLessThan(3);
    assertThat(Set.copyOf(db.sql())).hasSize(1);
  }

  @Test
  void oldSetsOfRolesAreDropped() {
    Policy.Builder policy = Policy.builder();
    IntStream.range(0, ROLES)
        .forEach(i -> policy.allow("Role" + i, Partner.class, "creditLimit = " + i));
    EntityManagerFactory factory = db.start(policy);
    List<WeakReference<Object>> sets = new ArrayList<>();

    for (int bits = 1; bits < 1 << ROLES; bits++) {
      UserAccess access = holding(bits);
      sets.add(new WeakReference<>(access.roles()));
      assertThat(RowSieve.filterDefinition(factory, Partner.class, access)).isPresent();
    }

    assertThat(alive(sets)).isLessThan(sets.size() * 2L / 3);
    assertThat(alive(sets.subList(0, 1000))).isLessThan(500);
  }

  @Test
  void oldStatementsOfOneQueryAreDropped() {
    Policy.Builder policy = Policy.builder();
    IntStream.range(0, ROLES)
        .forEach(i -> policy.allow("Role" + i, Partner.class, "creditLimit = " + i));
    db.start(policy);
    List<WeakReference<Object>> statements = new ArrayList<>();

    for (int bits = 1; bits <= 1500; bits++) {
      db.rows(holding(bits), QUERY);
      statements.add(new WeakReference<>(db.sql().get(0)));
    }

    // RowSieve keeps 256, and the driver may keep as many.
    assertThat(alive(statements)).isBetween(1L, 600L);
  }

  @Test
  void theStatementsOfAllQueriesShareOneBound() {
    Policy.Builder policy =
        Policy.builder().allow("Listed", Partner.class, "creditLimit IN (&Limits)");
    IntStream.range(0, ROLES)
        .forEach(i -> policy.allow("Role" + i, Partner.class, "creditLimit = " + i));
    db.start(policy);
    List<Integer> limits = IntStream.range(0, 1000).boxed().toList();
    List<WeakReference<String>> statements = new ArrayList<>();
    for (int query = 0; query < 8; query++) {
      String hql = QUERY + query;
      for (int bits = 1; bits <= 50; bits++) {
        List<String> roles = new ArrayList<>(holding(bits).roles());
        roles.add("Listed");
        // An explanation renders the statement, and leaves it in no driver's cache.
        db.run(
            UserAccess.of(roles).with("Limits", limits),
            em ->
                statements.add(
                    new WeakReference<>(RowSieve.explain(em, em.createQuery(hql)).sql().get(0))));
      }
    }

    // No query comes near its own limit of 256.
    assertThat(alive(statements)).isBetween(50L, statements.size() / 2L);
  }

  private static UserAccess holding(int bits) {
    return UserAccess.of(
        IntStream.range(0, ROLES)
            .filter(i -> (bits >> i & 1) == 1)
            .mapToObj(i -> "Role" + i)
            .toList());
  }
}
