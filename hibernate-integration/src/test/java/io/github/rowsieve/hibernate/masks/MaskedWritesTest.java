package io.github.rowsieve.hibernate.masks;

import static io.github.rowsieve.hibernate.masks.Clinic.SEEDED;
import static io.github.rowsieve.hibernate.masks.Clinic.STORED;
import static io.github.rowsieve.hibernate.masks.Clinic.VET;
import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.masks.Clinic.Account;
import io.github.rowsieve.hibernate.masks.Clinic.Address;
import io.github.rowsieve.hibernate.masks.Clinic.Owner;
import io.github.rowsieve.hibernate.masks.Clinic.Vet;
import io.github.rowsieve.hibernate.support.Database;
import java.util.List;
import java.util.function.Consumer;
import org.hibernate.ReplicationMode;
import org.hibernate.Session;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No write erases a masked value, or gives it another. */
@ParameterizedClass
@ValueSource(ints = {1, 10})
class MaskedWritesTest {
  private static final String RENAMED = SEEDED.replace("2:b:", "2:new:");

  @RegisterExtension static final Database db = Clinic.database();

  MaskedWritesTest(int batchSize) {
    this.batchSize = batchSize;
  }

  private final int batchSize;

  @BeforeEach
  void start() {
    db.start(Clinic.policy(), "hibernate.jdbc.batch_size", batchSize);
  }

  private static Owner renamedCopy() {
    Owner copy = db.call(VET, em -> em.find(Owner.class, 2L));
    copy.name = "new";
    return copy;
  }

  /** As a web form would make it. */
  private static Owner rebuilt() {
    Owner copy = new Owner();
    copy.id = 2;
    copy.vet = 2;
    copy.name = "new";
    copy.address = new Address();
    copy.address.city = "c2";
    return copy;
  }

  @Test
  void aFlushKeepsTheStoredValues() {
    db.run(
        VET,
        em -> {
          List<Owner> owners = em.createQuery("from ClinicOwner", Owner.class).getResultList();
          owners.forEach(owner -> owner.name += "x");
          em.flush();
          owners.forEach(
              owner -> {
                owner.name = owner.name.substring(0, 1);
                assertThat(owner.salary).isNull();
                assertThat(RowSieve.can(em, Right.UPDATE, owner)).isTrue();
              });
        });
    assertThat(db.stored(STORED)).isEqualTo(SEEDED);
    assertThat(db.stored("select licence, version from ClinicBreeder")).isEqualTo("licence:2");
  }

  @Test
  void theVisiblePartsOfAnEmbeddedValueMayChange() {
    db.run(
        VET,
        em -> {
          em.find(Owner.class, 1L).address.city = "other";
          em.find(Owner.class, 2L).address = null;
          em.find(Owner.class, 3L).address = new Address();
          em.find(Owner.class, 3L).address.city = "c3";
        });
    assertThat(db.stored("select address.street, address.city from ClinicOwner order by id"))
        .isEqualTo("s1:other s2:null s3:c3");
  }

  @ParameterizedTest
  @ValueSource(strings = {"Vet", "Desk", "Admin", "privileged"})
  void aCopyThatWasLoadedWithMasksKeepsThemWhoeverSavesIt(String role) {
    List<Consumer<Owner>> ways =
        List.of(
            copy -> db.run(as(role), em -> in(role, () -> em.merge(copy))),
            copy -> db.stateless(as(role), session -> in(role, () -> session.update(copy))),
            copy -> db.stateless(as(role), session -> in(role, () -> session.upsert(copy))));
    for (Consumer<Owner> way : ways) {
      way.accept(renamedCopy());
      assertThat(db.stored(STORED)).isEqualTo(RENAMED);
      db.change("update ClinicOwner set name = 'b' where id = 2");
    }
  }

  private static UserAccess as(String role) {
    return role.equals("privileged") ? VET : UserAccess.of(role).with("Me", 1L);
  }

