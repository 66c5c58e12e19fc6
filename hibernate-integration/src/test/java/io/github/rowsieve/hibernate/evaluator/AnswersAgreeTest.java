package io.github.rowsieve.hibernate.evaluator;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.explain.RoleExplanation;
import io.github.rowsieve.explain.RowExplanation;
import io.github.rowsieve.explain.RuleExplanation;
import io.github.rowsieve.explain.Truth;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.evaluator.GeneratedRole.User;
import io.github.rowsieve.hibernate.evaluator.Office.Row;
import io.github.rowsieve.hibernate.evaluator.Office.Staff;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.statistics.Statistics;

/**
 * On generated policies, {@code can} and {@code explain} say what real reads and writes then do.
 */
class AnswersAgreeTest extends OfficeOracle {
  enum Operation {
    READ,
    READ_GRADE,
    INSERT,
    UPDATE,
    DELETE
  }

  record Case(Operation operation, User user, int id, Integer owner, Integer grade) {}

  @Provide
  Arbitrary<List<GeneratedRole>> roles() {
    return GeneratedRole.any(true);
  }

  @Provide
  Arbitrary<List<Case>> cases() {
    return Combinators.combine(
            Arbitraries.of(Operation.class),
            GeneratedRole.users(),
            Arbitraries.of(11, 12, 13),
            Office.values(),
            Office.values())
        .as(Case::new)
        .list()
        .ofSize(25);
  }

  @Property(seed = "4")
  void answersAreWhatHappens(
      @ForAll("offices") Office office,
      @ForAll("roles") List<GeneratedRole> roles,
      @ForAll("cases") List<Case> cases) {
    db.change(office::store);
    db.start(GeneratedRole.policy(roles));

    for (Case each : cases) {
      if (each.id <= 10 + office.staff().size()) {
        boolean done = happens(each);
        assertThat(db.<Boolean>call(each.user.access(), em -> asks(em, each)))
            .as("%s", each)
            .isEqualTo(done);
        db.run(each.user.access(), em -> checkExplanation(em, each, office, roles));
        Statistics.collect(each.operation, done);
      }
    }

    Statistics.coverage(
        share ->
            Stream.of(Operation.values())
                .forEach(
                    operation -> {
                      share.check(operation, true).count(count -> count > 2);
                      share.check(operation, false).count(count -> count > 2);
                    }));
  }

  private static Staff changed(Staff person, Case each) {
    person.owner = each.owner;
    person.grade = each.grade;
    person.pay = 7;
    return person;
  }

  private static Staff fresh(EntityManager em, Case each) {
    Staff person = changed(new Staff(), each);
    person.id = 99;
    person.dept = RowSieve.callPrivileged(() -> em.find(Staff.class, each.id).dept);
    return person;
  }

  private static boolean happens(Case each) {
    try {
      db.run(
          each.user.access(),
          em -> {
            switch (each.operation) {
              case READ -> em.find(Staff.class, each.id);
              case READ_GRADE ->
                  Database.query(em, "select grade from Staff where id = " + each.id);
              case INSERT -> em.persist(fresh(em, each));
              case UPDATE -> changed(em.find(Staff.class, each.id), each);
              case DELETE -> em.remove(em.find(Staff.class, each.id));
            }
            em.flush();
            em.getTransaction().rollback();
          });
      return true;
    } catch (AccessViolationException violation) {
      return false;
    }
  }

  private static boolean asks(EntityManager em, Case each) {
    return switch (each.operation) {
      case READ -> RowSieve.can(em, Right.READ, Staff.class, each.id);
      case READ_GRADE -> RowSieve.can(em, Right.READ, Staff.class, each.id, "grade");
      case INSERT -> RowSieve.can(em, Right.INSERT, fresh(em, each));
      case UPDATE -> {
        Staff person = RowSieve.callPrivileged(() -> em.find(Staff.class, each.id));
        em.detach(person);
        yield RowSieve.can(em, Right.UPDATE, changed(person, each));
      }
      case DELETE -> RowSieve.can(em, Right.DELETE, Staff.class, each.id);
    };
  }

  /**
   * The verdict must be that of {@code can} and follow from the roles, and each rule's result must
   * be the evaluator's.
   */
  private static void checkExplanation(
      EntityManager em, Case each, Office office, List<GeneratedRole> roles) {
    if (each.operation != Operation.READ && each.operation != Operation.DELETE) {
      return;
    }
    Right right = Right.valueOf(each.operation.name());
    Row row = office.staff().get(each.id - 11);
    RowExplanation why =
        RowSieve.callPrivileged(() -> RowSieve.explain(em, right, Staff.class, each.id));

    assertThat(why.isAllowed())
        .isEqualTo(asks(em, each))
        .isEqualTo(
            why.requirements().stream()
                .allMatch(
                    need -> need.roles().stream().anyMatch(role -> role.result() == Truth.TRUE)));
    for (RoleExplanation role : why.requirements().get(0).roles()) {
      Condition read = roles.get(Integer.parseInt(role.role().substring(1))).read();
      for (RuleExplanation rule : role.rules()) {
        if (rule.target().equals("Staff")) {
          Boolean truth = read.meaning().of(row, each.user.me(), office);
          assertThat(rule.result())
              .as("%s", why)
              .isEqualTo(truth == null ? Truth.UNKNOWN : truth ? Truth.TRUE : Truth.FALSE);
        }
      }
    }
  }
}
