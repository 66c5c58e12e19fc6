package io.github.rowsieve.hibernate;

import io.github.rowsieve.QueryMode;
import io.github.rowsieve.hibernate.internal.access.Hints;

/**
 * Query hints: {@code query.setHint(RowSieveHints.NAME, RowSieveHints.ALLOWED)}. Hibernate drops
 * hints that it does not know, so these travel as the query's comment. Text of your own may follow
 * after a space.
 */
public final class RowSieveHints {
  /** The hint's name. */
  public static final String NAME = "org.hibernate.comment";

  /** Runs the query as {@link QueryMode#ALLOWED}. */
  public static final String ALLOWED = Hints.ALLOWED;

  /** Runs the query as {@link QueryMode#ALL}. */
  public static final String ALL = Hints.ALL;

  /** Lets a native query run, with no checks. */
  public static final String UNCHECKED_SQL = Hints.UNCHECKED_SQL;

  private RowSieveHints() {}
}
