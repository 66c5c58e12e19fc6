package io.github.rowsieve.quarkus.sample;

import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.FullRights;
import io.github.rowsieve.annotations.Right;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.util.HashSet;
import java.util.Set;

/** Sample data. */
@Entity
@Allow(
    roles = "agent",
    rights = {Right.READ, Right.INSERT, Right.UPDATE, Right.DELETE},
    rule = "assignee = &Username OR team.id = &MyTeam")
@FullRights(roles = "admin")
public class Ticket {
  @Id public Long id;
  public String assignee;
  public String status = "open";

  @ManyToOne(fetch = FetchType.LAZY)
  public Team team;

  @ElementCollection public Set<String> tags = new HashSet<>();
}