  private static void in(String role, Runnable work) {
    if (role.equals("privileged")) {
      RowSieve.runPrivileged(work);
    } else {
      work.run();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"merge", "update", "upsert", "replicate"})
  @SuppressWarnings({"deprecation", "removal"})
  void aCopyFromAFormKeepsThem(String way) {
    switch (way) {
      case "merge" -> db.run(VET, em -> em.merge(rebuilt()));
      case "update" -> db.stateless(VET, session -> session.update(rebuilt()));
      case "upsert" -> db.stateless(VET, session -> session.upsert(rebuilt()));
      default ->
          db.run(
              VET, em -> em.unwrap(Session.class).replicate(rebuilt(), ReplicationMode.OVERWRITE));
    }
    assertThat(db.stored(STORED)).isEqualTo(RENAMED);
  }

  @Test
  void aValueStaysThoughItsMaskHasLiftedSinceTheLoad() {
    db.run(
        VET,
        em -> {
          Owner owner = em.find(Owner.class, 2L);
          owner.vet = 1;
          em.flush();
          owner.name = "new";
        });
    assertThat(db.stored(STORED)).isEqualTo(RENAMED);
  }

  @Test
  void whatAnotherTransactionHasStoredMeanwhileStays() {
    db.run(
        VET,
        em -> {
          em.find(Owner.class, 2L).name = "new";
          db.change("update ClinicOwner set salary = 21 where id = 2");
        });
    assertThat(db.stored(STORED)).isEqualTo(RENAMED.replace(":20:", ":21:"));
  }

  @Test
  void givingAMaskedFieldAValueIsAViolationEvenTheStoredOne() {
    List<Consumer<Owner>> changes =
        List.of(
            owner -> owner.telephone = "999",
            owner -> owner.telephone = "222",
            owner -> owner.address.street = "x",
            owner -> owner.account = new Account("x", 0),
            owner -> owner.remark = "x");
    for (Consumer<Owner> change : changes) {
      denied(
              () ->
                  db.run(
                      VET,
                      em -> {
                        Owner owner = em.find(Owner.class, 2L);
                        change.accept(owner);
                        assertThat(RowSieve.can(em, Right.UPDATE, owner)).isFalse();
                        RowSieve.runPrivileged(em::flush);
                      }))
          .contains("UPDATE on ClinicOwner", "masked");
      Owner copy = renamedCopy();
      change.accept(copy);
      denied(() -> db.run(VET, em -> em.merge(copy)));
      denied(() -> db.stateless(VET, session -> session.update(copy)));
      copy.version = 0;
      denied(() -> db.stateless(VET, session -> session.upsert(copy)));
    }
    denied(() -> db.run(VET, em -> em.find(Owner.class, 2L).referrer = em.find(Vet.class, 2L)))
        .contains("referrer");
    assertThat(db.stored(STORED)).isEqualTo(SEEDED);
  }

  @Test
  void aFieldThatShowsMayBeChangedAndCleared() {
    db.run(VET, em -> em.find(Owner.class, 1L).telephone = null);
    assertThat(db.stored("select telephone from ClinicOwner where id = 1")).isEqualTo("null");
    db.run(
        VET,
        em -> {
          Owner owner = em.find(Owner.class, 1L);
          owner.telephone = "5";
          em.flush();
          assertThat(Database.query(em, "select telephone from ClinicOwner where id = 1"))
              .isEqualTo("5");
          owner.telephone = null;
        });
    assertThat(db.stored(STORED)).isEqualTo(SEEDED.replace("111", "null"));
  }

  @Test
  void anInsertMaySetItAndADeleteNeedsNoValue() {
    db.run(
        VET,
        em -> {
          Owner owner = Clinic.owner(em, new Owner(), 4);
          em.persist(owner);
          em.flush();
          owner.name = "new";
        });
    assertThat(db.stored(STORED)).isEqualTo(SEEDED + " 4:new:444:40:s4:c4:i4:4:1:r4");
    db.run(VET, em -> em.remove(em.find(Owner.class, 4L)));
    assertThat(db.stored(STORED)).isEqualTo(SEEDED);
  }

