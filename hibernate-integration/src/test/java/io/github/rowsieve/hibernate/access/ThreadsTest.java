package io.github.rowsieve.hibernate.access;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static io.github.rowsieve.hibernate.support.Shop.ADMIN;
import static io.github.rowsieve.hibernate.support.Shop.ANN;
import static io.github.rowsieve.hibernate.support.Shop.BOB;
import static io.github.rowsieve.hibernate.support.Shop.ownPartners;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Partner;
import io.github.rowsieve.hibernate.support.Shop.Region;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Several sessions on a thread, several threads, and handing an access over. */
class ThreadsTest {
  @RegisterExtension static final Database db = Shop.database();

  private static final String NAMES = "select allowed name from Partner order by id";

  @BeforeEach
  void start() {
    db.start(ownPartners());
  }

  @Test
  void twoSessionsOnOneThreadKeepTheirUsersAndShareItsScopes() {
    denied(
        () ->
            db.run(
                ANN,
                ann -> {
                  Region region = ann.find(Region.class, 1L);
                  ann.find(Partner.class, 1L).manager = null;
                  db.run(
                      BOB,
                      bob -> {
                        RowSieve.runPrivileged(
                            () -> {
                              assertThat(region.visited).hasSize(3);
                              bob.find(Partner.class, 4L).name = "By the block";
                            });
                        assertThat(Database.query(bob, NAMES)).isEqualTo("Birch");
                      });
                  assertThat(region.visited).hasSize(2);
                }));
    assertThat(db.stored("select name, manager.id from Partner where id in (1, 4) order by id"))
        .isEqualTo("Alder:1 By the block:null");
  }

  @Test
  void runAsHoldsForNewAndOpenSessionsAndJudgesItsOwnChanges() {
    db.run(
        ANN,
        em -> {
          Region region = em.find(Region.class, 1L);
          em.find(Partner.class, 1L).name = "By Ann";
          RowSieve.runAs(
              BOB,
              () -> {
                assertThat(db.rows(null, NAMES)).isEqualTo("Birch");
                assertThat(RowSieve.access(em)).contains(BOB);
                assertThat(region.partners).hasToString("[Birch]");
                em.find(Partner.class, 2L).name = "By Bob";
              });
          assertThat(region.partners).hasSize(2);
          assertThat(Database.query(em, NAMES)).isEqualTo("By Ann Cedar");
        });
    denied(
        () ->
            db.run(
                ADMIN,
                em -> {
                  Partner alder = em.find(Partner.class, 1L);
                  RowSieve.runAs(BOB, () -> alder.name = "By Bob too");
                }));
    assertThat(db.stored("select name from Partner where id < 3 order by id"))
        .isEqualTo("By Ann By Bob");
  }

  @Test
  void ofPrivilegeAndAccessesTheNearestWins() {
    Supplier<String> names = () -> db.rows(null, NAMES);
    assertThat(RowSieve.callPrivileged(() -> RowSieve.callAs(BOB, names))).isEqualTo("Birch");
    assertThat(RowSieve.callAs(BOB, () -> RowSieve.callPrivileged(names))).contains("Daisy");
    assertThat(RowSieve.callAs(ADMIN, () -> RowSieve.callAs(BOB, names))).isEqualTo("Birch");
    assertThat(RowSieve.callAs(BOB, () -> db.rows(ANN, NAMES))).isEqualTo("Alder Cedar");
    db.run(
        ANN,
        em -> {
          assertThatThrownBy(() -> RowSieve.runAs(UserAccess.of("Nobody's role"), () -> {}))
              .isInstanceOf(IllegalArgumentException.class);
          assertThat(Database.query(em, NAMES)).isEqualTo("Alder Cedar");
        });
  }

  @Test
  void runAsTakesUpAReplacedPolicy() {
    RowSieve.runAs(
        BOB,
        () ->
            db.run(
                null,
                em -> {
                  assertThat(Database.query(em, NAMES)).isEqualTo("Birch");
                  RowSieve.replacePolicy(
                      db.factory(),
                      Policy.builder().allow("Manager", Partner.class, "id = 4").build());
                  assertThat(Database.query(em, NAMES)).isEqualTo("Daisy");
                }));
  }

  @Test
  void aPooledThreadKeepsNothingOfATask() throws Exception {
    ExecutorService pool = Executors.newSingleThreadExecutor();
    try {
      UserAccess handed = db.call(BOB, em -> RowSieve.access(em).orElseThrow());
      Supplier<String> careless =
          () -> {
            String names = db.rows(null, NAMES);
            RowSieve.privileged();
            return names;
          };
      assertThat(pool.submit(() -> RowSieve.callAs(handed, careless)).get()).isEqualTo("Birch");
      pool.submit(() -> RowSieve.runConfined(RowSieve::privileged)).get();
      pool.submit(() -> denied(() -> db.rows(null, NAMES)).contains("no access")).get();
    } finally {
      pool.shutdownNow();
    }
  }

  @Test
  @EnabledForJreRange(minVersion = 21)
  void virtualThreadsInheritNothingAndDoNotMix() throws Exception {
    ExecutorService threads =
        (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    Semaphore connections = new Semaphore(8);
    Callable<String> names =
        () -> {
          connections.acquire();
          try {
            Thread.sleep(1);
            return db.rows(null, NAMES);
          } finally {
            connections.release();
          }
        };
    List<Future<String>> results = new ArrayList<>();
    RowSieve.runPrivileged(
        () -> {
          for (int i = 0; i < 200; i++) {
            UserAccess user = i % 2 == 0 ? ANN : BOB;
            results.add(
                threads.submit(
                    () ->
                        RowSieve.isPrivileged()
                            + " "
                            + RowSieve.callAs(
                                user, () -> Assertions.assertDoesNotThrow(names::call))));
          }
        });
    for (int i = 0; i < results.size(); i++) {
      assertThat(results.get(i).get()).isEqualTo(i % 2 == 0 ? "false Alder Cedar" : "false Birch");
    }
    threads.shutdown();
  }
}
