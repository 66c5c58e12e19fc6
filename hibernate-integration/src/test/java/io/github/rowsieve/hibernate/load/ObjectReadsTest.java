package io.github.rowsieve.hibernate.load;

import static io.github.rowsieve.hibernate.support.Database.CACHES;
import static io.github.rowsieve.hibernate.support.Database.denied;
import static io.github.rowsieve.hibernate.support.Shop.ADMIN;
import static io.github.rowsieve.hibernate.support.Shop.ANN;
import static io.github.rowsieve.hibernate.support.Shop.BOB;
import static io.github.rowsieve.hibernate.support.Shop.OWN;
import static io.github.rowsieve.hibernate.support.Shop.ownPartners;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Invoice;
import io.github.rowsieve.hibernate.support.Shop.Link;
import io.github.rowsieve.hibernate.support.Shop.Partner;
import io.github.rowsieve.hibernate.support.Shop.Payment;
import io.github.rowsieve.hibernate.support.Shop.Region;
import io.github.rowsieve.hibernate.support.Versions;
import jakarta.persistence.EntityGraph;
import jakarta.persistence.EntityManager;
import jakarta.persistence.LockModeType;
import jakarta.persistence.TypedQuery;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.LazyInitializationException;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.stat.Statistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Reading whole objects, and references to forbidden ones. Ann may not read partner 2. */
class ObjectReadsTest {
  @RegisterExtension static final Database db = Shop.database();

  enum Read {
    FIND,
    FIND_LOCKED,
    FIND_MULTIPLE,
    NATURAL_ID,
    PROXY,
    MERGE,
    REFRESH_PROXY,
    LOCK_PROXY;

    Partner of(EntityManager em, long id) {
      Session session = em.unwrap(Session.class);
      return switch (this) {
        case FIND -> em.find(Partner.class, id);
        case FIND_LOCKED -> em.find(Partner.class, id, LockModeType.PESSIMISTIC_WRITE);
        case FIND_MULTIPLE -> session.findMultiple(Partner.class, List.of(3L, id)).get(1);
        case NATURAL_ID -> Versions.findByNaturalId(session, Partner.class, "P" + id);
        case PROXY -> (Partner) Hibernate.unproxy(em.getReference(Partner.class, id));
        case MERGE -> em.merge(db.call(ADMIN, other -> other.find(Partner.class, id)));
        case REFRESH_PROXY, LOCK_PROXY -> {
          Partner proxy = em.getReference(Partner.class, id);
          if (this == LOCK_PROXY) {
            em.lock(proxy, LockModeType.PESSIMISTIC_WRITE);
          } else {
            em.refresh(proxy);
          }
          yield proxy;
        }
      };
    }
  }

  private static Policy.Builder oneRestrictedField() {
    return Policy.builder()
        .fullRights("Admin")
        .allow("Manager", Partner.class)
        .restrictField("Manager", Partner.class, "creditLimit", OWN);
  }

  @ParameterizedTest
  @EnumSource
  void aPartlyRestrictedRowThrowsInEitherModeAndLeavesNothingBehind(Read read) {
    db.start(oneRestrictedField(), RowSieveSettings.DEFAULT_MODE, "allowed");
    db.run(
        ANN,
        em -> {
          assertThat(read.of(em, 1).getName()).isEqualTo("Alder");
          denied(() -> read.of(em, 2))
              .contains("READ on Partner", "the object is forbidden")
              .doesNotContain("Birch");
          assertThat(em.unwrap(Session.class).getManagedEntities(Partner.class))
              .noneMatch(partner -> Hibernate.isInitialized(partner) && partner.getId() == 2);
        });
  }

  @ParameterizedTest
  @EnumSource
  void aWarmSecondLevelCacheDoesNotHelp(Read read) {
    db.start(oneRestrictedField(), CACHES);
    db.run(BOB, em -> assertThat(em.find(Partner.class, 2L).getName()).isEqualTo("Birch"));
    assertThat(db.factory().getCache().contains(Partner.class, 2L)).isTrue();

    db.run(BOB, em -> em.find(Partner.class, 2L));
    assertThat(
            db.factory().unwrap(SessionFactory.class).getStatistics().getSecondLevelCacheHitCount())
        .isEqualTo(1);

    db.run(ANN, em -> denied(() -> read.of(em, 2)));
  }

  @ParameterizedTest
  @EnumSource
  void neitherDoesThePersistenceContext(Read read) {
    db.start(oneRestrictedField());
    db.run(
        ANN,
        em -> {
          RowSieve.runPrivileged(() -> em.find(Partner.class, 2L));
          denied(() -> read.of(em, 2));
        });
  }

  @Test
  void refreshAndLockSeeThatARowHasMovedOutOfReach() {
    db.start(ownPartners());
    db.run(
        ANN,
        em -> {
          Partner alder = em.find(Partner.class, 1L);
          em.getTransaction().commit();
          db.change("update Partner set manager.id = 2, name = 'Secret' where id = 1");
          em.getTransaction().begin();

          denied(() -> em.lock(alder, LockModeType.PESSIMISTIC_READ));
          denied(() -> em.refresh(alder));
          assertThat(alder.name).isEqualTo("Alder");
        });
  }

