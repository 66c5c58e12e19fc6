package io.github.rowsieve.hibernate.query;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A rule with a subquery, on the optional side of a join that no index serves. MySQL 9 gets its
 * semi-join wrong.
 */
class OuterJoinsToLinkRulesTest {
  @Entity(name = "JoinedCrate")
  static class Crate {
    @Id long id;
  }

  @Entity(name = "JoinedPart")
  static class Part {
    @Id long id;
    long crate;
    long site;
    @ElementCollection Set<Long> viewers = new HashSet<>();
  }

  @Entity(name = "JoinedPermit")
  static class Permit {
    @Id long id;
    long site;
    long person;
  }

  @RegisterExtension
  static final Database db =
      new Database(OuterJoinsToLinkRulesTest::seed, Crate.class, Part.class, Permit.class);

  /** Part n is in crate n % 3 and at site n % 2. Person 1 has site 1, and views its parts. */
  private static void seed(EntityManager em) {
    for (long id = 0; id < 6; id++) {
      Part part = new Part();
      part.id = id;
      part.crate = id % 3;
      part.site = id % 2;
      part.viewers.add(id % 2);
      em.persist(part);
    }
    for (long id = 0; id < 3; id++) {
      Crate crate = new Crate();
      crate.id = id;
      Permit permit = new Permit();
      permit.id = id;
      permit.site = id;
      permit.person = id;
      em.persist(crate);
      em.persist(permit);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "viewers = &Me",
        "site = 7 OR viewers = &Me",
        "site IN (SELECT P.site FROM JoinedPermit AS P WHERE P.person = &Me)",
        "T FROM T JOIN JoinedPermit AS P ON P.site = T.site AND P.person = &Me"
      })
  void theJoinMissesForbiddenRows(String rule) {
    db.start(Policy.builder().allow("R", Part.class, rule));
    assertThat(
            db.rows(
                UserAccess.of("R").with("Me", 1L),
                "select allowed c.id, p.id from JoinedCrate c left join JoinedPart p on p.crate = c.id order by 1, 2"))
        .isEqualTo("0:3 1:1 2:5");
  }
}
