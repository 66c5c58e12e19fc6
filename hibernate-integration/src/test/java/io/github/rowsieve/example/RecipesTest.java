package io.github.rowsieve.example;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.example.Recipes.Article;
import io.github.rowsieve.example.Recipes.Attachment;
import io.github.rowsieve.example.Recipes.Budget;
import io.github.rowsieve.example.Recipes.Claim;
import io.github.rowsieve.example.Recipes.Contract;
import io.github.rowsieve.example.Recipes.Customer;
import io.github.rowsieve.example.Recipes.Department;
import io.github.rowsieve.example.Recipes.Expense;
import io.github.rowsieve.example.Recipes.FilteredOrder;
import io.github.rowsieve.example.Recipes.Invitation;
import io.github.rowsieve.example.Recipes.Membership;
import io.github.rowsieve.example.Recipes.Memo;
import io.github.rowsieve.example.Recipes.Profile;
import io.github.rowsieve.example.Recipes.Project;
import io.github.rowsieve.example.Recipes.Remark;
import io.github.rowsieve.example.Recipes.Report;
import io.github.rowsieve.example.Recipes.SalesOrder;
import io.github.rowsieve.example.Recipes.Sheet;
import io.github.rowsieve.example.Recipes.Stage;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.JsonAsText;
import jakarta.persistence.EntityManager;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.hibernate.Session;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Runs each of the manual's recipes, and holds the SQL that the page shows to what H2 gets. */
class RecipesTest {
  private static final UserAccess ME =
      UserAccess.of("User").with("Me", 1L).with("Tenant", "one").with("Region", "north");

  @RegisterExtension
  static final Database db =
      new Database(
              RecipesTest::seed,
              Memo.class,
              Contract.class,
              Project.class,
              Membership.class,
              Report.class,
              Article.class,
              Attachment.class,
              Remark.class,
              Expense.class,
              Customer.class,
              Profile.class,
              Claim.class,
              Department.class,
              Budget.class,
              Sheet.class,
              Invitation.class,
              FilteredOrder.class,
              SalesOrder.class)
          .with("hibernate.type.json_format_mapper", new JsonAsText());

  /** Row 1 of each table is user 1's, and rows 2 and 3 are user 2's. */
  private static void seed(EntityManager em) {
    RowSieve.runPrivileged(
        () -> {
          Stream.of(
                  "Memo (id, author) values (1, 1), (2, 2)",
                  "Contract (id, tenant) values (1, 'one'), (2, 'two')",
                  "Project (id, team) values (1, 10), (2, 20)",
                  "Membership (id, team, person) values (1, 10, 1), (2, 20, 2)",
                  "Report (id, author) values (1, 1), (2, 2), (3, 2)",
                  "Report_sharedWith (Report_id, sharedWith) values (3, 1)",
                  "Article (id, author, published) values (1, 1, false), (2, 2, false), (3, 2, true)",
                  "Attachment (id, memo_id) values (1, 1), (2, 2)",
                  "Remark (id, memo_id) values (1, 1), (2, 2)",
                  "Expense (id, author, amount, approved) values (1, 1, 10, false), (2, 2, 20, false)",
                  "Customer (id, manager, phone) values (1, 1, '555-0101'), (2, 2, '555-0102')",
                  "Profile (id, credit) values (1, 10), (2, 20)",
                  "Claim (id, amount, stage) values (1, 10, 'DRAFT')",
                  "Department (id, parent_id) values (1, null), (2, 1), (3, 2), (4, 1)",
                  "Budget (id, department_id) values (1, 1), (2, 2), (3, 3), (4, 4)",
                  "Invitation (id, email, expires) values (1, 'Sample@example.com', timestamp '2999-01-01 00:00:00'),"
                      + " (2, 'sample@example.com', timestamp '2001-01-01 00:00:00'), (3, 'other@example.com', timestamp '2999-01-01 00:00:00')",
                  "FilteredOrder (id, region) values (1, 'north'), (2, 'south')",
                  "SalesOrder (id, region) values (1, 'north'), (2, 'south')")
              .forEach(rows -> em.createNativeQuery("insert into " + rows).executeUpdate());
        });
  }

