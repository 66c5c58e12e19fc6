package io.github.rowsieve.hibernate.explain;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.explain.PolicyReview;
import io.github.rowsieve.explain.PolicyReview.Kind;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The policy review of a hierarchy. */
class SubclassReviewTest {
  @RegisterExtension
  static final Database db = new Database(em -> {}, Customer.class, Paper.class, Bill.class);

  @Entity(name = "Customer")
  static class Customer {
    @Id long id;
  }

  @Entity(name = "Paper")
  static class Paper {
    @Id long id;
    long owner;
    @ManyToOne Customer customer;
  }

  @Entity(name = "Bill")
  static class Bill extends Paper {}

  private static Stream<String> warned(Policy.Builder policy, Kind kind) {
    return RowSieve.review(db.start(policy.allow("R", Customer.class, "id = 1")))
        .warnings()
        .stream()
        .filter(warning -> warning.kind() == kind)
        .map(PolicyReview.Warning::entity);
  }

  @Test
  void anInheritedReferenceIsReportedWhereTheGrantStands() {
    assertThat(
            warned(
                Policy.builder().allow("S", Paper.class, "owner = 1").allow("R", Bill.class),
                Kind.UNRESTRICTED_REFERRER))
        .containsExactly("Bill");
    assertThat(warned(Policy.builder().allow("R", Paper.class), Kind.UNRESTRICTED_REFERRER))
        .containsExactly("Paper");
    assertThat(warned(Policy.builder(), Kind.UNRESTRICTED_REFERRER)).containsExactly("Paper");
  }

  @Test
  void theMatrixHasInheritedGrantsAndASharedColumnIsNamedOnce() {
    Policy.Builder policy =
        Policy.builder()
            .allow("R", Paper.class, "owner = &Me")
            .allow("S", Bill.class, "owner = &Me");

    assertThat(warned(policy, Kind.MISSING_INDEX)).hasSize(1);
    assertThat(RowSieve.review(db.factory()).entries())
        .filteredOn(entry -> entry.entity().equals("Bill"))
        .extracting(PolicyReview.Entry::role)
        .containsExactlyInAnyOrder("R", "S");
  }
}
