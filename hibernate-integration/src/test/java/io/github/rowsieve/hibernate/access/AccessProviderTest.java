package io.github.rowsieve.hibernate.access;

import static io.github.rowsieve.annotations.Right.UPDATE;
import static io.github.rowsieve.hibernate.RowSieveSettings.ACCESS_PROVIDER;
import static io.github.rowsieve.hibernate.support.Database.denied;
import static io.github.rowsieve.hibernate.support.Shop.ADMIN;
import static io.github.rowsieve.hibernate.support.Shop.ANN;
import static io.github.rowsieve.hibernate.support.Shop.BOB;
import static io.github.rowsieve.hibernate.support.Shop.ownPartners;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.rowsieve.Policy;
import io.github.rowsieve.RuleException;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.AccessProvider;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Invoice;
import io.github.rowsieve.hibernate.support.Shop.Line;
import io.github.rowsieve.hibernate.support.Shop.Partner;
import io.github.rowsieve.hibernate.support.Shop.Region;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.hibernate.SessionFactory;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Access providers and lazy parameters. */
public class AccessProviderTest {
  @RegisterExtension static final Database db = Shop.database();

  private static final String NAMES = "select allowed name from Partner order by id";

  private final AtomicInteger asked = new AtomicInteger();
  private UserAccess signedIn = ANN;

  /** Finds the manager of a partner that only privilege can read. */
  public static class BirchsManager implements AccessProvider {
    @Override
    public UserAccess access(EntityManagerFactory factory) {
      return UserAccess.of("Manager")
          .with("Me", factory.callInTransaction(AccessProviderTest::managerOfBirch));
    }
  }

  private static Object managerOfBirch(EntityManager em) {
    return em.createQuery("select manager.id from Partner where name = 'Birch'").getSingleResult();
  }

  private void start(Policy.Builder policy) {
    AccessProvider provider =
        factory -> {
          asked.incrementAndGet();
          return signedIn;
        };
    db.start(policy, ACCESS_PROVIDER, provider);
  }

  @Test
  void itIsAskedOncePerSessionWhenThatOpens() {
    start(ownPartners());
    db.run(
        null,
        em -> {
          signedIn = BOB;
          assertThat(Database.query(em, NAMES)).isEqualTo("Alder Cedar");
          em.find(Partner.class, 1L).name = "Aspen";
        });
    assertThat(asked).hasValue(1);
    db.factory()
        .unwrap(SessionFactory.class)
        .inStatelessTransaction(
            session -> {
              assertThat(RowSieve.access(session)).contains(BOB);
              signedIn = ANN;
              RowSieve.refreshAccess(session);
              assertThat(session.createQuery(NAMES, String.class).list())
                  .containsExactly("Aspen", "Cedar");
            });
    assertThat(asked).hasValue(3);
  }

  @Test
  void aRefreshThatFailsLeavesNoAccess() {
    start(ownPartners());
    db.run(
        null,
        em -> {
          signedIn = UserAccess.of("Dismissed");
          assertThatThrownBy(() -> RowSieve.refreshAccess(em)).hasMessageContaining("Dismissed");
          denied(() -> Database.query(em, NAMES)).contains("no access is enabled");
        });
  }

  @Test
  void nobodyGetsNothingAndAFailureOpensNoSession() {
    start(ownPartners());
    signedIn = null;
    denied(() -> db.rows(null, NAMES)).contains("no access is enabled");
    signedIn = UserAccess.of("Manger");
    assertThatThrownBy(() -> db.rows(null, NAMES)).hasMessageContaining("Did you mean 'Manager'?");
    assertThat(RowSieve.isPrivileged()).isFalse();
  }

  @Test
  void itIsNamedInASettingAndRunsPrivilegedEvenForSafeMode() {
    for (Object setting : List.of(BirchsManager.class, BirchsManager.class.getName())) {
      db.start(ownPartners(), ACCESS_PROVIDER, setting);
      assertThat(db.rows(null, NAMES)).isEqualTo("Birch");
      assertThat(RowSieve.callInSafeMode(() -> db.rows(null, NAMES))).isEqualTo("Birch");
    }
    for (Object wrong : List.of("no.such.Provider", Object.class, 7)) {
      assertThat(
              Database.cause(
                  catchThrowable(() -> db.start(ownPartners(), ACCESS_PROVIDER, wrong)),
                  IllegalArgumentException.class))
          .hasMessageContaining("must be an AccessProvider");
    }
  }

  @Test
  void refreshingTakesTheNewAnswerAndHidesWhatTheOldOneLoaded() {
    start(ownPartners());
    db.run(
        null,
        em -> {
          Region region = em.find(Region.class, 1L);
          assertThat(region.partners).hasSize(2);
          em.find(Partner.class, 1L).name = "By Ann";
          signedIn = BOB;
          denied(() -> RowSieve.runInSafeMode(() -> RowSieve.refreshAccess(em)))
              .contains("safe mode");
          RowSieve.refreshAccess(em);
          assertThat(region.partners).hasToString("[Birch]");
          assertThat(RowSieve.can(em, Right.READ, Partner.class, 1L)).isFalse();
        });
    assertThat(db.stored("select name from Partner where id = 1")).isEqualTo("By Ann");
  }

