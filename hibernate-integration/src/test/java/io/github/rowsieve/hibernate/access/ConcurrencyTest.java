package io.github.rowsieve.hibernate.access;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.QueryMode;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Versions;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.NaturalIdCache;
import org.hibernate.stat.Statistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Eight threads act for 200 users on two factories that share one database, with every cache on.
 */
class ConcurrencyTest {
  private static final int USERS = 200;
  private static final int THREADS = 8;
  private static final int STEPS = 300;
  private static final long GIVEN_UP = -1;

  @Entity(name = "Board")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  static class Board {
    @Id Long id;

    @OneToMany(mappedBy = "board")
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    Set<Card> cards = new HashSet<>();
  }

  /** Card n and card n + 200 start as user n's. */
  @Entity(name = "Card")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  @NaturalIdCache
  static class Card {
    @Id Long id;
    @NaturalId String code;
    long owner;
    long editor;

    @ManyToOne(fetch = FetchType.LAZY)
    Board board;
  }

  @RegisterExtension
  static final Database db = new Database(ConcurrencyTest::seed, Board.class, Card.class);

  private static void seed(EntityManager em) {
    Board board = new Board();
    board.id = 1L;
    em.persist(board);
    for (long id = 0; id < 2 * USERS; id++) {
      Card card = new Card();
      card.id = id;
      card.code = "C" + id;
      card.owner = id % USERS;
      card.editor = card.owner;
      card.board = board;
      em.persist(card);
    }
  }

  @Test
  void noUserSeesOrChangesAnothersRow() throws Exception {
    Policy.Builder policy =
        Policy.builder()
            .fullRights("Admin")
            .allow("User", Card.class, "owner = &Me", Shop.EVERYTHING);
    List<EntityManagerFactory> factories =
        List.of(db.start(policy, Database.CACHES), db.start(policy, Database.CACHES));
    ExecutorService threads = Executors.newFixedThreadPool(THREADS);
    try {
      List<Callable<Object>> work =
          IntStream.range(0, THREADS)
              .mapToObj(seed -> Executors.callable(() -> act(new Random(seed), factories)))
              .toList();
      for (Future<Object> done : threads.invokeAll(work)) {
        done.get();
      }
    } finally {
      threads.shutdownNow();
    }

    assertThat(
            db.stored(
                "select count(*) from Card where editor = mod(id, 200) and owner in (editor, -1)"))
        .isEqualTo("400");
    assertThat(db.stored("select count(*) from Card where owner = -1")).isNotEqualTo("0");
    for (EntityManagerFactory factory : factories) {
      Statistics statistics = factory.unwrap(SessionFactory.class).getStatistics();
      assertThat(
              List.of(
                  statistics.getSecondLevelCacheHitCount(),
                  statistics.getNaturalIdCacheHitCount(),
                  statistics.getQueryCachePutCount()))
          .doesNotContain(0L);
    }
  }

  private static void act(Random random, List<EntityManagerFactory> factories) {
    for (int step = 0; step < STEPS; step++) {
      long me = random.nextInt(USERS);
      long other = (me + 1 + random.nextInt(USERS - 1)) % USERS;
      int action = random.nextInt(10);
      try (EntityManager em = factories.get(random.nextInt(2)).createEntityManager()) {
        RowSieve.enable(em, action < 2 ? Shop.ADMIN : UserAccess.of("User").with("Me", me));
        em.getTransaction().begin();
        try {
          perform(action, em.unwrap(Session.class), me, other);
          if (!em.getTransaction().getRollbackOnly()) {
            em.getTransaction().commit();
          }
        } finally {
          if (em.getTransaction().isActive()) {
            em.getTransaction().rollback();
          }
        }
      }
    }
  }

  private static void perform(int action, Session session, long me, long other) {
    switch (action) {
      // An administrator fills the caches with everyone's rows, and takes a card away.
      case 0 -> assertThat(session.find(Board.class, 1L).cards).hasSize(2 * USERS);
      case 1 -> session.find(Card.class, me + USERS).owner = GIVEN_UP;
      case 2 -> assertOwn(session.find(Board.class, 1L).cards, me);
      case 3, 4 ->
          assertOwn(
              session
                  .createQuery("select allowed c from Card c", Card.class)
                  .setCacheable(true)
                  .list(),
              me);
      case 5 -> denied(() -> session.find(Card.class, other));
      case 6 -> {
        assertOwn(List.of(Versions.findByNaturalId(session, Card.class, "C" + me)), me);
        denied(() -> Versions.findByNaturalId(session, Card.class, "C" + other));
      }
      case 7 ->
          denied(
              () -> {
                RowSieve.callPrivileged(() -> session.find(Card.class, other)).editor = me;
                session.flush();
              });
      case 8 ->
          denied(
              () -> {
                session.find(Card.class, me).owner = other;
                session.flush();
              });
      default -> {
        RowSieve.setMode(session, QueryMode.ALLOWED);
        assertThat(
                session
                    .createMutationQuery("update Card set editor = :me where id in (:me, :other)")
                    .setParameter("me", me)
                    .setParameter("other", other)
                    .executeUpdate())
            .isEqualTo(1);
      }
    }
  }

  private static void assertOwn(Collection<Card> cards, long me) {
    assertThat(cards).extracting(card -> card.id).contains(me).isSubsetOf(me, me + USERS);
    assertThat(cards).extracting(card -> card.owner).containsOnly(me);
  }
}
