package io.github.rowsieve.hibernate.rules;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.QueryMode;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.HierarchyParent;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.LockModeType;
import jakarta.persistence.ManyToOne;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.hibernate.annotations.SoftDelete;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * IN HIERARCHY. Units 1 > 2 > 3 and 1 > 4 are a tree, unit 5 stands alone, and 6 > 7 > 8 > 6 is a
 * cycle with 9 below it. Each unit has a paper with its id, and paper 0 has no unit.
 */
class HierarchiesTest {
  private static final long[] PARENTS = {0, 0, 1, 2, 1, 0, 8, 6, 7, 7};

  @Entity(name = "TreeUnit")
  static class Unit {
    @Id long id;
    String code;

    @ManyToOne(fetch = FetchType.LAZY)
    Unit parent;

    @ManyToOne(fetch = FetchType.LAZY)
    Unit successor;
  }

  @Entity(name = "TreePaper")
  static class Paper {
    @Id long id;
    String title;

    @ManyToOne(fetch = FetchType.LAZY)
    Unit unit;
  }

  @Entity(name = "TreePerson")
  @SoftDelete
  static class Person {
    @Id String id;
    @ManyToOne Person boss;
  }

  @Entity(name = "TreeFolder")
  @Inheritance(strategy = InheritanceType.JOINED)
  static class Folder {
    @Id UUID id;

    @ManyToOne(fetch = FetchType.LAZY)
    @HierarchyParent
    Folder holder;

    @ManyToOne(fetch = FetchType.LAZY)
    Folder origin;
  }

  @Entity(name = "TreeArchive")
  static class Archive extends Folder {}

  @Entity(name = "TreeLink")
  static class Link {
    @Id long id;
    @ManyToOne Link left1;
    @ManyToOne Link right1;
  }

  @RegisterExtension
  static final Database db =
      new Database(
          HierarchiesTest::seed,
          Unit.class,
          Paper.class,
          Person.class,
          Folder.class,
          Archive.class,
          Link.class);

  private static void seed(EntityManager em) {
    em.persist(new Paper());
    for (long id = 1; id < PARENTS.length; id++) {
      add(em, id, null);
    }
    em.flush();
    for (int id = 1; id < PARENTS.length; id++) {
      em.find(Unit.class, id).parent = em.find(Unit.class, PARENTS[id]);
    }
  }

  private static Unit add(EntityManager em, long id, Unit parent) {
    Unit unit = new Unit();
    unit.id = id;
    unit.code = "u" + id;
    unit.parent = parent;
    em.persist(unit);
    Paper paper = new Paper();
    paper.id = id;
    paper.unit = unit;
    em.persist(paper);
    return unit;
  }

