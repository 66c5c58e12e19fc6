package io.github.rowsieve.hibernate.history;

import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Embedded;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hibernate.envers.Audited;

/**
 * Sample data that Envers audits. User 1 owns the odd bills and customers, and user 2 the even
 * ones. Revision 1 makes bills 1 to 4, with totals of 100 times the id. Revision 2 adds 1 to each
 * total, and revision 3 deletes bill 3.
 */
final class Ledger {
  static final Class<?>[] CLASSES = {Bill.class, Customer.class, Label.class};

  private Ledger() {}

  @Embeddable
  static class Place {
    String city;
    String street;
  }

  @Entity(name = "LedgerBill")
  @Audited(withModifiedFlag = true)
  static class Bill {
    @Id Long id;
    long owner;
    int total;
    @Embedded Place place;

    @ManyToOne(fetch = FetchType.LAZY)
    Customer customer;

    @ElementCollection Set<String> notes = new HashSet<>();
    @ManyToMany Set<Label> labels = new HashSet<>();

    @Override
    public String toString() {
      return id + "=" + total;
    }
  }

  @Entity(name = "LedgerCustomer")
  @Audited
  static class Customer {
    @Id Long id;
    long owner;
    String name;

    @OneToMany(mappedBy = "customer")
    Set<Bill> bills = new HashSet<>();

    String getName() {
      return name;
    }
  }

  @Entity(name = "LedgerLabel")
  @Audited
  static class Label {
    @Id Long id;
    long owner;

    @Override
    public String toString() {
      return "label" + id;
    }
  }

  /** Bill 1 is of customer 2, and has both labels. */
  static void fill(Database db) {
    db.change(
        em -> {
          for (long id = 1; id <= 2; id++) {
            Customer customer = new Customer();
            customer.id = id;
            customer.owner = id;
            customer.name = "customer" + id;
            em.persist(customer);
            Label label = new Label();
            label.id = id;
            label.owner = id;
            em.persist(label);
          }
          for (long id = 1; id <= 4; id++) {
            Bill bill = bill(id, 2 - id % 2);
            bill.customer = em.find(Customer.class, 2L);
            bill.notes.add("note" + id);
            bill.labels.addAll(List.of(em.find(Label.class, 1L), em.find(Label.class, 2L)));
            em.persist(bill);
          }
        });
    db.change(
        em ->
            em.createQuery("from LedgerBill", Bill.class)
                .getResultList()
                .forEach(bill -> bill.total++));
    db.change(em -> em.remove(em.find(Bill.class, 3L)));
  }

  static Bill bill(long id, long owner) {
    Bill bill = new Bill();
    bill.id = id;
    bill.owner = owner;
    bill.total = (int) id * 100;
    bill.place = new Place();
    bill.place.city = "city" + id;
    return bill;
  }
}
