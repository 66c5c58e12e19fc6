package io.github.rowsieve.sample.web.data;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.time.LocalDate;

/** Documents up to a date may not be changed, by one user or by everybody. */
@Entity
public class EditBan {
  /** No user has this id. */
  public static final long EVERYBODY = 0;

  @Id public long userId;
  public LocalDate bannedUntil = LocalDate.EPOCH;
}
