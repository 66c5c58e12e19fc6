package io.github.rowsieve.hibernate.explain;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.explain.RowExplanation;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import java.io.Serializable;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * {@code can} and {@code explain} agree with the real operation for each shape of id and of
 * hierarchy.
 */
class MayIShapesTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);

  @MappedSuperclass
  abstract static class Owned {
    long owner;

    /** Gives it an id, and returns that. */
    abstract Object identify(long number);
  }

  record PairId(long book, long sheet) implements Serializable {}

  @Entity(name = "Pair")
  @IdClass(PairId.class)
  static class Pair extends Owned {
    @Id long book;
    @Id long sheet;

    @Override
    Object identify(long number) {
      book = number;
      return new PairId(number, 0);
    }
  }

  @Entity(name = "Payment")
  @Inheritance(strategy = InheritanceType.TABLE_PER_CLASS)
  static class Payment extends Owned {
    @Id long id;

    @Override
    Object identify(long number) {
      id = number;
      return id;
    }
  }

  @Entity(name = "Cash")
  static class Cash extends Payment {}

  @Entity(name = "Vehicle")
  @Inheritance(strategy = InheritanceType.JOINED)
  static class Vehicle extends Owned {
    @EmbeddedId Plate plate;

    @Override
    Object identify(long number) {
      plate = new Plate("north", number);
      return plate;
    }
  }

  @Embeddable
  record Plate(String region, long serial) {}

  @Entity(name = "Lorry")
  static class Lorry extends Vehicle {}

  @Entity(name = "Depot")
  static class Depot implements Serializable {
    @Id long id;

    static Depot of(long id) {
      Depot depot = new Depot();
      depot.id = id;
      return depot;
    }
  }

  record BayId(long depot, long place) implements Serializable {}

  @Entity(name = "Bay")
  @IdClass(BayId.class)
  static class Bay extends Owned {
    @Id @ManyToOne Depot depot;
    @Id long place;

    @Override
    Object identify(long number) {
      depot = Depot.of(1);
      place = number;
      return new BayId(1, number);
    }
  }

  @Embeddable
  record DockId(@ManyToOne Depot depot, long place) {}

  @Entity(name = "Dock")
  static class Dock extends Owned {
    @EmbeddedId DockId id;

    @Override
    Object identify(long number) {
      id = new DockId(Depot.of(1), number);
      return id;
    }
  }

  /** Its id is of its own class. */
  @Entity(name = "Tile")
  static class Tile extends Owned implements Serializable {
    @Id long across;
    @Id long down;

    @Override
    Object identify(long number) {
      across = number;
      return this;
    }
  }

  enum Code {
    A,
    B,
    C,
    D,
    E,
    F,
    G,
    H,
    I,
    J,
    K,
    L,
    M
  }

  @Entity(name = "Coded")
  static class Coded extends Owned {
    @Id
    @Enumerated(EnumType.STRING)
    Code id;

    @Override
    Object identify(long number) {
      id = Code.valueOf(Character.toString('A' + (int) number));
      return id;
    }
  }

  @RegisterExtension
  static final Database db =
      new Database(
          em -> em.persist(Depot.of(1)),
          Pair.class,
          Payment.class,
          Cash.class,
          Vehicle.class,
          Lorry.class,
          Depot.class,
          Bay.class,
          Dock.class,
          Tile.class,
          Coded.class);

  static Stream<Supplier<Owned>> shapes() {
    return Stream.of(
        Pair::new,
        Payment::new,
        Cash::new,
        Vehicle::new,
        Lorry::new,
        Bay::new,
        Dock::new,
        Tile::new,
        Coded::new);
  }

  @ParameterizedTest
  @MethodSource("shapes")
  void theAnswerIsWhatHappens(Supplier<Owned> shape) {
    Policy.Builder policy = Policy.builder();
    Stream.of(
            Pair.class,
            Payment.class,
            Vehicle.class,
            Bay.class,
            Dock.class,
            Tile.class,
            Coded.class)
        .forEach(type -> policy.allow("R", type, "owner = &Me", Shop.EVERYTHING));
    db.start(policy);
    db.change(em -> Stream.of(row(shape, 1, 1), row(shape, 2, 2)).forEach(em::merge));
    Class<? extends Owned> type = shape.get().getClass();

    for (long owner : List.of(2L, 1L)) {
      Object id = shape.get().identify(owner);
      Owned added = row(shape, 10 + owner, owner);
      Owned changed = row(shape, 1, owner);
      agree(owner == 1, em -> RowSieve.can(em, Right.READ, type, id), em -> em.find(type, id));
      agree(
          owner == 1,
          em ->
              RowSieve.explain(em, Right.READ, type, id).verdict()
                  == RowExplanation.Verdict.ALLOWED,
          em -> em.find(type, id));
      agree(owner == 1, em -> RowSieve.can(em, Right.INSERT, added), em -> em.merge(added));
      agree(owner == 1, em -> RowSieve.can(em, Right.UPDATE, changed), em -> em.merge(changed));
      agree(
          owner == 1,
          em -> RowSieve.can(em, Right.UPDATE, type, id),
          em ->
              assertThat(
                      em.createQuery(
                              "update "
                                  + type.getSimpleName()
                                  + " set owner = 1 where owner = "
                                  + owner)
                          .executeUpdate())
                  .isEqualTo(2));
      agree(
          owner == 1,
          em -> RowSieve.can(em, Right.DELETE, type, id),
          em -> em.remove(em.find(type, id)));
    }
  }

  private static Owned row(Supplier<Owned> shape, long number, long owner) {
    Owned row = shape.get();
    row.identify(number);
    row.owner = owner;
    return row;
  }

  private static void agree(
      boolean allowed,
      Function<EntityManager, Boolean> question,
      Consumer<EntityManager> operation) {
    assertThat(db.call(USER, question)).isEqualTo(allowed);
    if (allowed) {
      db.run(USER, operation);
    } else {
      denied(() -> db.run(USER, operation));
    }
  }
}
