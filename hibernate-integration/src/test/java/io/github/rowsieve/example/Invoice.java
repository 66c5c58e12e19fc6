package io.github.rowsieve.example;

import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import jakarta.persistence.PersistenceConfiguration;
import java.util.UUID;

/** The entity of the manual's examples. */
@Entity
@Allow(
    roles = "Manager",
    rights = {Right.READ, Right.UPDATE},
    rule = "owner = &CurrentUser")
public class Invoice {
  @Id Long id;
  Long owner;

  static PersistenceConfiguration unit() {
    return new PersistenceConfiguration("example")
        .managedClass(Invoice.class)
        .property(PersistenceConfiguration.JDBC_URL, "jdbc:h2:mem:" + UUID.randomUUID())
        .property("hibernate.cache.use_second_level_cache", false)
        .property("hibernate.hbm2ddl.auto", "create");
  }

  static void addSamples(EntityManagerFactory factory) {
    RowSieve.runPrivileged(
        () ->
            factory.runInTransaction(
                em ->
                    em.createQuery("insert Invoice (id, owner) values (1, 7), (2, 8), (3, 7)")
                        .executeUpdate()));
  }
}
