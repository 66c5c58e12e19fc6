package io.github.rowsieve.spring.shop;

import io.github.rowsieve.hibernate.RowSieve;
import jakarta.persistence.EntityManager;
import java.util.List;
import org.springframework.data.domain.Sort;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.View;

@RestController
class InvoiceController {
  private final Invoices invoices;
  private final Billing billing;
  private final EntityManager em;

  InvoiceController(Invoices invoices, Billing billing, EntityManager em) {
    this.invoices = invoices;
    this.billing = billing;
    this.em = em;
  }

  @GetMapping("/invoices")
  List<Long> list() {
    return invoices.findAll(Sort.by("id")).stream().map(invoice -> invoice.id).toList();
  }

  @GetMapping("/invoices/{id}/status")
  String status(@PathVariable long id) {
    return invoices.findById(id).orElseThrow().status;
  }

  @GetMapping("/invoices/{id}/direct")
  String direct(@PathVariable long id) {
    return em.find(Invoice.class, id).status;
  }

  /** Its owner is read only while the JSON is written. */
  @GetMapping("/invoices/{id}")
  Invoice whole(@PathVariable long id) {
    return invoices.findById(id).orElseThrow();
  }

  @GetMapping("/invoices/{id}/view")
  View view(@PathVariable long id) {
    return (model, request, response) -> response.getWriter().print(direct(id));
  }

  @PostMapping("/invoices/{id}/owner/{owner}")
  void handOver(@PathVariable long id, @PathVariable long owner) {
    billing.handOver(id, owner);
  }

  @GetMapping("/careless")
  void careless() {
    RowSieve.privileged();
  }
}
