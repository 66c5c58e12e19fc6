package io.github.rowsieve.hibernate.history;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.QueryMode;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderColumn;
import jakarta.persistence.PrimaryKeyJoinColumn;
import jakarta.persistence.SecondaryTable;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.hibernate.Hibernate;
import org.hibernate.annotations.Immutable;
import org.hibernate.annotations.Subselect;
import org.hibernate.envers.AuditMappedBy;
import org.hibernate.envers.AuditReaderFactory;
import org.hibernate.envers.Audited;
import org.hibernate.envers.RevisionEntity;
import org.hibernate.envers.RevisionListener;
import org.hibernate.envers.RevisionNumber;
import org.hibernate.envers.RevisionTimestamp;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The kinds of mapping whose history must be traced to its rows, and an application's own revision
 * entity.
 */
class EnversMappingsTest {
  private static final UserAccess ONE = UserAccess.of("R").with("Me", 1L);

  @MappedSuperclass
  @Audited
  abstract static class Owned {
    long owner;

    @Override
    public String toString() {
      return getClass().getSimpleName() + owner;
    }
  }

  @Entity(name = "PastSingle")
  @Audited
  static class Single extends Owned {
    @Id Long id;
  }

  @Entity(name = "PastSingleChild")
  @Audited
  static class SingleChild extends Single {
    int extra;
  }

  @Entity(name = "PastJoined")
  @Audited
  @Inheritance(strategy = InheritanceType.JOINED)
  static class Joined extends Owned {
    @Id Long id;

    @ManyToOne(fetch = FetchType.LAZY)
    @JoinColumn(name = "shelf_id", insertable = false, updatable = false)
    Folder shelf;
  }

  @Entity(name = "PastJoinedChild")
  @Audited
  @PrimaryKeyJoinColumn(name = "child_id")
  static class JoinedChild extends Joined {
    int extra;
  }

  @Entity(name = "PastUnion")
  @Audited
  @Inheritance(strategy = InheritanceType.TABLE_PER_CLASS)
  static class Union extends Owned {
    @Id Long id;
  }

  @Entity(name = "PastUnionChild")
  @Audited
  static class UnionChild extends Union {
    int extra;
  }

  @Embeddable
  static class Key implements Serializable {
    private static final long serialVersionUID = 1;
    long zone;
    long area;

    @Override
    public boolean equals(Object other) {
      return other instanceof Key key && key.zone == zone && key.area == area;
    }

    @Override
    public int hashCode() {
      return Objects.hash(zone, area);
    }
  }

  @Entity(name = "PastEmbedded")
  @Audited
  @SecondaryTable(name = "PastMore")
  static class WithEmbeddedId extends Owned {
    @EmbeddedId Key id = new Key();

    @Column(table = "PastMore")
    int more;

    @ElementCollection @OrderColumn List<String> entries = new ArrayList<>();
  }

  @Entity(name = "PastIdClass")
  @Audited
  @IdClass(Key.class)
  static class WithIdClass extends Owned {
    @Id long zone;
    @Id long area;
  }

  @Entity(name = "PastFolder")
  @Audited
  static class Folder {
    @Id Long id;

    @OneToMany
    @JoinColumn(name = "folder_id")
    Set<Single> files = new HashSet<>();

    @ElementCollection Map<Single, String> remarks = new HashMap<>();

    @OneToMany
    @JoinColumn(name = "shelf_id")
    @AuditMappedBy(mappedBy = "shelf")
    Set<Joined> shelved = new HashSet<>();
  }

  /** An application's own view of an audit table. */
  @Entity(name = "PastReport")
  @Immutable
  @Subselect("select id, owner from PastSingle_AUD")
  static class Report {
    @Id Long id;
    long owner;
  }

  @Entity(name = "PastRevision")
  @RevisionEntity(Stamping.class)
  static class Revision {
    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    @RevisionNumber
    int id;

    @RevisionTimestamp long stamp;
  }

  @RegisterExtension
  static final Database db =
      new Database(
          EnversMappingsTest::seed,
          Single.class,
          SingleChild.class,
          Joined.class,
          JoinedChild.class,
          Union.class,
          UnionChild.class,
          WithEmbeddedId.class,
          WithIdClass.class,
          Folder.class,
          Report.class,
          Revision.class);

