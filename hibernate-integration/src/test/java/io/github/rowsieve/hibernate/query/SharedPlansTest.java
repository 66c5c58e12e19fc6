package io.github.rowsieve.hibernate.query;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Threads share a query's plan, while each of them renders it for roles of its own. */
class SharedPlansTest {
  private static final int ROLES = 10;

  @Entity(name = "Leaflet")
  static class Leaflet {
    @Id int id;
  }

  @RegisterExtension static final Database db = new Database(SharedPlansTest::seed, Leaflet.class);

  private static void seed(EntityManager em) {
    for (int id = 0; id <= ROLES; id++) {
      Leaflet leaflet = new Leaflet();
      leaflet.id = id;
      em.persist(leaflet);
    }
  }

  @Test
  void eachUserGetsTheirOwnPage() {
    Policy.Builder policy = Policy.builder();
    IntStream.rangeClosed(0, ROLES)
        .forEach(id -> policy.allow("R" + id, Leaflet.class, "id = " + id));
    db.start(policy);

    IntStream.range(0, 8)
        .mapToObj(
            seed ->
                CompletableFuture.runAsync(
                    () -> page(new Random(seed)), task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);
  }

  private static void page(Random random) {
    for (int round = 0; round < 200; round++) {
      List<Integer> ids =
          IntStream.rangeClosed(0, ROLES)
              .filter(id -> id == 0 || random.nextBoolean())
              .boxed()
              .toList();
      db.run(
          UserAccess.of(ids.stream().map(id -> "R" + id).toList()),
          em -> {
            assertThat(
                    em.createQuery("select id from Leaflet where id = 0", Integer.class)
                        .setMaxResults(5)
                        .getResultList())
                .containsExactly(0);
            assertThat(
                    em.createQuery("select allowed id from Leaflet order by id", Integer.class)
                        .setMaxResults(3)
                        .getResultList())
                .isEqualTo(ids.subList(0, Math.min(3, ids.size())));
          });
    }
  }
}
