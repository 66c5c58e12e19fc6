package io.github.rowsieve.spring.notes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;
import static org.springframework.test.web.servlet.result.MockMvcResultMatchers.jsonPath;

import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.junit.AccessAssertions;
import io.github.rowsieve.junit.WithAccess;
import jakarta.persistence.EntityManager;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.webmvc.test.autoconfigure.AutoConfigureMockMvc;
import org.springframework.security.test.context.support.TestExecutionEvent;
import org.springframework.security.test.context.support.WithMockUser;
import org.springframework.test.web.servlet.MockMvc;
import org.springframework.transaction.annotation.Transactional;

/** Each way to name a test's user, in a test whose transaction has begun before. */
@SpringBootTest(properties = "rowsieve.default-mode=allowed")
@AutoConfigureMockMvc
@Transactional
class TestUsersTest {
  @Autowired Notes notes;
  @Autowired EntityManager em;
  @Autowired MockMvc mvc;

  @BeforeEach
  void addNotes() {
    RowSieve.runPrivileged(
        () -> notes.saveAll(List.of(new Note("a", "first"), new Note("b", "second"))));
  }

  private List<String> texts() {
    return notes.findAll().stream().map(note -> note.text).toList();
  }

  @Test
  @WithAccess(roles = "USER", parameters = "Username = 'b'")
  void withAccessHoldsForRepositoriesAndAssertions() {
    assertThat(texts()).containsExactly("second");
    AccessAssertions.assertVisible(em, Note.class, notes.findAll().get(0).id);
  }

  @Test
  @WithMockUser("a")
  @WithAccess(roles = "ADMIN")
  void withAccessWinsOverSpringSecurity() throws Exception {
    mvc.perform(get("/notes")).andExpect(jsonPath("$.length()").value(2));
  }

  @Test
  @WithMockUser(value = "b", setupBefore = TestExecutionEvent.TEST_EXECUTION)
  void aUserMaySignInAfterTheSetUp() {
    assertThat(texts()).containsExactly("second");
  }

  @Test
  void withNoUserThereIsNoAccess() {
    assertThatThrownBy(this::texts).hasMessageContaining("no access is enabled");
  }

  @Nested
  @WithMockUser("a")
  class WithAUserOnTheClass {
    @BeforeEach
    void addAsThatUser() {
      notes.saveAndFlush(new Note("a", "third"));
    }

    @Test
    void setUpMethodsHaveTheUserToo() {
      assertThat(texts()).containsExactlyInAnyOrder("first", "third");
    }
  }
}
