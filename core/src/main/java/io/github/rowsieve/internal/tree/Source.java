package io.github.rowsieve.internal.tree;

import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.syntax.Query;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One occurrence of a table in a rule: an entity, a derived table, or the target of a path. The
 * checker completes it while it reads the rule. Compares by identity.
 */
public final class Source {
  private final @Nullable EntityInfo entity;
  private final Map<String, Source> followed = new LinkedHashMap<>();
  private final Map<List<Object>, Source> attached = new LinkedHashMap<>();
  private Supplier<@Nullable Subquery> derived;
  private Query.JoinKind join = Query.JoinKind.CROSS;
  private Condition on = Condition.TRUE;
  private @Nullable Source original;

  /** With neither an entity nor a query, the source is the elements of a collection of values. */
  public Source(@Nullable EntityInfo entity, @Nullable Subquery derived) {
    this.entity = entity;
    this.derived = () -> derived;
  }

  /** A derived table whose columns are known only when the whole rule has been read. */
  public static Source derived(Supplier<@Nullable Subquery> query) {
    Source source = new Source(null, null);
    source.derived = query;
    return source;
  }

  public @Nullable Subquery derived() {
    return derived.get();
  }

  public @Nullable EntityInfo entity() {
    return entity;
  }

  public Query.JoinKind join() {
    return join;
  }

  public Condition on() {
    return on;
  }

  /**
   * The associations that paths follow from here, by attribute path. Each is a left join unless set
   * to inner.
   */
  public Map<String, Source> followed() {
    return Collections.unmodifiableMap(followed);
  }

  /** The rows that paths reach by a computed id. They are joined after those that are followed. */
  public Collection<Source> attached() {
    return Collections.unmodifiableCollection(attached.values());
  }

  public void joinBy(Query.JoinKind kind, Condition condition) {
    join = kind;
    on = condition;
  }

  /** Paths through one association share its join, so they speak of the same element. */
  public Source follow(String path, @Nullable EntityInfo target) {
    return followed.computeIfAbsent(path, unused -> new Source(target, null));
  }

  /** The same occurrence, joined with no condition. */
  public Source withoutOn() {
    Source bare = new Source(entity, null);
    bare.derived = derived;
    bare.followed.putAll(followed);
    bare.attached.putAll(attached);
    bare.original = original();
    return bare;
  }

  /** The source that values name for this occurrence. */
  public Source original() {
    return original == null ? this : original;
  }

  public Source attach(Value id, EntityInfo target) {
    return attached.computeIfAbsent(
        List.of(id, target),
        unused -> {
          Source row = new Source(target, null);
          row.joinBy(Query.JoinKind.LEFT, new Condition.Compare("=", new Value.Id(row), id));
          return row;
        });
  }
}
