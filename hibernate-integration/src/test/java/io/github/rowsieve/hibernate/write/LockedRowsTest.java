package io.github.rowsieve.hibernate.write;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static io.github.rowsieve.hibernate.support.Database.whileAnotherCommits;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.Index;
import jakarta.persistence.LockModeType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Table;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.annotations.OnDelete;
import org.hibernate.annotations.OnDeleteAction;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The check and the write see the same row, whatever another transaction does in between. */
class LockedRowsTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);

  private static final String OWN = "owner = &Me";
  private static final String OWN_OR_MEMBER = "owner = &Me OR members = &Me";
  private static final int ROWS = 6;

  @Entity(name = "Deed")
  @Table(indexes = @Index(columnList = "owner"))
  static class Deed {
    @Id Long id;
    long owner;
    String title;
    int count;
    @ElementCollection Set<Long> members = new HashSet<>();
  }

  @Entity(name = "Rider")
  static class Rider {
    @Id Long id;
    long owner;

    @ManyToOne
    @OnDelete(action = OnDeleteAction.CASCADE)
    Deed deed;
  }

  @RegisterExtension
  static final Database db = new Database(LockedRowsTest::seed, Deed.class, Rider.class);

  /** The user owns the odd ones. */
  private static void seed(EntityManager em) {
    for (long id = 1; id <= ROWS; id++) {
      Deed deed = new Deed();
      deed.id = id;
      deed.owner = 2 - id % 2;
      deed.title = "plain";
      em.persist(deed);
    }
  }

  private static void start(String rule) {
    db.start(
        Policy.builder()
            .allow("R", Deed.class, rule, Shop.EVERYTHING)
            .allow("R", Rider.class, OWN, Shop.EVERYTHING));
  }

  static Stream<Arguments> stepsOnARowThatIsGivenAway() {
    Map<String, BiFunction<EntityManager, Deed, Object>> steps =
        Map.of(
            "update",
                (em, deed) -> {
                  deed.title = "overwritten";
                  em.flush();
                  return "";
                },
            "remove",
                (em, deed) -> {
                  em.remove(deed);
                  em.flush();
                  return "";
                },
            "find with a lock",
                (em, deed) -> {
                  em.clear();
                  return em.find(Deed.class, 1L, LockModeType.PESSIMISTIC_WRITE).title;
                },
            "refresh with a lock",
                (em, deed) -> {
                  em.refresh(deed, LockModeType.PESSIMISTIC_WRITE);
                  return deed.title;
                },
            "bulk update",
                (em, deed) ->
                    em.createQuery("update Deed set title = 'overwritten' where id = 1")
                        .executeUpdate(),
            "bulk delete",
                (em, deed) -> em.createQuery("delete from Deed where id = 1").executeUpdate(),
            "query that locks afterwards",
                (em, deed) -> {
                  em.clear();
                  return em.createQuery("select distinct d from Deed d where id = 1", Deed.class)
                      .setLockMode(LockModeType.PESSIMISTIC_WRITE)
                      .getSingleResult()
                      .title;
                });
    return new TreeMap<>(steps)
        .entrySet().stream()
            .flatMap(
                step ->
                    Stream.of(OWN, OWN_OR_MEMBER)
                        .map(rule -> Arguments.of(Named.of(step.getKey(), step.getValue()), rule)));
  }

  @ParameterizedTest
  @MethodSource
  void stepsOnARowThatIsGivenAway(BiFunction<EntityManager, Deed, Object> step, String rule) {
    start(rule);

    denied(
        () ->
            db.run(
                USER,
                em -> {
                  Deed deed = em.find(Deed.class, 1L);
                  whileAnotherCommits(
                      "update Deed set owner = 2, title = 'secret' where id = 1",
                      () -> step.apply(em, deed));
                }));

    assertThat(db.stored("select owner, title from Deed where id = 1")).isEqualTo("2:secret");
  }

  @ParameterizedTest
  @ValueSource(strings = {OWN, OWN_OR_MEMBER})
  void aLockedPageUnderAllowedGoesOnToTheNextRow(String rule) {
    start(rule);

    Object page =
        db.call(
            USER,
            em ->
                whileAnotherCommits(
                    "update Deed set owner = 2, title = 'secret' where id = 1",
                    () ->
                        em.createQuery("select allowed id from Deed order by id")
                            .setMaxResults(2)
                            .setLockMode(LockModeType.PESSIMISTIC_WRITE)
                            .getResultList()));

    assertThat(page).isEqualTo(List.of(3L, 5L));
  }

  @Test
  void aMemberWhoHasBeenTakenOffCannotWrite() {
    db.change(em -> em.find(Deed.class, 2L).members.add(1L));
    start(OWN_OR_MEMBER);

    denied(
        () ->
            db.run(
                USER,
                em -> {
                  Deed deed = em.find(Deed.class, 2L);
                  db.change(other -> other.find(Deed.class, 2L).members.clear());
                  deed.title = "overwritten";
                }));

    assertThat(db.stored("select title from Deed where id = 2")).isEqualTo("plain");
  }

  @ParameterizedTest
  @ValueSource(strings = {OWN, OWN_OR_MEMBER})
  void aBulkUpdateSeesWhatWasCommittedSinceTheTransactionsFirstRead(String rule) {
    start(rule);

    int changed =
        db.call(
            USER,
            em -> {
              em.find(Deed.class, 1L);
              db.change("update Deed set owner = 1, count = 7 where id in (2, 3)");
              return em.createQuery("update Deed set count = 8 where count = 7").executeUpdate();
            });

    assertThat(changed).isEqualTo(2);
  }

  @Test
  void aHiddenChildThatArrivesMeanwhileStopsTheDeletion() {
    assumeFalse(Database.is("h2"), "H2 does not lock the row that a new one refers to");
    start(OWN);

    denied(
            () ->
                db.run(
                    USER,
                    em -> {
                      em.remove(em.find(Deed.class, 1L));
                      whileAnotherCommits(
                          "insert into Rider (id, owner, deed_id) values (1, 2, 1)",
                          () -> {
                            em.flush();
                            return "";
                          });
                    }))
        .contains("@OnDelete");

    assertThat(db.stored("select count(*) from Rider")).isEqualTo("1");
  }

  @ParameterizedTest
  @ValueSource(strings = {OWN, OWN_OR_MEMBER})
  void onlyTheTargetRowsAreLocked(String rule) {
    start(rule);

    db.run(
        USER,
        em -> {
          Stream.of(5L, 1L, 3L).forEach(id -> em.find(Deed.class, id).count++);
          em.flush();
          for (long id = 1; id <= ROWS; id++) {
            assertThat(isLocked(id)).as("row %d", id).isEqualTo(id % 2 == 1);
          }
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {OWN, OWN_OR_MEMBER})
  void twoUsersWhoUpdateTheirOwnRowsInBulkDoNotDeadlock(String rule) {
    start(rule);

    together(
        user ->
            db.run(
                UserAccess.of("R").with("Me", user),
                em ->
                    em.createQuery("update Deed set count = count + 1 where owner = :me")
                        .setParameter("me", user)
                        .executeUpdate()));

    assertThat(db.stored("select distinct count from Deed")).isEqualTo("25");
  }

  @ParameterizedTest
  @ValueSource(strings = {OWN, OWN_OR_MEMBER})
  void twoFlushesOfTheSameRowsInOppositeOrdersDoNotDeadlock(String rule) {
    start(rule);

    together(
        thread ->
            db.run(
                USER,
                em -> {
                  String title = UUID.randomUUID().toString();
                  (thread == 1 ? Stream.of(1L, 3L, 5L) : Stream.of(5L, 3L, 1L))
                      .forEach(id -> em.find(Deed.class, id).title = title);
                }));

    assertThat(db.stored("select count(distinct title) from Deed where owner = 1")).isEqualTo("1");
  }

  /** Runs the work 25 times on each of the threads 1 and 2. */
  private static void together(Consumer<Long> work) {
    Stream.of(1L, 2L)
        .map(
            number ->
                CompletableFuture.runAsync(
                    () -> IntStream.range(0, 25).forEach(round -> work.accept(number)),
                    task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);
  }

  private static boolean isLocked(long id) {
    try (Connection other = Database.connect();
        Statement statement = other.createStatement()) {
      statement.execute("select id from Deed where id = " + id + " for update nowait");
      return false;
    } catch (SQLException busy) {
      return true;
    }
  }
}