  @Test
  void anAbsentRowIsStillNull() {
    db.start(ownPartners());
    db.run(
        ANN,
        em ->
            assertThat(
                    Stream.of(Read.FIND, Read.FIND_MULTIPLE, Read.NATURAL_ID)
                        .map(read -> read.of(em, 99)))
                .containsOnlyNulls());
  }

  @Test
  void aStatelessSessionIsGuarded() {
    db.start(ownPartners());
    db.stateless(
        ANN,
        session -> {
          assertThat(session.get(Partner.class, 1L).name).isEqualTo("Alder");
          assertThat(session.get(Partner.class, 99L)).isNull();
          assertThat(
                  session
                      .createSelectionQuery("select allowed id from Partner order by 1", Long.class)
                      .list())
              .containsExactly(1L, 3L);
          denied(() -> session.get(Partner.class, 2L));
          denied(() -> session.getMultiple(Partner.class, List.of(1L, 2L)));
          assertForbidden(session.get(Payment.class, 2L).payer);
          assertThat(
                  session
                      .createSelectionQuery("from Payment where id = 3", Payment.class)
                      .getSingleResult()
                      .payee
                      .getId())
              .isEqualTo(2);
        });
  }

  @Test
  void theQueryCacheNeverServesOneUsersRowsToAnother() {
    db.start(ownPartners(), CACHES);
    Function<UserAccess, String> cached =
        user ->
            db.call(
                user,
                em ->
                    Database.text(
                        em.createQuery("select allowed p from Partner p order by p.id")
                            .setHint("org.hibernate.cacheable", true)
                            .getResultList()));

    assertThat(Stream.of(ADMIN, ANN, BOB, ANN, ADMIN).map(cached))
        .containsExactly(
            "Alder Birch Cedar Daisy",
            "Alder Cedar",
            "Birch",
            "Alder Cedar",
            "Alder Birch Cedar Daisy");
  }

  @Test
  void theQueryCacheServesAUserAgainUntilARulesTableChanges() {
    Statistics statistics =
        db.start(
                Policy.builder()
                    .allow(
                        "Manager",
                        Partner.class,
                        "P FROM P JOIN Link L ON L.partner = P.Ref AND L.manager = &Me"),
                CACHES)
            .unwrap(SessionFactory.class)
            .getStatistics();
    Supplier<String> names =
        () ->
            db.call(
                ANN,
                em ->
                    Database.text(
                        em.createQuery("select allowed name from Partner order by 1")
                            .setHint("org.hibernate.cacheable", true)
                            .getResultList()));

    assertThat(List.of(names.get(), names.get())).containsOnly("Birch");
    assertThat(statistics.getQueryCacheHitCount()).isEqualTo(1);
    db.run(ANN, em -> em.find(Link.class, 1L).partner = em.getReference(Partner.class, 4L));
    assertThat(names.get()).isEqualTo("Daisy");
    db.stateless(ANN, session -> session.delete(session.get(Link.class, 1L)));
    assertThat(names.get()).isEmpty();
    db.stateless(
        ANN,
        session ->
            session
                .createMutationQuery(
                    "insert into Link (id, manager.id, partner.id) values (2, 1, 1)")
                .executeUpdate());
    assertThat(List.of(names.get(), names.get())).containsOnly("Alder");
    assertThat(statistics.getQueryCacheHitCount()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"FULL", "SHALLOW"})
  void aCachedResultKeepsAFetchedReferenceToAForbiddenRow(String layout) {
    db.start(
        ownPartners(),
        Stream.concat(Stream.of(CACHES), Stream.of("hibernate.cache.query_cache_layout", layout))
            .toArray());

    for (UserAccess user : List.of(ANN, ANN, ADMIN, ADMIN)) {
      db.run(
          user,
          em ->
              assertThat(
                      em.createQuery(
                              "select allowed p from Payment p left join fetch p.payer order by p.id",
                              Payment.class)
                          .setHint("org.hibernate.cacheable", true)
                          .getResultList())
                  .extracting(
                      payment ->
                          payment.payer == null
                              ? "none"
                              : Hibernate.isInitialized(payment.payer)
                                  ? payment.payer.getName()
                                  : payment.payer.getId())
                  .containsExactly("Alder", user.equals(ANN) ? 2L : "Birch", "none"));
    }
    assertThat(db.factory().unwrap(SessionFactory.class).getStatistics().getQueryCacheHitCount())
        .isEqualTo(2);
  }

  @Test
  void aCachedResultDoesNotOutliveAGrantThatTheDatabasesCascadeDeletes() {
    db.change(em -> em.persist(new Shop.Note(1, em.find(Shop.Invoice.class, 40L))));
    db.start(
        Policy.builder().allow("Manager", Partner.class, "id IN (SELECT N.author FROM Note AS N)"),
        CACHES);
    Supplier<String> names =
        () ->
            db.call(
                ANN,
                em ->
                    Database.text(
                        em.createQuery("select allowed name from Partner")
                            .setHint("org.hibernate.cacheable", true)
                            .getResultList()));

    assertThat(names.get()).isEqualTo("Alder");
    db.run(ANN, em -> em.remove(em.find(Shop.Invoice.class, 40L)));
    assertThat(names.get()).isEmpty();
  }

