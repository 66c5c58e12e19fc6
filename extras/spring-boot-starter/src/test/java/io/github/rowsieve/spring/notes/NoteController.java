package io.github.rowsieve.spring.notes;

import java.util.List;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

@RestController
class NoteController {
  private final Notes notes;

  NoteController(Notes notes) {
    this.notes = notes;
  }

  @GetMapping("/notes")
  List<Note> list() {
    return notes.findAll();
  }

  @GetMapping("/notes/{id}")
  Note one(@PathVariable long id) {
    return notes.findById(id).orElseThrow();
  }
}
