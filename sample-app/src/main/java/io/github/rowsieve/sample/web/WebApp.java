package io.github.rowsieve.sample.web;

import io.github.rowsieve.sample.web.account.SignInPages;
import io.github.rowsieve.sample.web.admin.AccessGroupPages;
import io.github.rowsieve.sample.web.admin.EditBansPage;
import io.github.rowsieve.sample.web.admin.ProfilePages;
import io.github.rowsieve.sample.web.admin.ReviewPages;
import io.github.rowsieve.sample.web.admin.SettingsPage;
import io.github.rowsieve.sample.web.admin.UserGroupPages;
import io.github.rowsieve.sample.web.admin.UserPages;
import io.github.rowsieve.sample.web.admin.ValuesPage;
import io.github.rowsieve.sample.web.admin.WorkbenchPage;
import io.github.rowsieve.sample.web.data.Company;
import io.github.rowsieve.sample.web.trade.InvoicePage;
import io.github.rowsieve.sample.web.trade.PartnerPage;
import io.github.rowsieve.sample.web.trade.SalesReportPage;
import io.github.rowsieve.sample.web.trade.TradeLists;
import io.github.rowsieve.sample.web.ui.Templates;
import io.github.rowsieve.sample.web.ui.Visit;
import io.javalin.Javalin;
import io.javalin.config.JavalinConfig;
import io.javalin.http.Handler;
import io.javalin.util.JavalinBindException;
import java.sql.SQLException;
import java.time.Clock;
import java.time.ZoneId;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.logging.Level;
import java.util.logging.Logger;

/** The sample as a web application. It listens on loopback only. */
public final class WebApp implements AutoCloseable {
  private static final String LOOPBACK = "127.0.0.1";
  private static final int IDLE_SECONDS = 3600;

  private final Company company;
  private final Templates templates = new Templates();
  private final Gate gate;
  private final Javalin server;

  /** Port 0 takes any free one. */
  WebApp(int port, String jdbcUrl, Clock clock) throws SQLException {
    company = Company.open(jdbcUrl, clock);
    SampleData.addIfEmpty(company);
    gate = new Gate(company, templates);
    server = Javalin.create(this::configure).start(LOOPBACK, port);
  }

  public static void main(String[] arguments) throws SQLException {
    Logger.getLogger("").setLevel(Level.SEVERE);
    String port = System.getProperty("port", "8080");
    String url = System.getProperty("jdbc.url", "");
    if (!port.matches("\\d{1,5}") || Integer.parseInt(port) > 65_535) {
      fail("-Dport must be a number from 0 to 65535.");
    }
    try {
      WebApp app =
          new WebApp(
              Integer.parseInt(port),
              url.isEmpty() ? "jdbc:h2:mem:company" : url,
              Clock.system(ZoneId.systemDefault()));
      System.out.println("RowSieve's sample runs at " + app.address() + " (Ctrl+C stops it)");
    } catch (JavalinBindException taken) {
      fail("Port " + port + " is taken. Pick another with -Dport=8081.");
    } catch (SQLException unreachable) {
      fail("Could not open the database: " + unreachable.getMessage());
    }
  }

  private static void fail(String message) {
    System.err.println(message);
    System.exit(1);
  }

  String address() {
    return "http://" + LOOPBACK + ":" + server.port() + "/";
  }

  private void configure(JavalinConfig config) {
    config.startup.showJavalinBanner = false;
    config.staticFiles.add("/public");
    config.jetty.modifyServletContextHandler(
        handler -> {
          handler.getSessionHandler().setMaxInactiveInterval(IDLE_SECONDS);
          handler.getSessionHandler().setHttpOnly(true);
          handler.getSessionHandler().setSameSite(org.eclipse.jetty.http.HttpCookie.SameSite.LAX);
        });
    BiConsumer<String, Handler> route =
        (path, handler) -> {
          config.routes.get(path, handler);
          config.routes.post(path, handler);
        };
    route.accept("/sign-in", gate.forAnyone(SignInPages::signIn));
    config.routes.post("/sign-out", gate.forAnyone(SignInPages::signOut));
    Map.<String, Consumer<Visit>>of(
            "/", visit -> visit.redirect("/invoices", ""),
            "/password", SignInPages::changePassword,
            "/items", TradeLists::items,
            "/partners", TradeLists::partners,
            "/partners/{id}", PartnerPage::show,
            "/invoices", TradeLists::invoices,
            "/invoices/{id}", InvoicePage::show,
            "/report", SalesReportPage::show)
        .forEach((path, page) -> route.accept(path, gate.forUsers(page)));
    config.routes.post("/invoices/{id}/delete", gate.forUsers(InvoicePage::delete));
    Map.<String, Consumer<Visit>>ofEntries(
            Map.entry("users", UserPages::list),
            Map.entry("user", UserPages::edit),
            Map.entry("user-groups", UserGroupPages::list),
            Map.entry("user-group", UserGroupPages::edit),
            Map.entry("profiles", ProfilePages::list),
            Map.entry("profile", ProfilePages::edit),
            Map.entry("restrict-profiles", ProfilePages::restrictMany),
            Map.entry("access-groups", AccessGroupPages::list),
            Map.entry("access-group", AccessGroupPages::edit),
            Map.entry("values", ValuesPage::show),
            Map.entry("edit-bans", EditBansPage::show),
            Map.entry("settings", SettingsPage::show),
            Map.entry("review", ReviewPages::show),
            Map.entry("review.html", ReviewPages::bare),
            Map.entry("workbench", WorkbenchPage::show))
        .forEach((path, page) -> route.accept("/admin/" + path, gate.forAdministrators(page)));
    config.routes.exception(
        io.javalin.router.EndpointNotFound.class, (missing, context) -> gate.notFound(context));
  }

  @Override
  public void close() {
    server.stop();
    company.close();
    templates.close();
  }
}
