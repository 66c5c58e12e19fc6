package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.EntityInfo;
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
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Binds dotted names: finds the table that a path starts from, then follows its attributes. */
final class Paths {
  private static final Set<String> REF = Set.of("ref", "ссылка");

  private final Context context;

  Paths(Context context) {
    this.context = context;
  }

  Operand resolve(Expr.Path path, Scope from) {
    List<Expr.Word> words = path.words();
    Start start = start(words, from);
    if (start != null) {
      start.scope().ungrouped.add(path);
      for (Scope inner = from; inner != null && inner != start.scope(); inner = inner.outer) {
        inner.correlated = true;
      }
      return new Walk(path, only(start.tables(), words.get(0)), from.inSelectList)
          .from(start.used());
    }
    if (words.size() > 1 && TableKind.named(words.get(0).text()) == TableKind.CONSTANT) {
      return constant(path);
    }
    throw unknown(path, from);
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
            .map(table -> table.source.entity())
            .anyMatch(
                entity ->
                    entity != null
                        && context.vocabulary.attributeNames(entity.attributes()).contains(name));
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
              .filter(table -> table.judged || table.aliases.isEmpty())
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
    EntityInfo entity = table.source.entity();
    if (entity == null) {
      return table.columns.containsKey(Names.fold(name));
    }
    return REF.contains(Names.fold(name))
        || context.vocabulary.attribute(entity.attributes(), name) != null;
  }