  @Test
  void theCollectionCacheNeverServesOneUsersElementsToAnother() {
    db.start(ownPartners(), CACHES);

    assertThat(
            Stream.of(ANN, ADMIN, BOB, ADMIN)
                .map(user -> db.call(user, em -> em.find(Region.class, 1L).partners.size())))
        .containsExactly(2, 3, 1, 3);
    assertThat(
            db.factory()
                .unwrap(SessionFactory.class)
                .getStatistics()
                .getCollectionStatistics(Region.class.getName() + ".partners")
                .getCacheHitCount())
        .isEqualTo(1);
  }

  enum Owner {
    FIND,
    QUERY,
    LEFT_FETCH,
    GRAPH;

    Payment load(EntityManager em, long id) {
      String hql =
          this == LEFT_FETCH
              ? "select allowed p from Payment p left join fetch p.payer left join fetch p.payee where p.id = ?1"
              : "from Payment p where p.id = ?1";
      TypedQuery<Payment> query = em.createQuery(hql, Payment.class).setParameter(1, id);
      if (this == GRAPH) {
        EntityGraph<Payment> graph = em.createEntityGraph(Payment.class);
        graph.addAttributeNodes("payer", "payee");
        query.setHint("jakarta.persistence.fetchgraph", graph);
      }
      return this == FIND ? em.find(Payment.class, id) : query.getSingleResult();
    }
  }

  private static void assertForbidden(Partner reference) {
    assertThat(reference.getId()).isEqualTo(2);
    assertThat(Hibernate.isInitialized(reference)).isFalse();
    assertThatThrownBy(reference::getName)
        .isInstanceOfAny(AccessViolationException.class, LazyInitializationException.class);
  }

  @ParameterizedTest
  @EnumSource
  void anEagerReferenceKeepsItsIdThrowsWhenReadAndSurvivesSavingItsOwner(Owner owner) {
    for (int batchSize : new int[] {1, 16}) {
      db.start(ownPartners(), "hibernate.default_batch_fetch_size", batchSize);
      db.run(
          ANN,
          em -> {
            assertThat(Hibernate.isInitialized(owner.load(em, 1).payer)).isTrue();
            Payment payment = owner.load(em, 2);
            assertThat(owner.load(em, 2)).as("met again").isSameAs(payment);
            assertThat(owner.load(em, 3).payer).isNull();
            assertForbidden(payment.payer);
            assertForbidden(payment.payee);
            denied(payment.payee::getName);
            payment.amount++;
          });
    }

    assertThat(db.stored("select amount, payer.id, payee.id from Payment where id = 2"))
        .isEqualTo("2:2:2");
  }

  @Test
  void aLazyReferenceDoesTheSameAlsoThroughMerge() {
    db.start(ownPartners());
    Invoice detached =
        db.call(
            ANN,
            em -> {
              Invoice invoice = em.find(Invoice.class, 20L);
              assertForbidden(invoice.partner);
              denied(invoice.partner::getName);
              return invoice;
            });
    detached.total = 71;

    db.run(ANN, em -> em.merge(detached));
    assertThat(db.stored("select total, partner.id from Invoice where id = 20")).isEqualTo("71:2");
  }

  @Test
  void anOwnerLoadsForAUserWithNoRightOnItsReferences() {
    db.start(ownPartners().role("Guest"));

    db.run(UserAccess.of("Guest"), em -> assertForbidden(Owner.FIND.load(em, 2).payee));
    db.run(null, em -> assertForbidden(Owner.QUERY.load(em, 2).payee));
  }

  @Test
  void aPathThatSharesAGraphsJoinIsStillExactUnderAll() {
    db.start(ownPartners());
    db.run(
        ANN,
        em -> {
          EntityGraph<Payment> graph = em.createEntityGraph(Payment.class);
          graph.addAttributeNodes("payee");
          for (String hql :
              List.of(
                  "from Payment p where p.payee.name = 'Birch'",
                  "select p, p.payee.name from Payment p")) {
            denied(
                () ->
                    em.createQuery(hql)
                        .setHint("jakarta.persistence.fetchgraph", graph)
                        .getResultList());
          }
        });
  }

  @Test
  void batchFetchingSkipsForbiddenRowsThatNobodyAskedFor() {
    db.start(ownPartners(), "hibernate.default_batch_fetch_size", 16);
    db.run(
        ANN,
        em -> {
          List<Invoice> invoices =
              em.createQuery("from Invoice where id < 40 order by id", Invoice.class)
                  .getResultList();

          assertThat(invoices.get(0).partner.getName()).isEqualTo("Alder");
          assertThat(Hibernate.isInitialized(invoices.get(2).partner)).isTrue();
          denied(invoices.get(1).partner::getName);
        });
  }
}
