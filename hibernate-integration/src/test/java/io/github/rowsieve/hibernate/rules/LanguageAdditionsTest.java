package io.github.rowsieve.hibernate.rules;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Invoice;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Paths in tuples, ID, optional template parameters and the role's name. */
class LanguageAdditionsTest {
  @RegisterExtension static final Database db = Shop.database();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      I WHERE TRUE IN (SELECT TRUE FROM Manager M WHERE (M.Ref, I.partner.kind) IN (SELECT L.manager, P.kind FROM Link L JOIN Partner P ON P.Ref = L.partner)) | 20 30
      (1, partner.creditLimit) IN (SELECT P.id, P.creditLimit FROM Partner P)           | 10
      NOT (1, partner.creditLimit) IN (SELECT P.id, P.creditLimit FROM Partner P WHERE P.id < 4)       | 20 30
      NOT (4, partner.creditLimit) IN (SELECT P.id, P.creditLimit FROM Partner P)       | ``
      (4, partner.creditLimit) IN (SELECT COUNT(*), MAX(P.creditLimit) FROM Partner P)  | 30
      ID(partner) = 2 OR ID(partner.manager) + 9 = ID(id)                               | 10 20
      ISNULL(ИД(partner), -1) = -1                                                      | 40
      `#Over("total")`                                                                  | 20 30
      `#Over("total", "+ 20")`                                                          | 30
      `#CurrentRoleName = "Say ""hi"" #1" AND total = 10`                               | 40
      """)
  void ruleAllows(String rule, String ids) {
    String role = "Say \"hi\" #1";
    db.start(
        Policy.builder()
            .template("Over(Field, More?)", "#Field > 60 #More")
            .allow(role, Invoice.class, rule));

    assertThat(db.rows(UserAccess.of(role), "select allowed id from Invoice order by id"))
        .isEqualTo(ids);
  }

  @Test
  void idRefusesWhatIsNeitherAReferenceNorANumber() {
    assertThat(db.startupError(Policy.builder().allow("R", Invoice.class, "ID(issued) = 1")))
        .contains("ID takes a reference or a number");
  }
}
