package io.github.rowsieve.internal.resolve;

import io.github.rowsieve.internal.model.Conversions;
import io.github.rowsieve.internal.syntax.Expr;
import io.github.rowsieve.internal.syntax.RuleSyntax;
import io.github.rowsieve.internal.text.MappedText;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Problem;
import java.math.BigDecimal;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The condition of an {@code #If} or {@code #ElseIf}. It is parsed when first reached. */
final class IfCondition {
  private static final Set<String> CONTAINS = Set.of("strcontains", "стрсодержит");
  private static final Set<String> VALUE = Set.of("value", "значение");
  private static final Set<String> EMPTY_REF = Set.of("emptyref", "пустаяссылка");

  private static final Set<String> ENUM = Set.of("enum", "перечисление");

  private final MappedText text;
  private volatile @Nullable Expr parsed;

  IfCondition(MappedText text) {
    this.text = text;
  }

  boolean holds(Parameters parameters) {
    return truth(expr(), parameters);
  }

  /** Equal for conditions that always have the same outcome. */
  String key() {
    return text.text().strip();
  }

  /** The outcome if it needs no parameter, or else null. Fails if the condition is malformed. */
  @Nullable Boolean constantOutcome() {
    return checkForm(expr()) ? null : holds(name -> null);
  }

  private Expr expr() {
    Expr expr = parsed;
    if (expr == null) {
      expr = RuleSyntax.parseCondition(text);
      checkForm(expr);
      parsed = expr;
    }
    return expr;
  }

  /** Refuses what a directive cannot use, and tells whether the expression reads a parameter. */
  private boolean checkForm(Expr expr) {
    List<Expr> operands;
    if (expr instanceof Expr.Parameter) {
      return true;
    } else if (expr instanceof Expr.Literal
        || expr instanceof Expr.Undefined
        || isEmptyRef(expr)
        || constantIn(expr) != null) {
      return false;
    } else if (expr instanceof Expr.Logical logical) {
      operands = logical.operands();
    } else if (expr instanceof Expr.Negative negative
        && negative.operand() instanceof Expr.Literal literal
        && literal.value() instanceof BigDecimal) {
      return false;
    } else if (expr instanceof Expr.Not not) {
      operands = List.of(not.operand());
    } else if (expr instanceof Expr.Comparison c
        && (c.operator().equals("=") || c.operator().equals("<>"))) {
      operands = List.of(c.left(), c.right());
    } else if (expr instanceof Expr.Arithmetic sum && sum.operator().equals("+")) {
      operands = List.of(sum.left(), sum.right());
    } else if (expr instanceof Expr.Call call
        && CONTAINS.contains(Names.fold(call.name()))
        && call.arguments().size() == 2) {
      operands = call.arguments();
    } else {
      throw text.mistake(
          expr.at(),
          "an #If condition cannot use this",
          "It may use &parameters, literals, AND, OR, NOT, =, <>, + on strings, StrContains(text, part), VALUE(Enum.Name.CONSTANT) and VALUE(X.EmptyRef).");
    }
    return operands.stream().map(this::checkForm).toList().contains(true);
  }

  private static boolean isEmptyRef(Expr expr) {
    return expr instanceof Expr.Call call
        && VALUE.contains(Names.fold(call.name()))
        && call.arguments().size() == 1
        && call.arguments().get(0) instanceof Expr.Path path
        && EMPTY_REF.contains(Names.fold(path.last().text()));
  }

  /** The path in {@code VALUE(Enum.Name.CONSTANT)}; null for anything else. */
  private static Expr.@Nullable Path constantIn(Expr expr) {
    return expr instanceof Expr.Call call
            && VALUE.contains(Names.fold(call.name()))
            && call.arguments().size() == 1
            && call.arguments().get(0) instanceof Expr.Path path
            && path.words().size() == 3
            && ENUM.contains(Names.fold(path.words().get(0).text()))
            && !isEmptyRef(expr)
        ? path
        : null;
  }

  /**
   * No model is known here, so the other side's class tells the constant. A misspelt one must not
   * just be unequal.
   */
  private boolean isConstant(Expr.Path name, @Nullable Object other) {
    if (other == null) {
      return false;
    }
    if (other instanceof Enum<?> value
        && Names.same(value.getDeclaringClass().getSimpleName(), name.words().get(1).text())
        && Stream.of(value.getDeclaringClass().getEnumConstants())
            .anyMatch(constant -> Names.same(constant.name(), name.last().text()))) {
      return Names.same(value.name(), name.last().text());
    }
    throw text.mistake(
        name.at(),
        "this is no constant of the value that it meets, which is " + Conversions.describe(other),
        "In an #If, write the Java names of the enum and its constant.");
  }

  private @Nullable Object value(Expr expr, Parameters parameters) {
    if (expr instanceof Expr.Parameter parameter) {
      try {
        return parameters.get(parameter.name());
      } catch (Mistake unset) {
        Problem problem = unset.problems().get(0);
        throw text.mistake(expr.at(), problem.message(), problem.hint());
      }
    } else if (expr instanceof Expr.Literal literal) {
      return literal.value();
    } else if (expr instanceof Expr.Negative negative) {
      return typed(negative.operand(), parameters, BigDecimal.class).negate();
    } else if (expr instanceof Expr.Logical logical) {
      return logical.isAnd()
          ? logical.operands().stream().allMatch(operand -> truth(operand, parameters))
          : logical.operands().stream().anyMatch(operand -> truth(operand, parameters));
    } else if (expr instanceof Expr.Not not) {
      return !truth(not.operand(), parameters);
    } else if (expr instanceof Expr.Comparison c) {
      Expr.Path left = constantIn(c.left());
      Expr.Path right = constantIn(c.right());
      boolean same =
          right != null
              ? isConstant(right, value(c.left(), parameters))
              : left != null
                  ? isConstant(left, value(c.right(), parameters))
                  : equal(value(c.left(), parameters), value(c.right(), parameters));
      return same == c.operator().equals("=");
    } else if (constantIn(expr) != null) {
      throw text.mistake(
          expr.at(), "an #If can only compare an enum's constant with a parameter", "");
    } else if (expr instanceof Expr.Arithmetic sum) {
      return string(sum.left(), parameters) + string(sum.right(), parameters);
    } else if (expr instanceof Expr.Call call && !isEmptyRef(call)) {
      return string(call.arguments().get(0), parameters)
          .contains(string(call.arguments().get(1), parameters));
    }
    return null;
  }

  private static boolean equal(@Nullable Object left, @Nullable Object right) {
    if (left instanceof String a && right instanceof String b) {
      return a.equalsIgnoreCase(b);
    }
    return Conversions.equal(left, right);
  }

  private boolean truth(Expr expr, Parameters parameters) {
    return typed(expr, parameters, Boolean.class);
  }

  private String string(Expr expr, Parameters parameters) {
    return typed(expr, parameters, String.class);
  }

  private <T> T typed(Expr expr, Parameters parameters, Class<T> type) {
    Object value = value(expr, parameters);
    if (value == null || !type.isInstance(value)) {
      String what =
          expr instanceof Expr.Parameter parameter ? "the parameter &" + parameter.name() : "this";
      throw text.mistake(
          expr.at(),
          what + " must be a " + type.getSimpleName() + ", but is " + Conversions.describe(value),
          "");
    }
    return type.cast(value);
  }
}
