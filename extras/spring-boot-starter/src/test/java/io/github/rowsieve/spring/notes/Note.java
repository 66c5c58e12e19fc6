package io.github.rowsieve.spring.notes;

import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.FullRights;
import io.github.rowsieve.annotations.Right;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;

/** Sample data. */
@Entity
@Allow(
    roles = "USER",
    rights = {Right.READ, Right.INSERT, Right.UPDATE, Right.DELETE},
    rule = "author = &Username")
@FullRights(roles = "ADMIN")
public class Note {
  @Id @GeneratedValue public Long id;
  public String author;
  public String text;

  protected Note() {}

  public Note(String author, String text) {
    this.author = author;
    this.text = text;
  }
}
