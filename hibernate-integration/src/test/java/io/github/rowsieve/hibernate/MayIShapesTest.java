package io.github.rowsieve.hibernate;

import static io.github.rowsieve.hibernate.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.explain.RowExplanation;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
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

  @RegisterExtension
  static final Database db =
      new Database(em -> {}, Pair.class, Payment.class, Cash.class, Vehicle.class, Lorry.class);

  static Stream<Supplier<Owned>> shapes() {
    return Stream.of(Pair::new, Payment::new, Cash::new, Vehicle::new, Lorry::new);
  }

  @ParameterizedTest
  @MethodSource("shapes")
  void theAnswerIsWhatHappens(Supplier<Owned> shape) {
    Policy.Builder policy = Policy.builder();
    Stream.of(Pair.class, Payment.class, Vehicle.class)
        .forEach(type -> policy.allow("R", type, "owner = &Me", Shop.EVERYTHING));
    db.start(policy);
    db.change(em -> Stream.of(row(shape, 1, 1), row(shape, 2, 2)).forEach(em::persist));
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
      agree(owner == 1, em -> RowSieve.can(em, Right.INSERT, added), em -> em.persist(added));
      agree(owner == 1, em -> RowSieve.can(em, Right.UPDATE, changed), em -> em.merge(changed));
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