  private static UserAccess user(Object mine) {
    return UserAccess.of("User").with("Mine", mine);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      unit IN HIERARCHY (&Mine) | 1 | 1 2 3 4
      unit В ИЕРАРХИИ (&Mine) | 2 | 2 3
      unit IN HIERARCHY (&Mine) | 1 2 5 | 1 2 3 4 5
      unit IN HIERARCHY (&Mine) | 7 | 6 7 8 9
      unit IN HIERARCHY (&Mine) | 6 8 | 6 7 8 9
      unit IN HIERARCHY (&Mine) | 9 99 | 9
      unit IN HIERARCHY (&Mine) | |
      unit IN HIERARCHY (&Mine, 5) | 3 | 3 5
      unit NOT IN HIERARCHY (&Mine) | 2 6 | 1 4 5
      NOT unit IN HIERARCHY (&Mine) | | 1 2 3 4 5 6 7 8 9
      unit.parent IN HIERARCHY (&Mine) | 1 | 2 3 4
      unit IN HIERARCHY (SELECT U.Ref FROM TreeUnit U WHERE U.code IN ('u2', 'u9')) | | 2 3 9
      unit IN HIERARCHY (&Mine) AND unit NOT IN HIERARCHY (2) OR id = 0 | 1 | 0 1 4
      3 IN (SELECT U.id FROM TreeUnit U WHERE U.Ref IN HIERARCHY (TreePaper.unit)) | | 1 2 3
      CAST(&One AS TreeUnit) IN HIERARCHY (unit) | | 6 7 8 9
      &One NOT IN HIERARCHY (unit) | | 1 2 3 4 5
      unit NOT IN HIERARCHY (&Null) | |
      unit NOT IN HIERARCHY (&Null, 2) | |
      unit IN HIERARCHY (&Null, 2) | | 2 3
      unit NOT IN HIERARCHY (SELECT U.parent FROM TreeUnit U WHERE U.id IN (1, 3)) | |
      unit NOT IN HIERARCHY (SELECT U.parent FROM TreeUnit U WHERE U.id IN (3, 7)) | | 1 4 5
      unit IN HIERARCHY (SELECT U.Ref FROM TreeUnit U WHERE U.parent IN HIERARCHY (&Mine)) | 1 | 2 3 4
      P FROM TreePaper P JOIN TreeUnit U ON U.Ref = P.unit AND U.Ref IN HIERARCHY (&Mine) | 2 | 2 3
      CASE WHEN unit IN HIERARCHY (&Mine) THEN 1 ELSE 0 END = 0 | 1 6 | 0 5
      """)
  void itHoldsForTheGivenRowsAndAllBelow(String rule, String mine, String expected) {
    db.start(Policy.builder().allow("User", Paper.class, rule));
    UserAccess user =
        user(mine == null ? List.of() : Stream.of(mine.split(" ")).map(Long::valueOf).toList())
            .with("One", 9L)
            .with("Null", null);
    String ids = Objects.requireNonNullElse(expected, "");
    assertThat(db.rows(user, "select allowed id from TreePaper order by id")).isEqualTo(ids);
    assertThat(db.rows(user, "select allowed d.i from (select id i from TreePaper) d order by d.i"))
        .isEqualTo(ids);
    assertThat(
            db.rows(
                user,
                "select allowed p.id from TreeUnit u right join TreePaper p on p.unit = u order by p.id"))
        .isEqualTo(ids);
    db.run(
        user,
        em ->
            assertThat(
                    Database.text(
                        RowSieve.canEach(
                            em, Right.READ, Paper.class, LongStream.range(0, 10).boxed().toList())))
                .isEqualTo(ids));
  }

  @Test
  void itHasNoLimitOnDepth() {
    db.change(
        em -> {
          Unit above = em.find(Unit.class, 5L);
          for (long id = 10; id <= 1200; id++) {
            Unit unit = new Unit();
            unit.id = id;
            unit.parent = above;
            em.persist(unit);
            above = unit;
          }
          em.find(Paper.class, 0L).unit = above;
        });
    db.start(
        Policy.builder()
            .allow("User", Paper.class, "unit IN HIERARCHY (&Mine)")
            .allow("Other", Paper.class, "unit NOT IN HIERARCHY (&Mine)"));
    try {
      assertThat(db.rows(user(5L), "select allowed id from TreePaper order by id"))
          .isEqualTo("0 5");
      assertThat(
              db.rows(
                  UserAccess.of("Other").with("Mine", List.of(1L, 5L)),
                  "select allowed id from TreePaper order by id"))
          .isEqualTo("6 7 8 9");
    } finally {
      db.change("update TreeUnit set parent = null");
    }
  }

  @Test
  void itGuardsTheTreeItselfOnEveryPath() {
    db.start(
        Policy.builder()
            .allow("User", Unit.class, "Ref IN HIERARCHY (&Mine)", Shop.EVERYTHING)
            .allow("User", Paper.class, "READABLE(unit)", Shop.EVERYTHING)
            .maskField("User", Paper.class, "title", "unit IN HIERARCHY (3)"),
        Database.CACHES);
    UserAccess user = user(2L);
    denied(() -> db.rows(user, "select id from TreeUnit"));
    denied(() -> db.run(user, em -> em.find(Unit.class, 1L)));
    denied(
        () -> db.run(user, em -> em.find(Unit.class, 3L).parent = em.getReference(Unit.class, 1L)));
    denied(
        () ->
            db.run(
                user,
                em ->
                    em.createQuery("update TreeUnit set parent = null where id = 3")
                        .executeUpdate()));
    denied(() -> db.run(user, em -> add(em, 10, em.getReference(Unit.class, 1L))));
    db.run(
        user,
        em -> {
          Unit unit = new Unit();
          unit.id = 10;
          unit.parent = em.find(Unit.class, 3L, LockModeType.PESSIMISTIC_WRITE);
          assertThat(RowSieve.can(em, Right.INSERT, unit)).isTrue();
          add(em, 10, unit.parent);
          assertThat(Database.query(em, "select allowed id from TreePaper order by id"))
              .isEqualTo("2 3 10");
          assertThat(
                  RowSieve.callInMode(
                      QueryMode.ALLOWED,
                      () -> em.createQuery("update TreeUnit set code = 'new'").executeUpdate()))
              .isEqualTo(3);
          assertThat(
                  RowSieve.callPrivileged(() -> RowSieve.explain(em, Right.READ, Unit.class, 4L))
                      .toString())
              .containsPattern("false +Ref IN HIERARCHY \\(&Mine\\)");
        });
    db.change("update TreePaper set title = 'title'");
    assertThat(
            db.rows(
                user,
                "select allowed d.t, count(*) from (select title t from TreePaper) d group by d.t order by 2"))
        .isEqualTo("null:1 title:2");
    assertThat(
            db.rows(user, "with c as (select id i from TreePaper) select allowed count(i) from c"))
        .isEqualTo("3");
    Supplier<String> cached =
        () ->
            db.call(
                user,
                em ->
                    Database.text(
                        em.createQuery("select allowed id from TreePaper order by id")
                            .setHint("org.hibernate.cacheable", true)
                            .getResultList()));
    assertThat(cached.get()).isEqualTo("2 3 10");
    db.run(user, em -> RowSieve.runPrivileged(() -> em.find(Unit.class, 3L).parent = null));
    assertThat(cached.get()).isEqualTo("2");
  }

  @Test
  void theWalkEndsAtADeletedRow() {
    db.change(
        em -> {
          Person boss = null;
          for (String id : List.of("a", "b", "c", "d")) {
            Person person = new Person();
            person.id = id;
            person.boss = boss;
            em.persist(person);
            boss = person;
          }
        });
    db.start(Policy.builder().allow("User", Person.class, "Ref IN HIERARCHY (&Mine)"));
    assertThat(db.rows(user("b"), "select allowed id from TreePerson order by id"))
        .isEqualTo("b c d");
    db.change("delete from TreePerson where id = 'c'");
    assertThat(db.rows(user("a"), "select allowed id from TreePerson order by id"))
        .isEqualTo("a b");
  }

  @Test
  void aDeclaredParentIsFollowedThroughOtherClasses() {
    db.change(
        em -> {
          Folder above = null;
          for (int i = 1; i <= 3; i++) {
            Folder folder = i == 2 ? new Folder() : new Archive();
            folder.id = new UUID(0, i);
            folder.holder = above;
            em.persist(folder);
            above = folder;
          }
        });
    db.start(Policy.builder().allow("User", Archive.class, "Ref IN HIERARCHY (&Mine)"));
    assertThat(db.rows(user(new UUID(0, 1)), "select allowed count(*) from TreeArchive"))
        .isEqualTo("2");
    assertThat(db.rows(user(new UUID(0, 2)), "select allowed count(*) from TreeArchive"))
        .isEqualTo("1");
  }

  @Test
  void aParentThatCannotBeToldStopsStartUp() {
    Supplier<Policy.Builder> links =
        () -> Policy.builder().allow("User", Link.class, "Ref IN HIERARCHY (&Mine)");
    assertThat(db.startupError(links.get()))
        .contains("may be any of [left1, right1]", "@HierarchyParent");
    db.start(links.get().hierarchyParent(Link.class, "left1"));
    assertThat(db.startupError(links.get().hierarchyParent(Link.class, "id")))
        .contains("cannot be the parent");
    assertThat(
            db.startupError(
                Policy.builder().allow("User", Paper.class, "Ref IN HIERARCHY (&Mine)")))
        .contains("no reference to its own kind");
    assertThat(
            db.startupError(
                Policy.builder().allow("User", Paper.class, "title IN HIERARCHY (&Mine)")))
        .contains("takes a reference");
  }
}
