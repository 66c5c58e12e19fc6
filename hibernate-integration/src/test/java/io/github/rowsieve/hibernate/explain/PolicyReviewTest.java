package io.github.rowsieve.hibernate.explain;

import static io.github.rowsieve.hibernate.support.Shop.OWN;
import static io.github.rowsieve.hibernate.support.Shop.ownPartners;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.explain.PolicyReview;
import io.github.rowsieve.explain.PolicyReview.Kind;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Golden;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Invoice;
import io.github.rowsieve.hibernate.support.Shop.Manager;
import io.github.rowsieve.hibernate.support.Shop.Partner;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The review's matrix and warnings. */
class PolicyReviewTest {
  @RegisterExtension static final Database db = Shop.database();

  private static List<String> warnings(Policy.Builder policy, Kind kind) {
    return RowSieve.review(db.start(policy)).warnings().stream()
        .filter(warning -> warning.kind() == kind)
        .map(warning -> warning.entity() + ": " + warning.message())
        .toList();
  }

  @Test
  void thePageShowsTheMatrixAndEachKindOfWarningAndRuleTextStaysText() {
    PolicyReview review =
        RowSieve.review(
            db.start(
                Policy.builder()
                    .fullRights("Admin")
                    .allow(
                        "Manager", Partner.class, "creditLimit = &Limit", Right.READ, Right.UPDATE)
                    .allow("Manager", Partner.class, Right.EDIT)
                    .allow("Manager", Invoice.class)
                    .allow("<b>Guest", Partner.class, "name = \"</td><script>alert(1)</script>\"")
                    .allow("Clerk", Partner.class)
                    .allow("Auditor", Invoice.class)
                    .restrictField("Auditor", Invoice.class, "issued", "")
                    .otherFields("Auditor", Invoice.class, "total < 60")));

    assertThat(review.warnings()).extracting(PolicyReview.Warning::kind).contains(Kind.values());
    assertThat(review.toHtml())
        .doesNotContain("<script", "<b>", "http://", "https://")
        .contains("&lt;script&gt;alert(1)");
    Golden.assertMatches("review.html", review.toHtml());
    Golden.assertMatches("review.txt", review);
  }

  @Test
  void readableCuresAReferrer() {
    Policy.Builder policy = ownPartners().allow("Manager", Invoice.class, "READABLE(partner)");

    assertThat(warnings(policy, Kind.UNRESTRICTED_REFERRER))
        .noneMatch(warning -> warning.startsWith("Invoice"))
        .anyMatch(warning -> warning.startsWith("Line"));
  }

  @Test
  void equalRulesDoNotOverlapAndAStricterFieldIsNotLooser() {
    Policy.Builder policy =
        ownPartners()
            .allow("Deputy", Partner.class, OWN)
            .allow("Auditor", Invoice.class)
            .otherFields("Auditor", Invoice.class, "total < 60")
            .restrictField("Auditor", Invoice.class, "issued", "total < 60 AND version = 0");

    assertThat(warnings(policy, Kind.OVERLAPPING_RULES)).isEmpty();
    assertThat(warnings(policy, Kind.LOOSER_FIELD)).isEmpty();
  }

  @Test
  void indexesAreReadFromTheDatabase() throws SQLException {
    Policy.Builder policy =
        Policy.builder()
            .allow(
                "R",
                Manager.class,
                "M FROM M JOIN Partner P ON P.creditLimit = M.id AND P.name = &Name AND P.vip = &Vip");
    assertThat(warnings(policy, Kind.MISSING_INDEX))
        .hasSize(2)
        .anyMatch(warning -> warning.contains("Rules on Manager search on Partner.name"));

    try (Connection connection = Database.connect();
        Statement sql = connection.createStatement()) {
      sql.execute("create index late on Partner (city, name)");
      assertThat(warnings(policy, Kind.MISSING_INDEX)).hasSize(2);
      sql.execute("create index fitting on Partner (name, creditLimit)");
      assertThat(warnings(policy, Kind.MISSING_INDEX)).isEmpty();
      for (String index : List.of("late", "fitting")) {
        sql.execute("drop index " + index + (Database.isMariaDbOrMySql() ? " on Partner" : ""));
      }
    }
  }
}
