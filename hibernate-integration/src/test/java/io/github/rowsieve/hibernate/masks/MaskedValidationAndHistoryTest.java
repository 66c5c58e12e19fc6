package io.github.rowsieve.hibernate.masks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.MaskedField;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.validation.ConstraintViolationException;
import jakarta.validation.Valid;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.hibernate.envers.AuditReaderFactory;
import org.hibernate.envers.Audited;
import org.hibernate.envers.query.AuditEntity;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Masks beside Bean Validation and Envers. */
class MaskedValidationAndHistoryTest {
  private static final UserAccess VET = UserAccess.of("Vet").with("Me", 1L);
  private static final String RECORDED =
      "select name, telephone, telephone_MOD, address_street, referrer_id from "
          + Patient.class.getName()
          + "_AUD where originalId.id = 2 order by originalId.REV.id";

  @Embeddable
  static class Address {
    @NotNull
    @MaskedField(roles = "Vet")
    String street;

    String city;
  }

  @Entity(name = "MaskPatient")
  @Audited(withModifiedFlag = true)
  @Allow(
      roles = "Vet",
      rights = {Right.READ, Right.INSERT, Right.UPDATE, Right.DELETE})
  static class Patient {
    @Id long id;
    @NotNull String name;

    @NotBlank
    @MaskedField(roles = "Vet", unless = "id = &Me")
    String telephone;

    @NotNull @Valid Address address;

    @MaskedField(roles = "Vet")
    @ManyToOne(fetch = FetchType.LAZY)
    Patient referrer;

    @ElementCollection Set<String> notes = new HashSet<>();
  }

  private final Database db =
      new Database(em -> {}, Patient.class)
          .with("jakarta.persistence.validation.mode", "callback")
          .with("org.hibernate.envers.store_data_at_delete", true);

  @BeforeEach
  void fill() {
    db.beforeAll(null);
    db.change(
        em ->
            RowSieve.runPrivileged(
                () -> {
                  for (long id = 1; id <= 2; id++) {
                    Patient patient = new Patient();
                    patient.id = id;
                    patient.name = "old";
                    patient.telephone = "t" + id;
                    patient.address = new Address();
                    patient.address.street = "street";
                    patient.referrer = id == 2 ? em.find(Patient.class, 1L) : null;
                    em.persist(patient);
                  }
                  em.flush();
                }));
    db.start(Policy.builder());
  }

  @AfterEach
  void drop() {
    db.afterEach(null);
    db.afterAll(null);
  }

  private String recorded() {
    return RowSieve.callPrivileged(() -> db.stored(RECORDED));
  }

  @Test
  void aMaskedNullPassesValidationAndAnyOtherDoesNot() {
    Patient copy =
        db.call(
            VET,
            em -> {
              Patient patient = em.find(Patient.class, 2L);
              patient.name = "new";
              patient.notes.add("note");
              return patient;
            });
    copy.address = new Address();
    copy.address.city = "city";
    db.run(VET, em -> em.merge(copy));

    assertThat(violated(em -> em.find(Patient.class, 2L).name = null)).containsExactly("name");
    assertThat(violated(em -> em.find(Patient.class, 1L).telephone = null))
        .containsExactly("telephone");
    assertThat(violated(em -> em.persist(new Patient()))).contains("telephone");
    assertThat(
            RowSieve.callPrivileged(
                () ->
                    db.stored(
                        "select name, telephone, address.street, address.city from MaskPatient order by id")))
        .isEqualTo("old:t1:street:null new:t2:street:city");
  }

  private List<String> violated(Consumer<EntityManager> change) {
    return Database.cause(
            catchThrowable(() -> db.run(VET, change)), ConstraintViolationException.class)
        .getConstraintViolations()
        .stream()
        .map(violation -> violation.getPropertyPath().toString())
        .toList();
  }

  @Test
  void theHistoryRecordsTheTrueValues() {
    db.run(VET, em -> em.find(Patient.class, 2L).name = "new");
    db.run(VET, em -> em.find(Patient.class, 2L).notes.add("note"));
    db.run(VET, em -> em.remove(em.find(Patient.class, 2L)));
    assertThat(recorded())
        .isEqualTo(
            "old:t2:true:street:1 new:t2:false:street:1 new:t2:false:street:1 new:t2:false:street:1");
  }

  @Test
  void theHistoryShowsWhatTheRowShowsNow() {
    assertThat(db.rows(VET, RECORDED)).isEqualTo("old:null:null:null:null");
    db.run(
        VET,
        em -> {
          Supplier<List<String>> telephones =
              () ->
                  ((List<?>)
                          AuditReaderFactory.get(em)
                              .createQuery()
                              .forRevisionsOfEntity(Patient.class, true, true)
                              .addOrder(AuditEntity.id().asc())
                              .getResultList())
                      .stream().map(past -> ((Patient) past).telephone).toList();
          assertThat(telephones.get()).containsExactly("t1", null);
          assertThat(RowSieve.callPrivileged(telephones)).containsExactly("t1", "t2");
          assertThat(telephones.get()).containsExactly("t1", null);
          assertThat(
                  (List<?>)
                      AuditReaderFactory.get(em)
                          .createQuery()
                          .forRevisionsOfEntity(Patient.class, true, true)
                          .add(AuditEntity.property("telephone").eq("t2"))
                          .getResultList())
              .isEmpty();
          assertThat(
                  (List<?>)
                      AuditReaderFactory.get(em)
                          .createQuery()
                          .forRevisionsOfEntityWithChanges(Patient.class, true)
                          .getResultList())
              .hasSize(2);
        });
  }
}
