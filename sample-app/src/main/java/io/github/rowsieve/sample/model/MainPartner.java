package io.github.rowsieve.sample.model;

import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.OneCName;
import io.github.rowsieve.annotations.Right;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;

/** A constant, which is an entity with one row. */
@Entity
@OneCName("Константа.ОсновнойКонтрагент")
@Allow(
    roles = Roles.SUPERVISOR,
    rights = {Right.READ, Right.UPDATE})
public class MainPartner {
  @Id long id;

  @ManyToOne(fetch = FetchType.LAZY)
  Partner value;

  public void choose(Partner partner) {
    value = partner;
  }
}