  @Test
  void anAccessEnabledByHandWinsAndOutlastsARefresh() {
    start(ownPartners());
    db.run(
        BOB,
        em -> {
          RowSieve.refreshAccess(em);
          assertThat(Database.query(em, NAMES)).isEqualTo("Birch");
        });
  }

  @Test
  void aLazyParameterIsComputedWhenFirstNeededOncePerSessionAndAgainOnRefresh() {
    db.start(ownPartners());
    UserAccess lazy =
        UserAccess.of("Manager")
            .withLazy("Unused", () -> Assertions.fail("not needed"))
            .withLazy(
                "me",
                () -> {
                  asked.incrementAndGet();
                  return db.call(null, AccessProviderTest::managerOfBirch);
                });
    try (EntityManager em = db.factory().createEntityManager()) {
      RowSieve.enable(em, lazy);
      Database.query(em, "from Invoice");
      assertThat(asked).hasValue(0);
      assertThat(Database.query(em, NAMES)).isEqualTo("Birch");
      db.change("update Partner set manager.id = 1 where id = 2");
      assertThat(Database.query(em, "select allowed count(*) from Partner where id = 1"))
          .isEqualTo("0");
      assertThat(asked).hasValue(1);
      RowSieve.refreshAccess(em);
      assertThat(Database.query(em, "select allowed count(*) from Partner where id = 1"))
          .isEqualTo("1");
    }
    assertThat(db.rows(lazy, NAMES)).isEqualTo("Alder Birch Cedar");
    assertThat(asked).hasValue(3);
  }

  @Test
  void whatALazyParameterReadsThroughTheUsersSessionIsNotHandedOut() {
    db.start(ownPartners());
    List<Consumer<EntityManager>> firstUses =
        List.of(
            em -> denied(() -> em.find(Partner.class, 2L)),
            em ->
                assertThat(Database.query(em, "select allowed p from Partner p order by p.id"))
                    .isEqualTo("Alder Cedar"),
            em -> assertThat(em.find(Region.class, 1L).partners).hasSize(2));
    for (Consumer<EntityManager> firstUse : firstUses) {
      db.run(
          null,
          em -> {
            RowSieve.enable(
                em,
                UserAccess.of("Manager")
                    .withLazy(
                        "Me",
                        () -> {
                          assertThat(em.find(Partner.class, 2L).name).isEqualTo("Birch");
                          assertThat(em.find(Region.class, 1L).visited).hasSize(3);
                          return 1L;
                        }));
            firstUse.accept(em);
            assertThat(em.find(Region.class, 1L).visited).hasSize(2);
            denied(() -> em.find(Partner.class, 2L));
          });
    }
  }

  @Test
  void aLazyParameterInAFlushDoesNotMakeThePendingChangesPrivileged() {
    db.start(
        Policy.builder()
            .allow("R", Line.class)
            .allow("R", Line.class, "quantity < &Most", Right.INSERT, UPDATE));
    BiConsumer<Integer, Consumer<EntityManager>> addLine =
        (quantity, inParameter) ->
            db.run(
                null,
                em -> {
                  RowSieve.enable(
                      em,
                      UserAccess.of("R")
                          .withLazy(
                              "Most",
                              () -> {
                                inParameter.accept(em);
                                return 10;
                              }));
                  em.find(Line.class, 100L).quantity = quantity;
                  em.find(Invoice.class, 30L).line(300, quantity);
                });
    denied(() -> addLine.accept(50, em -> Database.query(em, "from Line l join fetch l.invoice")));
    List<Consumer<EntityManager>> writes =
        List.of(EntityManager::flush, em -> em.createQuery("delete from Line").executeUpdate());
    for (Consumer<EntityManager> write : writes) {
      assertThat(
              Database.cause(catchThrowable(() -> addLine.accept(50, write)), RuleException.class))
          .hasMessageContaining("&Most could not be computed")
          .rootCause()
          .hasMessageContaining("may only read");
    }
    assertThat(db.stored("select quantity from Line order by id")).isEqualTo("1 9 5");
    addLine.accept(2, em -> Database.query(em, "from Line l join fetch l.invoice"));
    assertThat(db.stored("select quantity from Line order by id")).isEqualTo("2 9 5 2");
  }

  @Test
  void safeModeCannotGetALazyParameterOfItsOwnRun() {
    db.start(ownPartners());
    UserAccess sly = ADMIN.withLazy("Me", asked::incrementAndGet);
    RowSieve.runInSafeMode(
        () -> {
          denied(() -> RowSieve.filterDefinition(db.factory(), Partner.class, sly));
          denied(() -> RowSieve.runAs(sly, () -> db.rows(null, NAMES)));
        });
    assertThat(asked).hasValue(0);
  }
}
