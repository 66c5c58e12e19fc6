package io.github.rowsieve.sample.web.ui;

import io.github.rowsieve.explain.RowExplanation;
import io.javalin.http.HttpStatus;
import java.util.List;

/** Ends a request with a page that says why. */
public final class Stop extends RuntimeException {
  private static final long serialVersionUID = 1L;

  final HttpStatus status;
  final transient List<Block> blocks;

  public Stop(HttpStatus status, String title, Block... blocks) {
    super(title, null, false, false);
    this.status = status;
    this.blocks = List.of(blocks);
  }

  public static Stop notFound() {
    return new Stop(
        HttpStatus.NOT_FOUND, "Not found", Block.note("There is no such page or object."));
  }

  /** Throws unless the explained operation is allowed. */
  public static void unless(RowExplanation why) {
    if (why.verdict() == RowExplanation.Verdict.ABSENT) {
      throw notFound();
    } else if (!why.isAllowed()) {
      throw new Stop(
          HttpStatus.FORBIDDEN,
          "Access denied",
          Block.problem(why.reason()),
          new Block.Code("Why?", why.toString(), true));
    }
  }
}
