package io.github.rowsieve.benchmarks;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.Table;

/** Gives a person a partner. Each of three roles has a table of these. */
@MappedSuperclass
public abstract class Link {
  @Id long id;
  long person;
  long partner;

  /** The table of the rule that stands alone too. */
  @Entity(name = "ManagerLink")
  @Table(name = "manager_link")
  public static class Manager extends Link {}

  /** Shares half of a manager's partners. */
  @Entity(name = "DeputyLink")
  @Table(name = "deputy_link")
  public static class Deputy extends Link {}

  /** Shares the other half. */
  @Entity(name = "AuditorLink")
  @Table(name = "auditor_link")
  public static class Auditor extends Link {}
}
