package io.github.rowsieve.hibernate.write;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.SecondaryTable;
import org.hibernate.JDBCException;
import org.hibernate.SessionFactory;
import org.hibernate.StatelessSession;
import org.hibernate.Transaction;
import org.hibernate.resource.transaction.spi.TransactionStatus;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A stateless insert that fails after its first table, and so never learns its generated id. */
class InterruptedInsertTest {
  @Entity(name = "HalfWritten")
  @SecondaryTable(name = "HalfWrittenRest")
  static class Row {
    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    Long id;

    long owner;

    @Column(table = "HalfWrittenRest", length = 2)
    String code;
  }

  @RegisterExtension static final Database db = new Database(em -> {}, Row.class);

  @Test
  void itsRowCannotBeCommitted() {
    db.start(Policy.builder().allow("R", Row.class, "owner = &Me", Shop.EVERYTHING));
    Row row = new Row();
    row.owner = 2;
    row.code = "too long";
    try (StatelessSession session =
        db.factory().unwrap(SessionFactory.class).openStatelessSession()) {
      RowSieve.enable(session, UserAccess.of("R").with("Me", 1L));
      Transaction transaction = session.beginTransaction();
      assertThatThrownBy(() -> session.insert(row)).isInstanceOf(JDBCException.class);
      // Some databases have doomed the transaction already, and then commit rolls it back in
      // silence.
      assertThat(
              catchThrowable(transaction::commit) != null
                  || transaction.getStatus() == TransactionStatus.ROLLED_BACK)
          .isTrue();
    }
    assertThat(db.stored("select count(*) from HalfWritten")).isEqualTo("0");
  }
}
