package io.github.rowsieve.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.Policy;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.spring.library.Book;
import io.github.rowsieve.spring.library.Books;
import io.github.rowsieve.spring.library.LibraryApplication;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.orm.jpa.AbstractEntityManagerFactoryBean;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.transaction.support.TransactionTemplate;

/** Spring's caches in front of a repository. */
@ExtendWith(OutputCaptureExtension.class)
class CachingTest {
  @EnableCaching
  static class Caching {
    /** One supplier for all users, so only its value tells them apart. */
    @SuppressWarnings("UnnecessaryLambda")
    private static final Supplier<String> SIGNED_IN =
        () -> SecurityContextHolder.getContext().getAuthentication().getName();

    @Bean
    CacheManager caches() {
      return new ConcurrentMapCacheManager();
    }

    @Bean
    SessionParameters lazyName() {
      return (access, user) -> access.withLazy("Username", SIGNED_IN);
    }
  }

  @AfterEach
  void signOut() {
    SecurityContextHolder.clearContext();
  }

  @ParameterizedTest
  @ValueSource(classes = {Caching.class, PlainInterface.class})
  void theKeyGeneratorKeepsUsersApart(Class<?> configuration) {
    try (ConfigurableApplicationContext context = LibraryApplication.start(configuration)) {
      Books books = context.getBean(Books.class);
      EntityManagerFactory factory = context.getBean(EntityManagerFactory.class);
      RepositoriesTest.signIn("a", "ROLE_USER");
      assertThat(RowSieve.<List<Book>>callPrivileged(() -> books.findByIdGreaterThan(0)))
          .hasSize(2);
      List<Book> ofA = books.findByIdGreaterThan(0);
      assertThat(ofA).hasToString("[book1]");
      assertThat(books.findByIdGreaterThan(1)).isEmpty();
      RepositoriesTest.signIn("b", "ROLE_USER");
      assertThat(books.findByIdGreaterThan(0)).hasToString("[book2]");
      RepositoriesTest.signIn("a", "ROLE_USER");
      assertThat(books.findByIdGreaterThan(0)).isSameAs(ofA);
      assertThat(
              context
                  .getBean(TransactionTemplate.class)
                  .<List<Book>>execute(status -> books.findByIdGreaterThan(0)))
          .isSameAs(ofA);
      Set<?> keys =
          ((Map<?, ?>) context.getBean(CacheManager.class).getCache("own").getNativeCache())
              .keySet();
      assertThat(keys.stream().map(String::valueOf))
          .as("keys as text")
          .hasSize(4)
          .doesNotHaveDuplicates();

      RowSieve.setFunctionalOption(factory, "Open", true);
      assertThat(books.findByIdGreaterThan(0)).hasSize(2);
      RowSieve.replacePolicy(
          factory,
          Policy.builder()
              .functionalOption("Open", true)
              .allow("USER", Book.class, "id = 2")
              .build());
      assertThat(books.findByIdGreaterThan(0)).hasToString("[book2]");
      SecurityContextHolder.clearContext();
      assertThatThrownBy(() -> books.findByIdGreaterThan(0))
          .isInstanceOf(AccessDeniedException.class);
    }
  }

  @Test
  void startUpWarnsOfEachOtherCachedMethod(CapturedOutput log) {
    LibraryApplication.start(Caching.class, "logging.level.io.github.rowsieve=warn").close();
    assertThat(log.getOut().lines().filter(line -> line.contains("rowSieveKeyGenerator")))
        .singleElement()
        .asString()
        .contains("Books.countByIdGreaterThan");
  }

  @Import(Caching.class)
  static class PlainInterface {
    @Bean
    static BeanPostProcessor hideHibernate() {
      return new BeanPostProcessor() {
        @Override
        public Object postProcessBeforeInitialization(Object bean, String name) {
          if (bean instanceof AbstractEntityManagerFactoryBean factory) {
            factory.setEntityManagerFactoryInterface(EntityManagerFactory.class);
            factory.setEntityManagerInterface(EntityManager.class);
          }
          return bean;
        }
      };
    }
  }
}
