package io.github.rowsieve.sample.web.data;

import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.FullRights;
import jakarta.persistence.Entity;

/** One of the company's own legal entities. */
@Entity
@FullRights(roles = Roles.ADMINISTRATOR)
@Allow(roles = Roles.READ_DOCUMENTS, rule = "#ByValues(\"Organization\", \"Ref\")")
public class Organization extends Identified {
  public String name = "";
}
