package io.github.rowsieve.sample.web.data;

import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.MappedSuperclass;

/** A row whose id the database gives. */
@MappedSuperclass
public abstract class Identified {
  @Id
  @GeneratedValue(strategy = GenerationType.IDENTITY)
  long id;

  public long getId() {
    return id;
  }
}
