package io.github.rowsieve.internal.syntax;

import io.github.rowsieve.internal.model.TableKind;
import io.github.rowsieve.internal.syntax.generated.RuleParser;
import io.github.rowsieve.internal.text.MappedText;
import io.github.rowsieve.internal.text.Quotes;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.Token;
import org.jspecify.annotations.Nullable;

/** Turns ANTLR's parse tree into the syntax tree, and refuses by name what rules may not use. */
final class TreeBuilder {
  private static final int MAX_OPERATORS = 200;

  private static final int MAX_DIGITS = 100;

  private final MappedText text;
  private final Set<String> parameters = new LinkedHashSet<>();

  /** How many operators stand above the current place. Each makes the tree one level deeper. */
  private int operatorsAbove;

  TreeBuilder(MappedText text) {
    this.text = text;
  }

  ParsedRule rule(RuleParser.RestrictionContext rule) {
    refuseTotals(rule.totals());
    Expr first = optional(rule.first);
    if (rule.from() == null && rule.where == null) {
      return new ParsedRule(text, null, List.of(), first, Collections.unmodifiableSet(parameters));
    }
    if (first != null && !(first instanceof Expr.Path)) {
      throw text.mistake(
          at(rule), "only the table's name or alias may stand before FROM or WHERE", "");
    }
    return new ParsedRule(
        text,
        (Expr.Path) first,
        from(rule.from()),
        optional(rule.where),
        Collections.unmodifiableSet(parameters));
  }

  private Query query(RuleParser.QueryContext query) {
    refuseTotals(query.totals());
    List<Query.Select> selects = new ArrayList<>();
    selects.add(select(query.select(), false));
    query.union().forEach(union -> selects.add(select(union.select(), union.ALL() != null)));
    return new Query(
        at(query),
        selects,
        query.order().stream()
            .map(o -> new Query.Order(expr(o.expr()), o.DESC() != null))
            .toList());
  }

  private void refuseTotals(RuleParser.@Nullable TotalsContext totals) {
    if (totals != null) {
      throw text.mistake(at(totals), "TOTALS is not allowed in a rule", "");
    }
  }

  private Query.Select select(RuleParser.SelectContext select, boolean unionAll) {
    return new Query.Select(
        at(select),
        unionAll,
        !select.DISTINCT().isEmpty(),
        select.top == null ? null : integer(select.top),
        select.column().stream().map(this::column).toList(),
        from(select.from()),
        optional(select.where),
        exprs(select.groups),
        optional(select.having));
  }

  private Query.Column column(RuleParser.ColumnContext column) {
    if (column.OPEN() != null) {
      throw text.mistake(
          at(column),
          "a collection (tabular section) is not allowed in a subquery's select list",
          "Use it as a source.");
    } else if (column.expr() == null) {
      throw text.mistake(
          at(column), "SELECT * is not allowed in a rule", "Name the columns, or select TRUE.");
    }
    return new Query.Column(expr(column.expr()), alias(column.alias()));
  }

  private List<Query.From> from(RuleParser.@Nullable FromContext from) {
    if (from == null) {
      return List.of();
    }
    return from.getRuleContexts(ParserRuleContext.class).stream()
        .map(
            item ->
                item instanceof RuleParser.JoinContext join
                    ? join(join)
                    : source(
                        item instanceof RuleParser.CommaContext comma
                            ? comma.source()
                            : from.source(),
                        Query.JoinKind.CROSS,
                        List.of(),
                        null))
        .toList();
  }

  private Query.From join(RuleParser.JoinContext join) {
    return source(
        join.source(),
        joinKind(join),
        join.join().stream().map(this::join).toList(),
        expr(join.expr()));
  }

  private static Query.JoinKind joinKind(RuleParser.JoinContext join) {
    if (join.LEFT() != null) {
      return Query.JoinKind.LEFT;
    } else if (join.RIGHT() != null) {
      return Query.JoinKind.RIGHT;
    }
    return join.FULL() != null ? Query.JoinKind.FULL : Query.JoinKind.INNER;
  }

