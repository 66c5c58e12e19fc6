package io.github.rowsieve.sample.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.sample.web.account.SignInPages;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

/**
 * The web application in headless Chromium. It runs where {@code test.chromedriver} names the
 * driver, and saves a picture of each page in the folder that {@code test.screenshots} names.
 */
@EnabledIfSystemProperty(named = "test.chromedriver", matches = ".+")
class BrowserTest {
  private final List<ChromeDriver> browsers = new ArrayList<>();
  private WebApp app;

  @BeforeEach
  void start() throws SQLException {
    app = new WebApp(0, "jdbc:h2:mem:" + UUID.randomUUID(), Clock.systemUTC());
  }

  @AfterEach
  void stop() {
    browsers.forEach(ChromeDriver::quit);
    app.close();
  }

  private ChromeDriver signedIn(String name) {
    ChromeOptions options =
        new ChromeOptions()
            .addArguments(
                "--headless",
                "--no-sandbox",
                "--disable-gpu",
                "--disable-dev-shm-usage",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--window-size=1360,1000");
    ChromeDriver browser =
        new ChromeDriver(
            new ChromeDriverService.Builder()
                .usingDriverExecutable(new File(System.getProperty("test.chromedriver")))
                .build(),
            options);
    browsers.add(browser);
    browser.manage().timeouts().implicitlyWait(Duration.ofSeconds(20));
    browser.get(app.address());
    picture(browser, "sign-in");
    browser.findElement(By.name("name")).sendKeys(name);
    browser.findElement(By.name("password")).sendKeys(SignInPages.SAMPLE_PASSWORD);
    press(browser, "Sign in");
    awaitHeading(browser, "Invoices");
    return browser;
  }

  private static void press(ChromeDriver browser, String button) {
    browser.findElement(By.cssSelector("button[value='" + button + "']")).click();
  }

  private static void awaitHeading(ChromeDriver browser, String text) {
    assertThat(browser.findElements(By.xpath("//h1[. = '" + text + "']"))).as(text).hasSize(1);
  }

  private static void picture(ChromeDriver browser, String name) {
    String folder = System.getProperty("test.screenshots", "");
    try {
      if (!folder.isEmpty()) {
        Files.write(
            Files.createDirectories(Path.of(folder)).resolve(name.replaceAll("\\W+", "-") + ".png"),
            browser.getScreenshotAs(OutputType.BYTES));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void aManagerIsRefusedIsGivenAccessAndThenSucceeds() {
    String purchase = app.address() + "invoices/34";
    ChromeDriver manager = signedIn("sales");
    manager.get(purchase);
    awaitHeading(manager, "Access denied");
    assertThat(manager.findElement(By.tagName("main")).getText())
        .contains("No role's rules allow READ", "#ByValues")
        .doesNotContain("P-1034");
    picture(manager, "refusal");

    ChromeDriver admin = signedIn("admin");
    admin.findElement(By.linkText("Access groups")).click();
    admin.findElement(By.linkText("Purchasing")).click();
    admin.findElement(By.cssSelector("input[name=users][value=sales]")).click();
    press(admin, "Save");
    assertThat(admin.findElement(By.className("news")).getText()).contains("in effect now");

    manager.get(purchase);
    awaitHeading(manager, "Invoice P-1034");
    WebElement total = manager.findElement(By.name("total"));
    total.clear();
    total.sendKeys("a lot");
    press(manager, "Save");
    assertThat(manager.findElement(By.className("error")).getText()).contains("Enter an amount");
    picture(manager, "wrong-entry");
    total = manager.findElement(By.name("total"));
    total.clear();
    total.sendKeys("4321.00");
    press(manager, "Save");
    awaitHeading(manager, "Invoices");
    assertThat(manager.findElement(By.tagName("table")).getText())
        .containsSubsequence("P-1034", "4,321.00");
  }

  @Test
  void eachPageFitsTheWindow() {
    visit(
        signedIn("sales"),
        "invoices",
        "invoices/1",
        "invoices/new",
        "partners",
        "partners/1",
        "items",
        "report",
        "password");
    ChromeDriver admin = signedIn("admin");
    visit(
        admin,
        Stream.of(
                "users",
                "user?of=sales",
                "user-groups",
                "user-group?of=Sales+managers",
                "profiles",
                "profile?of=Accountant",
                "restrict-profiles",
                "access-groups",
                "access-group?of=Sales",
                "values",
                "edit-bans",
                "settings",
                "review",
                "workbench")
            .map(page -> "admin/" + page)
            .toArray(String[]::new));
    press(admin, "Try the rule");
    assertThat(admin.findElement(By.tagName("pre")).getText()).contains("t.total>2000");
    picture(admin, "workbench-result");
  }

  private void visit(ChromeDriver browser, String... pages) {
    for (String page : pages) {
      browser.get(app.address() + page);
      assertThat(browser.findElement(By.tagName("h1")).getText())
          .as(page)
          .isNotIn("Access denied", "Not found", "Sign in");
      assertThat(
              browser.executeScript(
                  "return document.documentElement.scrollWidth <= window.innerWidth"))
          .as(page)
          .isEqualTo(true);
      picture(browser, page);
    }
  }
}
