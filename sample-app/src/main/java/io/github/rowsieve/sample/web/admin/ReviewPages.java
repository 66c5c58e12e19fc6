package io.github.rowsieve.sample.web.admin;

import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.sample.web.ui.Block;
import io.github.rowsieve.sample.web.ui.Visit;

/** RowSieve's own review of the policy. */
public final class ReviewPages {
  private ReviewPages() {}

  public static void show(Visit visit) {
    visit.show(
        "Roles and rules",
        Block.button("Open as one page", "/admin/review.html"),
        new Block.Frame("Policy review", "/admin/review.html"));
  }

  public static void bare(Visit visit) {
    visit
        .context
        .contentType("text/html; charset=utf-8")
        .result(RowSieve.review(visit.company.factory()).toHtml());
  }
}
