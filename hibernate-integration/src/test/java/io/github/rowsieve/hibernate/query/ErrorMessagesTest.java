package io.github.rowsieve.hibernate.query;

import static io.github.rowsieve.hibernate.support.Shop.ADMIN;
import static io.github.rowsieve.hibernate.support.Shop.ANN;
import static io.github.rowsieve.hibernate.support.Shop.ownPartners;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Manager;
import io.github.rowsieve.hibernate.support.Shop.Partner;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.function.Function;
import org.hibernate.exception.ConstraintViolationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No message shows a value of a row that the user may not read. */
class ErrorMessagesTest {
  @RegisterExtension static final Database db = Shop.database();

  private static String everyMessage(Throwable failure) {
    StringWriter text = new StringWriter();
    failure.printStackTrace(new PrintWriter(text));
    return text.toString().replaceAll("(?m)^\\s+at .*$", "");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 10})
  void aKeyViolationKeepsItsTypeAndStateAndLosesItsValues(int batchSize) {
    db.start(ownPartners(), "hibernate.jdbc.batch_size", batchSize);
    Function<UserAccess, Throwable> clash =
        user ->
            catchThrowable(
                () ->
                    db.run(
                        user,
                        em ->
                            em.persist(
                                new Partner(2, "Mine", em.getReference(Manager.class, 1L)))));
    ConstraintViolationException full =
        Database.cause(clash.apply(ADMIN), ConstraintViolationException.class);

    Throwable failure = clash.apply(ANN);

    ConstraintViolationException discreet =
        Database.cause(failure, ConstraintViolationException.class);
    assertThat(discreet.getSQLState()).isEqualTo(full.getSQLState()).startsWith("23");
    assertThat(discreet.getKind()).isEqualTo(full.getKind());
    assertThat(everyMessage(failure))
        .contains("RowSieve withholds")
        .doesNotContain("Birch", "South", "P2");
    assertThat(everyMessage(full)).doesNotContain("RowSieve withholds");
  }

  @Test
  void aCastThatFailsOnAForbiddenRowDoesNotQuoteIt() {
    db.start(ownPartners());

    for (String mode : List.of("", "allowed")) {
      Throwable failure =
          catchThrowable(
              () ->
                  db.rows(
                      ANN,
                      "select "
                          + mode
                          + " id from Partner where id = 2 and cast(name as Integer) >= 0"));
      assertThat(failure == null ? "" : everyMessage(failure)).doesNotContain("Birch");
    }
    assertThat(
            catchThrowable(
                () ->
                    db.rows(
                        ANN, "select id from Partner where id = 2 and cast(name as Integer) >= 0")))
        .isNotNull();
  }

  @Test
  void anErrorOnAnOpenTableKeepsItsMessage() {
    db.start(ownPartners());

    assertThat(
            everyMessage(
                catchThrowable(() -> db.run(ANN, em -> em.persist(new Manager(1, "Again"))))))
        .doesNotContain("RowSieve withholds");
  }
}