  private Mistake unknown(Expr.Path path, Scope from) {
    List<String> known = new ArrayList<>();
    for (Scope scope = from; scope != null; scope = scope.outer) {
      for (Scope.Table table : scope.tables) {
        EntityInfo entity = table.source.entity();
        known.addAll(
            entity == null
                ? table.columns.keySet()
                : context.vocabulary.attributeNames(entity.attributes()));
        known.addAll(table.aliases);
      }
    }
    String name = path.words().get(0).text();
    if (Names.fold(name).matches("current_(date|time|timestamp)")) {
      return context.mistake(
          path.at(),
          "a rule cannot read the clock",
          "Pass the date as a parameter or a functional option.");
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
   */
  private Operand constant(Expr.Path path) {
    EntityInfo entity = context.entity(path.words().subList(0, 2));
    context.reads.add(entity);
    List<Expr.Word> words = new ArrayList<>(path.words());
    if (words.size() == 2) {
      words.add(new Expr.Word(path.last().at(), "Значение"));
      if (context.vocabulary.attribute(entity.attributes(), "Значение") == null) {
        throw context.mistake(
            path.at(),
            entity + " has no field named 'value'",
            "Name the field after the constant: " + path.text() + ".field.");
      }
    }
    Scope.Table table = new Scope.Table(new Source(entity, null), false);
    Operand field = new Walk(new Expr.Path(words), table, true).from(2);
    UnaryOperator<Value> read =
        value ->
            new Value.Scalar(
                new Subquery(Subquery.Select.of(value, List.of(table.source), Condition.TRUE)));
    return new Operand(
        path.at(), read.apply(field.value()), field.type(), read.apply(field.presence()), false);
  }

  /**
   * Follows one path. A reference is entered by a left join, or by a lookup where none can stand.
   */
  private final class Walk {
    private final Expr.Path path;
    private final Scope.Table table;
    private final boolean inSelectList;
    private final List<UnaryOperator<Value>> lookups = new ArrayList<>();
    private Source source;
    private boolean optional;
    private boolean byLookup;

    Walk(Expr.Path path, Scope.Table table, boolean inSelectList) {
      this.path = path;
      this.table = table;
      this.inSelectList = inSelectList;
      this.source = table.source;
      this.optional = table.optional;
    }

    Operand from(int index) {
      EntityInfo entity = source.entity();
      if (entity != null) {
        byLookup = (table.judged || table.inOwnOn) && !needsJoin(entity.attributes(), index);
        return row(entity, index);
      }
      Operand column =
          index < path.words().size() ? table.columns.get(Names.fold(word(index))) : null;
      if (column == null) {
        throw context.mistake(
            path.last().at(),
            "the derived table has no column named '"
                + word(Math.min(index, path.words().size() - 1))
                + "'",
            Names.suggest(path.last().text(), table.columns.keySet()));
      }
      byLookup = true;
      Operand operand =
          new Operand(
              path.at(), column.value(), column.type(), column.presence(), column.matchesEmpty());
      return column.type().is(ValueType.Kind.REFERENCE)
          ? keyed(operand, "", index + 1)
          : end(operand, index + 1);
    }

    private boolean needsJoin(List<AttributeInfo> attributes, int index) {
      if (index == path.words().size()) {
        return false;
      }
      AttributeInfo attribute = context.vocabulary.attribute(attributes, word(index));
      if (attribute == null) {
        return needsJoin(attributes, index + 1);
      }
      return switch (attribute.form()) {
        case COLLECTION, JOINED_REFERENCE -> true;
        case KEYED_REFERENCE -> needsJoin(target(attribute.type()).attributes(), index + 1);
        default -> needsJoin(attribute.parts(), index + 1);
      };
    }

    private Operand row(EntityInfo entity, int index) {
      if (index == path.words().size()) {
        return finish(
            new Operand(
                path.at(),
                new Value.Id(source),
                ValueType.reference(entity.type()),
                presence(),
                false));
      }
      return isRef(entity, index)
          ? row(entity, index + 1)
          : attribute(entity.name(), entity.attributes(), "", index);
    }

    private boolean isRef(EntityInfo entity, int index) {
      return REF.contains(Names.fold(word(index)))
          && context.vocabulary.attribute(entity.attributes(), word(index)) == null;
    }

    private Operand attribute(
        String owner, List<AttributeInfo> attributes, String prefix, int index) {
      if (index == path.words().size()) {
        throw context.mistake(
            path.last().at(),
            "'" + owner + "' has several fields",
            "Name one of them: "
                + String.join(", ", attributes.stream().map(AttributeInfo::name).toList())
                + ".");
      }
      int at = path.words().get(index).at();
      AttributeInfo attribute = context.vocabulary.attribute(attributes, word(index));
      if (attribute == null) {
        throw context.mistake(
            at,
            owner + " has no field named '" + word(index) + "'",
            Names.suggest(word(index), context.vocabulary.attributeNames(attributes)));
      }
      String name = prefix + attribute.name();
      return switch (attribute.form()) {
        case BASIC ->
            end(
                new Operand(
                    path.at(), new Value.Column(source, name), attribute.type(), presence(), false),
                index + 1);
        case EMBEDDED -> attribute(attribute.name(), attribute.parts(), name + ".", index + 1);
        case KEYED_REFERENCE ->
            keyed(
                new Operand(
                    path.at(),
                    new Value.ForeignKey(source, name),
                    attribute.type(),
                    presence(),
                    false),
                name,
                index + 1);
        case JOINED_REFERENCE, COLLECTION -> joined(attribute, name, index);
        case OPAQUE ->
            throw context.mistake(
                at, "rules cannot read '" + word(index) + "': its mapping is not supported");
      };
    }

    /** Goes on from a reference. Its Ref and its id need no look at the target's table. */
    private Operand keyed(Operand key, String name, int index) {
      EntityInfo target = target(key.type());
      if (index == path.words().size()) {
        return finish(key);
      } else if (isRef(target, index)) {
        return keyed(key, name, index + 1);
      }
      AttributeInfo id = target.simpleId();
      if (id != null && id.equals(context.vocabulary.attribute(target.attributes(), word(index)))) {
        return end(key.with(key.value(), id.type()), index + 1);
      }
      context.reads.add(target);
      if (byLookup) {
        Source looked = new Source(target, null);
        lookups.add(result -> new Value.Lookup(looked, key.value(), result));
        source = looked;
        optional = false;
      } else {
        follow(name, target, index - 1);
      }
      return row(target, index);
    }

    private Operand joined(AttributeInfo attribute, String name, int index) {
      boolean collection = attribute.form() == AttributeInfo.Form.COLLECTION;
      if (collection && inSelectList) {
        throw context.mistake(
            path.words().get(index).at(),
            "a collection is not allowed in a subquery's select list",
            "Test its elements in WHERE.");
      }
      Value ownerPresence = presence();
      EntityInfo target =
          attribute.type().is(ValueType.Kind.REFERENCE) ? target(attribute.type()) : null;
      follow(name, target, index);
      if (target == null) {
        return attribute.parts().isEmpty()
            ? end(
                new Operand(
                    path.at(),
                    new Value.Column(source, ""),
                    attribute.type(),
                    ownerPresence,
                    false),
                index + 1)
            : attribute(attribute.name(), attribute.parts(), "", index + 1);
      }
      context.reads.add(target);
      if (!collection && index + 1 == path.words().size()) {
        return finish(
            new Operand(path.at(), new Value.Id(source), attribute.type(), ownerPresence, false));
      }
      return row(target, index + 1);
    }

    private void follow(String name, @Nullable EntityInfo target, int index) {
      if (table.inOwnOn && lookups.isEmpty()) {
        throw context.mistake(
            path.words().get(index).at(),
            "a path through a collection or an inverse reference cannot stand in its own table's ON",
            "Move the condition to WHERE.");
      }
      source = source.follow(name, target);
      optional = true;
    }

    private Operand end(Operand operand, int index) {
      if (index < path.words().size()) {
        throw context.mistake(
            path.words().get(index).at(),
            "'" + word(index - 1) + "' is " + operand.type().describe() + " and has no fields");
      }
      return finish(operand);
    }

    private Operand finish(Operand operand) {
      Value value = operand.value();
      Value presence = operand.presence();
      for (int i = lookups.size() - 1; i >= 0; i--) {
        value = lookups.get(i).apply(value);
        presence = lookups.get(i).apply(presence);
      }
      return new Operand(operand.at(), value, operand.type(), presence, operand.matchesEmpty());
    }

    private Value presence() {
      EntityInfo entity = source.entity();
      if (!optional) {
        return Value.ONE;
      }
      Value marker = entity == null ? new Value.Column(source, "") : new Value.Id(source);
      return Value.when(Condition.not(Condition.isNull(marker)), Value.ONE, Value.NULL);
    }

    private EntityInfo target(ValueType reference) {
      return context.vocabulary.entity(reference.javaType());
    }

    private String word(int index) {
      return path.words().get(index).text();
    }
  }
}
