package io.github.rowsieve.spring;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.spring.shop.ShopApplication;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.spi.PersistenceProvider;
import jakarta.persistence.spi.PersistenceUnitInfo;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.hibernate.boot.registry.classloading.internal.ClassLoaderServiceImpl;
import org.hibernate.jpa.HibernatePersistenceProvider;
import org.hibernate.jpa.boot.internal.EntityManagerFactoryBuilderImpl;
import org.hibernate.jpa.boot.internal.PersistenceUnitInfoDescriptor;
import org.junit.jupiter.api.Test;
import org.springframework.boot.WebApplicationType;
import org.springframework.context.annotation.Bean;
import org.springframework.orm.jpa.JpaVendorAdapter;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;

/** An application in one jar, where Hibernate finds none of RowSieve's hooks. */
class LostServiceFilesTest {
  static class WithoutHooks extends ClassLoaderServiceImpl {
    @Override
    public <S> Collection<S> loadJavaServices(Class<S> service) {
      return super.loadJavaServices(service).stream()
          .filter(found -> !found.getClass().getName().startsWith("io.github.rowsieve."))
          .toList();
    }
  }

  static class OneJar {
    @Bean
    JpaVendorAdapter hibernate() {
      return new HibernateJpaVendorAdapter() {
        @Override
        public PersistenceProvider getPersistenceProvider() {
          return new HibernatePersistenceProvider() {
            @Override
            @SuppressWarnings({"rawtypes", "unchecked"}) // Hibernate 7.2 declares it so.
            public EntityManagerFactory createContainerEntityManagerFactory(
                PersistenceUnitInfo unit, Map settings) {
              Map<String, Object> named = new HashMap<>();
              settings.forEach((name, value) -> named.put((String) name, value));
              return new EntityManagerFactoryBuilderImpl(
                      new PersistenceUnitInfoDescriptor(unit), named, new WithoutHooks())
                  .build();
            }
          };
        }
      };
    }
  }

  @Test
  void startUpStops() {
    assertThatThrownBy(
            () ->
                ShopApplication.builder("spring.data.jpa.repositories.bootstrap-mode=lazy")
                    .web(WebApplicationType.NONE)
                    .sources(OneJar.class)
                    .run()
                    .close())
        .hasMessageContainingAll(
            "META-INF/services/org.hibernate.integrator.spi.Integrator",
            "ServicesResourceTransformer");
  }
}
