package io.github.rowsieve.spring.library;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.data.jpa.test.autoconfigure.DataJpaTest;
import org.springframework.context.annotation.Import;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.test.context.support.WithMockUser;
import org.springframework.test.context.TestContextManager;

@DataJpaTest
@Import(LibraryPolicy.class)
class DataJpaSliceTest {
  @Autowired Books books;

  @Test
  @WithMockUser("b")
  void thePolicyBeanTheUserAndTheModeTakeEffect() {
    LibraryApplication.fill(books);
    assertThat(books.findAll()).hasToString("[book2]");
    assertThatThrownBy(() -> books.findById(1L)).isInstanceOf(AccessDeniedException.class);
  }

  /** Run only by the test below. */
  @DataJpaTest
  static class WithoutThePolicy {}

  @Test
  void aSliceThatLeavesThePolicyOutDoesNotStart() {
    assertThatThrownBy(
            () ->
                new TestContextManager(WithoutThePolicy.class)
                    .getTestContext()
                    .getApplicationContext())
        .hasStackTraceContaining("Add @Import(LibraryPolicy.class) to the test");
  }
}
