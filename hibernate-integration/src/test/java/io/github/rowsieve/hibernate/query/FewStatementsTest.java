package io.github.rowsieve.hibernate.query;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Cacheable;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.StatelessSession;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.Fetch;
import org.hibernate.annotations.FetchMode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Hibernate's ways to save statements work under rules too. */
class FewStatementsTest {
  private static final int SHELVES = 30;
  private static final String OWN = "owner = &Me";
  private static final String BY_LINK =
      "owner IN (SELECT L.owner FROM Librarian AS L WHERE L.id = &Me)";
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);
  private static final UserAccess ALL = UserAccess.of("All");

  @Entity(name = "Shelf")
  static class Shelf {
    @Id Long id;
    long owner = 1;

    @OneToMany(mappedBy = "shelf")
    @Fetch(FetchMode.SUBSELECT)
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    Set<Book> books = new HashSet<>();
  }

  @Entity(name = "Book")
  @Cacheable
  static class Book {
    @Id Long id;
    long owner;
    @Version Integer version;

    @ManyToOne(fetch = FetchType.LAZY)
    Shelf shelf;
  }

  @Entity(name = "Librarian")
  static class Librarian {
    @Id Long id = 1L;
    long owner = 1;
  }

  @RegisterExtension
  static final Database db =
      new Database(FewStatementsTest::seed, Shelf.class, Book.class, Librarian.class);

  /** Each shelf has two books. One of each is hidden, but for the first shelf. */
  private static void seed(EntityManager em) {
    em.persist(new Librarian());
    for (long id = 0; id < SHELVES; id++) {
      Shelf shelf = new Shelf();
      shelf.id = id;
      em.persist(shelf);
      for (Book book : List.of(book(2 * id, 1), book(2 * id + 1, id == 0 ? 1 : 2))) {
        book.shelf = shelf;
        em.persist(book);
      }
    }
  }

  private static Book book(long id, long owner) {
    Book book = new Book();
    book.id = id;
    book.owner = owner;
    return book;
  }

  private static void start(String rule, Object... settings) {
    Right[] rights = {Right.READ, Right.INSERT, Right.UPDATE, Right.DELETE};
    db.start(
        Policy.builder()
            .allow("R", Book.class, rule, rights)
            .allow("R", Shelf.class, rule, rights)
            .allow("All", Book.class)
            .allow("All", Shelf.class),
        settings);
  }

  private static int booksOn(List<Shelf> shelves) {
    return shelves.stream().mapToInt(shelf -> shelf.books.size()).sum();
  }

  private static List<Shelf> shelves(EntityManager em) {
    return em.createQuery("select allowed s from Shelf s where s.owner = :owner", Shelf.class)
        .setParameter("owner", 1L)
        .getResultList();
  }

  @ParameterizedTest
  @ValueSource(strings = {OWN, BY_LINK})
  void subselectFetchingTakesTwoStatements(String rule) {
    start(rule);

    for (UserAccess user : List.of(USER, ALL)) {
      assertThat(db.<Integer>call(user, em -> booksOn(shelves(em))))
          .isEqualTo(user.equals(ALL) ? 2 * SHELVES : SHELVES + 1);
      assertThat(db.sql()).hasSize(2);
    }
  }

  @Test
  void anOwnerThatTheQueryWouldNoLongerFindStillGetsItsElements() {
    start(OWN);

    db.run(
        USER,
        em -> {
          List<Shelf> shelves = shelves(em);
          db.change("update Shelf set owner = 2 where id > 9");
          assertThat(booksOn(shelves)).isEqualTo(SHELVES + 1);
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {OWN, BY_LINK})
  void sizeAndContainsTakeOneStatementAndLoadNothing(String rule) {
    start(rule);

    for (UserAccess user : List.of(USER, ALL)) {
      db.run(
          user,
          em -> {
            Set<Book> books = em.find(Shelf.class, 1L).books;
            db.sql();
            assertThat(Hibernate.size(books)).isEqualTo(user.equals(ALL) ? 2 : 1);
            assertThat(Hibernate.contains(books, em.getReference(Book.class, 2L))).isTrue();
            assertThat(Hibernate.contains(books, em.getReference(Book.class, 3L)))
                .isEqualTo(user.equals(ALL));
            assertThat(Hibernate.contains(books, em.getReference(Book.class, 4L))).isFalse();
            assertThat(db.sql()).hasSize(4);
            assertThat(Hibernate.isInitialized(books)).isFalse();
          });
    }
  }

  @Test
  void theCollectionCacheHoldsWholeCollectionsAndServesThemWhereNothingIsHidden() {
    start(OWN, Database.CACHES);
    BiFunction<UserAccess, Long, String> booksAndStatements =
        (user, id) ->
            db.call(
                user,
                em -> {
                  Shelf shelf = em.find(Shelf.class, id);
                  db.sql();
                  return shelf.books.size() + " by " + db.sql().size();
                });

    assertThat(db.<Integer>call(USER, em -> booksOn(shelves(em)))).isEqualTo(SHELVES + 1);
    assertThat(db.sql()).hasSize(3);
    assertThat(booksAndStatements.apply(USER, 0L)).isEqualTo("2 by 0");
    assertThat(booksAndStatements.apply(ALL, 1L)).isEqualTo("2 by 1");
    assertThat(booksAndStatements.apply(ALL, 1L)).isEqualTo("2 by 0");
    assertThat(booksAndStatements.apply(USER, 1L)).isEqualTo("1 by 2");
  }

  private static List<Book> books(long first, int count) {
    return LongStream.range(first, first + count).mapToObj(id -> book(id, 1)).toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {OWN, BY_LINK})
  void aStatelessSessionWritesInBatches(String rule) {
    start(rule);
    List<Book> books = books(100, 200);

    db.stateless(
        USER,
        session -> {
          session.insertMultiple(books);
          assertThat(db.sql()).hasSize(rule.equals(OWN) ? 1 : 2);
          session.updateMultiple(books);
          assertThat(db.sql()).hasSizeLessThanOrEqualTo(6);
          session.upsertMultiple(Stream.concat(books.stream(), books(300, 50).stream()).toList());
          // Hibernate has no statement for an upsert on every database.
          assertThat(db.sql())
              .filteredOn(sql -> sql.startsWith("select") || sql.startsWith("insert into Book ("))
              .hasSizeLessThanOrEqualTo(8);
          session.deleteMultiple(books);
          assertThat(db.sql()).hasSizeLessThanOrEqualTo(5);
        });

    assertThat(db.stored("select count(*), min(id) from Book where id >= 100")).isEqualTo("50:300");
  }

  @ParameterizedTest
  @ValueSource(strings = {OWN, BY_LINK})
  void oneForbiddenRowAnywhereFailsItsBatch(String rule) {
    start(rule);
    String stored = db.stored("select id, owner, version from Book order by id");

    for (int place = 0; place < 3; place++) {
      for (BiConsumer<StatelessSession, List<Book>> call :
          List.<BiConsumer<StatelessSession, List<Book>>>of(
              StatelessSession::updateMultiple,
              StatelessSession::upsertMultiple,
              StatelessSession::deleteMultiple)) {
        assertRefused(call, place, book(3, 1), "the stored row");
      }
      assertRefused(StatelessSession::updateMultiple, place, book(6, 2), "as written");
      assertRefused(StatelessSession::upsertMultiple, place, book(6, 2), "as written");
      assertRefused(StatelessSession::upsertMultiple, place, book(100, 2), "INSERT on Book");
      assertRefused(
          (session, books) -> {
            books.forEach(book -> book.id += 100);
            session.insertMultiple(books);
          },
          place,
          book(6, 2),
          "INSERT on Book");
    }

    assertThat(db.stored("select id, owner, version from Book order by id")).isEqualTo(stored);
  }

  private static void assertRefused(
      BiConsumer<StatelessSession, List<Book>> call, int place, Book forbidden, String reason) {
    List<Book> books = new ArrayList<>(List.of(book(2, 1), book(4, 1)));
    books.add(place, forbidden);
    books.forEach(book -> book.version = 0);
    denied(
            () ->
                db.stateless(
                    USER,
                    session -> {
                      call.accept(session, books);
                      fail("The call did not throw.");
                    }))
        .contains(reason);
  }

  @Test
  void aBatchOfTheSessionsOwnIsCheckedBeforeAReadOrACommit() {
    start(BY_LINK);

    for (boolean reads : List.of(true, false)) {
      denied(
              () ->
                  db.stateless(
                      USER,
                      session -> {
                        session.setJdbcBatchSize(10);
                        List.of(book(100, 1), book(101, 2)).forEach(session::insert);
                        if (reads) {
                          session.get(Book.class, 2L);
                          fail("The read ran.");
                        }
                      }))
          .contains("INSERT on Book");
      denied(
              () ->
                  db.stateless(
                      USER,
                      session -> {
                        session.setJdbcBatchSize(10);
                        for (Book book : List.of(book(2, 1), book(3, 1))) {
                          book.version = 0;
                          session.delete(book);
                        }
                      }))
          .contains("DELETE on Book");
    }

    assertThat(db.stored("select count(*) from Book")).isEqualTo(String.valueOf(2 * SHELVES));
  }

  @Test
  void anUpsertStoresTheVersionThatHibernateWould() {
    start(OWN);
    Book book = book(100, 1);
    book.version = 4;
    Book plain = book(101, 1);
    plain.version = 4;

    db.stateless(USER, session -> session.upsert(book));
    RowSieve.runPrivileged(() -> db.stateless(USER, session -> session.upsert(plain)));

    assertThat(db.stored("select version from Book where id >= 100"))
        .isEqualTo(plain.version + " " + plain.version);
  }
}
