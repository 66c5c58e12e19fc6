package io.github.rowsieve.spring.shop;

import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.RestrictedField;
import io.github.rowsieve.annotations.Right;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;

/** Sample data. */
@Entity
@Allow(
    roles = "Manager",
    rights = {Right.READ, Right.UPDATE, Right.DELETE},
    rule = "owner = &CurrentUser")
@Allow(roles = "Auditor")
public class Invoice {
  @Id public Long id;

  @ManyToOne(fetch = FetchType.LAZY)
  public Account owner;

  public String status;

  @RestrictedField(roles = "Auditor", rule = "total < 1000")
  public int total;
}
