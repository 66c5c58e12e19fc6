package io.github.rowsieve.sample.model;

import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.OneCName;
import io.github.rowsieve.annotations.Right;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/** Documents up to this date may not be edited: by one user or, with none, by everybody. */
@Entity
@OneCName("РегистрСведений.ДатыЗапретаИзменений")
@Allow(
    roles = Roles.SUPERVISOR,
    rights = {Right.READ, Right.INSERT, Right.UPDATE, Right.DELETE})
public class EditBan {
  @Id long id;

  @OneCName("Пользователь")
  @ManyToOne(fetch = FetchType.LAZY)
  @Nullable User user;

  @OneCName("ДатаЗапрета")
  @Column(name = "banned_until")
  LocalDate date;
}
