package io.github.rowsieve.internal.syntax;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.github.rowsieve.internal.text.Names;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Writes a syntax tree as rule text on one line, with English keywords. It parses back the same.
 */
public final class RulePrinter {
  private RulePrinter() {}

  /** How tightly an expression binds, loosest first. */
  private enum Level {
    OR,
    AND,
    NOT,
    TEST,
    SUM,
    PRODUCT,
    ATOM
  }

  public static String print(ParsedRule rule) {
    Expr.Path head = rule.head();
    return ((head == null ? "" : head.text()) + from(rule.from()) + clause("WHERE", rule.where()))
        .strip();
  }

  public static String print(Expr expr) {
    return expr(expr);
  }

  private static String query(Query query) {
    StringBuilder out = new StringBuilder();
    for (Query.Select select : query.selects()) {
      out.append(
          out.isEmpty() ? "SELECT " : select.unionAll() ? " UNION ALL SELECT " : " UNION SELECT ");
      out.append(select.distinct() ? "DISTINCT " : "");
      out.append(select.top() == null ? "" : "TOP " + select.top() + " ");
      out.append(list(select.columns(), column -> expr(column.value()) + alias(column.alias())));
      out.append(from(select.from())).append(clause("WHERE", select.where()));
      out.append(select.groupBy().isEmpty() ? "" : " GROUP BY " + exprs(select.groupBy()));
      out.append(clause("HAVING", select.having()));
    }
    if (!query.orderBy().isEmpty()) {
      out.append(" ORDER BY ")
          .append(list(query.orderBy(), o -> expr(o.value()) + (o.descending() ? " DESC" : "")));
    }
    return "(" + out + ")";
  }

  private static String from(List<Query.From> sources) {
    return sources.isEmpty()
        ? ""
        : " FROM " + source(sources.get(0)) + joins(sources.subList(1, sources.size()));
  }

  private static String joins(List<Query.From> sources) {
    return sources.stream()
        .map(s -> (s.join() == Query.JoinKind.CROSS ? ", " : " " + s.join() + " JOIN ") + source(s))
        .collect(joining());
  }

  private static String source(Query.From source) {
    Expr.Path table = source.table();
    return (table != null ? table.text() : query(requireNonNull(source.derived())))
        + alias(source.alias())
        + joins(source.nested())
        + clause("ON", source.on());
  }

  private static String alias(Expr.@Nullable Word alias) {
    return alias == null ? "" : " AS " + alias.text();
  }

  private static String clause(String keyword, @Nullable Expr expr) {
    return expr == null ? "" : " " + keyword + " " + expr(expr);
  }

  private static String expr(Expr expr) {
    return switch (level(expr)) {
      case OR ->
          ((Expr.Logical) expr)
              .operands().stream().map(o -> above(Level.OR, o)).collect(joining(" OR "));
      case AND ->
          ((Expr.Logical) expr)
              .operands().stream().map(o -> above(Level.AND, o)).collect(joining(" AND "));
      case NOT -> "NOT " + above(Level.AND, ((Expr.Not) expr).operand());
      case TEST -> test(expr);
      case SUM, PRODUCT -> {
        Expr.Arithmetic arithmetic = (Expr.Arithmetic) expr;
        yield above(level(expr) == Level.SUM ? Level.TEST : Level.SUM, arithmetic.left())
            + " "
            + arithmetic.operator()
            + " "
            + above(level(expr), arithmetic.right());
      }
      case ATOM -> atom(expr);
    };
  }

  private static Level level(Expr expr) {
    if (expr instanceof Expr.Logical logical) {
      return logical.isAnd() ? Level.AND : Level.OR;
    } else if (expr instanceof Expr.Arithmetic arithmetic) {
      return "+-".contains(arithmetic.operator()) ? Level.SUM : Level.PRODUCT;
    }
    return expr instanceof Expr.Not
        ? Level.NOT
        : expr instanceof Expr.Test ? Level.TEST : Level.ATOM;
  }

