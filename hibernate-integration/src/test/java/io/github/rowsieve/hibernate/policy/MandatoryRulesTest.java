package io.github.rowsieve.hibernate.policy;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.QueryMode;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.FullRights;
import io.github.rowsieve.annotations.Require;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.explain.PolicyReview;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.OneToMany;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.envers.AuditOverride;
import org.hibernate.envers.AuditReaderFactory;
import org.hibernate.envers.Audited;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Rules that every role must pass. Tenant "a" has the odd entries and the odd notices, and entry 3
 * is closed.
 */
class MandatoryRulesTest {
  private static final UserAccess CLERK = UserAccess.of("Clerk").with("Tenant", "a");
  private static final UserAccess ADMIN = UserAccess.of("Admin").with("Tenant", "a");
  private static final UserAccess SUPPORT = UserAccess.of("Admin", "Support");
  private static final String ENTRIES = "select allowed id from BoundEntry order by id";

  @MappedSuperclass
  @FullRights(roles = "Admin")
  @Require(rule = "tenant = &Tenant", exceptRoles = "Support")
  abstract static class OfTenant {
    @Id long id;
    String tenant;
  }

  @Entity(name = "BoundEntry")
  @Audited
  @AuditOverride(forClass = OfTenant.class)
  @org.hibernate.annotations.Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  @Allow(
      roles = "Clerk",
      rights = {Right.READ, Right.INSERT, Right.UPDATE, Right.DELETE})
  @Require(
      rule = "NOT closed",
      rights = {Right.UPDATE, Right.DELETE})
  static class Entry extends OfTenant {
    boolean closed;
    int amount;

    @ManyToOne(fetch = FetchType.LAZY)
    Binder binder;
  }

  /** No role names it. */
  @Entity(name = "BoundNotice")
  static class Notice extends OfTenant {
    boolean draft;
  }

  @Entity(name = "BoundSecretNotice")
  @Require(rule = "NOT draft", rights = Right.READ)
  static class SecretNotice extends Notice {}

  @Entity(name = "BoundBinder")
  @Audited
  static class Binder {
    @Id long id;

    @OneToMany(mappedBy = "binder")
    @org.hibernate.annotations.Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    Set<Entry> entries = new HashSet<>();
  }

  @RegisterExtension
  static final Database db =
      new Database(
          em -> RowSieve.runPrivileged(() -> seed(em)),
          Entry.class,
          Notice.class,
          SecretNotice.class,
          Binder.class);

  private static void seed(EntityManager em) {
    Binder binder = new Binder();
    em.persist(binder);
    for (int id = 1; id <= 4; id++) {
      Entry entry = entry(id, id % 2 == 1 ? "a" : "b");
      entry.closed = id == 3;
      entry.binder = binder;
      Notice notice = id <= 2 ? new Notice() : new SecretNotice();
      notice.id = id;
      notice.tenant = entry.tenant;
      notice.draft = true;
      em.persist(entry);
      em.persist(notice);
    }
  }

  private static Entry entry(long id, String tenant) {
    Entry entry = new Entry();
    entry.id = id;
    entry.tenant = tenant;
    return entry;
  }

  @BeforeEach
  void start() {
    db.start(Policy.builder(), Database.CACHES).getCache().evictAll();
  }

  static Stream<UserAccess> bound() {
    return Stream.of(CLERK, ADMIN);
  }

  @ParameterizedTest
  @MethodSource("bound")
  void noRoleReadsPastThem(UserAccess user) {
    db.run(
        SUPPORT, em -> assertThat(em.find(Binder.class, 0L).entries).as("now cached").hasSize(4));
    assertThat(db.rows(user, ENTRIES)).isEqualTo("1 3");
    denied(() -> db.rows(user, "select sum(amount) from BoundEntry"));
    denied(() -> db.run(user, em -> em.find(Entry.class, 2L)));
    db.run(
        user,
        em -> {
          Binder binder =
              RowSieve.callPrivileged(
                  () -> {
                    Binder all = em.find(Binder.class, 0L);
                    assertThat(all.entries).hasSize(4);
                    return all;
                  });
          assertThat(binder.entries).hasSize(2);
        });
    db.run(user, em -> assertThat(em.find(Binder.class, 0L).entries).hasSize(2));
    denied(() -> db.run(user, em -> AuditReaderFactory.get(em).getRevisions(Entry.class, 2L)));
    denied(
        () ->
            db.run(
                user,
                em ->
                    em.createQuery("delete from " + Entry.class.getName() + "_AUD")
                        .executeUpdate()));
  }

