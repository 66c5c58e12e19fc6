package io.github.rowsieve.internal.check;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.syntax.Expr;
import io.github.rowsieve.internal.syntax.Query;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Source;
import io.github.rowsieve.internal.tree.Subquery;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Checks FROM clauses.
 *
 * <p>HQL has no brackets around joins. A tabular section, which is its owner joined to a
 * collection, and joins nested under an outer join therefore become views: derived tables that
 * select whatever the rule reads of them.
 */
final class Sources {
  private final Context context;

  /** A FROM clause with nested inner joins laid out in a row, and the ONs that moved to WHERE. */
  record Flat(List<Query.From> from, List<Expr> conditions) {}

  Sources(Context context) {
    this.context = context;
  }

  static Flat flatten(List<Query.From> from) {
    Flat flat = new Flat(new ArrayList<>(), new ArrayList<>());
    for (int i = 0; i < from.size(); i++) {
      Query.From source = from.get(i);
      if (source.nested().isEmpty()
          || source.join() != Query.JoinKind.INNER
          || keepsUnmatched(source.nested())
          || keepsUnmatched(from.subList(i, from.size()))) {
        flat.from().add(source);
      } else {
        Flat nested = flatten(source.nested());
        flat.from().add(alone(source));
        flat.from().addAll(nested.from());
        flat.conditions().addAll(nested.conditions());
        flat.conditions().add(requireNonNull(source.on()));
      }
    }
    return flat;
  }

  /**
   * Puts a FROM with a full join into a view. Where a database has none, Hibernate writes a UNION
   * of the whole SELECT, which would count and limit each half by itself.
   */
  static List<Query.From> fullJoinsApart(List<Query.From> from) {
    if (from.stream().noneMatch(source -> source.join() == Query.JoinKind.FULL)) {
      return from;
    }
    Query.From first = from.get(0);
    return List.of(
        new Query.From(
            first.at(),
            Query.JoinKind.CROSS,
            first.table(),
            first.derived(),
            first.alias(),
            from.subList(1, from.size()),
            null));
  }

  private static Query.From alone(Query.From source) {
    return new Query.From(
        source.at(),
        Query.JoinKind.CROSS,
        source.table(),
        source.derived(),
        source.alias(),
        List.of(),
        null);
  }

  /** Whether one of the joins may miss the rows of all before it. */
  private static boolean keepsUnmatched(List<Query.From> joins) {
    return joins.stream()
        .anyMatch(
            later -> later.join() == Query.JoinKind.RIGHT || later.join() == Query.JoinKind.FULL);
  }

  Condition where(Flat flat, @Nullable Expr where, Scope scope) {
    List<Condition> all =
        Context.each(flat.conditions(), on -> context.conditions.check(on, scope));
    all.add(context.conditions.check(where, scope));
    return Condition.junction(true, all);
  }

  /** Adds the tables to the scope one by one, so that an ON sees only those before it. */
  void add(
      List<Query.From> from, Scope scope, BiFunction<Query.From, Boolean, Scope.Table> tables) {
    for (int i = 0; i < from.size(); i++) {
      Query.From written = from.get(i);
      boolean optional =
          written.join() == Query.JoinKind.LEFT
              || written.join() == Query.JoinKind.FULL
              || keepsUnmatched(from.subList(i + 1, from.size()));
      List<Scope.Table> added =
          written.nested().isEmpty()
              ? List.of(named(tables.apply(written, optional), written))
              : nested(written, optional);
      for (Scope.Table table : added) {
        Expr.Word alias = written.alias();
        if (alias != null
            && table.aliases.stream()
                .anyMatch(name -> scope.tables.stream().anyMatch(other -> other.hasAlias(name)))) {
          throw context.mistake(
              alias.at(),
              "the alias '" + table.aliases.get(table.aliases.size() - 1) + "' is used twice");
        }
        scope.tables.add(table);
      }
      Scope.Table first = added.get(0);
      Source source =
          first.views.isEmpty() ? first.source : first.views.get(first.views.size() - 1).source();
      scope.sources.add(source);
      scope.joining = source;
      source.joinBy(written.join(), context.conditions.check(written.on(), scope));
      scope.joining = null;
    }
  }

