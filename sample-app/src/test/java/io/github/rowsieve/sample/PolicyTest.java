package io.github.rowsieve.sample;

import static io.github.rowsieve.junit.AccessAssertions.assertAllowed;
import static io.github.rowsieve.junit.AccessAssertions.assertDenied;
import static io.github.rowsieve.junit.AccessAssertions.assertForbidden;
import static io.github.rowsieve.junit.AccessAssertions.assertVisible;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.explain.QueryExplanation;
import io.github.rowsieve.explain.RowExplanation;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.junit.WithAccess;
import io.github.rowsieve.sample.model.Invoice;
import io.github.rowsieve.sample.model.Roles;
import jakarta.persistence.EntityManager;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The sample's policy, tested as an application would test its own. */
class PolicyTest {
  private final Office office = new Office();
  private final EntityManager em = office.factory().createEntityManager();

  @AfterEach
  void close() {
    em.close();
    office.close();
  }

  @Test
  @WithAccess(roles = Roles.OWN_PARTNERS, parameters = "CurrentUser = 1")
  void aManagerSeesTheInvoicesOfTheirPartners() {
    assertVisible(em, Invoice.class, 1, 3);
    assertForbidden(em, Right.UPDATE, Invoice.class, 1);
    assertDenied(() -> em.find(Invoice.class, 2L));
  }

  @Test
  @WithAccess(roles = Roles.EDIT_BAN, parameters = "CurrentUser = 2")
  void anInvoiceBeforeTheEditBanStaysAsItIs() {
    assertForbidden(em, Right.UPDATE, Invoice.class, 2);
    assertAllowed(em, Right.UPDATE, Invoice.class, 3);

    Invoice invoice = em.find(Invoice.class, 3L);
    invoice.setDate(LocalDate.of(2026, 1, 1));
    assertThat(RowSieve.can(em, Right.UPDATE, invoice)).isFalse();
  }

  @Test
  @WithAccess(
      roles = {Roles.OWN_PARTNERS},
      parameters = "CurrentUser = 1")
  void theManualShowsRealOutput() throws IOException {
    RowExplanation why =
        RowSieve.callPrivileged(() -> RowSieve.explain(em, Right.READ, Invoice.class, 2L));
    QueryExplanation how = RowSieve.explain(em, em.createQuery("select allowed name from Partner"));

    assertThat(Files.readString(Path.of("../docs/why.md")).replace("\r", ""))
        .contains(why.toString(), how.toString());
  }
}
