package io.github.rowsieve.sample.model;

import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.OneCName;
import io.github.rowsieve.annotations.Right;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;

/** Makes a partner one of a manager's own. */
@Entity
@OneCName("РегистрСведений.СоответствиеМенеджеровИКонтрагентов")
@Allow(
    roles = Roles.SUPERVISOR,
    rights = {Right.READ, Right.INSERT, Right.DELETE})
public class ManagerPartner {
  @Id long id;

  @OneCName("Менеджер")
  @ManyToOne(fetch = FetchType.LAZY)
  User manager;

  @OneCName("Контрагент")
  @ManyToOne(fetch = FetchType.LAZY)
  Partner partner;

  protected ManagerPartner() {}

  public ManagerPartner(long id, User manager, Partner partner) {
    this.id = id;
    this.manager = manager;
    this.partner = partner;
  }
}
