package io.github.rowsieve.internal.check;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.model.Vocabulary;
import io.github.rowsieve.internal.syntax.Expr;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Source;
import io.github.rowsieve.internal.tree.Value;
import java.util.List;

/** Checks IN HIERARCHY. */
final class Hierarchies {
  private final Context context;

  Hierarchies(Context context) {
    this.context = context;
  }

  Condition check(Expr.InHierarchy in, Scope scope) {
    Expr written =
        in.tops() instanceof Expr.InList list ? list.value() : ((Expr.InQuery) in.tops()).value();
    Operand value = context.values.check(written, scope);
    if (value.type().is(ValueType.Kind.UNKNOWN) && in.tops() instanceof Expr.InList list) {
      value = context.types.as(value, context.values.check(list.items().get(0), scope).type());
    }
    if (!value.type().is(ValueType.Kind.REFERENCE)) {
      throw context.mistake(
          value.at(),
          "IN HIERARCHY takes a reference to one entity, but this is " + value.type().describe(),
          "Name an attribute that is mapped as a many-to-one, or Ref. If the value is a parameter or may refer to several entities, write CAST(value AS Entity).");
    }
    EntityInfo entity = context.vocabulary.entity(value.type().javaType());
    String parent = parentOf(entity, in.at());
    // A parent may be of another class, so the walk goes over all that have the reference.
    while (entity.parent() != null && requireNonNull(entity.parent()).attribute(parent) != null) {
      entity = requireNonNull(entity.parent());
    }
    context.reads.add(entity);
    Source node = new Source(entity, null);
    Operand top = new Operand(value.at(), new Value.Id(node), ValueType.reference(entity.type()));
    Scope inner = new Scope(scope);
    Condition isTop = among(top, in, inner);
    return new Condition.InHierarchy(
        value.value(), node, parent, isTop, inner.correlated, among(value, in, scope));
  }

  private Condition among(Operand value, Expr.InHierarchy in, Scope scope) {
    return in.tops() instanceof Expr.InList list
        ? context.memberships.inList(value, list, scope)
        : context.memberships.inQuery(List.of(value), (Expr.InQuery) in.tops(), scope);
  }

  private String parentOf(EntityInfo entity, int at) {
    List<AttributeInfo> toItself =
        entity.attributes().stream()
            .filter(attribute -> Vocabulary.leadsToOwnKind(entity, attribute))
            .filter(attribute -> leadsOn(entity, attribute))
            .toList();
    String declared = context.vocabulary.declaredParent(entity);
    AttributeInfo named = context.vocabulary.attribute(toItself, "parent");
    if (entity.simpleId() == null) {
      throw context.mistake(
          at,
          "IN HIERARCHY needs an id of one column, which " + entity + " lacks",
          "Keep a table of ancestors, and read that.");
    } else if (declared != null || named != null || toItself.size() == 1) {
      return declared != null ? declared : (named != null ? named : toItself.get(0)).name();
    }
    throw toItself.isEmpty()
        ? context.mistake(
            at,
            entity + " has no reference to its own kind",
            "Map the parent as a many-to-one that holds the parent's id.")
        : context.mistake(
            at,
            "the parent of "
                + entity
                + " may be any of "
                + toItself.stream().map(AttributeInfo::name).toList(),
            "Put @HierarchyParent on it, or call hierarchyParent on the Policy.Builder.");
  }

  /**
   * A reference to a sibling class that lacks it, such as a firm's contact person, makes no tree.
   */
  private boolean leadsOn(EntityInfo entity, AttributeInfo reference) {
    EntityInfo target = context.vocabulary.entity(reference.type().javaType());
    return entity.isA(target) || target.attribute(reference.name()) != null;
  }
}
