package io.github.rowsieve.internal.check;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.TableKind;
import io.github.rowsieve.internal.model.TypeTags;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.model.Vocabulary;
import io.github.rowsieve.internal.syntax.Expr;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Source;
import io.github.rowsieve.internal.tree.Subquery;
import io.github.rowsieve.internal.tree.Value;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Checks what VALUE and TYPE name: empty references, predefined rows, enum constants and types. */
final class NamedValues {
  private static final Set<String> EMPTY_REF = Set.of("emptyref", "пустаяссылка");
  private static final Map<String, ValueType> PRIMITIVES =
      Map.of(
          "number",
          ValueType.NUMBER,
          "число",
          ValueType.NUMBER,
          "string",
          ValueType.STRING,
          "строка",
          ValueType.STRING,
          "date",
          ValueType.DATE,
          "дата",
          ValueType.DATE,
          "boolean",
          ValueType.BOOLEAN,
          "булево",
          ValueType.BOOLEAN);

  private final Context context;

  NamedValues(Context context) {
    this.context = context;
  }

  /** The type that a name stands for: a primitive, an enum or a reference. */
  ValueType type(Expr.Path name) {
    ValueType primitive = PRIMITIVES.get(Names.fold(name.text()));
    return primitive != null ? primitive : enumOrEntity(name.words());
  }

  /** 1C's enums are tables, so one may be mapped as an entity. Its system enums have no kind. */
  private ValueType enumOrEntity(List<Expr.Word> words) {
    Expr.Word name = words.get(words.size() - 1);
    boolean declared = words.size() == 2 && TableKind.named(words.get(0).text()) == TableKind.ENUM;
    boolean isEnum =
        !matching(name, context.vocabulary.enums(), context.vocabulary::enumNames).isEmpty();
    boolean isEntity = !context.candidates(words).isEmpty();
    if (declared ? isEnum || !isEntity : words.size() == 1 && isEnum && !isEntity) {
      return ValueType.of(
          named(
              name,
              context.vocabulary.enums(),
              context.vocabulary::enumNames,
              "no attribute has an enum",
              "Name an enum with @OneCName, or with Policy.Builder.oneCName if no attribute uses it."),
          null);
    }
    return ValueType.reference(context.entity(words).type());
  }

  Operand typeLiteral(Expr written) {
    if (written instanceof Expr.Undefined) {
      return new Operand(written.at(), Value.number(TypeTags.UNDEFINED), ValueType.TYPE);
    }
    if (!(written instanceof Expr.Path name)) {
      throw context.mistake(
          written.at(),
          "TYPE takes a table's name, NUMBER, STRING, DATE or BOOLEAN",
          "To test for NULL, write IS NULL.");
    }
    ValueType type = type(name);
    return type.refers()
        ? new Operand(
            name.at(),
            Value.number(context.vocabulary.entity(type.javaType()).tag()),
            ValueType.typeOf(type.javaType()))
        : new Operand(
            name.at(),
            Value.number(requireNonNull(context.vocabulary.tags().of(type))),
            ValueType.TYPE);
  }

  Operand value(int at, Expr written) {
    if (!(written instanceof Expr.Path path) || path.words().size() < 2) {
      throw context.mistake(
          at,
          "VALUE takes a dotted name",
          "Write VALUE(Catalog.Name.EmptyRef) or VALUE(Enum.Name.CONSTANT).");
    }
    ValueType type = enumOrEntity(path.words().subList(0, path.words().size() - 1));
    if (EMPTY_REF.contains(Names.fold(path.last().text()))) {
      return Operand.emptyReference(at, type);
    } else if (type.is(ValueType.Kind.ENUM)) {
      Object constant =
          named(
              path.last(),
              List.<Object>of(type.javaType().getEnumConstants()),
              context.vocabulary::enumNames,
              type.javaType().getSimpleName() + " has no constant",
              "");
      return Operand.constant(at, constant, type);
    }
    EntityInfo entity = context.vocabulary.entity(type.javaType());
    return predefined(
        at,
        named(
            path.last(),
            context.vocabulary.predefined(entity),
            row -> List.of(row.name()),
            entity + " has no predefined row",
            "Declare it with @PredefinedRow."));
  }

  private Operand predefined(int at, Vocabulary.Predefined row) {
    ValueType type = ValueType.reference(row.entity().type());
    if (row.attribute().equals(row.entity().simpleId())) {
      return Operand.constant(at, row.key(), type);
    }
    context.reads.add(row.entity());
    Source source = new Source(row.entity(), null);
    Condition hasKey =
        new Condition.Compare(
            "=",
            new Value.Column(source, row.attribute().name()),
            Operand.constant(at, row.key(), row.attribute().type()).value());
    return new Operand(
        at,
        new Value.Scalar(
            new Subquery(Subquery.Select.of(new Value.Id(source), List.of(source), hasKey))),
        type);
  }

  private static <T> List<T> matching(
      Expr.Word word, Collection<T> items, Function<T, List<String>> names) {
    return items.stream()
        .filter(item -> names.apply(item).stream().anyMatch(name -> Names.same(name, word.text())))
        .toList();
  }

  private <T> T named(
      Expr.Word word,
      Collection<T> items,
      Function<T, List<String>> names,
      String absence,
      String advice) {
    List<T> found = matching(word, items, names);
    if (found.isEmpty()) {
      String suggestion =
          Names.suggest(
              word.text(), items.stream().flatMap(item -> names.apply(item).stream()).toList());
      throw context.mistake(
          word.at(), absence + " named '" + word.text() + "'", (suggestion + " " + advice).strip());
    } else if (found.size() > 1) {
      throw context.mistake(word.at(), "'" + word.text() + "' may mean any of " + found);
    }
    return found.get(0);
  }
}
