package example;

import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.RestrictedField;
import io.github.rowsieve.annotations.Right;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.math.BigDecimal;

/** The README's entity. */
@Entity
@Allow(
    roles = "Manager",
    rights = {Right.READ, Right.UPDATE},
    rule = "owner = &CurrentUser")
@Allow(roles = "Auditor")
public class Invoice {
  @Id Long id;
  Long owner;

  @RestrictedField(roles = "Auditor", rule = "total < 1000")
  BigDecimal total;
}
