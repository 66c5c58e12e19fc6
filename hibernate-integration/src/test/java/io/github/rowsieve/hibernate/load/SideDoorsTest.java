package io.github.rowsieve.hibernate.load;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import jakarta.persistence.CascadeType;
import jakarta.persistence.CollectionTable;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityNotFoundException;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.LockModeType;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.OrderColumn;
import jakarta.persistence.PersistenceConfiguration;
import jakarta.persistence.PreUpdate;
import jakarta.persistence.Table;
import jakarta.persistence.Transient;
import jakarta.persistence.Version;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.Session;
import org.hibernate.annotations.Subselect;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Ways to a row that pass through another object, class or mapping. The user owns folder 1 and not
 * 2.
 */
class SideDoorsTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);
  private static final String OWN = "owner = &Me";

  @Entity(name = "Folder")
  static class Folder {
    @Id Long id;
    long owner;
    @Version int version;

    @OneToMany(cascade = CascadeType.PERSIST)
    @JoinColumn(name = "folder")
    List<Sheet> sheets = new ArrayList<>();

    @ElementCollection
    @CollectionTable(name = "folder_todo")
    @OrderColumn(name = "place")
    List<String> todo = new ArrayList<>();

    @ElementCollection
    @CollectionTable(name = "folder_done")
    @OrderColumn(name = "place")
    List<String> done = new ArrayList<>();

    @OneToOne(mappedBy = "folder")
    Cover cover;

    @Transient Runnable onUpdate = () -> {};

    @PreUpdate
    void updated() {
      onUpdate.run();
    }
  }

  @Entity(name = "Sheet")
  static class Sheet {
    @Id Long id;

    @Column(nullable = false)
    String title;

    Sheet() {}

    Sheet(long id, String title) {
      this.id = id;
      this.title = title;
    }
  }

  @Entity(name = "Cover")
  static class Cover {
    @Id Long id;
    @OneToOne Folder folder;
  }

  @Entity(name = "Label")
  static class Label {
    @Id @OneToOne Folder folder;
  }

  record Day(int week, int weekday) {}

  @Entity(name = "Shift")
  @IdClass(Day.class)
  static class Shift {
    @Id int week;
    @Id int weekday;
  }

  @Entity(name = "Animal")
  abstract static class Animal {
    @Id Long id;
    String name;
  }

  @Entity(name = "Cat")
  static class Cat extends Animal {}

  @Entity(name = "Dog")
  static class Dog extends Animal {}

  @Entity(name = "Everything")
  @Subselect("select Folder.id as id, title from Sheet, Folder, Cover")
  static class Everything {
    @Id Long id;
    String title;
  }

  @Entity(name = "FolderAgain")
  @Table(name = "Folder")
  static class FolderAgain {
    @Id Long id;
  }

  @RegisterExtension
  static final Database db =
      new Database(
          SideDoorsTest::seed,
          Folder.class,
          Sheet.class,
          Cover.class,
          Label.class,
          Shift.class,
          Animal.class,
          Cat.class,
          Dog.class,
          Everything.class);

  private static void seed(EntityManager em) {
    for (long id = 1; id <= 2; id++) {
      Folder folder = new Folder();
      folder.id = id;
      folder.owner = id;
      folder.sheets.add(new Sheet(id, "sheet"));
      folder.todo.addAll(List.of("a", "b"));
      Cover cover = new Cover();
      cover.id = id;
      cover.folder = folder;
      Label label = new Label();
      label.folder = folder;
      Stream.of(folder, cover, label).forEach(em::persist);
    }
    Cat cat = new Cat();
    cat.id = 1L;
    cat.name = "Tom";
    Stream.of(cat, new Shift()).forEach(em::persist);
  }

  private static Policy.Builder ownFolders() {
    return Policy.builder().allow("R", Folder.class, OWN, Shop.EVERYTHING);
  }

  @Test
  void anElementCannotBeTakenFromAForbiddenOwner() {
    db.start(ownFolders());

    denied(() -> db.run(USER, em -> em.find(Folder.class, 1L).sheets.add(em.find(Sheet.class, 2L))))
        .contains("UPDATE on Folder");
    assertThat(db.stored("select f.id, s.id from Folder f join f.sheets s order by 1"))
        .isEqualTo("1:1 2:2");
  }

  @ParameterizedTest
  @EnumSource(names = {"OPTIMISTIC_FORCE_INCREMENT", "PESSIMISTIC_FORCE_INCREMENT"})
  void raisingAVersionIsAnUpdate(LockModeType lock) {
    db.start(Policy.builder().allow("R", Folder.class).allow("R", Folder.class, OWN, Right.UPDATE));

    denied(() -> db.run(USER, em -> em.lock(em.find(Folder.class, 2L), lock)));
    db.run(USER, em -> em.lock(em.find(Folder.class, 1L), lock));
    assertThat(db.stored("select version from Folder order by id")).isEqualTo("1 0");
  }

  @Test
  void anOpenClassCannotStandInForAProtectedSibling() {
    db.start(Policy.builder().allow("R", Cat.class, "FALSE", Shop.EVERYTHING));
    Dog forged = new Dog();
    forged.id = 1L;

    denied(() -> db.stateless(USER, session -> session.update(forged)));
    denied(() -> db.stateless(USER, session -> session.upsert(forged)));
    denied(() -> db.stateless(USER, session -> session.delete(forged)));
    assertThatThrownBy(() -> db.run(USER, em -> em.remove(em.getReference(Dog.class, 1L))))
        .isInstanceOf(EntityNotFoundException.class);
    assertThat(db.stored("select name from Cat")).isEqualTo("Tom");
  }

  @Test
  void anOpenEntityOnAProtectedTableStopsStartUp() {
    PersistenceConfiguration twice =
        Database.configuration(List.of(Folder.class, Sheet.class, Cover.class, FolderAgain.class))
            .property(RowSieveSettings.POLICY, ownFolders().build());

    assertThatThrownBy(twice::createEntityManagerFactory)
        .hasStackTraceContaining(
            "FolderAgain: it is open, but its table Folder holds protected rows of Folder");
  }

  @Test
  void aSubselectThatListsAProtectedTableIsFiltered() {
    db.start(ownFolders());

    denied(() -> db.rows(USER, "select id from Everything")).contains("READ on Folder");
    assertThat(db.rows(USER, "select allowed distinct id from Everything")).isEqualTo("1");
    denied(
            () ->
                db.run(
                    USER,
                    em ->
                        em.createQuery("update Sheet set title = cast(sql('1') as String)")
                            .executeUpdate()))
        .contains("sql()");
  }

  @Test
  void anOwnerWithAForbiddenInverseReferenceCanBeMerged() {
    db.start(Policy.builder().allow("R", Cover.class, "FALSE"));
    Folder detached = db.call(USER, em -> em.find(Folder.class, 2L));
    detached.owner = 3;

    db.run(USER, em -> em.merge(detached));
    assertThat(db.stored("select c.folder.owner from Cover c where c.id = 2")).isEqualTo("3");
  }

  @Test
  void compositeAndDerivedIdsAreCheckedAgainAfterABlock() {
    db.start(
        Policy.builder()
            .allow("R", Shift.class, "FALSE")
            .allow("R", Label.class, "folder.owner = &Me"));
    db.run(
        USER,
        em -> {
          RowSieve.runPrivileged(
              () ->
                  assertThat(List.of(em.find(Shift.class, new Day(0, 0)), em.find(Label.class, 2L)))
                      .hasSize(2));

          denied(() -> em.find(Shift.class, new Day(0, 0)));
          denied(() -> em.unwrap(Session.class).findMultiple(Shift.class, List.of(new Day(0, 0))));
          denied(() -> em.find(Label.class, 2L));
        });
  }

  @Test
  void movingAnElementBetweenListsThatABlockChangedIsNoticed() {
    db.start(ownFolders());

    denied(
        () ->
            db.run(
                USER,
                em -> {
                  Folder folder =
                      RowSieve.callPrivileged(
                          () -> {
                            Folder forbidden = em.find(Folder.class, 2L);
                            forbidden.done.add("c");
                            forbidden.todo.add("d");
                            return forbidden;
                          });
                  folder.done.add(folder.todo.remove(0));
                }));
  }

  @Test
  void aBlockLeavesAHalfBuiltChildAlone() {
    db.start(ownFolders().allow("R", Sheet.class, Shop.EVERYTHING));

    db.run(
        USER,
        em -> {
          Sheet sheet = new Sheet(3, null);
          em.find(Folder.class, 1L).sheets.add(sheet);
          sheet.title = RowSieve.callPrivileged(() -> "numbered");
        });
    assertThat(db.stored("select title from Sheet where id = 3")).isEqualTo("numbered");
  }

  @Test
  void aChildThatTheUserAddedStaysTheUsersWhenABlockFlushes() {
    db.start(ownFolders().allow("R", Sheet.class));

    denied(
            () ->
                db.run(
                    USER,
                    em -> {
                      em.find(Folder.class, 1L).sheets.add(new Sheet(3, "smuggled"));
                      RowSieve.runPrivileged(em::flush);
                    }))
        .contains("INSERT on Sheet");
  }

  @Test
  void aCallbackMayWriteAnAuditRowInABlock() {
    db.start(ownFolders().allow("R", Sheet.class));

    db.run(
        USER,
        em -> {
          Folder folder = em.find(Folder.class, 1L);
          folder.onUpdate = () -> RowSieve.runPrivileged(() -> em.persist(new Sheet(3, "audit")));
          folder.todo.add("c");
        });
    assertThat(db.stored("select title from Sheet where id = 3")).isEqualTo("audit");
  }
}
