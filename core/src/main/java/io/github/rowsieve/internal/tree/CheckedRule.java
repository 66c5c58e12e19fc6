package io.github.rowsieve.internal.tree;

import io.github.rowsieve.internal.model.EntityInfo;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** A rule that fits the model. A row is allowed if this query returns it. Compares by identity. */
public final class CheckedRule {
  private final EntityInfo entity;
  private final Source root;
  private final List<Source> from;
  private final Condition where;
  private final Uses uses;
  private final Set<Object> conditions;
  private final Map<EntityInfo, CheckedRule> moved = new ConcurrentHashMap<>();

  /**
   * What a rule depends on.
   *
   * @param reads the entities whose tables it reads, apart from the judged row
   * @param readable the entities that it asks READABLE about
   * @param fields the judged row's fields
   * @param clock whether it reads the database's time
   * @param old the fields whose stored values it reads through OLD
   */
  public record Uses(
      Set<EntityInfo> reads,
      Set<EntityInfo> readable,
      Set<String> fields,
      boolean clock,
      Set<String> old) {}

  public CheckedRule(
      EntityInfo entity, Source root, List<Source> from, Condition where, Uses uses) {
    this.entity = entity;
    this.root = root;
    this.from = List.copyOf(from);
    this.where = where;
    this.uses = uses;
    this.conditions = Condition.conjuncts(where).map(this::keyOf).collect(Collectors.toSet());
  }

  public EntityInfo entity() {
    return entity;
  }

  /** The same rule on another entity, which has the fields that it uses. */
  public CheckedRule on(EntityInfo other) {
    return moved.computeIfAbsent(other, unused -> new CheckedRule(other, root, from, where, uses));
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

  public Uses uses() {
    return uses;
  }

  /** Whether it joins the judged row to itself, which is how 1C's rules reach its old values. */
  public boolean joinsItself() {
    return from.stream()
        .anyMatch(
            source ->
                source != root
                    && source.entity() == root.entity()
                    && source.on() instanceof Condition.Compare on
                    && on.operator().equals("=")
                    && List.of(on.left(), on.right())
                        .containsAll(List.of(new Value.Id(root), new Value.Id(source))));
  }

  /** Whether it has no join, so that all outside its subqueries is about the judged row. */
  public boolean readsOnlyItsRow() {
    return from.size() == 1 && root.followed().isEmpty() && root.attached().isEmpty();
  }

  /** Whether it is the other rule with further conditions, so that it allows no more. */
  public boolean narrows(CheckedRule other) {
    return entity == other.entity
        && readsOnlyItsRow()
        && other.readsOnlyItsRow()
        && conditions.size() > other.conditions.size()
        && conditions.containsAll(other.conditions);
  }

  /**
   * A comparison of a field with a constant comes out the same in any rule; any other condition
   * equals only itself.
   */
  private Object keyOf(Condition condition) {
    if (condition instanceof Condition.Compare compare && Value.isConstant(compare.right())) {
      if (compare.left() instanceof Value.Column column && column.source() == root) {
        return List.of(column.path(), compare.operator(), compare.right());
      } else if (compare.left() instanceof Value.ForeignKey key && key.source() == root) {
        return List.of(key.path(), compare.operator(), compare.right());
      }
    }
    return new Object();
  }

  public boolean isUnrestricted() {
    return from.size() == 1 && where.equals(Condition.TRUE);
  }
}
