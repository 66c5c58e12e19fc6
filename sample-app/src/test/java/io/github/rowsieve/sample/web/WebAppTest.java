package io.github.rowsieve.sample.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.sample.web.account.SignInPages;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The web application over HTTP. */
class WebAppTest {
  private static final String PASSWORD = SignInPages.SAMPLE_PASSWORD;
  private static final List<String> ADMIN_PAGES =
      List.of(
          "users",
          "user",
          "user-groups",
          "user-group",
          "profiles",
          "profile",
          "restrict-profiles",
          "access-groups",
          "access-group",
          "values",
          "edit-bans",
          "settings",
          "review",
          "review.html",
          "workbench");

  private Instant now = Instant.parse("2026-06-30T12:00:00Z");
  private WebApp app;

  @BeforeEach
  void start() throws SQLException {
    InstantSource source = () -> now;
    app = new WebApp(0, "jdbc:h2:mem:" + UUID.randomUUID(), source.withZone(ZoneOffset.UTC));
  }

  @AfterEach
  void stop() {
    app.close();
  }

  private Client signedIn(String name) {
    Client client = new Client(app);
    assertThat(client.signIn(name, PASSWORD)).contains("<h1>Invoices</h1>");
    return client;
  }

  private static String[] invoice(String... changed) {
    return Stream.concat(
            Stream.of(changed),
            Stream.of(
                "form=invoice",
                "number=N-1",
                "issued=2026-06-29",
                "organization=1",
                "partner=1",
                "carrier=",
                "item=1",
                "total=5",
                "sale=on"))
        .toArray(String[]::new);
  }

  @Test
  void eachUserGetsTheirRowsColumnsAndButtons() {
    Client sales = signedIn("sales");
    Client accountant = signedIn("accountant");

    assertThat(sales.get("/invoices"))
        .contains("27 rows", "Sample Buyer", "object not found", "New invoice", ">Edit<")
        .doesNotContain("Sample Supplier", "/admin/");
    assertThat(sales.get("/invoices?form=filter&q=supplier&show=partner&show=carrier"))
        .contains("0 rows");
    assertThat(sales.get("/items")).contains("6 rows").doesNotContain("Cabinet");
    assertThat(sales.get("/items?form=filter&show=price")).contains("8 rows", "Cabinet");
    assertThat(sales.get("/partners")).doesNotContain("Sample Carrier");
    assertThat(sales.get("/partners?form=filter")).contains("8 rows", "Sample Carrier");
    assertThat(signedIn("purchasing").get("/report")).contains("Nothing to show");
    assertThat(accountant.get("/report?form=filter&by=Organization"))
        .contains("Sample Retail")
        .doesNotContain("Sample Holding");
    assertThat(accountant.get("/invoices"))
        .contains("24 rows")
        .doesNotContain("New invoice", ">Edit<");
    assertThat(accountant.get("/invoices/new"))
        .contains("None of your roles lets you add invoices")
        .doesNotContain(">Save<");
    assertThat(sales.get("/invoices/17")).contains("on or before your edit-prohibition date");
    assertThat(sales.get("/invoices/2"))
        .contains("Access denied", "#ByValues")
        .doesNotContain("P-1002");
    assertThat(sales.status).isEqualTo(403);
    assertThat(sales.get("/invoices/1")).contains("I change this invoice?", "object not found");
    for (String missing : List.of("/invoices/999", "/invoices/x", "/nowhere")) {
      assertThat(sales.get(missing)).contains("<h1>Not found</h1>");
    }
    for (String page : ADMIN_PAGES) {
      assertThat(sales.get("/admin/" + page)).contains("for administrators");
      assertThat(new Client(app).get("/admin/" + page)).contains("<h1>Sign in</h1>");
    }
  }