  private static void seed(EntityManager em) {
    Folder folder = new Folder();
    folder.id = 1L;
    for (long owner = 1; owner <= 2; owner++) {
      Single single = new SingleChild();
      single.id = owner;
      Joined joined = new JoinedChild();
      joined.id = owner;
      Union union = new UnionChild();
      union.id = owner;
      // Swapped parts would lead to the other user's row.
      WithEmbeddedId embedded = new WithEmbeddedId();
      embedded.id.zone = owner;
      embedded.id.area = 3 - owner;
      embedded.entries.add("line" + owner);
      WithIdClass idClass = new WithIdClass();
      idClass.zone = owner;
      idClass.area = 3 - owner;
      for (Owned row : List.of(single, joined, union, embedded, idClass)) {
        row.owner = owner;
        em.persist(row);
      }
      folder.files.add(single);
      folder.shelved.add(joined);
      folder.remarks.put(single, "remark" + owner);
    }
    em.persist(folder);
  }

  private static Policy.Builder policy() {
    Policy.Builder policy = Policy.builder();
    for (Class<?> type :
        List.of(Single.class, Joined.class, Union.class, WithEmbeddedId.class, WithIdClass.class)) {
      policy.allow("R", type, "owner = &Me", Shop.EVERYTHING);
    }
    return policy;
  }

  private static List<?> latest(EntityManager em, Class<?> type) {
    return AuditReaderFactory.get(em)
        .createQuery()
        .forEntitiesAtRevision(type, Integer.MAX_VALUE)
        .getResultList();
  }

  @ParameterizedTest
  @ValueSource(
      classes = {
        Single.class,
        SingleChild.class,
        Joined.class,
        JoinedChild.class,
        Union.class,
        UnionChild.class,
        WithEmbeddedId.class,
        WithIdClass.class
      })
  void eachUserReadsTheirOwnHistory(Class<?> type) {
    db.start(policy());
    denied(() -> db.run(ONE, em -> latest(em, type)));
    db.run(
        ONE,
        em -> {
          RowSieve.setMode(em, QueryMode.ALLOWED);
          assertThat(latest(em, type)).singleElement().asString().endsWith("1");
        });
  }

  @Test
  void aSubclassHasItsOwnRulesInItsHistory() {
    db.start(
        Policy.builder().allow("R", Joined.class).allow("R", JoinedChild.class, "owner = &Me"),
        RowSieveSettings.DEFAULT_MODE,
        "allowed");
    db.run(
        ONE, em -> assertThat(Database.text(latest(em, Joined.class))).isEqualTo("JoinedChild1"));
  }

  @Test
  void collectionsAndSubselectsLeaveOutHiddenRows() {
    db.start(policy(), RowSieveSettings.DEFAULT_MODE, "allowed");
    db.run(
        ONE,
        em -> {
          Folder folder = (Folder) latest(em, Folder.class).get(0);
          assertThat(Database.text(folder.files)).isEqualTo("SingleChild1");
          assertThat(Database.text(folder.shelved)).isEqualTo("JoinedChild1");
          assertThat(folder.remarks.values()).containsExactly("remark1");
        });
    assertThat(db.rows(ONE, "select originalId.element from PastEmbedded_entries_AUD"))
        .isEqualTo("line1");
    assertThat(db.rows(ONE, "select originalId.element from PastFolder_remarks_AUD"))
        .isEqualTo("remark1");
    assertThat(db.rows(ONE, "select owner from PastReport")).isEqualTo("1");
  }

  @Test
  void aProtectedRevisionEntityIsWrittenWithNoRight() {
    db.start(policy().allow("Auditor", Revision.class));
    db.run(ONE, em -> em.find(SingleChild.class, 1L).extra = 5);
    assertThat(db.stored("select count(*) from PastRevision")).isEqualTo("2");
    denied(() -> db.run(ONE, em -> em.persist(new Revision())));
    denied(() -> db.rows(ONE, "select stamp from PastRevision"));
  }

  public static class Stamping implements RevisionListener {
    static Runnable work = () -> {};

    @Override
    public void newRevision(Object revision) {
      work.run();
    }
  }

  @Test
  void aRevisionListenerHasOnlyTheUsersAccess() {
    db.start(policy());
    List<Boolean> ran = new ArrayList<>();
    try {
      db.run(
          ONE,
          em -> {
            Single hidden = em.getReference(Single.class, 2L);
            Stamping.work =
                () -> {
                  denied(() -> Hibernate.unproxy(hidden));
                  ran.add(true);
                };
            em.find(SingleChild.class, 1L).extra = 5;
          });
    } finally {
      Stamping.work = () -> {};
    }
    assertThat(ran).hasSize(1);
  }

  @Test
  void aRuleOnAMappedSuperclassIsNotTakenForAnotherUnits() {
    assertThat(
            db.startupError(
                Policy.builder().allow("R", Owned.class, "owner = &Me"),
                RowSieveSettings.SEVERAL_UNITS,
                true))
        .contains("is not an entity");
  }
}
