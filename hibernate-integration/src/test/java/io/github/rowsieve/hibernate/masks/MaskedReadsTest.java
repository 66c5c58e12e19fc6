package io.github.rowsieve.hibernate.masks;

import static io.github.rowsieve.hibernate.masks.Clinic.ADMIN;
import static io.github.rowsieve.hibernate.masks.Clinic.DESK;
import static io.github.rowsieve.hibernate.masks.Clinic.SEEDED;
import static io.github.rowsieve.hibernate.masks.Clinic.STORED;
import static io.github.rowsieve.hibernate.masks.Clinic.VET;
import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.rowsieve.QueryMode;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.explain.PolicyReview;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.masks.Clinic.Address;
import io.github.rowsieve.hibernate.masks.Clinic.Breeder;
import io.github.rowsieve.hibernate.masks.Clinic.Owner;
import io.github.rowsieve.hibernate.masks.Clinic.Pet;
import io.github.rowsieve.hibernate.masks.Clinic.Vet;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.LockModeType;
import jakarta.persistence.PersistenceException;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hibernate.Session;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A masked field is null in objects, in every clause and in the caches. */
class MaskedReadsTest {
  private static final String MASKED = "null:null:null:null:null:null:null";
  private static final String TRUE = "222:20:s2:i2:1:1:r2";

  @RegisterExtension static final Database db = Clinic.database();

