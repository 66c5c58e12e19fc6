package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.Vocabulary;
import io.github.rowsieve.internal.syntax.Expr;
import io.github.rowsieve.internal.syntax.ParsedRule;
import io.github.rowsieve.internal.syntax.Query;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.tree.CheckedRule;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Source;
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
    this.context = new Context(rule.text(), vocabulary);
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
    if (rule.from().isEmpty()) {
      scope.tables.add(judged(alias, false));
    } else {
      int index = judgedIndex(alias);
      context.queries.from(
          rule.from(),
          scope,
          (written, optional) ->
              scope.tables.size() == index
                  ? judged(alias, optional)
                  : context.queries.table(written, optional));
    }
    Condition where = context.conditions.check(rule.where(), scope);
    Source root =
        scope.tables.stream().filter(table -> table.judged).findFirst().orElseThrow().source;
    return new CheckedRule(
        root, scope.tables.stream().map(table -> table.source).toList(), where, context.reads);
  }

  private Scope.Table judged(@Nullable String alias, boolean optional) {
    Scope.Table table = new Scope.Table(new Source(entity, null), optional);
    table.judged = true;
    if (alias != null) {
      table.aliases.add(alias);
    }
    return table;
  }

  private int judgedIndex(@Nullable String alias) {
    List<Query.From> from = rule.from();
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