  @BeforeEach
  void start() {
    db.start(Policy.builder());
  }

  private static String list(UserAccess user, String entity) throws IOException {
    db.sql();
    String rows = db.rows(user, "select allowed id from " + entity + " order by id");
    if (Database.is("h2")) {
      assertThat(Files.readString(Path.of("../docs/recipes.md")))
          .containsIgnoringWhitespaces("```sql" + db.sql().get(0) + "```");
    }
    return rows;
  }

  @Test
  void ownRows() throws IOException {
    assertThat(list(ME, "Memo")).isEqualTo("1");
    denied(() -> db.run(ME, em -> em.find(Memo.class, 1L).author = 2));
  }

  @Test
  void tenant() throws IOException {
    assertThat(list(ME, "Contract")).isEqualTo("1");
    assertThat(list(UserAccess.of("TenantAdmin").with("Tenant", "two"), "Contract")).isEqualTo("2");
    denied(() -> db.run(ME, em -> em.find(Contract.class, 1L).tenant = "two"));
  }

  @Test
  void teamMembership() throws IOException {
    assertThat(list(ME, "Project")).isEqualTo("1");
    Membership joining = new Membership();
    joining.id = 3;
    joining.team = 20;
    joining.person = 1;
    denied(() -> db.run(ME, em -> em.persist(joining)));
    db.run(UserAccess.of("TeamAdmin"), em -> em.persist(joining));
    assertThat(list(ME, "Project")).isEqualTo("1 2");
  }

  @Test
  void sharedWithMe() throws IOException {
    assertThat(list(ME, "Report")).isEqualTo("1 3");
    denied(() -> db.run(ME, em -> em.find(Report.class, 3L).sharedWith.add(9L)));
    db.run(ME, em -> em.find(Report.class, 1L).sharedWith.add(2L));
    assertThat(list(ME.with("Me", 2L), "Report")).isEqualTo("1 2 3");
  }

  @Test
  void publicOrOwn() throws IOException {
    UserAccess signedIn = UserAccess.of("Visitor", "User").with("Me", 1L);
    assertThat(list(signedIn, "Article")).isEqualTo("1 3");
    assertThat(db.rows(UserAccess.of("Visitor"), "select allowed id from Article")).isEqualTo("3");
    denied(() -> db.run(signedIn, em -> em.find(Article.class, 3L).published = false));
  }

  @Test
  void childFollowsParent() throws IOException {
    assertThat(list(ME, "Attachment")).isEqualTo("1");
    denied(
        () ->
            db.run(
                ME,
                em -> {
                  Attachment added = new Attachment();
                  added.id = 3;
                  added.memo = em.getReference(Memo.class, 2L);
                  em.persist(added);
                }));
  }

  @Test
  void childWithNoReferenceFollowsParent() throws IOException {
    Remark added = new Remark();
    added.id = 3;
    db.run(ME, em -> em.find(Memo.class, 1L).remarks.add(added));
    assertThat(list(ME, "Remark")).isEqualTo("1 3");
    Memo forged = new Memo();
    forged.id = forged.author = 1;
    forged.remarks.add(new Remark());
    forged.remarks.get(0).id = 2;
    denied(() -> db.run(ME, em -> em.merge(forged)));
    db.run(ME, em -> em.remove(em.find(Attachment.class, 1L)));
    db.run(ME, em -> em.remove(em.find(Memo.class, 1L)));
    assertThat(list(ME, "Remark")).isEmpty();
  }

