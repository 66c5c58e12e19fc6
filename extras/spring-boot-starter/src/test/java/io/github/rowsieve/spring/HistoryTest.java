package io.github.rowsieve.spring;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.spring.library.Book;
import io.github.rowsieve.spring.library.Books;
import io.github.rowsieve.spring.library.LibraryApplication;
import io.github.rowsieve.spring.library.LibraryPolicy;
import jakarta.persistence.EntityManager;
import org.hibernate.envers.AuditReaderFactory;
import org.junit.jupiter.api.Test;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.transaction.support.TransactionTemplate;

/** Envers under Spring's transactions. */
class HistoryTest {
  @Test
  void aUserWritesAndReadsOnlyTheirOwnHistory() {
    try (ConfigurableApplicationContext context =
        LibraryApplication.start(
            LibraryPolicy.class,
            "rowsieve.unlisted-entities=deny",
            "rowsieve.default-mode=allowed")) {
      RepositoriesTest.signIn("a", "ROLE_USER");
      context.getBean(Books.class).save(new Book(3, "a"));
      context
          .getBean(TransactionTemplate.class)
          .executeWithoutResult(
              status ->
                  assertThat(
                          AuditReaderFactory.get(context.getBean(EntityManager.class))
                              .createQuery()
                              .forRevisionsOfEntity(Book.class, true, true)
                              .getResultList()
                              .toString())
                      .isEqualTo("[book1, book3]"));
    } finally {
      SecurityContextHolder.clearContext();
    }
  }
}