  private Query.From source(
      RuleParser.SourceContext source,
      Query.JoinKind join,
      List<Query.From> nested,
      @Nullable Expr on) {
    if (source.path() == null) {
      return new Query.From(
          at(source), join, null, query(source.query()), alias(source.alias()), nested, on);
    }
    Expr.Path table = path(source.path());
    if (source.tableArguments() != null || isVirtual(table)) {
      throw text.mistake(
          table.last().at(),
          "the virtual table '" + table.last().text() + "' is not allowed in a rule",
          "Read the register itself.");
    }
    return new Query.From(at(source), join, table, null, alias(source.alias()), nested, on);
  }

  /** A register has no tabular sections, so whatever follows its name is a virtual table. */
  private static boolean isVirtual(Expr.Path table) {
    TableKind kind = TableKind.named(table.words().get(0).text());
    return table.words().size() > 2 && kind != null && kind.isRegister();
  }

  private Expr.@Nullable Word alias(RuleParser.@Nullable AliasContext alias) {
    return alias == null ? null : word(alias.getStop());
  }

  Expr expr(RuleParser.ExprContext expr) {
    return logical(
        expr,
        false,
        expr.conjunction().stream()
            .map(and -> logical(and, true, and.negation().stream().map(this::negation).toList()))
            .toList());
  }

  private static Expr logical(ParserRuleContext context, boolean isAnd, List<Expr> operands) {
    return operands.size() == 1 ? operands.get(0) : new Expr.Logical(at(context), isAnd, operands);
  }

  private Expr negation(RuleParser.NegationContext negation) {
    if (negation.NOT() != null) {
      return new Expr.Not(at(negation), negation(negation.negation()));
    }
    Expr value = sum(negation.sum());
    RuleParser.TestContext test = negation.test();
    if (test == null) {
      return value;
    }
    Expr positive = test(value, test);
    return test.NOT() == null ? positive : new Expr.Not(at(test), positive);
  }

  private Expr test(Expr value, RuleParser.TestContext test) {
    int at = at(test);
    if (test.COMPARE() != null) {
      return new Expr.Comparison(at, test.COMPARE().getText(), value, sum(test.sum(0)));
    } else if (test.IS() != null) {
      return new Expr.IsNull(at, value);
    } else if (test.BETWEEN() != null) {
      return new Expr.Between(at, value, sum(test.sum(0)), sum(test.sum(1)));
    } else if (test.LIKE() != null) {
      return new Expr.Like(
          at, value, sum(test.sum(0)), test.ESCAPE() == null ? null : sum(test.sum(1)));
    } else if (test.REFS() != null) {
      return new Expr.Refs(at, value, path(test.path()));
    }
    if (test.path() != null) {
      return new Expr.InArray(at, value, path(test.path()));
    }
    Expr in =
        test.query() != null
            ? new Expr.InQuery(at, value, query(test.query()))
            : new Expr.InList(at, value, exprs(test.expr()));
    return test.HIERARCHY() != null ? new Expr.InHierarchy(at, in) : in;
  }

  private Expr sum(RuleParser.SumContext sum) {
    return chain(sum.operators, sum.product(), p -> chain(p.operators, p.atom(), this::atom));
  }

  private <C> Expr chain(List<Token> operators, List<C> written, Function<C, Expr> build) {
    operatorsAbove += operators.size();
    if (operatorsAbove > MAX_OPERATORS) {
      throw text.mistake(
          operators.get(0).getStartIndex(),
          "the expression is too long",
          "The limit is " + MAX_OPERATORS + " operators.");
    }
    List<Expr> operands = new ArrayList<>();
    for (C operand : written) {
      operands.add(build.apply(operand));
    }
    operatorsAbove -= operators.size();
    Expr result = operands.get(0);
    for (int i = 0; i < operators.size(); i++) {
      Token operator = operators.get(i);
      result =
          new Expr.Arithmetic(
              operator.getStartIndex(), operator.getText(), result, operands.get(i + 1));
    }
    return result;
  }

