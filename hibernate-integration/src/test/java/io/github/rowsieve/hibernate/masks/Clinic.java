package io.github.rowsieve.hibernate.masks;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import jakarta.persistence.Column;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderBy;
import jakarta.persistence.SecondaryTable;
import jakarta.persistence.Version;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.Formula;

/**
 * Owners with masked fields of each kind. Owner 1 is in the care of vet 1, and owners 2 and 3 in
 * that of vet 2.
 */
final class Clinic {
  static final Class<?>[] CLASSES = {Vet.class, Owner.class, Breeder.class, Pet.class};
  static final UserAccess VET = UserAccess.of("Vet").with("Me", 1L);
  static final UserAccess DESK = UserAccess.of("Desk");
  static final UserAccess ADMIN = UserAccess.of("Admin");
  static final String STORED =
      "select id, name, telephone, salary, address.street, address.city, account.iban, account.credit, referrer.id, remark from ClinicOwner order by id";
  static final String SEEDED =
      "1:a:111:10:s1:c1:i1:1:2:r1 2:b:222:20:s2:c2:i2:2:1:r2 3:c:333:null:s3:null:i3:3:1:r3";

  private Clinic() {}

  @Entity(name = "ClinicVet")
  static class Vet {
    @Id long id;
    String name;

    @OneToMany(mappedBy = "referrer")
    @OrderBy("id")
    @org.hibernate.annotations.Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    List<Owner> referred = new ArrayList<>();

    long getId() {
      return id;
    }
  }

  @Embeddable
  static class Address {
    @Column(nullable = false)
    String street;

    String city;
  }

  @Embeddable
  record Account(String iban, int credit) {}

  @Entity(name = "ClinicOwner")
  @SecondaryTable(name = "ClinicRemark")
  @org.hibernate.annotations.Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  static class Owner {
    @Id long id;
    @Version int version;
    String name;
    long vet;

    String telephone;

    Integer salary;

    @Formula("concat('tel ', coalesce(telephone, '-'))")
    String label;

    Address address;

    Account account;

    @ManyToOne(optional = false)
    Vet referrer;

    @Column(name = "referrer_id", insertable = false, updatable = false)
    Long referrerId;

    @Column(table = "ClinicRemark")
    String remark;

    @Override
    public String toString() {
      return Database.text(
          List.<Object[]>of(
              new Object[] {
                telephone,
                salary,
                address == null ? null : address.street,
                account == null ? null : account.iban(),
                referrer == null ? null : referrer.getId(),
                referrerId,
                remark
              }));
    }
  }

  @Entity(name = "ClinicBreeder")
  static class Breeder extends Owner {
    String licence;
  }

  @Entity(name = "ClinicPet")
  static class Pet {
    @Id long id;
    @ManyToOne Owner owner;

    @Formula("(select o.telephone from ClinicOwner o where o.id = owner_id)")
    String contact;
  }

  static Policy.Builder policy() {
    Policy.Builder policy =
        Policy.builder().fullRights("Admin").maskField("Vet", Breeder.class, "licence", "");
    Stream.of("Vet", "Desk")
        .forEach(role -> policy.allow(role, Vet.class).allow(role, Owner.class, Shop.EVERYTHING));
    Stream.of("telephone", "referrer")
        .forEach(field -> policy.maskField("Vet", Owner.class, field, "vet = &Me"));
    Stream.of("salary", "address.street", "account", "remark")
        .forEach(field -> policy.maskField("Vet", Owner.class, field, ""));
    return policy;
  }

  static Database database() {
    return new Database(Clinic::seed, CLASSES);
  }

  private static void seed(EntityManager em) {
    for (long id = 1; id <= 2; id++) {
      Vet vet = new Vet();
      vet.id = id;
      vet.name = "v" + id;
      em.persist(vet);
    }
    for (int id = 1; id <= 3; id++) {
      Owner owner = owner(em, id == 3 ? new Breeder() : new Owner(), id);
      if (owner instanceof Breeder breeder) {
        breeder.licence = "licence";
        breeder.salary = null;
        breeder.address.city = null;
      }
      em.persist(owner);
      Pet pet = new Pet();
      pet.id = id;
      pet.owner = owner;
      em.persist(pet);
    }
  }

  static Owner owner(EntityManager em, Owner owner, int id) {
    owner.id = id;
    owner.name = String.valueOf((char) ('a' + id - 1));
    owner.vet = Math.min(id, 2);
    owner.telephone = String.valueOf(id * 111);
    owner.salary = id * 10;
    owner.address = new Address();
    owner.address.street = "s" + id;
    owner.address.city = "c" + id;
    owner.account = new Account("i" + id, id);
    owner.referrer = em.getReference(Vet.class, id == 1 ? 2L : 1L);
    owner.remark = "r" + id;
    return owner;
  }
}