  @Test
  void objectsLoadWithNulls() {
    db.start(Clinic.policy());
    String all = "111:null:null:null:2:2:null " + MASKED + " " + MASKED;
    assertThat(db.rows(VET, "from ClinicOwner order by id")).isEqualTo(all);
    assertThat(db.rows(VET, "select allowed p.owner from ClinicPet p order by p.id"))
        .isEqualTo(all);
    db.run(
        VET,
        em -> {
          Owner owner = em.find(Owner.class, 2L);
          assertThat(owner).hasToString(MASKED);
          assertThat(owner.address.city).isEqualTo("c2");
          assertThat(owner.label).isEqualTo("tel -");
          em.refresh(owner, LockModeType.PESSIMISTIC_WRITE);
          assertThat(owner).hasToString(MASKED);
          assertThat(((Breeder) em.find(Pet.class, 3L).owner).licence).isNull();
          assertThat(Database.query(em, "select contact from ClinicPet order by id"))
              .isEqualTo("111 null null");
        });
    db.run(
        VET,
        em ->
            assertThat(
                    Database.text(
                        em.unwrap(Session.class).findMultiple(Owner.class, List.of(1L, 2L, 3L))))
                .isEqualTo(all));
    db.run(
        VET,
        em ->
            assertThat(
                    Database.text(
                        em.createQuery(
                                "select distinct o from ClinicOwner o order by o.id", Owner.class)
                            .setLockMode(LockModeType.PESSIMISTIC_WRITE)
                            .getResultList()))
                .isEqualTo(all));
    db.stateless(VET, session -> assertThat(session.get(Owner.class, 2L)).hasToString(MASKED));
    for (UserAccess user : List.of(DESK, ADMIN, UserAccess.of("Vet", "Desk").with("Me", 1L))) {
      assertThat(db.rows(user, "from ClinicOwner where id = 2")).isEqualTo(TRUE);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      select telephone from ClinicOwner order by id | 111 null null
      select id from ClinicOwner where telephone = '222' |
      select id from ClinicOwner where telephone is null order by id | 2 3
      select id from ClinicOwner where not (telephone like '2%') | 1
      select id from ClinicOwner order by telephone desc nulls last, salary desc, id | 1 2 3
      select telephone, count(*) from ClinicOwner group by telephone order by 2 | 111:1 null:2
      select count(*) from ClinicOwner group by telephone having telephone is null | 2
      select vet from ClinicOwner group by vet having max(telephone) > '0' | 1
      select distinct telephone from ClinicOwner order by telephone nulls first | null 111
      select sum(salary), count(telephone), max(remark), count(distinct address.street) from ClinicOwner | null:1:null:0
      select rank() over (order by telephone nulls last) from ClinicOwner order by id | 1 2 2
      select upper(telephone), length(telephone), label from ClinicOwner where id = 2 | null:null:tel -
      select a.id, b.id from ClinicOwner a join ClinicOwner b on a.telephone >= b.telephone | 1:1
      select d.t from (select telephone t, id i from ClinicOwner) d order by d.i | 111 null null
      with c as (select telephone t from ClinicOwner) select count(t) from c | 1
      select telephone from ClinicOwner where id = 2 union select remark from ClinicOwner | null
      select id from ClinicPet p where exists (select 1 from ClinicOwner o where o = p.owner and o.salary > 0) |
      select p.owner.telephone from ClinicPet p order by p.id | 111 null null
      select referrer.id, referrerId from ClinicOwner order by id | 2:2 null:null null:null
      select o.id, v.name from ClinicOwner o left join o.referrer v order by o.id | 1:v2 2:null 3:null
      select v.id, o.id from ClinicVet v join v.referred o | 2:1
      select size(referred) from ClinicVet order by id | 0 1
      select account.credit, address.city from ClinicOwner where id = 2 | null:c2
      select treat(o as ClinicBreeder).licence, o.id from ClinicOwner o where o.id = 3 | null:3
      select licence, telephone from ClinicBreeder | null:null
      select column(o.telephone as String) from ClinicOwner o order by o.id | 111 null null
      """)
  void everyClauseSeesTheNull(String hql, String expected) {
    db.start(Clinic.policy());
    for (QueryMode mode : QueryMode.values()) {
      assertThat(RowSieve.callInMode(mode, () -> db.rows(VET, hql)))
          .isEqualTo(Objects.requireNonNullElse(expected, ""));
    }
  }

  @Test
  void rulesReadTheTrueValueAndModeAllTellsNothingOfIt() {
    db.start(
        Clinic.policy()
            .allow("Caller", Owner.class, "telephone <> '333'")
            .maskField("Caller", Owner.class, "telephone", ""));
    UserAccess caller = UserAccess.of("Caller");
    assertThat(db.rows(caller, "select allowed id, telephone from ClinicOwner order by id"))
        .isEqualTo("1:null 2:null");
    assertThat(db.rows(caller, "select id from ClinicOwner where telephone = '333'")).isEmpty();
    assertThat(
            db.rows(
                caller,
                "select id from ClinicOwner where id in (select id from ClinicOwner where telephone = '333')"))
        .isEmpty();
    assertThat(db.rows(caller, "select allowed contact from ClinicPet order by id"))
        .isEqualTo("null null null");
    denied(() -> db.rows(caller, "select id from ClinicOwner where telephone is null"));
  }

  @Test
  void aRoleShowsAFieldOnlyInTheRowsThatItMayRead() {
    db.start(Clinic.policy().allow("Third", Owner.class, "id = 3"));
    assertThat(
            db.rows(
                UserAccess.of("Vet", "Third").with("Me", 1L),
                "select telephone from ClinicOwner order by id"))
        .isEqualTo("111 null 333");
  }

  @Test
  void anErrorQuotesNoMaskedValue() {
    db.start(Clinic.policy());
    assertThat(db.rows(VET, "select cast(remark as Integer) from ClinicOwner where id = 2"))
        .isEqualTo("null");
    Throwable failure =
        catchThrowable(() -> db.run(VET, em -> em.find(Owner.class, 2L).name = "x".repeat(300)));
    assertThat(failure).isNotNull();
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      assertThat(String.valueOf(cause.getMessage())).doesNotContain("s2", "i2", "'222'");
    }
  }

  @Test
  void isMaskedTellsMaskedFromEmpty() {
    db.start(Clinic.policy());
    db.change("update ClinicOwner set telephone = null where id in (1, 3)");
    db.run(
        VET,
        em -> {
          assertThat(RowSieve.isMasked(em, em.find(Owner.class, 1L), "telephone")).isFalse();
          assertThat(RowSieve.isMasked(em, em.getReference(Owner.class, 3L), "telephone")).isTrue();
          Owner owner = em.find(Owner.class, 2L);
          assertThat(
                  Stream.of(
                          "telephone",
                          "address",
                          "address.street",
                          "account.credit",
                          "referrerId",
                          "address.city",
                          "name")
                      .map(field -> RowSieve.isMasked(em, owner, field)))
              .containsExactly(true, true, true, true, true, false, false);
          assertThat(RowSieve.callPrivileged(() -> RowSieve.isMasked(em, owner, "telephone")))
              .isFalse();
          assertThatThrownBy(() -> RowSieve.isMasked(em, owner, "telefone"))
              .hasMessageContaining("Did you mean 'telephone'");
          owner.vet = 1;
          em.flush();
          assertThat(RowSieve.isMasked(em, owner, "telephone"))
              .as("until it is loaded again")
              .isTrue();
          em.refresh(owner);
          assertThat(RowSieve.isMasked(em, owner, "telephone")).isFalse();
        });
  }

  @Test
  void aPrivilegedBlockSeesTheValuesAndTheUserDoesNotAfterwards() {
    db.start(Clinic.policy());
    db.run(
        VET,
        em -> {
          Owner owner = em.find(Owner.class, 2L);
          Address address = owner.address;
          Owner other =
              RowSieve.callPrivileged(
                  () -> {
                    assertThat(em.find(Owner.class, 2L)).hasToString(TRUE);
                    assertThat(em.find(Pet.class, 2L).contact).isEqualTo("222");
                    assertThat(em.find(Vet.class, 1L).referred).hasSize(2);
                    em.find(Owner.class, 1L);
                    return em.find(Owner.class, 3L);
                  });
          assertThat(List.of(owner, other))
              .allSatisfy(each -> assertThat(each).hasToString(MASKED));
          assertThat(other.label).isEqualTo("tel -");
          assertThat(owner.address).isSameAs(address);
          assertThat(em.find(Owner.class, 1L).telephone).isEqualTo("111");
          assertThat(em.find(Pet.class, 2L).contact).isNull();
          assertThat(em.find(Vet.class, 1L).referred).isEmpty();
          RowSieve.enable(em, DESK);
          assertThat(owner).hasToString(TRUE);
          RowSieve.enable(em, UserAccess.of("Vet").with("Me", 2L));
          assertThat(owner).hasToString("222:null:null:null:1:1:null");
          assertThat(em.find(Owner.class, 1L).telephone).isNull();
        });
    assertThat(db.sql()).noneMatch(sql -> sql.startsWith("update"));
  }

  @Test
  void aBlockThatFailsLeavesNoValueBehind() {
    db.start(Clinic.policy());
    db.run(
        VET,
        em -> {
          Owner owner = em.find(Owner.class, 2L);
          assertThatThrownBy(
                  () ->
                      RowSieve.runPrivileged(
                          () ->
                              em.createNativeQuery("select nothing from nowhere").getResultList()))
              .isInstanceOf(PersistenceException.class);
          assertThat(owner).hasToString(MASKED);
        });
  }

  @Test
  void noCacheServesOrTakesAMaskedValue() {
    db.start(Clinic.policy(), Database.CACHES).getCache().evictAll();
    Function<UserAccess, String> read =
        user ->
            db.call(
                user,
                em ->
                    em.find(Owner.class, 2L)
                        + " "
                        + em.find(Vet.class, 1L).referred.size()
                        + " "
                        + em.createQuery("select telephone from ClinicOwner where id = 2")
                            .setHint("org.hibernate.cacheable", true)
                            .getResultList()
                        + em.createQuery("from ClinicOwner where id = 3")
                            .setHint("org.hibernate.cacheable", true)
                            .getResultList());
    for (int round = 0; round < 2; round++) {
      assertThat(read.apply(VET)).isEqualTo(MASKED + " 0 [null][" + MASKED + "]");
      assertThat(read.apply(DESK)).isEqualTo(TRUE + " 2 [222][333:null:s3:i3:1:1:r3]");
      db.run(VET, em -> em.find(Owner.class, 2L).name += "x");
      assertThat(read.apply(DESK)).startsWith(TRUE);
    }
    assertThat(db.factory().getCache().contains(Owner.class, 2L)).isTrue();
  }

  @Test
  void aReplacedPolicyBringsAndLiftsMasks() {
    db.start(Clinic.policy());
    db.run(
        DESK,
        em -> {
          Owner owner = em.find(Owner.class, 2L);
          assertThat(Database.query(em, "select name from ClinicOwner where id = 2"))
              .isEqualTo("b");
          RowSieve.replacePolicy(
              db.factory(), Clinic.policy().maskField("Desk", Owner.class, "name", "").build());
          assertThat(Database.query(em, "select name from ClinicOwner where id = 2"))
              .isEqualTo("null");
          assertThat(owner.name).isNull();
          em.detach(owner);
          RowSieve.replacePolicy(db.factory(), Clinic.policy().build());
          assertThat(em.merge(owner).name).isEqualTo("b");
        });
    assertThat(db.stored(STORED)).isEqualTo(SEEDED);
  }

  @Test
  void canExplainAndTheReviewKnowMasks() {
    db.start(
        Clinic.policy()
            .allow("Caller", Owner.class, "telephone <> '333'")
            .maskField("Caller", Owner.class, "telephone", ""));
    db.run(
        VET,
        em -> {
          assertThat(RowSieve.canEach(em, Right.READ, Owner.class, List.of(1L, 2L)))
              .containsExactly(1L, 2L);
          assertThat(RowSieve.canEach(em, Right.READ, Owner.class, List.of(1L, 2L), "telephone"))
              .containsExactly(1L);
          assertThat(RowSieve.canEach(em, Right.UPDATE, Owner.class, List.of(1L, 2L), "telephone"))
              .containsExactly(1L);
          assertThat(RowSieve.explain(em, Right.READ, Owner.class, 2L, "telephone").toString())
              .contains(
                  "A mask hides telephone in this row.",
                  "Rule on Owner.telephone (masked unless)",
                  "vet = &Me");
          assertThat(
                  RowSieve.explain(em, em.createQuery("select salary from ClinicOwner")).toString())
              .contains("Owner.salary (masked)", "case when 1=0");
        });
    db.run(
        UserAccess.of("Caller"),
        em ->
            assertThat(RowSieve.explain(em, Right.READ, Owner.class, 2L).toString())
                .contains("allowed")
                .doesNotContain("222"));
    assertThat(RowSieve.review(db.factory()).entries())
        .contains(
            new PolicyReview.Entry(
                "ClinicOwner", "Vet", Right.READ, "telephone" + PolicyReview.MASKED, "vet = &Me"));
    assertThat(RowSieve.review(db.factory()).toHtml()).contains("Showing salary (masked)", "never");
  }

  @Test
  void aQueryThatReadsNoMaskedFieldIsAsItWas() {
    db.start(Clinic.policy());
    db.rows(VET, "select name from ClinicOwner");
    List<String> own = db.sql();
    db.rows(ADMIN, "select name from ClinicOwner");
    assertThat(own).hasSize(1).isEqualTo(db.sql());
  }
}
