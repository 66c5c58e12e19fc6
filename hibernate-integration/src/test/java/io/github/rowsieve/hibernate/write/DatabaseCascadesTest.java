package io.github.rowsieve.hibernate.write;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.CollectionTable;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.SessionFactory;
import org.hibernate.annotations.OnDelete;
import org.hibernate.annotations.OnDeleteAction;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Rows of collection tables that go with a deleted row, unseen by Hibernate. */
class DatabaseCascadesTest {
  private static final UserAccess READER = UserAccess.of("Reader");

  @RegisterExtension
  static Database db =
      new Database(
          DatabaseCascadesTest::seed,
          Report.class,
          Branch.class,
          Crew.class,
          Room.class,
          Tool.class,
          Van.class,
          Desk.class);

  private static void seed(EntityManager em) {
    Branch branch = new Branch();
    Crew crew = new Crew();
    Desk desk = new Desk();
    desk.room = new Room();
    crew.branch = branch;
    crew.reports.add(1L);
    crew.desks.add(desk);
    Loan loan = new Loan();
    loan.tool = new Tool();
    loan.van = new Van();
    crew.loans.add(loan);
    Stream.of(new Report(), branch, desk.room, desk, loan.tool, loan.van, crew)
        .forEach(em::persist);
  }

  static Stream<Arguments> deletions() {
    String values = "id IN (SELECT R.Value FROM Crew.reports AS R)";
    String links = "id IN (SELECT D.Ref.id FROM Crew.desks AS D)";
    return Stream.of(
            Arguments.of(values, Crew.class),
            Arguments.of(values, Branch.class),
            Arguments.of(links, Crew.class),
            Arguments.of(links, Branch.class),
            Arguments.of(links, Desk.class),
            Arguments.of("id IN (SELECT C.Ref.id FROM Desk.crews AS C)", Crew.class),
            Arguments.of(links, Room.class),
            Arguments.of("id IN (SELECT L.Ref.id FROM Crew.loans AS L)", Tool.class),
            Arguments.of("id IN (SELECT C.id FROM Crew AS C WHERE C.desks.id = 1)", Room.class),
            Arguments.of("id IN (SELECT D.Value.id FROM Crew.desks AS D)", Desk.class),
            Arguments.of("id IN (SELECT C.id FROM Crew AS C WHERE C.desks.id = 1)", Desk.class),
            Arguments.of("id IN (SELECT C.id FROM Crew AS C WHERE C.reports = 1)", Branch.class))
        .flatMap(
            deletion -> ways().map(way -> Arguments.of(deletion.get()[0], deletion.get()[1], way)));
  }