  @Test
  void formsKeepWhatWasTypedAndTextStaysText() {
    Client sales = signedIn("sales");
    String script = "\"><script>alert(1)</script>";

    assertThat(
            sales.post(
                "/invoices/new",
                invoice("number=" + script, "total=many", "issued=2026-02-30", "partner=5")))
        .contains(
            "&lt;script>",
            "value=\"many\"",
            "value=\"2026-02-30\"",
            "Enter an amount",
            "Enter a date",
            "Choose one from the list")
        .doesNotContain("<script");
    assertThat(sales.post("/invoices/new", invoice("issued=2026-01-01")))
        .contains("You may not save", "value=\"N-1\"");
    assertThat(sales.post("/invoices/new", invoice("partner=9"))).contains("You may not save");
    assertThat(sales.post("/invoices/new", invoice("token=forged")))
        .contains("The form has expired");
    assertThat(sales.post("/invoices/1", invoice())).contains("You may not save");
    assertThat(sales.post("/invoices/1/delete")).contains("Access denied");
    assertThat(sales.get("/invoices")).contains("27 rows");

    assertThat(sales.post("/invoices/new", invoice("number=" + script)))
        .contains("28 rows", "&lt;script&gt;")
        .doesNotContain("<script");
    assertThat(sales.post("/invoices/36", invoice("carrier=5", "item=3"))).contains("is saved");
    assertThat(signedIn("admin").get("/invoices?form=filter&q=N-1&show=carrier"))
        .as("a forbidden reference survives")
        .contains("Sample Supplier North");
    assertThat(sales.post("/invoices/37/delete")).contains("27 rows");
    assertThat(sales.post("/partners/1", "form=partner", "name=Renamed", "accessGroup=2"))
        .contains("You may not write partners", "value=\"Renamed\"");
    assertThat(sales.post("/partners/1", "form=partner", "name=Renamed", "accessGroup=1"))
        .contains("is saved");
  }

  @Test
  void aBankAccountIsHiddenFromManagersAndOutlivesTheirEdits() {
    Client sales = signedIn("sales");

    assertThat(sales.get("/partners/1"))
        .contains("The bank account is hidden")
        .doesNotContain("SAMPLE-");
    assertThat(
            sales.post(
                "/partners/1",
                "form=partner",
                "name=Renamed",
                "accessGroup=1",
                "bankAccount=forged"))
        .contains("is saved");
    assertThat(signedIn("accountant").get("/partners/1")).contains("Renamed", "SAMPLE-1000");
  }

  @Test
  void aPaidInvoiceStaysPaidAndKeepsItsTotal() {
    Client sales = signedIn("sales");

    assertThat(sales.post("/invoices/36", invoice("paid=on"))).contains("is saved");
    assertThat(sales.post("/invoices/36", invoice())).contains("must stay paid");
    assertThat(sales.post("/invoices/36", invoice("paid=on", "total=6")))
        .contains("must stay paid");
    assertThat(sales.post("/invoices/36", invoice("paid=on", "number=N-2"))).contains("is saved");
    assertThat(sales.post("/invoices/36/delete")).contains("Access denied");
  }