  @Test
  void whatAPrivilegedBlockSetsIsSavedAndThenMasked() {
    db.run(
        VET,
        em -> {
          Owner owner = em.find(Owner.class, 2L);
          owner.name = "new";
          RowSieve.runPrivileged(
              () -> {
                owner.telephone = "999";
                owner.salary = null;
                em.persist(Clinic.owner(em, new Owner(), 4));
              });
          assertThat(owner.telephone).isNull();
          assertThat(em.find(Owner.class, 4L).telephone).isNull();
          owner.address.city = "other";
        });
    assertThat(db.stored(STORED))
        .isEqualTo(
            RENAMED.replace("222:20", "999:null").replace("c2", "other")
                + " 4:d:444:40:s4:c4:i4:4:1:r4");
  }

  @Test
  void maskingAgainIsNoChangeOfTheUsers() {
    db.start(
        Clinic.policy()
            .allow("Reader", Owner.class)
            .allow("Reader", Vet.class)
            .maskField("Reader", Owner.class, "telephone", ""));
    db.run(
        UserAccess.of("Reader"),
        em -> RowSieve.runPrivileged(() -> em.find(Owner.class, 2L).name = "new"));
    assertThat(db.stored(STORED)).isEqualTo(RENAMED);
  }

  @Test
  void theWrittenRowIsJudgedWithItsTrueValues() {
    db.start(
        Clinic.policy()
            .allow("Clerk", Owner.class)
            .allow("Clerk", Vet.class)
            .allow("Clerk", Owner.class, "telephone IS NULL OR name = 'b'", Right.UPDATE)
            .maskField("Clerk", Owner.class, "telephone", ""));
    denied(
        () ->
            db.run(
                UserAccess.of("Clerk"),
                em -> {
                  Owner owner = em.find(Owner.class, 2L);
                  owner.name = "new";
                  assertThat(RowSieve.can(em, Right.UPDATE, owner)).isFalse();
                }));
    assertThat(db.stored(STORED)).isEqualTo(SEEDED);
  }

  private static int bulk(String hql) {
    return db.call(VET, em -> em.createQuery(hql).executeUpdate());
  }

  @Test
  void bulkStatementsSeeTheNullAndCannotSetIt() {
    db.start(Clinic.policy().allow("Vet", Vet.class, Right.INSERT));
    for (String set :
        List.of(
            "telephone = '9'",
            "telephone = null",
            "salary = salary + 1",
            "address.street = 'x'",
            "referrer = null",
            "remark = 'x'")) {
      denied(() -> bulk("update ClinicOwner set " + set + " where id <= 2")).contains("masked");
    }
    assertThat(bulk("update ClinicOwner set name = 'x' where telephone = '222' or salary > 0"))
        .isZero();
    assertThat(bulk("delete from ClinicOwner where remark = 'r2'")).isZero();
    assertThat(
            bulk(
                "delete from ClinicPet p where p.owner.id in (select id from ClinicOwner where salary > 0)"))
        .isZero();
    assertThat(bulk("update ClinicOwner set telephone = '111' where telephone is not null"))
        .isEqualTo(1);
    assertThat(bulk("insert into ClinicVet (id, name) select id + 10, telephone from ClinicOwner"))
        .isEqualTo(3);
    assertThat(db.stored("select name from ClinicVet where id > 10 order by id"))
        .isEqualTo("111 null null");
    assertThat(db.stored(STORED)).isEqualTo(SEEDED);

    // Where Hibernate leaves the column unqualified, the statement is refused.
    Throwable refusal =
        catchThrowable(() -> bulk("update ClinicOwner set name = telephone where id = 2"));
    assertThat(db.stored("select name from ClinicOwner where id = 2"))
        .isEqualTo(refusal == null ? "null" : "b");
    if (refusal != null) {
      assertThat(refusal).hasMessageContaining("no mask can be put there");
    }
  }
}