  @ParameterizedTest
  @MethodSource("deletions")
  void aCachedResultEndsWithTheCollectionRowThatGrantedIt(String rule, Class<?> type, String way) {
    db.start(Policy.builder().allow("Reader", Report.class, rule), Database.CACHES);
    assertThat(List.of(cachedReports(), cachedReports())).containsOnly("1");
    assertThat(db.factory().unwrap(SessionFactory.class).getStatistics().getQueryCacheHitCount())
        .isEqualTo(1);

    delete(type, way);

    assertThat(db.rows(READER, "select allowed id from Report")).isEmpty();
    assertThat(cachedReports()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(classes = {Desk.class, Room.class})
  void aRuleSeesAPendingDeletionThatEndsItsGrant(Class<?> type) {
    db.start(
        Policy.builder()
            .allow("Reader", Report.class, "id IN (SELECT D.Ref.id FROM Crew.desks AS D)"));

    db.run(
        READER,
        em -> {
          assertThat(Database.query(em, "select allowed id from Report")).isEqualTo("1");
          em.remove(em.find(type, 1L));
          assertThat(Database.query(em, "select allowed id from Report")).isEmpty();
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"delete from Report", "insert into Report (id) values (2)"})
  void aBulkStatementSeesAPendingDeletionThatEndsItsGrant(String hql) {
    db.start(
        Policy.builder()
            .allow("Reader", Report.class, "", Right.READ)
            .allow(
                "Reader",
                Report.class,
                "1 IN (SELECT D.Ref.id FROM Crew.desks AS D)",
                Right.INSERT,
                Right.DELETE));

    Database.denied(
            () ->
                db.run(
                    READER,
                    em -> {
                      em.remove(em.find(Room.class, 1L));
                      em.createQuery(hql).executeUpdate();
                    }))
        .contains("on Report");
    assertThat(db.stored("select id from Report")).isEqualTo("1");
    int written = db.call(READER, em -> em.createQuery(hql).executeUpdate());
    assertThat(written).isEqualTo(1);
  }

  @ParameterizedTest
  @MethodSource("ways")
  void aCascadeMayNotDeleteAnOwnerThatHasHiddenElements(String way) {
    db.start(Policy.builder().allow("Reader", Crew.class, "id = 2"));

    Database.denied(() -> delete(Desk.class, way)).contains("Desk.crews");
    Database.denied(() -> delete(Room.class, way)).contains("Desk.crews");
    assertThat(mayDelete(Room.class)).isFalse();
    assertThat(db.stored("select size(desks) from Crew")).isEqualTo("1");

    db.start(Policy.builder().allow("Reader", Crew.class, "id = 1"));

    assertThat(mayDelete(Room.class)).isTrue();
    delete(Room.class, way);
    assertThat(db.stored("select size(desks) from Crew")).isEqualTo("0");
  }

  static Stream<Arguments> equipment() {
    return ways()
        .flatMap(way -> Stream.of(Arguments.of(Tool.class, way), Arguments.of(Van.class, way)));
  }

  @ParameterizedTest
  @MethodSource("equipment")
  void aCascadeIntoAnElementCollectionIsAnUpdateOfItsOwner(Class<?> type, String way) {
    String whole = "select count(*) from Crew c join c.loans l where l.van is not null";
    for (Policy.Builder policy :
        List.of(
            Policy.builder().allow("Reader", Crew.class, "id = 2", Right.READ, Right.UPDATE),
            Policy.builder().allow("Reader", Crew.class, "id = 1", Right.READ))) {
      db.start(policy);
      assertThat(mayDelete(type)).isFalse();
      Database.denied(() -> delete(type, way)).contains("UPDATE on Crew", "@OnDelete");
      assertThat(db.stored(whole)).isEqualTo("1");
    }

    db.start(Policy.builder().allow("Reader", Crew.class, "id = 1", Right.READ, Right.UPDATE));

    assertThat(mayDelete(type)).isTrue();
    delete(type, way);
    assertThat(db.stored(whole)).isEqualTo("0");
  }

  @ParameterizedTest
  @ValueSource(classes = {Crew.class, Desk.class})
  void aDeletedOwnersCollectionsDoNotTroubleTheNextFlush(Class<?> type) {
    db.start(Policy.builder().allow("Reader", Crew.class, "id = 1", Right.READ, Right.DELETE));

    db.run(
        READER,
        em -> {
          em.remove(em.find(type, 1L));
          em.flush();
        });

    assertThat(db.stored("select id from " + type.getSimpleName())).isEmpty();
  }

  private static boolean mayDelete(Class<?> type) {
    return db.call(READER, em -> RowSieve.can(em, Right.DELETE, type, 1L));
  }

  static Stream<String> ways() {
    return Stream.of("remove", "bulk", "stateless");
  }

  private static void delete(Class<?> type, String way) {
    switch (way) {
      case "remove" -> db.run(READER, em -> em.remove(em.find(type, 1L)));
      case "bulk" ->
          db.run(
              READER, em -> em.createQuery("delete from " + type.getSimpleName()).executeUpdate());
      default -> db.stateless(READER, session -> session.delete(session.get(type, 1L)));
    }
  }

  private static String cachedReports() {
    return db.call(
        READER,
        em ->
            Database.text(
                em.createQuery("select allowed id from Report")
                    .setHint("org.hibernate.cacheable", true)
                    .getResultList()));
  }

  @Entity(name = "Report")
  static class Report {
    @Id Long id = 1L;
  }

  @Entity(name = "Branch")
  static class Branch {
    @Id Long id = 1L;
  }

  @Entity(name = "Room")
  static class Room {
    @Id Long id = 1L;
  }

  @Entity(name = "Desk")
  static class Desk {
    @Id Long id = 1L;

    @ManyToOne(fetch = FetchType.LAZY)
    @OnDelete(action = OnDeleteAction.CASCADE)
    Room room;

    @ManyToMany(mappedBy = "desks")
    @OnDelete(action = OnDeleteAction.CASCADE)
    Set<Crew> crews = new HashSet<>();
  }

  @Entity(name = "Tool")
  static class Tool {
    @Id Long id = 1L;
  }

  @Entity(name = "Van")
  static class Van {
    @Id Long id = 1L;
  }

  @Embeddable
  static class Loan {
    @ManyToOne
    @OnDelete(action = OnDeleteAction.CASCADE)
    Tool tool;

    @ManyToOne
    @OnDelete(action = OnDeleteAction.SET_NULL)
    Van van;
  }

  @Entity(name = "Crew")
  static class Crew {
    @Id Long id = 1L;

    @ManyToOne(fetch = FetchType.LAZY)
    @OnDelete(action = OnDeleteAction.CASCADE)
    Branch branch;

    @ElementCollection
    @CollectionTable(name = "crew_report")
    @OnDelete(action = OnDeleteAction.CASCADE)
    Set<Long> reports = new HashSet<>();

    @ElementCollection
    @CollectionTable(name = "crew_loan")
    @OnDelete(action = OnDeleteAction.CASCADE)
    List<Loan> loans = new ArrayList<>();

    @ManyToMany
    @JoinTable(name = "crew_desk")
    @OnDelete(action = OnDeleteAction.CASCADE)
    Set<Desk> desks = new HashSet<>();
  }
}
