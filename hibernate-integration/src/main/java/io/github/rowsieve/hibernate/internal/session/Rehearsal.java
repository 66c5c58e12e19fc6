package io.github.rowsieve.hibernate.internal.session;

import io.github.rowsieve.QueryMode;
import io.github.rowsieve.internal.policy.Need;
import java.util.ArrayList;
import java.util.List;

/**
 * What a query would do for a user. While a session holds one, it neither flushes nor runs a
 * select.
 */
public final class Rehearsal {
  private final Authority user;
  private final List<Need> needs = new ArrayList<>();
  private final List<String> sql = new ArrayList<>();
  private QueryMode mode;
  private String refusal = "";

  public Rehearsal(Authority user, QueryMode mode) {
    this.user = user;
    this.mode = mode;
  }

  public Authority user() {
    return user;
  }

  public List<Need> needs() {
    return needs;
  }

  public List<String> sql() {
    return sql;
  }

  public QueryMode mode() {
    return mode;
  }

  public void setMode(QueryMode chosen) {
    mode = chosen;
  }

  public String refusal() {
    return refusal;
  }

  public void refuse(RuntimeException reason) {
    refusal = String.valueOf(reason.getMessage());
    sql.clear();
  }
}
