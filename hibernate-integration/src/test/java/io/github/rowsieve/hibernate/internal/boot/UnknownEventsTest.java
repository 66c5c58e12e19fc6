package io.github.rowsieve.hibernate.internal.boot;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import java.util.List;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.event.spi.EventType;
import org.hibernate.event.spi.RefreshEventListener;
import org.junit.jupiter.api.Test;

/**
 * No Hibernate of today has an unknown operation, so a refresh under another name stands for one.
 */
class UnknownEventsTest {
  public interface RenewEventListener extends RefreshEventListener {}

  @Entity(name = "Plain")
  static class Plain {
    @Id long id;
  }

  @Test
  void anOperationThatIsOnNoListWorksOnlyInAPrivilegedScope() {
    try (EntityManagerFactory factory =
            Database.configuration(List.of(Plain.class))
                .property("hibernate.hbm2ddl.auto", "create-drop")
                .createEntityManagerFactory();
        EntityManager em = factory.createEntityManager()) {
      factory.runInTransaction(seed -> seed.persist(new Plain()));
      UnknownEvents.refuse(
          factory.unwrap(SessionFactoryImplementor.class).getEventListenerRegistry(),
          List.of(
              EventType.LOAD,
              EventType.create("renew", RenewEventListener.class, EventType.REFRESH.ordinal())));
      Plain plain = em.find(Plain.class, 0L);

      RowSieve.runPrivileged(() -> em.refresh(plain));
      assertThatThrownBy(() -> em.refresh(plain))
          .isInstanceOf(AccessViolationException.class)
          .hasMessageContaining("operation 'renew'");
    }
  }
}
