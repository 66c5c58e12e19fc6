package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.syntax.Expr;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Source;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Checks expressions that stand where a condition is wanted. */
final class Conditions {
  private final Context context;

  Conditions(Context context) {
    this.context = context;
  }

  /** A condition that is not written holds. */
  Condition check(@Nullable Expr expr, Scope scope) {
    if (expr == null) {
      return Condition.TRUE;
    } else if (expr instanceof Expr.Logical logical) {
      return Condition.junction(
          logical.isAnd(), Context.each(logical.operands(), operand -> check(operand, scope)));
    } else if (expr instanceof Expr.Not not) {
      return Condition.not(check(not.operand(), scope));
    } else if (expr instanceof Expr.Comparison comparison) {
      List<Operand> sides =
          context.values.checkAll(List.of(comparison.left(), comparison.right()), scope);
      return context.comparisons.compare(comparison.operator(), sides.get(0), sides.get(1));
    } else if (expr instanceof Expr.Between between) {
      List<Operand> all =
          context.values.checkAll(List.of(between.value(), between.low(), between.high()), scope);
      return Condition.and(
          context.comparisons.compare(">=", all.get(0), all.get(1)),
          context.comparisons.compare("<=", all.get(0), all.get(2)));
    } else if (expr instanceof Expr.IsNull isNull) {
      return Condition.isNull(context.values.check(isNull.operand(), scope).value());
    } else if (expr instanceof Expr.Like like) {
      return like(like, scope);
    } else if (expr instanceof Expr.Refs refs) {
      return refs(refs, scope);
    } else if (expr instanceof Expr.InHierarchy in) {
      return new Hierarchies(context).check(in, scope);
    } else if (expr instanceof Expr.InArray in) {
      return new Containers(context).holds(in, scope);
    } else if (expr instanceof Expr.InList in) {
      return context.memberships.inList(in, scope);
    } else if (expr instanceof Expr.InQuery in) {
      return context.memberships.inQuery(in, scope);
    }
    return context.encodings.isTrue(
        context.types.as(context.values.check(expr, scope), ValueType.BOOLEAN));
  }

  private Condition like(Expr.Like like, Scope scope) {
    Character escape = escape(like.escape());
    Value pattern = context.values.checkAs(like.pattern(), ValueType.STRING, scope);
    if (Value.literalOf(pattern) instanceof String text) {
      String unescaped =
          escape == null ? text : text.replaceAll(Pattern.quote(escape.toString()) + ".", "");
      if (unescaped.contains("[")) {
        throw context.mistake(
            like.pattern().at(),
            "LIKE with a set of characters in square brackets is not supported",
            "Write one LIKE for each character. For a plain [, put the ESCAPE character before it.");
      }
    }
    return new Condition.Like(
        context.values.checkAs(like.value(), ValueType.STRING, scope), pattern, escape);
  }

  private @Nullable Character escape(@Nullable Expr escape) {
    if (escape == null) {
      return null;
    } else if (escape instanceof Expr.Literal literal
        && literal.value() instanceof String text
        && text.length() == 1) {
      return text.charAt(0);
    }
    throw context.mistake(escape.at(), "ESCAPE takes one character in quotes");
  }

  private Condition refs(Expr.Refs refs, Scope scope) {
    Operand value = context.values.check(refs.value(), scope);
    ValueType type = context.namedValues.type(refs.table());
    if (!type.refers() && !type.is(ValueType.Kind.ENUM)) {
      throw context.mistake(
          refs.table().at(),
          "REFS takes an entity or an enum",
          "Write VALUETYPE(value) = TYPE(" + refs.table().text() + ").");
    }
    return type.refers()
        ? context.composites.refs(value, context.vocabulary.entity(type.javaType()))
        : context.comparisons.equal(
            new Operand(value.at(), context.composites.typeOf(value), ValueType.TYPE),
            context.namedValues.typeLiteral(refs.table()));
  }

  /** READABLE, which is false for an empty reference. */
  Condition readable(Operand reference) {
    if (!reference.type().refers()) {
      throw context.mistake(
          reference.at(), "READABLE takes a reference, but this is " + reference.type().describe());
    }
    List<Condition> ways = new ArrayList<>();
    for (EntityInfo target : context.composites.targets(reference.type())) {
      context.reads.add(target);
      context.readable.add(target);
      ways.add(
          new Condition.MayRead(
              new Source(target, null), context.composites.narrow(reference, target).value()));
    }
    return Condition.junction(false, ways);
  }
}
