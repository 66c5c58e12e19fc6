package io.github.rowsieve.hibernate.load;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static io.github.rowsieve.hibernate.support.Shop.ADMIN;
import static io.github.rowsieve.hibernate.support.Shop.ANN;
import static io.github.rowsieve.hibernate.support.Shop.ownPartners;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Invoice;
import io.github.rowsieve.hibernate.support.Shop.Partner;
import java.util.List;
import org.hibernate.Hibernate;
import org.hibernate.LockMode;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What one user has left in a session or on its connection does not serve the next. */
class LeftoverStateTest {
  @RegisterExtension static final Database db = Shop.database();

  @Test
  void aStatelessSessionForgetsWhatABlockLoaded() {
    db.start(ownPartners());
    db.stateless(
        ANN,
        session -> {
          for (Runnable load :
              List.<Runnable>of(
                  () -> session.getMultiple(Partner.class, List.of(2L)),
                  () -> session.getMultiple(Partner.class, List.of(2L), LockMode.READ))) {
            RowSieve.runPrivileged(load);
            Partner hidden = session.get(Invoice.class, 20L).partner;

            assertThat(Hibernate.isInitialized(hidden)).isFalse();
          }
        });
  }

  @Test
  void aSessionOnAPrivilegedOnesConnectionCallsNoProcedure() {
    db.start(ownPartners());
    try (Session owner = db.factory().unwrap(SessionFactory.class).openSession()) {
      RowSieve.enablePrivileged(owner, ADMIN);
      try (Session sharing = owner.sessionWithOptions().connection().openSession()) {
        RowSieve.enable(sharing, ANN);

        denied(() -> sharing.createStoredProcedureQuery("anything").execute())
            .contains("a stored procedure");
      }
    }
  }
}
