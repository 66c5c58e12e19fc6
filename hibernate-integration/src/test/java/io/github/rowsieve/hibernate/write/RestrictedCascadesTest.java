package io.github.rowsieve.hibernate.write;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.CollectionTable;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.annotations.OnDelete;
import org.hibernate.annotations.OnDeleteAction;
import org.hibernate.annotations.SQLRestriction;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The database's cascade also reaches the rows that a SQL restriction keeps from Hibernate. */
class RestrictedCascadesTest {
  private static final UserAccess READER = UserAccess.of("Reader");

  @RegisterExtension
  static Database db =
      new Database(
          RestrictedCascadesTest::seed, Paper.class, Shelf.class, Binder.class, Seal.class);

  private static void seed(EntityManager em) {
    Paper paper = new Paper();
    Binder binder = new Binder();
    Stamp stamp = new Stamp();
    paper.shelf = new Shelf();
    binder.papers.add(paper);
    stamp.seal = new Seal();
    paper.stamps.add(stamp);
    Stream.of(paper.shelf, stamp.seal, binder, paper).forEach(em::persist);
  }

  @ParameterizedTest
  @ValueSource(classes = {Shelf.class, Binder.class, Seal.class})
  void anArchivedRowIsJudgedLikeAnyOther(Class<?> type) {
    Runnable delete = () -> db.run(READER, em -> em.remove(em.find(type, 1L)));
    db.start(papers("id = 2"));

    Database.denied(delete).contains("on Paper", "@OnDelete");
    assertThat(storedStamps()).isEqualTo("1");

    db.start(papers("id = 1"));

    delete.run();
    assertThat(storedStamps()).isEqualTo("0");
  }

  private static Policy.Builder papers(String rule) {
    return Policy.builder()
        .allow("Reader", Paper.class, rule, Right.READ, Right.UPDATE, Right.DELETE);
  }

  private static String storedStamps() {
    List<Object> count = new ArrayList<>();
    db.change(
        em ->
            count.add(em.createNativeQuery("select count(*) from paper_stamp").getSingleResult()));
    return Database.text(count);
  }

  @Entity(name = "Shelf")
  static class Shelf {
    @Id Long id = 1L;
  }

  @Entity(name = "Seal")
  static class Seal {
    @Id Long id = 1L;
  }

  @Entity(name = "Binder")
  static class Binder {
    @Id Long id = 1L;

    @OneToMany
    @JoinColumn(name = "binder_id", nullable = false, updatable = false)
    @OnDelete(action = OnDeleteAction.CASCADE)
    List<Paper> papers = new ArrayList<>();
  }

  @Embeddable
  static class Stamp {
    int faded = 1;

    @ManyToOne
    @OnDelete(action = OnDeleteAction.CASCADE)
    Seal seal;
  }

  @Entity(name = "Paper")
  @SQLRestriction("archived = 0")
  static class Paper {
    @Id Long id = 1L;
    int archived = 1;

    @ManyToOne
    @OnDelete(action = OnDeleteAction.CASCADE)
    Shelf shelf;

    @ElementCollection
    @CollectionTable(name = "paper_stamp")
    @SQLRestriction("faded = 0")
    @OnDelete(action = OnDeleteAction.CASCADE)
    List<Stamp> stamps = new ArrayList<>();
  }
}
