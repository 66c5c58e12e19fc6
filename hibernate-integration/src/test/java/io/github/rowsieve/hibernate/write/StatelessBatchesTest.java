package io.github.rowsieve.hibernate.write;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.fail;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.SecondaryTable;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.hibernate.StatelessSession;
import org.hibernate.engine.jdbc.connections.spi.ConnectionProvider;
import org.hibernate.exception.ConstraintViolationException;
import org.hibernate.exception.DataException;
import org.hibernate.service.UnknownUnwrapTypeException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** No order of calls, and no failure between them, gets a batched write past its check. */
class StatelessBatchesTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);
  private static final Right[] RIGHTS = {Right.READ, Right.INSERT, Right.UPDATE, Right.DELETE};

  @Embeddable
  static class Key {
    long drawer;
    long place;

    @Override
    public boolean equals(Object other) {
      return other instanceof Key key && drawer == key.drawer && place == key.place;
    }

    @Override
    public int hashCode() {
      return Objects.hash(drawer, place);
    }
  }

  @Entity(name = "Card")
  static class Card {
    @EmbeddedId Key id = new Key();
    long owner;

    @Column(unique = true)
    String code;
  }

  @Entity(name = "Parcel")
  @SecondaryTable(name = "Parcel_owner")
  static class Parcel {
    @Id Long id;
    String label = "";

    @Column(table = "Parcel_owner")
    Long owner;
  }

  @Entity(name = "Crate")
  static class Crate {
    @Id Long id = 1L;
    long owner = 2;

    @ElementCollection
    @Column(length = 1)
    Set<String> marks = Set.of("too long");
  }

  @RegisterExtension
  static final Database db =
      new Database(StatelessBatchesTest::seed, Card.class, Parcel.class, Crate.class);

  private static void seed(EntityManager em) {
    for (long id = 1; id <= 3; id++) {
      em.persist(card(id, id == 3 ? 2 : 1));
      em.persist(parcel(id, id == 3 ? 2 : 1));
    }
  }

  private static Card card(long place, long owner) {
    Card card = new Card();
    card.id.place = place;
    card.owner = owner;
    card.code = "c" + place;
    return card;
  }

  private static Parcel parcel(long id, long owner) {
    Parcel parcel = new Parcel();
    parcel.id = id;
    parcel.owner = owner;
    return parcel;
  }

  private static void start(Object... settings) {
    Policy.Builder policy = Policy.builder();
    List.of(Card.class, Parcel.class, Crate.class)
        .forEach(type -> policy.allow("R", type, "owner = &Me", RIGHTS));
    db.start(policy, settings);
  }

  private static void batched(int size, Consumer<StatelessSession> work) {
    db.stateless(
        USER,
        session -> {
          session.setJdbcBatchSize(size);
          work.accept(session);
        });
  }

  private static String cards() {
    return db.stored("select id.place, owner from Card order by 1");
  }

  @Test
  void aForbiddenUpsertIsFoundWhereverTheBatchEnds() {
    start();
    for (int size = 1; size <= 4; size++) {
      int batch = size;
      denied(
              () ->
                  batched(
                      batch,
                      session ->
                          List.of(card(1, 1), card(2, 1), card(9, 2)).forEach(session::upsert)))
          .contains("INSERT on Card");
      denied(
              () ->
                  batched(
                      batch,
                      session -> {
                        session.insert(parcel(5, 1));
                        session.upsert(card(1, 2));
                      }))
          .contains("UPDATE on Card");
    }
    assertThat(cards()).isEqualTo("1:1 2:1 3:2");
  }

  @Test
  void upsertsKeepTheirOrder() {
    start();
    Card freeing = card(1, 1);
    freeing.code = "other";
    Card taking = card(4, 1);
    taking.code = "c1";
    db.stateless(USER, session -> session.upsertMultiple(List.of(freeing, taking)));
    assertThat(db.stored("select id.place from Card where code = 'c1'")).isEqualTo("4");
  }

  @Test
  void aBulkStatementMeetsTheRowsOfTheBatchAndOnlyCheckedOnes() {
    start();
    batched(
        10,
        session -> {
          session.insert(card(4, 1));
          assertThat(
                  session.createMutationQuery("delete from Card where code = 'c4'").executeUpdate())
              .isEqualTo(1);
        });
    denied(
            () ->
                batched(
                    10,
                    session -> {
                      session.upsert(card(9, 2));
                      session
                          .createMutationQuery("update Parcel set label = 'x' where id = 1")
                          .executeUpdate();
                      fail("The statement ran.");
                    }))
        .contains("INSERT on Card");
  }

  @Test
  void aRowWithAnOptionalTableIsCheckedBeforeAnyOfItIsWritten() {
    start();
    denied(
            () ->
                db.stateless(
                    USER, session -> session.updateMultiple(List.of(parcel(1, 1), parcel(3, 1)))))
        .contains("the stored row");
    assertThat(db.stored("select owner from Parcel where id = 3")).isEqualTo("2");
  }

  @Test
  void oneObjectMayStandForOneRowAfterAnother() {
    start();
    BiConsumer<BiConsumer<StatelessSession, Card>, List<Long>> write =
        (call, places) ->
            batched(
                10,
                session -> {
                  Card card = card(0, 1);
                  card.code = null;
                  for (long place : places) {
                    card.id.place = place;
                    call.accept(session, card);
                  }
                });
    denied(() -> write.accept(StatelessSession::update, List.of(1L, 3L, 2L)));
    denied(() -> write.accept(StatelessSession::delete, List.of(1L, 3L, 2L)));
    write.accept(StatelessSession::upsert, List.of(4L, 5L));
    assertThat(cards()).isEqualTo("1:1 2:1 3:2 4:1 5:1");
  }

  @Test
  void aWriteThatFailsHalfwayLeavesNothingUnchecked() {
    assumeFalse(Database.is("postgresql"), "A failed statement ends the transaction");
    start();
    denied(
            () ->
                db.stateless(
                    USER,
                    session ->
                        assertThatThrownBy(() -> session.insert(new Crate()))
                            .isInstanceOf(DataException.class)))
        .contains("INSERT on Crate");
    denied(
            () ->
                db.stateless(
                    USER,
                    session -> {
                      assertThatThrownBy(() -> session.insert(new Crate()))
                          .isInstanceOf(DataException.class);
                      session.get(Parcel.class, 1L);
                      fail("The read ran.");
                    }))
        .contains("INSERT on Crate");
    denied(
            () ->
                batched(
                    10,
                    session -> {
                      session.upsert(card(9, 2));
                      session.setJdbcBatchSize(1);
                      assertThatThrownBy(() -> session.insert(card(1, 1)))
                          .isInstanceOf(RuntimeException.class);
                    }))
        .contains("INSERT on Card");
    assertThat(db.stored("select count(*) from Crate")).isEqualTo("0");
    db.stateless(
        USER,
        session -> {
          assertThatThrownBy(() -> session.insert(card(1, 1)))
              .isInstanceOf(ConstraintViolationException.class);
          session.insert(card(4, 1));
        });
    assertThat(cards()).isEqualTo("1:1 2:1 3:2 4:1");
  }

  /** As under JTA, where a connection that is released stays in its transaction. */
  public static class OneConnection implements ConnectionProvider {
    private static final long serialVersionUID = 1;
    private final transient Connection connection;

    OneConnection(Connection connection) {
      this.connection = connection;
    }

    @Override
    public Connection getConnection() {
      return connection;
    }

    @Override
    public void closeConnection(Connection released) {}

    @Override
    public boolean supportsAggressiveRelease() {
      return true;
    }

    @Override
    public boolean isUnwrappableAs(Class<?> type) {
      return false;
    }

    @Override
    public <T> T unwrap(Class<T> type) {
      throw new UnknownUnwrapTypeException(type);
    }
  }

  @Test
  void upsertsOutlastAConnectionThatIsReleasedAfterEachStatement() throws SQLException {
    try (Connection connection = Database.connect()) {
      connection.setAutoCommit(false);
      start(
          "hibernate.connection.provider_class",
          new OneConnection(connection),
          "hibernate.connection.handling_mode",
          "DELAYED_ACQUISITION_AND_RELEASE_AFTER_STATEMENT");
      batched(
          10,
          session -> {
            try (Stream<Long> ids =
                session
                    .createSelectionQuery("select allowed id from Parcel", Long.class)
                    .stream()) {
              ids.forEach(id -> session.upsert(card(10 + id, 1)));
            }
          });
      connection.commit();
    }
    assertThat(cards()).isEqualTo("1:1 2:1 3:2 11:1 12:1");
  }
}
