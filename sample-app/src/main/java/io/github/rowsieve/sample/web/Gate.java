package io.github.rowsieve.sample.web;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.sample.web.account.Accounts;
import io.github.rowsieve.sample.web.data.Company;
import io.github.rowsieve.sample.web.ui.Block;
import io.github.rowsieve.sample.web.ui.Stop;
import io.github.rowsieve.sample.web.ui.Templates;
import io.github.rowsieve.sample.web.ui.Visit;
import io.github.rowsieve.sample.web.ui.Visitor;
import io.javalin.http.Context;
import io.javalin.http.Handler;
import io.javalin.http.HttpStatus;
import java.util.function.Consumer;

/**
 * Stands before each page: checks the form's token, finds out who is asking, and shows refusals.
 */
final class Gate {
  private final Company company;
  private final Templates templates;

  Gate(Company company, Templates templates) {
    this.company = company;
    this.templates = templates;
  }

  Handler forAnyone(Consumer<Visit> page) {
    return context -> serve(new Visit(context, company, templates, null), page);
  }

  /** Roles are read anew for each request, so an administrator's change needs no new sign-in. */
  Handler forUsers(Consumer<Visit> page) {
    return context -> {
      Visitor visitor = new Accounts(company).visitor(context);
      Visit visit = new Visit(context, company, templates, visitor);
      if (visitor == null) {
        visit.redirect("/sign-in", "");
      } else if (visitor.mustChangePassword() && !context.path().equals("/password")) {
        visit.redirect("/password", "Your password has expired. Choose a new one.");
      } else {
        RowSieve.runAs(visitor.access(), () -> serve(visit, page));
      }
    };
  }

  Handler forAdministrators(Consumer<Visit> page) {
    return forUsers(
        visit -> {
          if (!visit.visitor().isAdministrator()) {
            throw new Stop(
                HttpStatus.FORBIDDEN,
                "Access denied",
                Block.problem("This page is for administrators."));
          }
          page.accept(visit);
        });
  }

  void notFound(Context context) {
    serve(
        new Visit(context, company, templates, new Accounts(company).visitor(context)),
        visit -> {
          throw Stop.notFound();
        });
  }

  private static void serve(Visit visit, Consumer<Visit> page) {
    try {
      visit.requireToken();
      page.accept(visit);
    } catch (Stop stop) {
      visit.show(stop);
    } catch (RuntimeException failure) {
      for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
        if (cause instanceof AccessViolationException violation) {
          visit.show(
              new Stop(
                  HttpStatus.FORBIDDEN,
                  "Access denied",
                  Block.problem(String.valueOf(violation.getMessage()))));
          return;
        }
      }
      throw failure;
    }
  }
}
