package io.github.rowsieve.sample.posting;

import io.github.rowsieve.annotations.Privileged;
import io.github.rowsieve.sample.model.Invoice;
import io.github.rowsieve.sample.model.Payable;
import jakarta.enterprise.context.Dependent;
import jakarta.persistence.EntityManager;

/** Writes the register for whoever posts, as a privileged module does in 1C. */
@Dependent
@Privileged
public class Payables {
  public void record(EntityManager session, Invoice invoice) {
    erase(session, invoice);
    session.persist(new Payable(invoice));
  }

  public void erase(EntityManager session, Invoice invoice) {
    session
        .createQuery("delete from Payable where recorder = :invoice")
        .setParameter("invoice", invoice)
        .executeUpdate();
  }
}
