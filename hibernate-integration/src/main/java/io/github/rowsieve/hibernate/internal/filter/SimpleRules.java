package io.github.rowsieve.hibernate.internal.filter;

import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.syntax.Query;
import io.github.rowsieve.internal.tree.CheckedRule;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Source;
import io.github.rowsieve.internal.tree.Value;
import java.util.EnumSet;
import java.util.Set;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.jspecify.annotations.Nullable;

/**
 * Knows the rules that HQL always takes: comparisons of plain columns, over inner joins. Start-up
 * tries out only the others, since translating every rule would take as long as Hibernate's own
 * start.
 */
public final class SimpleRules {
  private static final Set<ValueType.Kind> KINDS =
      EnumSet.of(ValueType.Kind.BOOLEAN, ValueType.Kind.NUMBER, ValueType.Kind.STRING);
  private static final int MAX_CONDITIONS = 20;

  private final Model model;

  public SimpleRules(Model model) {
    this.model = model;
  }

  public boolean include(CheckedRule rule) {
    return rule.from().stream().allMatch(source -> isEveryday(source) && isEveryday(source.on(), 0))
        && isEveryday(rule.where(), 0);
  }

  private boolean isEveryday(Source source) {
    return source.entity() != null
        && source.followed().isEmpty()
        && source.attached().isEmpty()
        && (source.join() == Query.JoinKind.CROSS || source.join() == Query.JoinKind.INNER);
  }

  private boolean isEveryday(Condition condition, int depth) {
    if (condition instanceof Condition.Junction junction) {
      return depth < 3
          && junction.operands().size() <= MAX_CONDITIONS
          && junction.operands().stream().allMatch(operand -> isEveryday(operand, depth + 1));
    } else if (condition instanceof Condition.Compare compare) {
      return areAlike(compare.left(), compare.right());
    } else if (condition instanceof Condition.InElements in) {
      return areAlike(in.value(), in.elements());
    }
    return condition instanceof Condition.Constant
        || (condition instanceof Condition.IsNull isNull && kindOf(isNull.value()) != null);
  }

  private boolean areAlike(Value left, Value right) {
    return kindOf(left) != null && kindOf(left) == kindOf(right);
  }

  /**
   * Null for all but a constant or a column that has no converter. A reference counts as its id.
   */
  private ValueType.@Nullable Kind kindOf(Value value) {
    if (value instanceof Value.Literal literal) {
      return literal.value() == null
          ? null
          : kindOf(ValueType.of(literal.value().getClass(), null));
    } else if (value instanceof Value.Bound bound) {
      return kindOf(bound.type());
    } else if (value instanceof Value.Column column) {
      return kindOf(column.source(), column.path());
    } else if (value instanceof Value.ForeignKey key) {
      return kindOf(key.source(), key.path());
    }
    return value instanceof Value.Id id && id.source().entity() != null
        ? kindOf(ValueType.reference(id.source().entity().type()))
        : null;
  }

  private ValueType.@Nullable Kind kindOf(Source source, String path) {
    EntityInfo entity = source.entity();
    AttributeInfo attribute = entity == null ? null : entity.attribute(path);
    return entity != null
            && attribute != null
            && model.plainColumns().find(model.persister(entity), path) != null
        ? kindOf(attribute.type())
        : null;
  }

  private ValueType.@Nullable Kind kindOf(ValueType type) {
    if (type.is(ValueType.Kind.REFERENCE)) {
      AttributeInfo id = model.entity(type.javaType()).simpleId();
      return id == null ? null : kindOf(id.type());
    }
    boolean plain =
        !(type.storage() instanceof JdbcMapping mapping)
            || (mapping.getValueConverter() == null && !mapping.getJdbcType().isLobOrLong());
    return plain && KINDS.contains(type.kind()) && type.javaType().getName().startsWith("java.")
        ? type.kind()
        : null;
  }
}
