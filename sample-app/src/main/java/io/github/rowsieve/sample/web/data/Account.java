package io.github.rowsieve.sample.web.data;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.time.LocalDate;

/**
 * How a user of the access groups signs in. No role names it, so only administrators and privileged
 * code reach it.
 */
@Entity
public class Account {
  @Id public long userId;
  public String passwordHash = "";
  public LocalDate passwordSetOn = LocalDate.EPOCH;
  public LocalDate lastActiveOn = LocalDate.EPOCH;
  public boolean shownInChooser = true;
  public boolean mayChangePassword = true;
}