  @ParameterizedTest
  @MethodSource("bound")
  void noRoleWritesPastThem(UserAccess user) {
    denied(() -> db.run(user, em -> em.persist(entry(5, "b"))));
    denied(() -> db.run(user, em -> em.find(Entry.class, 1L).tenant = "b"));
    denied(() -> db.run(user, em -> em.find(Entry.class, 3L).amount = 1));
    denied(() -> db.run(user, em -> em.remove(em.find(Entry.class, 3L))));
    denied(() -> db.stateless(user, session -> session.update(entry(2, "a"))));
    denied(() -> db.run(user, em -> em.createQuery("delete from BoundEntry").executeUpdate()));
    db.run(
        user,
        em -> {
          RowSieve.setMode(em, QueryMode.ALLOWED);
          em.createQuery("update BoundEntry set amount = 7").executeUpdate();
          em.persist(entry(5, "a"));
        });
    assertThat(db.rows(SUPPORT, "select id, tenant, amount from BoundEntry order by id"))
        .isEqualTo("1:a:7 2:b:0 3:a:0 4:b:0 5:a:0");
  }

  @Test
  void anExemptRoleLiftsOnlyItsRuleAndGrantsNothing() {
    assertThat(db.rows(UserAccess.of("Clerk", "Support"), ENTRIES)).isEqualTo("1 2 3 4");
    denied(() -> db.run(SUPPORT, em -> em.find(Entry.class, 3L).amount = 1));
    denied(() -> db.rows(UserAccess.of("Support"), ENTRIES)).contains("none of these roles grants");
    db.run(CLERK, em -> RowSieve.runPrivileged(() -> em.find(Entry.class, 3L).amount = 1));
  }

  @Test
  void theyProtectTheirEntityAndBindASubclassThroughAnyType() {
    denied(() -> db.rows(CLERK, "select allowed id from BoundNotice")).contains("Only full rights");
    assertThat(db.rows(ADMIN, "select allowed id from BoundNotice")).isEqualTo("1");
  }

  @Test
  void answersAndTheReviewKnowThem() {
    db.run(
        ADMIN,
        em -> {
          assertThat(RowSieve.canEach(em, Right.UPDATE, Entry.class, List.of(1L, 2L, 3L)))
              .containsExactly(1L);
          assertThat(RowSieve.explain(em, Right.READ, Entry.class, 2L).toString())
              .contains("A mandatory rule forbids READ", "For every role", "tenant = &Tenant")
              .doesNotContain("\"b\"");
          assertThat(
                  RowSieve.callPrivileged(() -> RowSieve.explain(em, Right.UPDATE, Entry.class, 3L))
                      .toString())
              .contains(
                  "A mandatory rule forbids UPDATE",
                  "For every role: not met",
                  "Role Admin: every row");
        });
    assertThat(RowSieve.review(db.factory()).entries())
        .contains(
            new PolicyReview.Entry(
                "BoundEntry",
                "(mandatory) except for Support",
                Right.READ,
                "",
                "tenant = &Tenant"));
  }

  @Test
  void aPolicyInCodeAddsThemAndTheyMayUseTemplates() {
    db.start(
        Policy.builder()
            .template("Below(Limit)", "id < #Limit")
            .require(Entry.class, "#Below(\"3\")", Set.of("Clerk"), Right.READ));
    assertThat(db.rows(SUPPORT, ENTRIES)).isEqualTo("1 2");
    assertThat(db.rows(CLERK, ENTRIES)).isEqualTo("1 3");
  }

  @Test
  void mistakesStopStartUp() {
    assertThat(
            db.startupError(
                Policy.builder()
                    .require(Entry.class, " ")
                    .require(Entry.class, "closed", Right.EDIT)
                    .require(Binder.class, "tenant = &Tenant")))
        .contains(
            "3 problems",
            "a mandatory rule is empty",
            "an interactive right cannot carry a rule",
            "Binder (mandatory)");
  }
}
