package io.github.rowsieve.spring.library;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import org.hibernate.envers.Audited;

/** Sample data, which only a policy in code protects. */
@Entity
@Audited
public class Book {
  @Id public Long id;
  public String reader;

  protected Book() {}

  public Book(long id, String reader) {
    this.id = id;
    this.reader = reader;
  }

  @Override
  public String toString() {
    return "book" + id;
  }
}
