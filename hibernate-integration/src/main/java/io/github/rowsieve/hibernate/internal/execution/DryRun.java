package io.github.rowsieve.hibernate.internal.execution;

import io.github.rowsieve.QueryMode;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.scope.Scopes;
import io.github.rowsieve.internal.policy.Need;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a query would do for a user. While a session holds one, it neither flushes nor runs a
 * select.
 */
public final class DryRun {
  private static final SessionSlot<Deque<DryRun>> RUNNING =
      new SessionSlot<>(session -> new ArrayDeque<>(1));

  private final Authority user;
  private final List<Need> needs = new ArrayList<>();
  private final List<String> sql = new ArrayList<>();
  private QueryMode mode;
  private String refusal = "";

  public DryRun(Authority user, QueryMode mode) {
    this.user = user;
    this.mode = mode;
  }

  /** Null unless a query is being explained. A lazy parameter's own queries do run. */
  public static @Nullable DryRun in(SessionAccess session) {
    Deque<DryRun> running = RUNNING.ifUsedIn(session);
    return running == null || Scopes.current().isInCallback() ? null : running.peek();
  }

  public void run(SessionAccess session, Runnable query) {
    RUNNING.in(session).push(this);
    try {
      query.run();
    } finally {
      RUNNING.in(session).pop();
    }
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
