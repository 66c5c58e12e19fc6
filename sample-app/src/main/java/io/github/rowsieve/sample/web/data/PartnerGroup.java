package io.github.rowsieve.sample.web.data;

import io.github.rowsieve.annotations.Allow;
import jakarta.persistence.Entity;

/** A partner access group: the access value that partners are sorted into. */
@Entity
@Allow(roles = Roles.READ_DOCUMENTS)
public class PartnerGroup extends Identified {
  public String name = "";
}