  private static Scope.Table named(Scope.Table table, Query.From written) {
    Expr.Word alias = written.alias();
    Expr.Path name = written.table();
    if (alias != null) {
      table.aliases.add(alias.text());
    } else if (table.section != null && name != null) {
      table.aliases.add(name.last().text());
    }
    return table;
  }

  private List<Scope.Table> nested(Query.From written, boolean optional) {
    Scope inner = new Scope(null);
    Flat flat =
        flatten(Stream.concat(Stream.of(alone(written)), written.nested().stream()).toList());
    add(flat.from(), inner, this::table);
    View view = new View(inner.sources, where(flat, null, inner), optional);
    inner.tables.forEach(table -> table.views.add(view));
    return inner.tables;
  }

  Scope.Table table(Query.From written, boolean optional) {
    Expr.Path name = written.table();
    if (name == null) {
      return derived(requireNonNull(written.derived()), optional);
    }
    List<Expr.Word> words = name.words();
    if (context.candidates(words).isEmpty()) {
      if (words.size() == 1
          && (Names.same(name.text(), "Constants") || Names.same(name.text(), "Константы"))) {
        return constants(optional, written.alias() == null ? name.text() : null);
      } else if (words.size() > 2
          || (words.size() == 2 && !context.candidates(words.subList(0, 1)).isEmpty())) {
        return section(context.entity(words.subList(0, words.size() - 1)), name.last(), optional);
      }
    }
    EntityInfo entity = context.entity(words);
    context.reads.add(entity);
    return new Scope.Table(new Source(entity, null), optional);
  }

  /** 1C's table of one row, with a column for each constant. */
  private static Scope.Table constants(boolean optional, @Nullable String alias) {
    Scope.Table table =
        new Scope.Table(
            new Source(
                null, new Subquery(Subquery.Select.of(Value.ONE, List.of(), Condition.TRUE))),
            optional);
    table.holdsConstants = true;
    if (alias != null) {
      table.aliases.add(alias);
    }
    return table;
  }

  private Scope.Table section(EntityInfo owner, Expr.Word name, boolean optional) {
    List<AttributeInfo> collections =
        owner.attributes().stream().filter(a -> a.form() == AttributeInfo.Form.COLLECTION).toList();
    AttributeInfo collection = context.vocabulary.attribute(collections, name.text());
    if (collection == null) {
      throw context.mistake(
          name.at(),
          owner
              + " has no collection (tabular section) named '"
              + name.text()
              + "', and a virtual table is not allowed in a rule",
          Names.suggest(name.text(), context.vocabulary.attributeNames(collections)));
    }
    EntityInfo element =
        collection.type().is(ValueType.Kind.REFERENCE)
            ? context.vocabulary.entity(collection.type().javaType())
            : null;
    Source source = new Source(owner, null);
    source.follow(collection.name(), element).joinBy(Query.JoinKind.INNER, Condition.TRUE);
    context.reads.add(owner);
    if (element != null) {
      context.reads.add(element);
    }
    Scope.Table table = new Scope.Table(source, false);
    table.section = collection;
    table.views.add(new View(List.of(source), Condition.TRUE, optional));
    return table;
  }

  /** A derived table sees no outer table. */
  private Scope.Table derived(Query query, boolean optional) {
    List<Operand> columns = new ArrayList<>();
    Scope.Table table = context.queries.check(query, null, List.of()).table(optional, columns);
    for (int i = 0; i < columns.size(); i++) {
      Query.Column written = query.selects().get(0).columns().get(i);
      Expr.Word name =
          written.alias() == null && written.value() instanceof Expr.Path path
              ? path.last()
              : written.alias();
      if (name != null && table.columns.put(Names.fold(name.text()), columns.get(i)) != null) {
        throw context.mistake(
            name.at(),
            "two columns are named '" + name.text() + "'",
            "Give one another name with AS.");
      }
    }
    return table;
  }
}
