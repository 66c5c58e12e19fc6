package io.github.rowsieve.hibernate.mappings;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.CascadeType;
import jakarta.persistence.ConstraintMode;
import jakarta.persistence.DiscriminatorColumn;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityNotFoundException;
import jakarta.persistence.FetchType;
import jakarta.persistence.ForeignKey;
import jakarta.persistence.Id;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.PrimaryKeyJoinColumn;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hibernate.EntityFilterException;
import org.hibernate.Session;
import org.hibernate.annotations.DiscriminatorOptions;
import org.hibernate.annotations.Filter;
import org.hibernate.annotations.FilterDef;
import org.hibernate.annotations.NotFound;
import org.hibernate.annotations.NotFoundAction;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Less common references and hierarchies answer as in Hibernate for a readable row, and keep a
 * forbidden one out.
 */
class ReferenceShapesTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);

  @MappedSuperclass
  abstract static class Owned implements Serializable {
    long owner = 1;

    long owner() {
      return owner;
    }
  }

  @Entity(name = "Depot")
  @FilterDef(name = "working", applyToLoadByKey = true)
  @Filter(name = "working", condition = "id <> 1")
  static class Depot extends Owned {
    @Id Long id;

    @OneToMany(mappedBy = "depot")
    List<Truck> trucks = new ArrayList<>();

    @OneToOne(mappedBy = "depot")
    Lease lease;

    @OneToOne(mappedBy = "depot")
    Permit permit;

    @OneToMany(mappedBy = "depot", cascade = CascadeType.ALL)
    List<Bay> bays = new ArrayList<>();
  }

  @Entity(name = "Truck")
  static class Truck extends Owned {
    @Id Long id;

    @ManyToOne(fetch = FetchType.LAZY)
    @JoinTable(name = "Depot_trucks")
    Depot depot;
  }

  @Entity(name = "Paper")
  abstract static class Paper extends Owned {
    @Id Long id;

    @OneToOne(fetch = FetchType.LAZY)
    Depot depot;
  }

  @Entity(name = "Lease")
  static class Lease extends Paper {}

  @Entity(name = "Permit")
  static class Permit extends Paper {}

  @Entity(name = "Bay")
  static class Bay extends Owned {
    @Id
    @ManyToOne(fetch = FetchType.LAZY)
    Depot depot;

    @Id int place;

    @OneToOne(mappedBy = "bay")
    Crane crane;
  }

  @Entity(name = "Crane")
  static class Crane extends Owned {
    @Id
    @OneToOne(fetch = FetchType.LAZY)
    Bay bay;
  }

  @Entity(name = "Payment")
  @Inheritance(strategy = InheritanceType.JOINED)
  @DiscriminatorColumn(name = "kind")
  @DiscriminatorOptions(force = true)
  static class Payment extends Owned {
    @Id Long id;
  }

  @Entity(name = "CardPayment")
  @PrimaryKeyJoinColumn(name = "payment")
  static class CardPayment extends Payment {
    String card = "sample";
  }

  @Entity(name = "Refund")
  static class Refund {
    @Id Long id;
    @ManyToOne CardPayment payment;

    @ManyToOne
    @JoinColumn(name = "needed", foreignKey = @ForeignKey(ConstraintMode.NO_CONSTRAINT))
    Depot needed;

    @ManyToOne
    @NotFound(action = NotFoundAction.IGNORE)
    @JoinColumn(name = "spare")
    Depot spare;
  }

  @RegisterExtension
  static final Database db =
      new Database(
          ReferenceShapesTest::seed,
          Depot.class,
          Truck.class,
          Paper.class,
          Lease.class,
          Permit.class,
          Bay.class,
          Crane.class,
          Payment.class,
          CardPayment.class,
          Refund.class);

  /** The rows with the id 2 are hidden, and so is the crane of the second bay. */
  private static void seed(EntityManager em) {
    for (long id = 1; id <= 3; id++) {
      Depot depot = new Depot();
      Truck truck = new Truck();
      Lease lease = new Lease();
      CardPayment payment = new CardPayment();
      Refund refund = new Refund();
      depot.id = truck.id = lease.id = payment.id = refund.id = id;
      depot.owner = truck.owner = lease.owner = payment.owner = id == 2 ? 2 : 1;
      em.persist(depot);
      truck.depot = em.find(Depot.class, 1L);
      lease.depot = id == 3 ? null : depot;
      refund.payment = payment;
      refund.needed = refund.spare = depot;
      Bay bay = new Bay();
      bay.depot = id == 2 ? truck.depot : depot;
      bay.place = (int) id;
      Stream.of(truck, lease, payment, refund, bay).forEach(em::persist);
      if (id == 2) {
        Crane crane = new Crane();
        crane.bay = bay;
        crane.owner = 2;
        em.persist(crane);
      }
    }
  }

  @BeforeEach
  void start() {
    Policy.Builder policy = Policy.builder();
    Stream.of(Depot.class, Truck.class, Paper.class, Bay.class, Crane.class, Payment.class)
        .forEach(
            entity ->
                policy.allow(
                    "R",
                    entity,
                    "owner = &Me AND Ref IS NOT NULL",
                    Right.READ,
                    Right.UPDATE,
                    Right.DELETE));
    db.start(policy);
  }

  @Test
  void aManyToOneThroughAJoinTable() {
    db.run(
        USER,
        em ->
            assertThat(em.find(Depot.class, 1L).trucks)
                .extracting(truck -> truck.id)
                .containsExactlyInAnyOrder(1L, 3L));
    assertThat(db.rows(USER, "select allowed size(trucks) from Depot where id = 1")).isEqualTo("2");
  }

  @Test
  void aJoinedSubclassWithADiscriminatorAndAKeyOfItsOwn() {
    assertThat(
            db.rows(
                USER,
                "select allowed r.id, p.owner, p.card from Refund r left join r.payment p order by 1"))
        .isEqualTo("1:1:sample 2:null:null 3:1:sample");
    assertThat(db.rows(USER, "select allowed id from CardPayment order by 1")).isEqualTo("1 3");
    db.run(USER, em -> em.find(CardPayment.class, 1L).card = "other");
    denied(() -> db.run(USER, em -> em.find(CardPayment.class, 2L)));
    denied(() -> db.run(USER, em -> em.find(Refund.class, 2L).payment.owner()));

    assertThat(db.stored("select card from CardPayment order by id"))
        .isEqualTo("other sample sample");
  }

  @Test
  void inverseJoinsToTwoClassesOfOneTable() {
    String query = " d.id from Depot d left join d.lease left join d.permit where d.id = 1";

    assertThat(db.rows(USER, "select" + query)).isEqualTo("1");
    db.change("update Lease set owner = 2");
    denied(() -> db.rows(USER, "select" + query));
    assertThat(db.rows(USER, "select allowed l.id from Depot d join d.lease l")).isEmpty();
  }

  @Test
  void idsThatAreMadeOfReferences() {
    db.run(
        USER,
        em -> {
          List<Bay> bays = new ArrayList<>(em.find(Depot.class, 1L).bays);
          bays.sort(Comparator.comparingInt(bay -> bay.place));
          assertThat(bays.get(0).crane).isNull();
          denied(bays.get(1).crane::owner);
        });
    db.change("delete from Refund");
    db.run(USER, em -> em.remove(em.find(Depot.class, 3L)));

    assertThat(db.stored("select place from Bay order by 1")).isEqualTo("1 2");
  }

  @Test
  void aMissingRowIsNotTakenForAForbiddenOne() {
    db.change(
        em -> em.createNativeQuery("update Refund set needed = 9 where id = 1").executeUpdate());
    db.change(
        em -> em.createNativeQuery("update Refund set spare = 9 where id = 3").executeUpdate());

    db.run(
        USER,
        em -> {
          Refund hidden = em.find(Refund.class, 2L);
          assertThat(em.find(Refund.class, 3L).spare).isNull();
          assertThatThrownBy(() -> em.find(Refund.class, 1L))
              .isInstanceOf(EntityNotFoundException.class);
          denied(hidden.needed::owner);
          denied(hidden.spare::owner);
        });
  }

  @Test
  void norIsOneThatTheApplicationsFilterHides() {
    db.change(
        em -> {
          em.find(Refund.class, 1L).needed = null;
          em.find(Refund.class, 3L).needed = em.find(Depot.class, 1L);
        });

    // Patch releases of Hibernate differ in whether the filter reaches a joined reference.
    Function<EntityManager, String> outcome =
        em -> {
          em.unwrap(Session.class).enableFilter("working");
          return (em.find(Refund.class, 1L).spare == null)
              + " "
              + (catchThrowable(() -> em.find(Refund.class, 3L)) instanceof EntityFilterException);
        };
    List<String> plain = new ArrayList<>();
    db.change(em -> plain.add(outcome.apply(em)));

    db.run(
        USER,
        em -> {
          em.unwrap(Session.class).enableFilter("working");
          Refund hidden = em.find(Refund.class, 2L);
          assertThat(outcome.apply(em)).isEqualTo(plain.get(0));
          denied(hidden.needed::owner);
        });
  }
}