  @Test
  void anAdministratorsChangesTakeEffectAtOnce() {
    Client admin = signedIn("admin");
    Client sales = signedIn("sales");
    for (String page : ADMIN_PAGES) {
      admin.get("/admin/" + page);
      assertThat(admin.status).as(page).isEqualTo(200);
    }

    admin.post("/admin/values", "form=assign", "partners=5", "partners=6", "group=1");
    assertThat(sales.get("/partners")).contains("6 rows");
    admin.post(
        "/admin/restrict-profiles",
        "form=edit",
        "profiles=Manager",
        "Partners=Leave as it is",
        "Organization=All denied except",
        "OrganizationValues=1:Read");
    assertThat(sales.get("/invoices"))
        .contains("Sample Trading")
        .doesNotContain("Sample Retail", ">Edit<");
    admin.post("/admin/settings", "form=switches", "kinds=Partners", "kinds=Organization");
    assertThat(sales.get("/invoices")).contains("36 rows");
    admin.post("/admin/edit-bans", "form=ban", "user=0", "until=2026-12-31");
    assertThat(sales.get("/invoices")).doesNotContain(">Edit<");
    admin.post("/admin/edit-bans", "form=ban", "user=0", "button=Remove the date");
    assertThat(sales.get("/invoices/1")).contains("value=\"Save\"");
    admin.post("/admin/user?of=sales", "form=edit", "name=sales");
    assertThat(sales.get("/invoices")).contains("<h1>Sign in</h1>");
    assertThat(sales.signIn("sales", PASSWORD)).contains("may not sign in");
    assertThat(admin.post("/admin/user?of=admin", "form=edit", "name=admin", "button=Delete"))
        .contains("no user with Administration");
    assertThat(
            admin.post(
                "/admin/access-group",
                "form=edit",
                "name=sales",
                "profile=",
                "Partners=No restriction",
                "Organization=No restriction",
                "PartnersValues=1:Read"))
        .contains("This name is taken", "Choose a profile", "are exceptions to");
  }

  @Test
  void signInFollowsItsRules() {
    Client admin = signedIn("admin");
    Client user = new Client(app);

    assertThat(user.signIn("sales", "wrong"))
        .contains("name or the password is wrong", "value=\"sales\"");
    assertThat(admin.post("/admin/user", "form=edit", "name=temp", "password=short", "allowed=on"))
        .contains("at least 8 characters");
    assertThat(
            admin.post(
                "/admin/user", "form=edit", "name=temp", "password=onlyletters", "allowed=on"))
        .contains("Use three of these");
    assertThat(
            admin.post(
                "/admin/user", "form=edit", "name=temp", "password=Temp-pass1", "allowed=on"))
        .contains("Saved");
    assertThat(user.get("/sign-in")).contains("of=sales").doesNotContain("of=temp");
    assertThat(user.signIn("TEMP", "Temp-pass1")).contains("none of these roles grants");
    assertThat(user.get("/password")).contains("Only an administrator");

    admin.post(
        "/admin/settings", "form=sign-in", "length=8", "complex=on", "expiry=10", "inactivity=20");
    now = now.plus(Duration.ofDays(11));
    assertThat(user.signIn("sales", PASSWORD)).contains("password has expired");
    assertThat(
            user.post(
                "/password",
                "form=password",
                "current=wrong",
                "password=Another-1",
                "again=Another-1"))
        .contains("not the current password");
    assertThat(
            user.post(
                "/password",
                "form=password",
                "current=" + PASSWORD,
                "password=Another-1",
                "again=Another-1"))
        .contains("password is changed");
    now = now.plus(Duration.ofDays(10));
    assertThat(user.signIn("purchasing", PASSWORD)).contains("not been active for 20 days");
    assertThat(user.signIn("sales", "Another-1")).contains("<h1>Invoices</h1>");
  }

  @Test
  void theWorkbenchShowsErrorsSqlAndRows() {
    Client admin = signedIn("admin");
    Function<String, String> attempt =
        rule ->
            admin.post(
                "/admin/workbench",
                "form=workbench",
                "entity=Partner",
                "user=purchasing",
                "role=ReadDocuments",
                "rule=" + rule);

    assertThat(attempt.apply("citty = \"<b>\""))
        .contains("there is no field named", "Did you mean", "&lt;b&gt;")
        .doesNotContain("\"<b>");
    assertThat(attempt.apply("#Nothing(")).contains("no template named");
    assertThat(attempt.apply("id = &Unset")).contains("is not set");
    assertThat(attempt.apply("1 / (id - 1) > 0")).contains("could not run this rule");
    assertThat(attempt.apply("#ByValues(\"Partners\", \"accessGroup\") AND city = \"East Town\""))
        .contains("t.city=?", "Matching rows: 1", "Sample Supplier East");
  }
}
