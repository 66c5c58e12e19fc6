package io.github.rowsieve.spring.shop;

import io.github.rowsieve.annotations.Privileged;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;

@Service
public class Billing {
  private final Invoices invoices;
  private final Accounts accounts;

  Billing(Invoices invoices, Accounts accounts) {
    this.invoices = invoices;
    this.accounts = accounts;
  }

  @Transactional
  public void handOver(long id, long owner) {
    invoices.findById(id).orElseThrow().owner = accounts.getReferenceById(owner);
  }

  @Privileged
  @Transactional
  public void close(long id) {
    invoices.findById(id).orElseThrow().status = "closed";
  }

  @Transactional(propagation = Propagation.SUPPORTS)
  public long countWithNoTransaction() {
    return invoices.count();
  }
}