  private Expr atom(RuleParser.AtomContext atom) {
    int at = at(atom);
    if (atom instanceof RuleParser.LiteralContext) {
      return literal(atom.getStart());
    } else if (atom instanceof RuleParser.SignedContext signed) {
      Expr operand = atom(signed.atom());
      return signed.sign.getText().equals("-") ? new Expr.Negative(at, operand) : operand;
    } else if (atom instanceof RuleParser.BracketsContext brackets) {
      if (brackets.query() != null) {
        return new Expr.Subquery(at, query(brackets.query()));
      }
      List<Expr> items = exprs(brackets.expr());
      return items.size() == 1 ? items.get(0) : new Expr.Tuple(at, items);
    } else if (atom instanceof RuleParser.ChoiceContext choice) {
      return choice(choice);
    } else if (atom instanceof RuleParser.CastContext cast) {
      return new Expr.Cast(
          at,
          expr(cast.expr()),
          path(cast.path()),
          cast.size.stream().map(this::integer).toList(),
          cast.word().stream().map(word -> word(word.getStart())).toList());
    }
    RuleParser.NamedContext named = (RuleParser.NamedContext) atom;
    Expr.Path path = path(named.path());
    return named.OPEN() == null
        ? path
        : new Expr.Call(at, path.text(), named.DISTINCT() != null, exprs(named.expr()));
  }

  private Expr literal(Token token) {
    int at = token.getStartIndex();
    return switch (token.getType()) {
      case RuleParser.NUMBER -> {
        if (token.getText().length() > MAX_DIGITS) {
          throw text.mistake(at, "a number may have at most " + MAX_DIGITS + " digits", "");
        }
        yield new Expr.Literal(at, new BigDecimal(token.getText()));
      }
      case RuleParser.STRING -> new Expr.Literal(at, Quotes.content(text, at).text());
      case RuleParser.TRUE -> new Expr.Literal(at, true);
      case RuleParser.FALSE -> new Expr.Literal(at, false);
      case RuleParser.UNDEFINED -> new Expr.Undefined(at);
      case RuleParser.PARAMETER -> {
        String name = word(token).text().substring(1);
        parameters.add(name);
        yield new Expr.Parameter(at, name);
      }
      default -> new Expr.Literal(at, null);
    };
  }

  private Expr choice(RuleParser.ChoiceContext choice) {
    Expr operand = optional(choice.operand);
    List<Expr.When> branches = new ArrayList<>();
    for (int i = 0; i < choice.whens.size(); i++) {
      branches.add(new Expr.When(expr(choice.whens.get(i)), expr(choice.thens.get(i))));
    }
    return new Expr.Case(at(choice), operand, branches, optional(choice.otherwise));
  }

  private Expr.Path path(RuleParser.PathContext path) {
    List<Expr.Word> words = new ArrayList<>();
    words.add(word(path.getStart()));
    path.word().forEach(word -> words.add(word(word.getStart())));
    return new Expr.Path(words);
  }

  private Expr.Word word(Token token) {
    return new Expr.Word(
        token.getStartIndex(),
        text.text().substring(token.getStartIndex(), token.getStopIndex() + 1));
  }

  private int integer(Token token) {
    if (!token.getText().matches("\\d{1,9}")) {
      throw text.mistake(token.getStartIndex(), "expected a whole number of up to nine digits", "");
    }
    return Integer.parseInt(token.getText());
  }

  private List<Expr> exprs(List<RuleParser.ExprContext> exprs) {
    return exprs.stream().map(this::expr).toList();
  }

  private @Nullable Expr optional(RuleParser.@Nullable ExprContext expr) {
    return expr == null ? null : expr(expr);
  }

  private static int at(ParserRuleContext context) {
    return context.getStart().getStartIndex();
  }
}
