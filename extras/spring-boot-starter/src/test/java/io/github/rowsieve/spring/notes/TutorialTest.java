package io.github.rowsieve.spring.notes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.springframework.security.test.web.servlet.request.SecurityMockMvcRequestPostProcessors.user;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.get;
import static org.springframework.test.web.servlet.result.MockMvcResultMatchers.jsonPath;
import static org.springframework.test.web.servlet.result.MockMvcResultMatchers.status;

import io.github.rowsieve.hibernate.RowSieve;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.webmvc.test.autoconfigure.AutoConfigureMockMvc;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.test.context.support.WithMockUser;
import org.springframework.test.web.servlet.MockMvc;
import org.springframework.transaction.annotation.Transactional;

/** The test that the tutorial ends with. */
@SpringBootTest(properties = "rowsieve.default-mode=allowed")
@AutoConfigureMockMvc
@Transactional
class TutorialTest {
  @Autowired Notes notes;
  @Autowired MockMvc mvc;
  Note ofB;

  @BeforeEach
  void addNotes() {
    RowSieve.runPrivileged(
        () -> {
          notes.save(new Note("a", "first"));
          ofB = notes.saveAndFlush(new Note("b", "second"));
        });
  }

  @Test
  @WithMockUser("a")
  void aUserSeesOnlyTheirOwnNotes() {
    assertThat(notes.findAll()).extracting(note -> note.text).containsExactly("first");
    assertThatThrownBy(() -> notes.findById(ofB.id)).isInstanceOf(AccessDeniedException.class);
  }

  @Test
  @WithMockUser("a")
  void aUserCannotWriteInAnothersName() {
    assertThatThrownBy(() -> notes.saveAndFlush(new Note("b", "forged")))
        .isInstanceOf(AccessDeniedException.class);
  }

  @Test
  void eachRequestGetsItsOwnUsersRows() throws Exception {
    mvc.perform(get("/notes/" + ofB.id).with(user("a"))).andExpect(status().isForbidden());
    mvc.perform(get("/notes").with(user("b"))).andExpect(jsonPath("$[*].text").value("second"));
  }
}
