package io.github.rowsieve.sample.web.data;

import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.RestrictedField;
import jakarta.persistence.Entity;
import java.math.BigDecimal;

/** Something that is bought and sold. The cost of a confidential one takes a role of its own. */
@Entity
@Allow(roles = {Roles.READ_DOCUMENTS, Roles.READ_ALL_COSTS})
public class Item extends Identified {
  public String name = "";
  public BigDecimal price = BigDecimal.ZERO;
  public boolean confidential;

  @RestrictedField(roles = Roles.READ_DOCUMENTS, rule = "NOT confidential")
  public BigDecimal cost = BigDecimal.ZERO;
}
