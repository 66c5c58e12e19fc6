package example;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceConfiguration;
import java.util.List;

/** Runs the README's example on sample rows, and prints what each line gives. */
public final class Readme {
  private Readme() {}

  public static void main(String[] args) {
    try (EntityManagerFactory factory =
            new PersistenceConfiguration("readme")
                .managedClass(Invoice.class)
                .property(PersistenceConfiguration.JDBC_URL, "jdbc:h2:mem:readme")
                .property("hibernate.hbm2ddl.auto", "create")
                .createEntityManagerFactory();
        EntityManager em = factory.createEntityManager()) {
      String rows = "insert Invoice (id, owner) values (1, 7), (2, 8), (3, 7)";
      RowSieve.runPrivileged(
          () -> factory.runInTransaction(seed -> seed.createQuery(rows).executeUpdate()));
      long someoneElsesId = 2;

      RowSieve.enable(em, UserAccess.of("Manager").with("CurrentUser", 7L));
      List<Invoice> own =
          em.createQuery("select allowed i from Invoice i", Invoice.class).getResultList();
      System.out.println(own.stream().map(invoice -> invoice.id).sorted().toList());
      try {
        em.createQuery("select i from Invoice i", Invoice.class).getResultList();
      } catch (AccessViolationException refused) {
        System.out.println("query refused");
      }
      try {
        em.find(Invoice.class, someoneElsesId);
      } catch (AccessViolationException refused) {
        System.out.println("find refused");
      }
      Invoice other = RowSieve.callPrivileged(() -> em.find(Invoice.class, someoneElsesId));
      System.out.println("owner " + other.owner);
    }
  }
}
