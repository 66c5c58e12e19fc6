package io.github.rowsieve.sample.posting;

import io.github.rowsieve.sample.model.Invoice;
import jakarta.enterprise.context.Dependent;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;

/** Posts invoices. Marking one is the user's own change, so it takes UPDATE on that invoice. */
@Dependent
public class Posting {
  private final Payables payables;

  @Inject
  public Posting(Payables payables) {
    this.payables = payables;
  }

  public void post(EntityManager session, long id) {
    payables.record(session, mark(session, id, true));
  }

  public void unpost(EntityManager session, long id) {
    payables.erase(session, mark(session, id, false));
  }

  private static Invoice mark(EntityManager session, long id, boolean posted) {
    Invoice invoice = session.find(Invoice.class, id);
    invoice.setPosted(posted);
    return invoice;
  }
}
