package io.github.rowsieve.sample.model;

import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.FullRights;
import io.github.rowsieve.annotations.OneCName;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;

/** A manager who signs in. */
@Entity
@Table(name = "app_user")
@OneCName("Справочник.Пользователи")
@FullRights(roles = Roles.ADMINISTRATOR)
@Allow(roles = Roles.SUPERVISOR)
public class User {
  @Id long id;

  String name;

  public String getName() {
    return name;
  }
}
