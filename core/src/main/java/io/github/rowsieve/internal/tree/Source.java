package io.github.rowsieve.internal.tree;

import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.syntax.Query;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One occurrence of a table in a rule: an entity, a derived table, or the target of a path. The
 * checker completes it while it reads the rule. Compares by identity.
 */
public final class Source {
  private final @Nullable EntityInfo entity;
  private final @Nullable Subquery derived;
  private final Map<String, Source> followed = new LinkedHashMap<>();
  private Query.JoinKind join = Query.JoinKind.CROSS;
  private Condition on = Condition.TRUE;

  /** With neither an entity nor a query, the source is the elements of a collection of values. */
  public Source(@Nullable EntityInfo entity, @Nullable Subquery derived) {
    this.entity = entity;
    this.derived = derived;
  }

  public @Nullable EntityInfo entity() {
    return entity;
  }

  public @Nullable Subquery derived() {
    return derived;
  }

  public Query.JoinKind join() {
    return join;
  }

  public Condition on() {
    return on;
  }

  /** The associations that paths follow from here, each a left join, by attribute path. */
  public Map<String, Source> followed() {
    return Collections.unmodifiableMap(followed);
  }

  public void joinBy(Query.JoinKind kind, Condition condition) {
    join = kind;
    on = condition;
  }

  /** Paths through one association share its join, so they speak of the same element. */
  public Source follow(String path, @Nullable EntityInfo target) {
    return followed.computeIfAbsent(path, unused -> new Source(target, null));
  }
}
