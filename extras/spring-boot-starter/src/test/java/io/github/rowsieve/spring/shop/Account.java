package io.github.rowsieve.spring.shop;

import io.github.rowsieve.annotations.Allow;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;

/** Sample data. A manager may read no account, so only privilege finds a login's id. */
@Entity
@Allow(roles = "Supervisor")
public class Account {
  @Id Long id;
  String login;

  public Long getId() {
    return id;
  }

  public String getLogin() {
    return login;
  }
}
