package io.github.rowsieve.internal.tree;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.internal.model.EntityInfo;
import java.util.List;
import java.util.Set;

/** A rule that fits the model. A row is allowed if this query returns it. Compares by identity. */
public final class CheckedRule {
  private final Source root;
  private final List<Source> from;
  private final Condition where;
  private final Set<EntityInfo> reads;

  public CheckedRule(Source root, List<Source> from, Condition where, Set<EntityInfo> reads) {
    this.root = root;
    this.from = List.copyOf(from);
    this.where = where;
    this.reads = Set.copyOf(reads);
  }

  public EntityInfo entity() {
    return requireNonNull(root.entity());
  }

  /** The row that is judged; one of {@link #from()}. */
  public Source root() {
    return root;
  }

  public List<Source> from() {
    return from;
  }

  public Condition where() {
    return where;
  }

  /** The entities whose tables the rule reads, apart from the judged row. */
  public Set<EntityInfo> reads() {
    return reads;
  }

  public boolean isUnrestricted() {
    return from.size() == 1 && where.equals(Condition.TRUE);
  }
}