  @Test
  void frozenAfterApproval() throws IOException {
    db.run(ME, em -> em.find(Expense.class, 1L).amount = 11);
    denied(() -> db.run(ME, em -> em.find(Expense.class, 1L).approved = true));
    db.run(UserAccess.of("Approver"), em -> em.find(Expense.class, 1L).approved = true);
    denied(() -> db.run(ME, em -> em.find(Expense.class, 1L).approved = false));
    db.sql();
    denied(() -> db.run(ME, em -> em.find(Expense.class, 1L).amount = 12));
    if (Database.is("h2")) {
      assertThat(Files.readString(Path.of("../docs/recipes.md")))
          .containsIgnoringWhitespaces("```sql" + db.sql().get(1) + "```");
    }
    assertThat(db.rows(ME, "select allowed amount from Expense")).isEqualTo("11");
  }

  @Test
  void hiddenField() throws IOException {
    db.sql();
    assertThat(db.rows(ME, "select allowed id, phone from Customer order by id"))
        .isEqualTo("1:555-0101 2:null");
    if (Database.is("h2")) {
      assertThat(Files.readString(Path.of("../docs/recipes.md")))
          .containsIgnoringWhitespaces("```sql" + db.sql().get(0) + "```");
    }
    db.run(
        ME,
        em -> {
          Customer customer = em.find(Customer.class, 2L);
          boolean hidden = RowSieve.isMasked(em, customer, "phone");
          assertThat(hidden).isTrue();
          customer.name = "Sample customer";
        });
    denied(() -> db.run(ME, em -> em.find(Customer.class, 2L).manager = 1));
    assertThat(db.rows(ME.with("Me", 2L), "select name, phone from Customer where id = 2"))
        .isEqualTo("Sample customer:555-0102");
  }

  @Test
  void readOnlyField() {
    db.run(ME, em -> em.find(Profile.class, 1L).nickname = "sample");
    denied(() -> db.run(ME, em -> em.find(Profile.class, 1L).credit = 99));
    assertThat(db.rows(ME, "select allowed nickname, credit from Profile")).isEqualTo("sample:10");
  }

  @Test
  void stateChanges() {
    UserAccess approver = UserAccess.of("Approver");
    denied(() -> db.run(ME, em -> em.find(Claim.class, 1L).stage = Stage.APPROVED));
    db.run(ME, em -> em.find(Claim.class, 1L).stage = Stage.SUBMITTED);
    denied(() -> db.run(ME, em -> em.find(Claim.class, 1L).stage = Stage.DRAFT));
    denied(() -> db.run(approver, em -> em.find(Claim.class, 1L).amount = 11));
    db.run(approver, em -> em.find(Claim.class, 1L).amount = 9);
    db.run(approver, em -> em.find(Claim.class, 1L).stage = Stage.APPROVED);
    assertThat(db.rows(ME, "select amount, stage from Claim")).isEqualTo("9:APPROVED");
  }

  @Test
  void myDepartmentAndBelow() {
    assertThat(db.rows(ME.with("MyDepartment", 2L), "select allowed id from Budget order by id"))
        .isEqualTo("2 3");
  }

  @Test
  void arraysAndJson() {
    RowSieve.runPrivileged(
        () ->
            db.run(
                ME,
                em -> {
                  for (long id = 1; id <= 3; id++) {
                    Sheet sheet = new Sheet();
                    sheet.id = id;
                    sheet.viewers = new long[] {id, 9};
                    sheet.settings =
                        "{\"share\": {\"region\": \"" + (id == 3 ? "north" : "south") + "\"}}";
                    em.persist(sheet);
                  }
                }));
    assertThat(db.rows(ME, "select allowed id from Sheet order by id")).isEqualTo("1 3");
  }

  @Test
  void untilItExpires() {
    assertThat(db.rows(ME.with("Email", "SAMPLE@example.com"), "select allowed id from Invitation"))
        .isEqualTo("1");
  }

  @Test
  void movingOffAFilter() throws IOException {
    db.run(
        ME,
        em -> {
          em.unwrap(Session.class).enableFilter("byRegion").setParameter("region", "north");
          assertThat(em.find(FilteredOrder.class, 2L))
              .as("what the filter lets through")
              .isNotNull();
        });
    assertThat(list(ME, "SalesOrder")).isEqualTo("1");
    denied(() -> db.run(ME, em -> em.find(SalesOrder.class, 2L)));
  }
}
