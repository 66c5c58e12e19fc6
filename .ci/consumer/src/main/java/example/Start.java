package example;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import jakarta.persistence.PersistenceConfiguration;

public class Start {
  @Entity(name = "Invoice")
  @Allow(
      roles = "Manager",
      rights = {Right.READ, Right.UPDATE},
      rule = "owner = &CurrentUser")
  public static class Invoice {
    @Id Long id;
    Long owner;
  }

  public static void main(String[] args) {
    try (EntityManagerFactory factory =
        new PersistenceConfiguration("start")
            .managedClass(Invoice.class)
            .property(PersistenceConfiguration.JDBC_URL, "jdbc:h2:mem:start;DB_CLOSE_DELAY=-1")
            .property("hibernate.hbm2ddl.auto", "create")
            .createEntityManagerFactory()) {

      // No role may insert invoices, so the sample rows need a privileged block.
      RowSieve.runPrivileged(
          () ->
              factory.runInTransaction(
                  em -> {
                    for (long id = 1; id <= 3; id++) {
                      Invoice invoice = new Invoice();
                      invoice.id = id;
                      invoice.owner = id == 2 ? 8L : 7L;
                      em.persist(invoice);
                    }
                  }));

      factory.runInTransaction(
          em -> {
            RowSieve.enable(em, UserAccess.of("Manager").with("CurrentUser", 7L));
            System.out.println(
                em.createQuery("select allowed id from Invoice order by id")
                    .getResultList()); // [1, 3]
          });
    }
  }
}
