package io.github.rowsieve.sample.model;

import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.OneCName;
import io.github.rowsieve.annotations.Right;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;

/** The constant that switches restrictions on and off. */
@Entity
@OneCName("Константа.ИспользоватьRLS")
@Allow(
    roles = Roles.SUPERVISOR,
    rights = {Right.READ, Right.UPDATE})
public class UseRls {
  @Id long id;

  @Column(name = "switched_on")
  boolean value;

  public boolean isOn() {
    return value;
  }

  public void turn(boolean on) {
    value = on;
  }
}
