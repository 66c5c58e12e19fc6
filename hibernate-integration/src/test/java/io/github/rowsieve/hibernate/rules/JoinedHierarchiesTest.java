package io.github.rowsieve.hibernate.rules;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.RuleTable;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * A rule means the same on a joined hierarchy with and without a discriminator, whichever tables
 * Hibernate prunes. Vehicle 1 is a plain one, 2 a truck and 3 a tanker. Each is towed by the next,
 * and has the trip of its number.
 */
class JoinedHierarchiesTest {
  @Entity(name = "Vehicle")
  @Inheritance(strategy = InheritanceType.JOINED)
  static class Vehicle {
    @Id long id;
    int seats = 2;

    @ManyToOne(fetch = FetchType.LAZY)
    Vehicle tower;
  }

  @Entity(name = "Truck")
  static class Truck extends Vehicle {
    int axles;
    @ManyToMany Set<Trip> bookings = new HashSet<>();
  }

  @Entity(name = "Tanker")
  static class Tanker extends Truck {}

  @Entity(name = "Trip")
  static class Trip {
    @Id long id;
    int miles;

    @ManyToOne(fetch = FetchType.LAZY)
    Vehicle vehicle;

    @ManyToOne(fetch = FetchType.LAZY)
    Truck escort;
  }

  private static void seed(EntityManager em) {
    Truck truck = new Truck();
    Vehicle tower = null;
    long id = 3;
    List<Vehicle> vehicles = List.of(new Tanker(), truck, new Vehicle());
    for (Vehicle vehicle : vehicles) {
      vehicle.id = id--;
      vehicle.tower = tower;
      em.persist(vehicle);
      tower = vehicle;
    }
    truck.axles = 3;
    for (Vehicle vehicle : vehicles) {
      Trip trip = new Trip();
      trip.id = vehicle.id;
      trip.miles = (int) vehicle.id * 10;
      trip.vehicle = vehicle;
      trip.escort = vehicle == truck ? null : truck;
      em.persist(trip);
      truck.bookings.add(trip);
    }
  }

  private static Database database() {
    return new Database(
        JoinedHierarchiesTest::seed, Vehicle.class, Truck.class, Tanker.class, Trip.class);
  }

  abstract static class Scenarios {
    abstract Database db();

    @TestFactory
    Stream<DynamicTest> rulesThatReachTheHierarchy() {
      return RuleTable.of(
          db(),
          Trip.class,
          UnaryOperator.identity(),
          """
          escort.tower = vehicle | 3
          escort.bookings.miles = 10 | 1 3
          CAST(vehicle AS Truck).seats = 2 | 2 3
          T FROM T LEFT JOIN Truck AS K ON T.vehicle = K.Ref WHERE K.seats = 2 | 2 3
          T FROM T LEFT JOIN Truck AS K ON T.vehicle = K.Ref WHERE K.Ref IS NULL | 1
          T FROM T LEFT JOIN Tanker AS K ON T.vehicle = K.Ref OR T.id = 1 WHERE K.id = 3 | 1 3
          id IN (SELECT K.id FROM Trip AS T RIGHT JOIN Truck AS K ON T.escort = K.Ref) | 2 3
          id IN (SELECT COUNT(K.seats) FROM Trip AS T LEFT JOIN Truck AS K ON K.seats = T.id) | 2
          id IN (SELECT T.id FROM Truck AS K RIGHT JOIN Trip AS T ON T.vehicle = K.Ref WHERE K.Ref IS NULL) | 1
          """);
    }

    @TestFactory
    Stream<DynamicTest> rulesOnASubclass() {
      return RuleTable.of(
          db(),
          Truck.class,
          UnaryOperator.identity(),
          """
          axles = 9 OR tower REFS Tanker | 2
          bookings.miles = 10 | 2
          axles = 9 OR seats = 2 | 2 3
          (NOT tower.seats = 2 OR Ref REFS Tanker) AND NOT axles = 1 | 3
          """);
    }

    @Test
    void readableReadsAnInheritedColumn() {
      db().start(
              Policy.builder()
                  .allow("R", Trip.class, "READABLE(vehicle)")
                  .allow("R", Truck.class, "axles = 3 OR seats = 9")
                  .allow("Other", Vehicle.class));

      assertThat(db().rows(UserAccess.of("R"), "select allowed id from Trip")).isEqualTo("2");
    }

    @Test
    void aQuerysOuterJoinToASubclassShowsNoRowOfAnotherClass() {
      for (String trucks : List.of("", "seats = 2", "axles >= 0")) {
        db().start(
                Policy.builder()
                    .allow("R", Vehicle.class, "id > 1")
                    .allow("R", Truck.class, trucks));
        for (String from :
            List.of(
                "Trip t left join Truck k on t.vehicle.id = k.id",
                "Trip t right join Truck k on t.vehicle.id = k.id")) {
          assertThat(
                  db().rows(
                          UserAccess.of("R"),
                          "select allowed t.id from " + from + " where k.seats = 2 order by 1"))
              .as(from)
              .isEqualTo("2 3");
        }
      }
      db().start(
              Policy.builder()
                  .allow("R", Truck.class)
                  .allow("R", Tanker.class)
                  .allow("Other", Vehicle.class));
      for (String on : List.of("t.vehicle.id = k.id", "t.id = k.seats")) {
        String seats = "select count(k.seats) from Trip t left join Truck k on " + on;
        assertThat(db().rows(UserAccess.of("R"), seats)).as(on).isEqualTo("2");
        db().run(
                UserAccess.of("R"),
                em ->
                    em.createQuery("update Trip set miles = (" + seats + ") where id = 1")
                        .executeUpdate());
        assertThat(db().stored("select miles from Trip where id = 1")).as(on).isEqualTo("2");
      }
    }
  }

  @Nested
  class WithoutDiscriminator extends Scenarios {
    @RegisterExtension static final Database db = database();

    @Override
    Database db() {
      return db;
    }
  }

  @Nested
  class WithDiscriminator extends Scenarios {
    @RegisterExtension
    static final Database db = database().with("hibernate.discriminator.implicit_for_joined", true);

    @Override
    Database db() {
      return db;
    }
  }
}
