package io.github.rowsieve.hibernate.load;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.LockModeType;
import org.hibernate.Timeouts;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A {@code find} that skips locked rows does not wait for one in order to judge it. */
class SkipLockedTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);

  @Entity(name = "Job")
  static class Job {
    @Id Long id;
    long owner;
  }

  @RegisterExtension static final Database db = new Database(SkipLockedTest::seed, Job.class);

  private static void seed(EntityManager em) {
    for (long id = 1; id <= 2; id++) {
      Job job = new Job();
      job.id = id;
      job.owner = id;
      em.persist(job);
    }
  }

  private static Job find(long id) {
    return db.call(
        USER, em -> em.find(Job.class, id, LockModeType.PESSIMISTIC_WRITE, Timeouts.SKIP_LOCKED));
  }

  @Test
  void aLockedRowIsNullAndAForbiddenOneThrows() {
    db.start(Policy.builder().allow("R", Job.class, "owner = &Me"));
    db.change(
        other -> {
          other.createQuery("update Job set owner = owner").executeUpdate();
          assertThat(find(1)).isNull();
          denied(() -> find(2)).contains("READ on Job");
        });
    assertThat(find(1)).isNotNull();
  }
}
