package io.github.rowsieve.sample.web.ui;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.sample.web.data.Company;
import io.javalin.http.Context;
import io.javalin.http.HandlerType;
import io.javalin.http.HttpStatus;
import jakarta.persistence.EntityManager;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One request, and the ways to answer it. */
public final class Visit {
  private static final String TOKEN = "token";
  private static final String NEWS = "news";

  public final Context context;
  public final Company company;
  private final Templates templates;
  private final @Nullable Visitor visitor;

  public Visit(Context context, Company company, Templates templates, @Nullable Visitor visitor) {
    this.context = context;
    this.company = company;
    this.templates = templates;
    this.visitor = visitor;
  }

  public Visitor visitor() {
    return requireNonNull(visitor);
  }

  /** One transaction under the visitor's access. */
  public <T> T call(Function<EntityManager, T> work) {
    return company.factory().callInTransaction(work);
  }

  public void run(Consumer<EntityManager> work) {
    company.factory().runInTransaction(work);
  }

  /** The number in the page's address. */
  public long id() {
    String id = context.pathParam("id");
    if (!id.matches("\\d{1,18}")) {
      throw Stop.notFound();
    }
    return Long.parseLong(id);
  }

  /** A form that changes something. */
  public Form form(String id, String... buttons) {
    return new Form(id, true, isPost() ? context.formParamMap() : Map.of(), List.of(buttons));
  }

  /** A form that chooses what the page shows. */
  public Form filter() {
    return new Form("filter", false, context.queryParamMap(), List.of("Show"));
  }

  private boolean isPost() {
    return HandlerType.POST.equals(context.method());
  }

  private String token() {
    String token = context.sessionAttribute(TOKEN);
    if (token == null) {
      token = UUID.randomUUID().toString();
      context.sessionAttribute(TOKEN, token);
    }
    return token;
  }

  /** Another site can make the browser post here, but cannot read the token. */
  public void requireToken() {
    String given = isPost() ? Objects.requireNonNullElse(context.formParam(TOKEN), "") : token();
    if (!MessageDigest.isEqual(
        given.getBytes(StandardCharsets.UTF_8), token().getBytes(StandardCharsets.UTF_8))) {
      throw new Stop(
          HttpStatus.FORBIDDEN,
          "The form has expired",
          Block.problem("Nothing was changed. Go back, load the page again and repeat."));
    }
  }

  /** The next page shows the news, if there is any. */
  public void redirect(String path, String news) {
    if (!news.isEmpty()) {
      context.sessionAttribute(NEWS, news);
    }
    context.redirect(path, HttpStatus.SEE_OTHER);
  }

  public void show(String title, Block... blocks) {
    show(title, List.of(blocks));
  }

  public void show(Stop stop) {
    context.status(stop.status);
    show(String.valueOf(stop.getMessage()), stop.blocks);
  }

  public void show(String title, List<Block> blocks) {
    if (blocks.stream().anyMatch(block -> block instanceof Form form && form.hasErrors())) {
      context.status(HttpStatus.UNPROCESSABLE_CONTENT);
    }
    String news = Objects.requireNonNullElse(context.consumeSessionAttribute(NEWS), "");
    context
        .header(
            "Content-Security-Policy",
            "default-src 'self'; script-src 'none'; frame-ancestors 'none'")
        .header("Cache-Control", "no-store")
        .contentType("text/html; charset=utf-8")
        .result(templates.render(new Page(title, context.path(), visitor, token(), news, blocks)));
  }
}
