package io.github.rowsieve.quarkus.sample;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

/** Sample data, which only the policy in code protects. */
@Entity
public class Team {
  @Id public Long id;
  public String lead;
}
