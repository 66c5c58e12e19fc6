package io.github.rowsieve.example;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.InMode;
import io.github.rowsieve.QueryMode;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Privileged;
import io.github.rowsieve.cdi.RowSieveExtension;
import io.github.rowsieve.hibernate.AccessListener;
import io.github.rowsieve.hibernate.AccessProvider;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.context.RequestScoped;
import jakarta.enterprise.context.control.RequestContextController;
import jakarta.enterprise.inject.Disposes;
import jakarta.enterprise.inject.Produces;
import jakarta.enterprise.inject.se.SeContainer;
import jakarta.enterprise.inject.se.SeContainerInitializer;
import jakarta.enterprise.inject.spi.BeanManager;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import jakarta.persistence.EntityManagerFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The examples of the manual's page on CDI, under Weld SE. */
class CdiExampleTest {
  public static class Units {
    @Produces
    @Singleton
    EntityManagerFactory factory(BeanManager beans) {
      return Invoice.unit()
          .property("jakarta.persistence.bean.manager", beans)
          .createEntityManagerFactory();
    }

    void close(@Disposes EntityManagerFactory factory) {
      factory.close();
    }
  }

  @RequestScoped
  public static class CurrentUser implements AccessProvider {
    private UserAccess access;

    public void signIn(long user) {
      access = UserAccess.of("Manager").with("CurrentUser", user);
    }

    @Override
    public UserAccess access(EntityManagerFactory factory) {
      return access;
    }
  }

  @ApplicationScoped
  public static class Invoices {
    @Inject EntityManagerFactory factory;

    @InMode(QueryMode.ALLOWED)
    public long countMine() {
      return count();
    }

    @Privileged
    public long countAll() {
      return count();
    }

    private long count() {
      return factory.callInTransaction(
          em -> em.createQuery("select count(*) from Invoice", Long.class).getSingleResult());
    }
  }

  @Singleton
  public static class Log implements AccessListener {
    final List<String> origins = new ArrayList<>();

    @Override
    public void privilegedEntry(String origin, UserAccess access) {
      origins.add(origin);
    }
  }

  @Test
  void theExamplesDoWhatThePageSays() {
    try (SeContainer container =
        SeContainerInitializer.newInstance()
            .disableDiscovery()
            .addExtensions(new RowSieveExtension())
            .addBeanClasses(Units.class, CurrentUser.class, Invoices.class, Log.class)
            .initialize()) {
      Invoice.addSamples(container.select(EntityManagerFactory.class).get());
      Invoices invoices = container.select(Invoices.class).get();
      RequestContextController request = container.select(RequestContextController.class).get();
      Map.of(7L, 2L, 8L, 1L)
          .forEach(
              (user, own) -> {
                request.activate();
                container.select(CurrentUser.class).get().signIn(user);
                assertThat(invoices.countMine()).isEqualTo(own);
                request.deactivate();
              });
      assertThatThrownBy(invoices::countMine)
          .as("outside a request")
          .hasMessageContaining("no access is enabled");
      assertThat(invoices.countAll()).isEqualTo(3);
      assertThat(container.select(Log.class).get().origins)
          .endsWith(Invoices.class.getName() + ".countAll");
    }
  }
}
