package io.github.rowsieve.hibernate.load;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.AccessListener;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The methods that Lombok generates, on objects that refer to a forbidden row. */
class UnreadableReferencesTest {
  private static final UserAccess ONE = UserAccess.of("R").with("Me", 1L);

  @Entity(name = "PrintedAuthor")
  static class Author {
    @Id Long id;
    long owner;
    String name;

    public String getName() {
      return name;
    }

    protected boolean canEqual(Object other) {
      return other instanceof Author;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Author that
          && that.canEqual(this)
          && getName().equals(that.getName());
    }

    @Override
    public int hashCode() {
      return getName().hashCode();
    }

    @Override
    public String toString() {
      return "Author(" + getName() + ")";
    }
  }

  /** It has the methods of {@code Object}. */
  @Entity(name = "PrintedShelf")
  static class Shelf {
    @Id Long id;
    long owner;
  }

  @Entity(name = "PrintedBook")
  static class Book {
    @Id Long id;

    @ManyToOne(fetch = FetchType.LAZY)
    Author lazy;

    @ManyToOne Author eager;

    @ManyToOne(fetch = FetchType.LAZY)
    Shelf shelf;
  }

  @RegisterExtension
  static final Database db =
      new Database(UnreadableReferencesTest::seed, Author.class, Shelf.class, Book.class);

  private final List<AccessViolationException> heard = new ArrayList<>();

  /** Book 1 refers to user 1's rows, and book 2 to user 2's. */
  private static void seed(EntityManager em) {
    for (long id = 1; id <= 2; id++) {
      Book book = new Book();
      book.id = id;
      book.lazy = author(id, id);
      book.eager = author(id + 10, id);
      book.shelf = new Shelf();
      book.shelf.id = id;
      book.shelf.owner = id;
      Stream.of(book.lazy, book.eager, book.shelf, book).forEach(em::persist);
    }
  }

  private static Author author(long id, long owner) {
    Author author = new Author();
    author.id = id;
    author.owner = owner;
    author.name = "name" + id;
    return author;
  }

  @BeforeEach
  void start() {
    db.start(
        Policy.builder()
            .role("None")
            .allow("R", Author.class, "owner = &Me")
            .allow("R", Shelf.class, "owner = &Me"),
        RowSieveSettings.ACCESS_LISTENER,
        new AccessListener() {
          @Override
          public void denied(AccessViolationException violation, UserAccess access) {
            heard.add(violation);
          }
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"R", "None"})
  void theyUseTheIdAlone(String role) {
    db.run(
        UserAccess.of(role).with("Me", 1L),
        em -> {
          Book book = em.find(Book.class, 2L);
          assertThat(book.lazy + " " + book.eager)
              .isEqualTo("Author#2 (not readable) Author#12 (not readable)");
          assertThat(book.lazy.hashCode()).isEqualTo(Long.hashCode(2));
          assertThat(book.lazy)
              .isEqualTo(author(2, 9))
              .isNotEqualTo(book.eager)
              .isNotEqualTo("name2");
          assertThat(author(2, 2).equals(book.lazy)).as("a guess at the name").isFalse();
          assertThat(RowSieve.isUnreadable(book.lazy)).isTrue();
          assertThat(heard).isEmpty();
          db.sql();
          assertThat(new HashSet<>(List.of(book.lazy, book.eager, book.lazy))).hasSize(2);
          assertThat(db.sql()).isEmpty();
          denied(book.lazy::getName);
        });
  }

  @Test
  void aReadableReferenceKeepsItsOwnMethods() {
    db.run(
        ONE,
        em -> {
          Book book = em.find(Book.class, 1L);
          assertThat(book.lazy)
              .hasToString("Author(name1)")
              .hasSameHashCodeAs("name1")
              .isEqualTo(author(1, 1));
          assertThat(RowSieve.isUnreadable(book.shelf)).isFalse();
          assertThat(RowSieve.isUnreadable(book)).isFalse();
          assertThat(book.lazy.equals(em.find(Book.class, 2L).lazy)).isFalse();
        });
  }

  @Test
  void anIdentityHashStaysTheSame() {
    db.run(
        ONE,
        em -> {
          Shelf shelf = em.find(Book.class, 2L).shelf;
          Set<Shelf> shelves = new HashSet<>(Set.of(shelf));
          assertThat(shelf).hasToString("Shelf#2 (not readable)");
          assertThat(shelves.contains(shelf)).isTrue();
        });
  }

  @Test
  void anEagerReferenceAnswersAfterItsSessionHasClosed() {
    Book book = db.call(ONE, em -> em.find(Book.class, 2L));
    assertThat(book.eager)
        .hasToString("Author#12 (not readable)")
        .isEqualTo(db.call(ONE, em -> em.find(Book.class, 2L)).eager);
    assertThat(RowSieve.isUnreadable(book.eager)).isTrue();
  }

  @Test
  void aWiderAccessReadsTheRow() {
    db.run(
        ONE,
        em -> {
          Author author = em.find(Book.class, 2L).eager;
          assertThat(RowSieve.<String>callPrivileged(author::toString)).isEqualTo("Author(name12)");
        });
  }
}