  /** An operand, in brackets unless it binds more tightly than the level. */
  private static String above(Level level, Expr operand) {
    return level(operand).compareTo(level) > 0 ? expr(operand) : "(" + expr(operand) + ")";
  }

  private static String side(Expr operand) {
    return above(Level.TEST, operand);
  }

  private static String test(Expr expr) {
    if (expr instanceof Expr.Comparison c) {
      return side(c.left()) + " " + c.operator() + " " + side(c.right());
    } else if (expr instanceof Expr.IsNull isNull) {
      return side(isNull.operand()) + " IS NULL";
    } else if (expr instanceof Expr.Between between) {
      return side(between.value())
          + " BETWEEN "
          + side(between.low())
          + " AND "
          + side(between.high());
    } else if (expr instanceof Expr.Like like) {
      Expr escape = like.escape();
      return side(like.value())
          + " LIKE "
          + side(like.pattern())
          + (escape == null ? "" : " ESCAPE " + side(escape));
    } else if (expr instanceof Expr.Refs refs) {
      return side(refs.value()) + " REFS " + refs.table().text();
    } else if (expr instanceof Expr.InArray in) {
      return side(in.value()) + " IN " + in.array().text();
    }
    return expr instanceof Expr.InHierarchy in
        ? membership(in.tops(), " IN HIERARCHY ")
        : membership(expr, " IN ");
  }

  private static String membership(Expr expr, String keyword) {
    if (expr instanceof Expr.InList in) {
      return side(in.value()) + keyword + "(" + exprs(in.items()) + ")";
    }
    Expr.InQuery in = (Expr.InQuery) expr;
    return side(in.value()) + keyword + query(in.query());
  }

  private static String atom(Expr expr) {
    if (expr instanceof Expr.Path path) {
      return path.text();
    } else if (expr instanceof Expr.Literal literal) {
      return literal(literal.value());
    } else if (expr instanceof Expr.Parameter parameter) {
      return "&" + parameter.name();
    } else if (expr instanceof Expr.Negative negative) {
      return "-" + above(Level.PRODUCT, negative.operand());
    } else if (expr instanceof Expr.Call call) {
      return call.name()
          + "("
          + (call.distinct() ? "DISTINCT " : "")
          + (call.arguments().isEmpty()
                  && !Names.same(call.name(), "now")
                  && !Names.same(call.name(), "сейчас")
              ? "*"
              : exprs(call.arguments()))
          + ")";
    } else if (expr instanceof Expr.Cast cast) {
      return "CAST("
          + expr(cast.value())
          + " AS "
          + cast.type().text()
          + (cast.size().isEmpty() ? "" : "(" + list(cast.size(), String::valueOf) + ")")
          + ")"
          + cast.fields().stream().map(field -> "." + field.text()).collect(joining());
    } else if (expr instanceof Expr.Case choice) {
      Expr operand = choice.operand();
      return "CASE"
          + (operand == null ? "" : " " + expr(operand))
          + choice.branches().stream()
              .map(b -> clause("WHEN", b.condition()) + clause("THEN", b.result()))
              .collect(joining())
          + clause("ELSE", choice.otherwise())
          + " END";
    } else if (expr instanceof Expr.Tuple tuple) {
      return "(" + exprs(tuple.items()) + ")";
    }
    return expr instanceof Expr.Subquery subquery ? query(subquery.query()) : "UNDEFINED";
  }

  private static String literal(@Nullable Object value) {
    if (value instanceof String text) {
      return '"' + text.replace("\"", "\"\"") + '"';
    }
    return value instanceof BigDecimal number
        ? number.toPlainString()
        : String.valueOf(value).toUpperCase(Locale.ROOT);
  }

  private static String exprs(List<Expr> exprs) {
    return list(exprs, RulePrinter::expr);
  }

  private static <T> String list(List<T> items, Function<T, String> printer) {
    return items.stream().map(printer).collect(joining(", "));
  }
}
