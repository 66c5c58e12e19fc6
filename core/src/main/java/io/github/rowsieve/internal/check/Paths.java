package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.StandardFields;
import io.github.rowsieve.internal.model.TableKind;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.syntax.Expr;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Source;
import io.github.rowsieve.internal.tree.Subquery;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the table that a dotted name starts from. {@link Walk} follows the rest. */
final class Paths {
  private static final int MAX_WORDS = 32;

  private final Context context;

  Paths(Context context) {
    this.context = context;
  }

  Operand resolve(Expr.Path path, Scope from) {
    List<Expr.Word> words = path.words();
    requireShort(words);
    Start start = start(words, from);
    if (start != null) {
      start.scope().ungrouped.add(path);
      for (Scope inner = from; inner != null && inner != start.scope(); inner = inner.outer) {
        inner.correlated = true;
      }
      Scope.Table table = only(start.tables(), words.get(0));
      if (table.holdsConstants && start.used() < words.size()) {
        return constant(path, start.used(), true);
      }
      Source host = table.source == start.scope().joining ? null : table.source;
      Operand operand =
          new Walk(context, words, path.at(), from.inSelectList, host).from(table, start.used());
      for (View view : table.views) {
        operand = view.expose(operand);
      }
      return operand;
    }
    if (words.size() > 1 && TableKind.named(words.get(0).text()) == TableKind.CONSTANT) {
      return constant(path, 1, false);
    }
    throw unknown(path, from);
  }

  /** Follows the fields that stand after a CAST. */
  Operand after(Operand value, List<Expr.Word> fields, Scope scope) {
    requireShort(fields);
    Source host =
        scope.sources.isEmpty() || scope.joining != null
            ? null
            : scope.sources.get(scope.sources.size() - 1);
    return new Walk(context, fields, value.at(), scope.inSelectList, host).from(value, 0);
  }

  private void requireShort(List<Expr.Word> words) {
    if (words.size() > MAX_WORDS) {
      throw context.mistake(words.get(0).at(), "a path may have at most " + MAX_WORDS + " names");
    }
  }

  /** The fields of a collection's elements. */
  List<AttributeInfo> fieldsOf(AttributeInfo collection) {
    return collection.type().is(ValueType.Kind.REFERENCE)
        ? context.vocabulary.entity(collection.type().javaType()).attributes()
        : collection.parts();
  }

  private List<AttributeInfo> fieldsOf(Scope.Table table) {
    EntityInfo entity = table.source.entity();
    return table.section != null
        ? fieldsOf(table.section)
        : entity == null ? List.of() : entity.attributes();
  }

  /**
   * The tables that a path may start from, and how many words name them: none if it starts with a
   * field.
   */
  private record Start(Scope scope, List<Scope.Table> tables, int used, boolean sameCase) {}

  /**
   * A word may name both a table and a field, as Partner and partner do, and taking the wrong one
   * can make a condition always true. Letter case decides; failing that, a dot after it means the
   * table.
   */
  private @Nullable Start start(List<Expr.Word> words, Scope from) {
    Start table = null;
    Start field = null;
    for (Scope scope = from; scope != null; scope = scope.outer) {
      table = table != null ? table : asTable(words, scope);
      field = field != null ? field : asField(words.get(0).text(), scope);
    }
    if (table == null || field == null) {
      return table != null ? table : field;
    }
    return (table.sameCase() == field.sameCase() ? words.size() > 1 : table.sameCase())
        ? table
        : field;
  }

  private @Nullable Start asField(String name, Scope scope) {
    List<Scope.Table> holders = scope.tables.stream().filter(table -> has(table, name)).toList();
    boolean sameCase =
        holders.stream()
            .anyMatch(table -> context.vocabulary.attributeNames(fieldsOf(table)).contains(name));
    return holders.isEmpty() ? null : new Start(scope, holders, 0, sameCase);
  }

  private @Nullable Start asTable(List<Expr.Word> words, Scope scope) {
    String first = words.get(0).text();
    List<Scope.Table> aliased =
        scope.tables.stream().filter(table -> table.hasAlias(first)).toList();
    if (!aliased.isEmpty()) {
      return new Start(scope, aliased, 1, aliased.get(0).aliases.contains(first));
    }
    for (int used = Math.min(2, words.size()); used > 0; used--) {
      List<EntityInfo> named = context.candidates(words.subList(0, used));
      // An alias hides the entity's name, except that the judged row answers to both.
      List<Scope.Table> tables =
          scope.tables.stream()
              .filter(table -> table.judged || (table.aliases.isEmpty() && table.section == null))
              .filter(
                  table -> table.source.entity() != null && named.contains(table.source.entity()))
              .toList();
      if (!tables.isEmpty()) {
        return new Start(
            scope, tables, used, used == 2 || context.vocabulary.entityNames().contains(first));
      }
    }
    return null;
  }

  private Scope.Table only(List<Scope.Table> tables, Expr.Word word) {
    if (tables.size() > 1) {
      throw context.mistake(
          word.at(),
          "'" + word.text() + "' is ambiguous: it fits more than one table here",
          "Put the table's alias before it.");
    }
    return tables.get(0);
  }

  private boolean has(Scope.Table table, String name) {
    if (table.holdsConstants) {
      return context.vocabulary.entities(TableKind.CONSTANT, name).stream()
          .anyMatch(context.vocabulary::hasOneCName);
    } else if (table.source.entity() == null) {
      return table.columns.containsKey(Names.fold(name));
    }
    return StandardFields.isRef(name)
        || context.vocabulary.attribute(fieldsOf(table), name) != null
        || (table.section != null
            && table.section.parts().isEmpty()
            && StandardFields.same("Value", name));
  }

  private Mistake unknown(Expr.Path path, Scope from) {
    List<String> known = new ArrayList<>();
    for (Scope scope = from; scope != null; scope = scope.outer) {
      for (Scope.Table table : scope.tables) {
        known.addAll(table.columns.keySet());
        known.addAll(context.vocabulary.attributeNames(fieldsOf(table)));
        known.addAll(table.aliases);
      }
    }
    String name = path.words().get(0).text();
    if (Names.fold(name).matches("current_(date|time|timestamp)")) {
      return context.mistake(
          path.at(),
          "the rule language has no " + name,
          "Write NOW() for the database's time, or pass the date as a parameter.");
    }
    return context.mistake(
        path.at(),
        "there is no field "
            + (path.words().size() > 1 ? "or alias " : "")
            + "named '"
            + name
            + "'",
        Names.suggest(name, known));
  }

  /**
   * {@code Constant.Name} is the field {@code value} of a one-row entity; any other may be named.
   * In the table of all constants, the name is that field itself.
   */
  private Operand constant(Expr.Path path, int name, boolean isColumn) {
    List<Expr.Word> words = new ArrayList<>(path.words());
    EntityInfo entity =
        context.entity(List.of(new Expr.Word(path.at(), "Constant"), words.get(name)));
    context.reads.add(entity);
    if (isColumn || words.size() == name + 1) {
      words.add(name + 1, new Expr.Word(path.last().at(), "Value"));
      if (context.vocabulary.attribute(entity.attributes(), "Value") == null) {
        throw context.mistake(
            path.at(),
            entity + " has no field named 'value'",
            "Name the field after the constant: Constant." + words.get(name).text() + ".field.");
      }
    }
    Source row = new Source(entity, null);
    return new Walk(context, words, path.at(), true, row)
        .from(new Scope.Table(row, false), name + 1)
        .through(
            value ->
                new Value.Scalar(
                    new Subquery(Subquery.Select.of(value, List.of(row), Condition.TRUE))));
  }
}
