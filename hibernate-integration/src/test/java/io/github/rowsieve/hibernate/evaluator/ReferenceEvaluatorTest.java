package io.github.rowsieve.hibernate.evaluator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieveHints;
import io.github.rowsieve.hibernate.evaluator.GeneratedRole.User;
import io.github.rowsieve.hibernate.evaluator.Office.Row;
import io.github.rowsieve.hibernate.internal.filter.LinkForm;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.support.Database;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.statistics.Statistics;
import org.hibernate.engine.spi.SessionFactoryImplementor;

/** Compares both modes with an evaluator that works on lists and shares no code with RowSieve. */
class ReferenceEvaluatorTest extends OfficeOracle {
  private static final List<String> DENIED = List.of("denied");

  record Case(User user, GeneratedQuery query) {}

  @Provide
  Arbitrary<List<GeneratedRole>> roles() {
    return GeneratedRole.any(true);
  }

  @Provide
  Arbitrary<List<Case>> cases() {
    return Combinators.combine(GeneratedRole.users(), GeneratedQuery.any())
        .as(Case::new)
        .list()
        .ofSize(100);
  }

  @Property(seed = "1")
  void bothModesAgreeWithTheEvaluator(
      @ForAll("offices") Office office,
      @ForAll("roles") List<GeneratedRole> roles,
      @ForAll("cases") List<Case> cases) {
    db.change(office::store);
    db.start(GeneratedRole.policy(roles));

    cases.forEach(each -> Statistics.collect(check(office, each.user.among(roles), each)));
    // A generator that seldom hides a row, or seldom shows one, would prove little.
    Statistics.coverage(
        share ->
            List.of("no grant", "rows hidden", "rows shown")
                .forEach(kind -> share.check(kind).percentage(percent -> percent > 2)));
  }

  @Provide
  Arbitrary<List<GeneratedRole>> linkRoles() {
    return GeneratedRole.throughDepts();
  }

  /** The tables are too small for an estimate, so each form is pinned in turn, and last none. */
  @Property(seed = "2")
  void eachFormOfALinkRuleAgreesWithTheEvaluator(
      @ForAll("offices") Office office,
      @ForAll("linkRoles") List<GeneratedRole> roles,
      @ForAll("cases") List<Case> cases) {
    db.change(office::store);
    Guard guard =
        Guard.of(db.start(GeneratedRole.policy(roles)).unwrap(SessionFactoryImplementor.class));
    for (Case each : cases.subList(0, 25)) {
      Set<List<String>> statements = new HashSet<>();
      for (LinkForm form : Arrays.copyOf(LinkForm.values(), LinkForm.values().length + 1)) {
        guard.estimates().pin(form);
        check(office, each.user.among(roles), each);
        statements.add(db.sql());
      }
      Statistics.collect(statements.size() >= 4);
    }
    // MySQL gets each rule as it is written.
    Statistics.coverage(
        differ -> differ.check(!Database.is("mysql")).percentage(percent -> percent > 15));
  }

  @Provide
  Arbitrary<Condition> rules() {
    return Condition.inRules("owner", "grade", "pay", "dept.grade");
  }

  /**
   * A mandatory rule is as good as that rule in each role of a user who is not exempt. Role 1
   * exempts, and role 2 has full rights.
   */
  @Property(seed = "4")
  void mandatoryRulesAgreeWithTheEvaluator(
      @ForAll("offices") Office office,
      @ForAll("roles") List<GeneratedRole> generated,
      @ForAll("rules") Condition mandatory,
      @ForAll("cases") List<Case> cases) {
    db.change(office::store);
    db.start(
        GeneratedRole.policy(generated)
            .fullRights("R2")
            .require(Office.Staff.class, mandatory.rule(), Set.of("R1")));
    List<GeneratedRole> roles = List.of(generated.get(0), generated.get(1), GeneratedRole.FULL);
    for (Case each : cases.subList(0, 50)) {
      boolean exempt = each.user.roles().contains(1);
      String outcome =
          check(
              office,
              each.user.among(roles).stream()
                  .map(role -> exempt ? role : role.readingOnly(mandatory))
                  .toList(),
              each);
      Statistics.collect(!exempt && each.user.roles().contains(2) && outcome.equals("rows hidden"));
    }
    Statistics.coverage(
        hiddenFromFullRights ->
            hiddenFromFullRights.check(true).percentage(percent -> percent > 2));
  }

  @Provide
  Arbitrary<List<GeneratedRole>> treeRoles() {
    return GeneratedRole.byHierarchy();
  }

  @Property(seed = "5")
  void hierarchiesAgreeWithTheEvaluator(
      @ForAll("offices") Office office,
      @ForAll("treeRoles") List<GeneratedRole> roles,
      @ForAll("cases") List<Case> cases) {
    db.change(office::store);
    db.start(GeneratedRole.policy(roles));

    cases
        .subList(0, 50)
        .forEach(each -> Statistics.collect(check(office, each.user.among(roles), each)));

    Statistics.coverage(
        share ->
            List.of("rows hidden", "rows shown")
                .forEach(kind -> share.check(kind).percentage(percent -> percent > 2)));
  }

  /** For each role, where it shows the pay: always if it has no mask, and never if that is null. */
  @Provide
  Arbitrary<List<Condition>> masks() {
    return Arbitraries.oneOf(rules(), rules(), Arbitraries.just(Condition.ALWAYS))
        .injectNull(0.3)
        .list()
        .ofSize(3);
  }

  @Provide
  Arbitrary<List<GeneratedRole>> rowRoles() {
    return GeneratedRole.any(false);
  }

