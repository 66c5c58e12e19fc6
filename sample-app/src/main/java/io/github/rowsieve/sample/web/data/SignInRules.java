package io.github.rowsieve.sample.web.data;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

/** The one row of sign-in settings. A number of days that is 0 sets no limit. */
@Entity
public class SignInRules {
  public static final int ID = 1;

  @Id int id = ID;
  public int minimumLength = 8;
  public boolean complex = true;
  public int expiryDays;
  public int inactivityDays;
}
