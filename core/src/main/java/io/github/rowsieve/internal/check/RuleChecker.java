package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.Vocabulary;
import io.github.rowsieve.internal.syntax.Expr;
import io.github.rowsieve.internal.syntax.ParsedRule;
import io.github.rowsieve.internal.syntax.Query;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.tree.CheckedRule;
import io.github.rowsieve.internal.tree.Condition;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Checks a parsed rule against the model. It starts by finding the judged row among the sources.
 */
public final class RuleChecker {
  private final ParsedRule rule;
  private final EntityInfo entity;
  private final Context context;

  private RuleChecker(ParsedRule rule, EntityInfo entity, Vocabulary vocabulary) {
    this.rule = rule;
    this.entity = entity;
    this.context = new Context(rule.text(), entity, vocabulary);
  }

  /**
   * Returns the rule as a checked tree.
   *
   * @throws Mistake with every problem that could be found
   */
  public static CheckedRule check(ParsedRule rule, EntityInfo entity, Vocabulary vocabulary) {
    return new RuleChecker(rule, entity, vocabulary).check();
  }

  private CheckedRule check() {
    Expr.Path head = rule.head();
    if (head != null && head.words().size() > 1 && !entity.isA(context.entity(head.words()))) {
      throw context.mistake(
          head.at(), "this rule restricts " + entity + ", not '" + head.text() + "'");
    }
    String alias = head != null && head.words().size() == 1 ? head.text() : null;
    Scope scope = new Scope(null);
    Sources.Flat flat = Sources.flatten(rule.from());
    if (flat.from().isEmpty()) {
      scope.tables.add(judged(alias, false));
      scope.sources.add(context.judged);
    } else {
      int index = judgedIndex(flat.from(), alias);
      Query.From own = flat.from().get(index);
      if (!own.nested().isEmpty()) {
        throw context.mistake(
            own.at(),
            "the restricted table cannot stand among the nested joins of an outer join",
            "Put it first.");
      }
      context.sources.add(
          withoutFullJoins(flat.from(), index),
          scope,
          (written, optional) ->
              written.at() == own.at()
                  ? judged(alias, optional)
                  : context.sources.table(written, optional));
    }
    Condition where = context.sources.where(flat, rule.where(), scope);
    return new CheckedRule(
        entity,
        context.judged,
        scope.sources,
        where,
        new CheckedRule.Uses(
            context.reads,
            context.readable,
            context.judgedFields,
            context.readsClock,
            context.old));
  }

  /** Only rows that hold the judged one count, so a full join need keep only its side. */
  private static List<Query.From> withoutFullJoins(List<Query.From> from, int judged) {
    List<Query.From> plain = new ArrayList<>(Sources.fullJoinsApart(from.subList(0, judged)));
    for (int i = judged; i < from.size(); i++) {
      Query.From source = from.get(i);
      Query.JoinKind side = i == judged ? Query.JoinKind.RIGHT : Query.JoinKind.LEFT;
      plain.add(
          source.join() != Query.JoinKind.FULL
              ? source
              : new Query.From(
                  source.at(),
                  side,
                  source.table(),
                  source.derived(),
                  source.alias(),
                  source.nested(),
                  source.on()));
    }
    return plain;
  }

  private Scope.Table judged(@Nullable String alias, boolean optional) {
    Scope.Table table = new Scope.Table(context.judged, optional);
    table.judged = true;
    if (alias != null) {
      table.aliases.add(alias);
    }
    return table;
  }

  private int judgedIndex(List<Query.From> from, @Nullable String alias) {
    for (int i = 0; alias != null && i < from.size(); i++) {
      Query.From source = from.get(i);
      Expr.Path table = source.table();
      Expr.Word named = source.alias();
      if (named != null && Names.same(named.text(), alias)) {
        if (table == null
            || !(Names.same(table.text(), alias) || entity.isA(context.entity(table.words())))) {
          throw context.mistake(
              source.at(),
              "'" + alias + "' stands for the restricted row, so it must be " + entity);
        }
        return i;
      }
    }
    for (int i = 0; i < from.size(); i++) {
      Expr.Path table = from.get(i).table();
      if (table != null && alias != null && Names.same(table.text(), alias)) {
        return i;
      }
    }
    for (int i = 0; i < from.size(); i++) {
      Expr.Path table = from.get(i).table();
      if (table != null && context.candidates(table.words()).contains(entity)) {
        return i;
      }
    }
    throw context.mistake(
        from.get(0).at(),
        "FROM must include the restricted table, " + entity,
        "Write T FROM " + entity + " AS T, then the joins.");
  }
}
