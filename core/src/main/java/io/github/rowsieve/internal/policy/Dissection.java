package io.github.rowsieve.internal.policy;

import io.github.rowsieve.explain.RuleExplanation;
import io.github.rowsieve.explain.Truth;
import io.github.rowsieve.internal.syntax.Expr;
import io.github.rowsieve.internal.syntax.ParsedRule;
import io.github.rowsieve.internal.syntax.Query;
import io.github.rowsieve.internal.syntax.RulePrinter;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.tree.CheckedRule;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Takes a rule apart into its conditions, and asks about each by a rule of its own. The ON of an
 * inner join counts like WHERE; a subquery is one condition.
 */
public final class Dissection {
  private static final int MAX_CONDITIONS = 40;

  private final ParsedRule rule;
  private final Function<ParsedRule, CheckedRule> checker;
  private final Predicate<CheckedRule> passes;
  private final List<Query.From> from = new ArrayList<>();
  private final List<Expr> conjuncts = new ArrayList<>();

  /** The conjuncts so far that hold, and so choose the joined rows that later ones are about. */
  private final List<Expr> met = new ArrayList<>();

  /** What the test throws if the database cannot work a rule out. */
  public static final class Unanswered extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public Unanswered(RuntimeException cause) {
      super(cause);
    }
  }

  /** Takes what tells whether the row meets a rule. */
  public Dissection(
      ParsedRule rule, Function<ParsedRule, CheckedRule> checker, Predicate<CheckedRule> passes) {
    this.rule = rule;
    this.checker = checker;
    this.passes = passes;
    boolean movable =
        rule.from().stream()
            .noneMatch(
                source ->
                    source.join() == Query.JoinKind.RIGHT || source.join() == Query.JoinKind.FULL);
    for (Query.From source : rule.from()) {
      boolean moves = movable && source.join() == Query.JoinKind.INNER && source.nested().isEmpty();
      from.add(
          moves
              ? new Query.From(
                  source.at(),
                  source.join(),
                  source.table(),
                  source.derived(),
                  source.alias(),
                  List.of(),
                  null)
              : source);
      addConjuncts(moves ? source.on() : null);
    }
    addConjuncts(rule.where());
  }

  private void addConjuncts(@Nullable Expr expr) {
    if (expr instanceof Expr.Logical all && all.isAnd()) {
      all.operands().forEach(this::addConjuncts);
    } else if (expr != null) {
      conjuncts.add(expr);
    }
  }

  /** What the whole comes to, given that the row does not meet it. */
  public Truth falseOrUnknown() {
    Expr where = rule.where();
    return where == null || rule.from().size() > 1 ? Truth.FALSE : truth(where);
  }

  public List<RuleExplanation.ConditionResult> conditions() {
    List<RuleExplanation.ConditionResult> results = new ArrayList<>();
    met.clear();
    for (Expr conjunct : conjuncts) {
      if (results.size() >= MAX_CONDITIONS) {
        break;
      }
      List<Expr> leaves = leaves(conjunct).limit(MAX_CONDITIONS - results.size()).toList();
      try {
        leaves.forEach(
            leaf ->
                results.add(
                    new RuleExplanation.ConditionResult(RulePrinter.print(leaf), truth(leaf))));
        if (leaves.equals(List.of(conjunct))
            ? results.get(results.size() - 1).result() == Truth.TRUE
            : truth(conjunct) == Truth.TRUE) {
          met.add(conjunct);
        }
      } catch (Mistake ambiguousOutsideItsOn) {
        results.add(
            new RuleExplanation.ConditionResult(RulePrinter.print(conjunct), Truth.NOT_SHOWN));
      }
    }
    met.clear();
    return results;
  }

  private static Stream<Expr> leaves(Expr expr) {
    if (expr instanceof Expr.Not not && not.operand() instanceof Expr.Logical) {
      return leaves(not.operand());
    }
    return expr instanceof Expr.Logical logical
        ? logical.operands().stream().flatMap(Dissection::leaves)
        : Stream.of(expr);
  }

  private Truth truth(Expr condition) {
    try {
      if (holds(List.of(condition))) {
        return Truth.TRUE;
      }
      return holds(List.of(new Expr.Not(condition.at(), condition)))
              || (from.size() > 1 && !holds(List.of()))
          ? Truth.FALSE
          : Truth.UNKNOWN;
    } catch (Unanswered failure) {
      return Truth.ERROR;
    }
  }

  private boolean holds(List<Expr> more) {
    List<Expr> all = Stream.concat(met.stream(), more.stream()).toList();
    Expr where = all.isEmpty() ? null : new Expr.Logical(all.get(0).at(), true, all);
    return passes.test(
        checker.apply(new ParsedRule(rule.text(), rule.head(), from, where, rule.parameters())));
  }
}
