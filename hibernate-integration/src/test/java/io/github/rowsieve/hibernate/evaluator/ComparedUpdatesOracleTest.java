package io.github.rowsieve.hibernate.evaluator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.evaluator.Office.Row;
import io.github.rowsieve.hibernate.evaluator.Office.Staff;
import io.github.rowsieve.hibernate.support.Database;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.statistics.Statistics;

/**
 * Holds updates under read-only fields, rules for the changed row and a mandatory rule to an
 * evaluator in plain Java.
 */
class ComparedUpdatesOracleTest extends OfficeOracle {
  private static final List<String> FIELDS = List.of("owner", "grade", "pay");

  /**
   * @param after null if the role has none
   * @param raises a field that the rule for the changed row also wants at least as high as it was,
   *     or null
   * @param readOnly a field, or null
   * @param unless null for never
   */
  record Role(Condition rule, Condition after, String raises, String readOnly, Condition unless) {
    boolean counts(Row old, Set<String> changed, Integer me, Office office) {
      return readOnly == null
          || !changed.contains(readOnly)
          || (unless != null && unless.holds(old, me, office));
    }

    boolean allowsWritten(Row old, Row row, Integer me, Office office) {
      return after == null
          ? rule.holds(row, me, office)
          : after.holds(row, me, office)
              && (raises == null
                  || (old.get(raises) != null
                      && row.get(raises) != null
                      && row.get(raises) >= old.get(raises)));
    }
  }

  record Change(
      GeneratedRole.User user, int row, Map<String, Optional<Integer>> values, String way) {}

  @Provide
  Arbitrary<Condition> rules() {
    Arbitrary<Condition> rule = Condition.inRules("owner", "grade", "pay", "dept.grade");
    return Arbitraries.oneOf(rule, Arbitraries.just(Condition.ALWAYS));
  }

  @Provide
  Arbitrary<List<Role>> roles() {
    Arbitrary<String> field = Arbitraries.of(FIELDS);
    return Combinators.combine(
            rules(),
            rules().injectNull(0.5),
            field.injectNull(0.4),
            field.injectNull(0.3),
            rules().injectNull(0.4))
        .as(Role::new)
        .list()
        .ofSize(3);
  }

  @Provide
  Arbitrary<List<Change>> changes() {
    return Combinators.combine(
            GeneratedRole.users(),
            Arbitraries.of(0, 1, 2, 3, 4, 5),
            Arbitraries.maps(Arbitraries.of(FIELDS), Office.values().map(Optional::ofNullable))
                .ofMinSize(1)
                .ofMaxSize(2),
            Arbitraries.of("flush", "stateless", "bulk"))
        .as(Change::new)
        .list()
        .ofSize(40);
  }

  @Property(seed = "5")
  void updatesAgreeWithTheEvaluator(
      @ForAll("offices") Office office,
      @ForAll("roles") List<Role> roles,
      @ForAll("rules") Condition mandatory,
      @ForAll("changes") List<Change> changes) {
    db.change(office::store);
    Policy.Builder policy =
        Policy.builder().require(Staff.class, mandatory.rule(), Set.of("R0"), Right.UPDATE);
    for (int i = 0; i < roles.size(); i++) {
      Role role = roles.get(i);
      policy
          .allow("R" + i, Staff.class)
          .allowUpdate(
              "R" + i,
              Staff.class,
              role.rule.rule(),
              role.after == null
                  ? ""
                  : role.after.rule()
                      + (role.raises == null
                          ? ""
                          : " AND %1$s >= OLD(%1$s)".formatted(role.raises)));
      if (role.readOnly != null) {
        policy.readOnlyField(
            "R" + i, Staff.class, role.readOnly, role.unless == null ? "" : role.unless.rule());
      }
    }
    db.start(policy);
    List<Row> staff = new ArrayList<>(office.staff());
    for (Change change : staff.isEmpty() ? List.<Change>of() : changes) {
      int index = change.row % staff.size();
      Row old = staff.get(index);
      Function<String, Integer> value =
          field ->
              change.values.containsKey(field)
                  ? change.values.get(field).orElse(null)
                  : old.get(field);
      Row row =
          new Row(
              old.id(), value.apply("owner"), value.apply("grade"), value.apply("pay"), old.dept());
      Set<String> changed =
          change.values.keySet().stream()
              .filter(
                  field ->
                      change.way.equals("bulk") || !Objects.equals(old.get(field), row.get(field)))
              .collect(Collectors.toSet());
      Integer me = change.user.me();
      List<Role> counting =
          change.user.roles().stream()
              .map(roles::get)
              .filter(role -> role.counts(old, changed, me, office))
              .toList();
      List<Role> plain = counting.stream().filter(role -> role.after == null).toList();
      boolean byRoles =
          counting.stream()
                  .anyMatch(
                      role ->
                          role.rule.holds(old, me, office)
                              && role.allowsWritten(old, row, me, office))
              || (plain.stream().anyMatch(role -> role.rule.holds(old, me, office))
                  && plain.stream().anyMatch(role -> role.rule.holds(row, me, office)));
      boolean allowed =
          (change.way.equals("flush") && changed.isEmpty())
              || (byRoles
                  && (change.user.roles().contains(0)
                      || (mandatory.holds(old, me, office) && mandatory.holds(row, me, office))));
      Throwable refusal = catchThrowable(() -> write(change, row));
      assertThat(refusal == null).as("%s on %s: %s", change, old, refusal).isEqualTo(allowed);
      if (allowed) {
        staff.set(index, row);
      } else {
        assertThat(Database.cause(refusal, AccessViolationException.class))
            .hasMessageContaining("UPDATE");
      }
      Row stored = staff.get(index);
      assertThat(db.stored("select owner, grade, pay from Staff where id = " + old.id()))
          .isEqualTo(stored.owner() + ":" + stored.grade() + ":" + stored.pay());
      Statistics.collect(allowed);
    }
    Statistics.coverage(
        share ->
            List.of(true, false)
                .forEach(outcome -> share.check(outcome).percentage(percent -> percent > 15)));
  }

  private static void write(Change change, Row row) {
    Consumer<Staff> set =
        person -> {
          person.owner = row.owner();
          person.grade = row.grade();
          person.pay = row.pay();
        };
    UserAccess user = change.user.access();
    switch (change.way) {
      case "flush" -> db.run(user, em -> set.accept(em.find(Staff.class, row.id())));
      case "stateless" ->
          db.stateless(
              user,
              session -> {
                Staff person = session.get(Staff.class, row.id());
                set.accept(person);
                session.update(person);
              });
      default ->
          db.run(
              user,
              em ->
                  em.createQuery(
                          change.values.keySet().stream()
                              .map(field -> field + " = " + row.get(field))
                              .collect(
                                  Collectors.joining(
                                      ", ", "update Staff set ", " where id = " + row.id())))
                      .executeUpdate());
    }
  }
}