  /** A query gives what it would if the masked values were null. Rules read the true ones. */
  @Property(seed = "6")
  void masksAgreeWithTheEvaluator(
      @ForAll("offices") Office office,
      @ForAll("rowRoles") List<GeneratedRole> roles,
      @ForAll("masks") List<Condition> masks,
      @ForAll("cases") List<Case> cases) {
    db.change(office::store);
    Policy.Builder policy = GeneratedRole.policy(roles);
    for (int i = 0; i < masks.size(); i++) {
      Condition unless = masks.get(i);
      if (!Condition.ALWAYS.equals(unless) && roles.get(i).read() != null) {
        policy.maskField("R" + i, Office.Staff.class, "pay", unless == null ? "" : unless.rule());
      }
    }
    db.start(policy);

    for (Case each : cases) {
      List<GeneratedRole> held = each.user.among(roles);
      if (lacksGrant(held, each.query)) {
        continue;
      }
      Integer me = each.user.me();
      Office visible = visible(office, held, me, false);
      Predicate<Row> showsPay =
          row ->
              each.user.roles().stream()
                  .anyMatch(
                      i ->
                          grants(roles.get(i).read(), row, me, office)
                              && grants(masks.get(i), row, me, office));
      Office masked =
          new Office(
              visible.depts(),
              visible.staff().stream()
                  .map(
                      row ->
                          showsPay.test(row)
                              ? row
                              : new Row(row.id(), row.owner(), row.grade(), null, row.dept()))
                  .toList());
      List<String> expected = each.query.evaluate(masked);
      assertThat(run(each, RowSieveHints.ALLOWED)).as("ALLOWED, %s", each).isEqualTo(expected);
      // A mask is no violation: only a hidden row may make this mode throw.
      assertThat(run(each, RowSieveHints.ALL))
          .as("ALL, %s", each)
          .isIn(expected, visible.equals(office) ? expected : DENIED);
      Statistics.collect(!expected.equals(each.query.evaluate(visible)));
    }

    Statistics.coverage(
        changedByMask -> changedByMask.check(true).percentage(percent -> percent > 2));
  }

  @Property(seed = "3")
  void cachedObjectsAgreeWithTheEvaluator(
      @ForAll("offices") Office office,
      @ForAll("roles") List<GeneratedRole> roles,
      @ForAll("cases") List<Case> cases) {
    db.change(office::store);
    db.start(GeneratedRole.policy(roles), Database.CACHES).getCache().evictAll();
    db.rows(UserAccess.of("Other"), "from Staff");

    for (Case each : cases.subList(0, 20)) {
      List<Row> readable = visible(office, each.user.among(roles), each.user.me(), true).staff();
      for (Row person : office.staff()) {
        db.sql();
        Throwable refusal =
            catchThrowable(
                () -> db.run(each.user.access(), em -> em.find(Office.Staff.class, person.id())));
        assertThat(refusal instanceof AccessViolationException)
            .as("%s, %s", person, each.user)
            .isEqualTo(!readable.contains(person));
        Statistics.collect(refusal == null && db.sql().isEmpty());
      }
    }

    Statistics.coverage(withNoSql -> withNoSql.check(true).percentage(percent -> percent > 10));
  }

  private static String check(Office office, List<GeneratedRole> held, Case each) {
    GeneratedQuery query = each.query;
    List<String> allowed = run(each, RowSieveHints.ALLOWED);
    List<String> all = run(each, RowSieveHints.ALL);
    if (lacksGrant(held, query)) {
      assertThat(List.of(allowed, all)).as("%s", each).containsOnly(DENIED);
      return "no grant";
    }
    Office visible = visible(office, held, each.user.me(), query.readsPay());
    assertThat(allowed).as("ALLOWED, %s", each).isEqualTo(query.evaluate(visible));
    if (query.candidates(office).equals(query.candidates(visible))) {
      assertThat(all).as("ALL, %s", each).isEqualTo(query.evaluate(office));
      return all.isEmpty() ? "no rows" : "rows shown";
    }
    // The hidden row may join nothing or lie beyond the page, and then ALL need not throw.
    boolean irrelevant = query.mayPassOverRows() && query.evaluate(office).equals(allowed);
    assertThat(all).as("ALL, %s", each).isIn(DENIED, irrelevant ? allowed : DENIED);
    return "rows hidden";
  }

  private static boolean lacksGrant(List<GeneratedRole> held, GeneratedQuery query) {
    return held.stream().allMatch(role -> role.read() == null)
        || (query.readsDepts() && held.stream().allMatch(role -> role.readDept() == null));
  }

  private static Office visible(
      Office office, List<GeneratedRole> held, Integer me, boolean withPay) {
    return new Office(
        office.depts().stream()
            .filter(row -> held.stream().anyMatch(role -> grants(role.readDept(), row, me, office)))
            .toList(),
        office.staff().stream()
            .filter(
                row ->
                    held.stream()
                        .anyMatch(
                            role ->
                                grants(role.read(), row, me, office)
                                    && (!withPay || role.readPay().holds(row, me, office))))
            .toList());
  }

  private static boolean grants(Condition rule, Row row, Integer me, Office office) {
    return rule != null && rule.holds(row, me, office);
  }

  private static List<String> run(Case each, String mode) {
    try {
      return db.call(
          each.user.access(),
          em ->
              GeneratedQuery.sorted(
                  each.query.in(em).setHint(RowSieveHints.NAME, mode).getResultList()));
    } catch (AccessViolationException violation) {
      return DENIED;
    }
  }
}
