package io.github.rowsieve.benchmarks;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;

/** An entity that no role names. */
@Entity
@Table(name = "memo")
public class Memo {
  @Id long id;
  long amount;
  String title = "Sample memo";
}
