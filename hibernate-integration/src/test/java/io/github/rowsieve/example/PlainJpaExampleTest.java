package io.github.rowsieve.example;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Privileged;
import io.github.rowsieve.hibernate.AccessProvider;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveSettings;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceConfiguration;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

/** The examples of the manual's page on plain JPA. */
class PlainJpaExampleTest {
  static final class SignIn {
    static Long user;

    private SignIn() {}

    static Long currentUser() {
      return user;
    }
  }

  public static class Users implements AccessProvider {
    @Override
    public UserAccess access(EntityManagerFactory factory) {
      Long user = SignIn.currentUser();
      return user == null ? null : UserAccess.of("Manager").with("CurrentUser", user);
    }
  }

  public static class Statistics {
    private final EntityManager em;

    public Statistics(EntityManager em) {
      this.em = em;
    }

    @Privileged
    public long countAll() {
      return em.createQuery("select count(*) from Invoice", Long.class).getSingleResult();
    }
  }

  private static List<Long> listInvoices(EntityManager em) {
    return em.createQuery("select allowed id from Invoice order by id", Long.class).getResultList();
  }

  @Test
  void theExamplesDoWhatThePageSays() throws Exception {
    PersistenceConfiguration unit = Invoice.unit();
    unit.property(RowSieveSettings.ACCESS_PROVIDER, new Users());
    ExecutorService pool = Executors.newSingleThreadExecutor();
    SignIn.user = 7L;
    try (EntityManagerFactory factory = unit.createEntityManagerFactory();
        EntityManager em = factory.createEntityManager()) {
      Invoice.addSamples(factory);
      assertThat(listInvoices(em)).containsExactly(1L, 3L);

      long all = RowSieve.intercepted(Statistics.class, em).countAll();
      assertThat(all).isEqualTo(3);

      SignIn.user = null;
      UserAccess access = RowSieve.access(em).orElseThrow();
      Future<List<Long>> ids =
          pool.submit(
              () ->
                  RowSieve.callAs(
                      access, () -> factory.callInTransaction(other -> listInvoices(other))));
      assertThat(ids.get()).containsExactly(1L, 3L);
    } finally {
      pool.shutdownNow();
    }
  }
}
