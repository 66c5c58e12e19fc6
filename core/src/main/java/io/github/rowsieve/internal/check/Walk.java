package io.github.rowsieve.internal.check;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.StandardFields;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.syntax.Expr;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Source;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Follows the attributes of one path. A reference is entered by a left join, or by a lookup where
 * that will do: from the judged row, from a computed id, and in a table's own ON.
 */
final class Walk {
  private final Context context;
  private final List<Expr.Word> words;
  private final int at;
  private final boolean inSelectList;

  /** The source that new joins come after; null where none can stand. */
  private final @Nullable Source host;

  /** A row on the way, and whether an outer join may miss it. */
  private record Row(Source source, boolean optional, boolean byLookup) {
    Value presence() {
      Value marker = source.entity() == null ? new Value.Column(source, "") : new Value.Id(source);
      return optional ? Value.when(Condition.isNotNull(marker), Value.ONE, Value.NULL) : Value.ONE;
    }
  }

  Walk(
      Context context, List<Expr.Word> words, int at, boolean inSelectList, @Nullable Source host) {
    this.context = context;
    this.words = words;
    this.at = at;
    this.inSelectList = inSelectList;
    this.host = host;
  }

  /** Reads the words from an index on, starting at a table. */
  Operand from(Scope.Table table, int index) {
    EntityInfo entity = table.source.entity();
    AttributeInfo section = table.section;
    if (entity == null) {
      Operand column = index < words.size() ? table.columns.get(Names.fold(word(index))) : null;
      if (column == null) {
        int last = Math.min(index, words.size() - 1);
        throw mistake(
            last,
            "the derived table has no column named '" + word(last) + "'",
            Names.suggest(word(last), table.columns.keySet()));
      }
      return from(column.placedAt(at), index + 1);
    } else if (section != null) {
      return section(table.source, section, index);
    }
    boolean byLookup = (table.judged || host == null) && !needsJoin(List.of(entity), index);
    return row(new Row(table.source, table.optional, byLookup), index);
  }

  /** In a tabular section Ref is the owner, and Value is an element that has no such field. */
  private Operand section(Source owner, AttributeInfo collection, int index) {
    Source lines = owner.follow(collection.name(), null);
    boolean own =
        index < words.size()
            && context.vocabulary.attribute(context.paths.fieldsOf(collection), word(index))
                != null;
    if (!own && index < words.size() && StandardFields.isRef(word(index))) {
      return row(new Row(owner, false, false), index + 1);
    }
    boolean isValue = !own && index < words.size() && StandardFields.same("Value", word(index));
    return element(
        new Row(lines, false, false), collection, Value.ONE, isValue ? index + 1 : index);
  }

  /** Reads the words from an index on, starting at a value. */
  Operand from(Operand value, int index) {
    if (index == words.size()) {
      return value;
    } else if (!value.type().refers()) {
      throw mistake(
          index,
          (index == 0 ? "this" : "'" + word(index - 1) + "'")
              + " is "
              + value.type().describe()
              + " and has no fields",
          "");
    }
    context.countStep(at);
    List<EntityInfo> targets = context.composites.targets(value.type());
    EntityInfo target = targets.get(0);
    if (targets.stream().allMatch(entity -> isRef(entity, index))) {
      return from(value, index + 1);
    } else if (value.isComposite() || find(target, index) == null) {
      return alternatives(value, targets, index);
    }
    AttributeInfo id = target.simpleId();
    if (id != null && id.equals(find(target, index))) {
      return from(value.with(value.value(), id.type()), index + 1);
    } else if (needsJoin(targets, index)) {
      context.reads.add(target);
      return row(new Row(requireHost(index).attach(value.value(), target), true, false), index);
    }
    Source looked = context.rowOf(value.value(), target);
    return row(new Row(looked, false, true), index)
        .through(result -> new Value.Lookup(looked, value.value(), result));
  }

  /** A field that only some of a reference's types have is NULL for the others. */
  private Operand alternatives(Operand reference, List<EntityInfo> targets, int index) {
    List<EntityInfo> holders =
        targets.stream()
            .flatMap(target -> target.family().stream())
            .filter(e -> find(e, index) != null)
            .distinct()
            .toList();
    if (holders.isEmpty()) {
      List<String> known =
          targets.stream()
              .flatMap(target -> context.vocabulary.attributeNames(target.attributes()).stream())
              .toList();
      String owner = reference.isComposite() ? reference.type().describe() : targets.get(0).name();
      throw mistake(
          index,
          owner + " has no field named '" + word(index) + "'",
          Names.suggest(word(index), known));
    }
    List<Condition> tests = new ArrayList<>();
    List<Operand> results = new ArrayList<>();
    for (EntityInfo holder : holders) {
      if (holders.stream().noneMatch(other -> other != holder && holder.isA(other))) {
        tests.add(context.composites.refs(reference, holder));
        results.add(from(context.composites.narrow(reference, holder), index));
      }
    }
    results.add(new Operand(at, Value.NULL, ValueType.UNKNOWN, Value.NULL));
    return tests.size() == 1 ? results.get(0) : context.values.pick(at, tests, results);
  }

  /** Whether the words may lead through a collection or an inverse reference. */
  private boolean needsJoin(List<EntityInfo> entities, int from) {
    Stream<List<AttributeInfo>> start =
        entities.stream().flatMap(entity -> entity.family().stream()).map(EntityInfo::attributes);
    List<List<AttributeInfo>> owners = start.toList();
    for (int i = from; i < words.size(); i++) {
      String word = word(i);
      List<AttributeInfo> found =
          owners.stream()
              .map(owner -> context.vocabulary.attribute(owner, word))
              .filter(Objects::nonNull)
              .distinct()
              .toList();
      if (found.stream()
          .anyMatch(
              a ->
                  a.form() == AttributeInfo.Form.COLLECTION
                      || a.form() == AttributeInfo.Form.JOINED_REFERENCE)) {
        return true;
      } else if (!found.isEmpty()) {
        owners =
            found.stream()
                .flatMap(
                    a ->
                        a.type().refers()
                            ? context.composites.targets(a.type()).stream()
                                .flatMap(entity -> entity.family().stream())
                                .map(EntityInfo::attributes)
                            : Stream.of(a.parts()))
                .toList();
      }
    }
    return false;
  }

  private Operand row(Row row, int index) {
    EntityInfo entity = requireNonNull(row.source().entity());
    if (index < words.size() && isRef(entity, index)) {
      return row(row, index + 1);
    } else if (index < words.size()
        && (find(entity, index) != null || entity.family().size() == 1)) {
      return attribute(row, entity.name(), entity.attributes(), "", index);
    }
    context.use(row.source(), "Ref", at);
    return from(
        new Operand(
            at, new Value.Id(row.source()), ValueType.reference(entity.type()), row.presence()),
        index);
  }

  private Operand attribute(
      Row row, String owner, List<AttributeInfo> attributes, String prefix, int index) {
    if (index == words.size()) {
      throw mistake(
          index - 1,
          "'" + owner + "' has several fields",
          "Name one of them: "
              + String.join(", ", attributes.stream().map(AttributeInfo::name).toList())
              + ".");
    }
    AttributeInfo attribute = context.vocabulary.attribute(attributes, word(index));
    if (attribute == null) {
      throw mistake(
          index,
          owner + " has no field named '" + word(index) + "'",
          Names.suggest(word(index), context.vocabulary.attributeNames(attributes)));
    }
    String name = prefix + attribute.name();
    Source source = row.source();
    if (attribute.form() != AttributeInfo.Form.EMBEDDED) {
      context.use(source, name, words.get(index).at());
    }
    return switch (attribute.form()) {
      case BASIC ->
          from(
              new Operand(at, new Value.Column(source, name), attribute.type(), row.presence()),
              index + 1);
      case EMBEDDED -> attribute(row, attribute.name(), attribute.parts(), name + ".", index + 1);
      case KEYED_REFERENCE -> keyed(row, name, attribute.type(), index + 1);
      case ANY_REFERENCE -> {
        Value tag = new Value.TypeOf(source, name, context.composites.targets(attribute.type()));
        yield from(
            new Operand(
                at, new Value.AnyKey(source, name), attribute.type(), row.presence(), false, tag),
            index + 1);
      }
      case JOINED_REFERENCE, COLLECTION -> joined(row, attribute, name, index);
      case OPAQUE ->
          throw mistake(
              index, "rules cannot read '" + word(index) + "': its mapping is not supported", "");
    };
  }

  /** Goes on from a reference. Its Ref and its id need no look at the target's table. */
  private Operand keyed(Row row, String name, ValueType type, int index) {
    EntityInfo target = context.vocabulary.entity(type.javaType());
    if (index < words.size() && isRef(target, index)) {
      return keyed(row, name, type, index + 1);
    }
    AttributeInfo next = index < words.size() ? find(target, index) : null;
    if (row.byLookup() || next == null || next.equals(target.simpleId())) {
      return from(
          new Operand(at, new Value.ForeignKey(row.source(), name), type, row.presence()), index);
    }
    return row(follow(row, name, target, index - 1), index);
  }

  private Operand joined(Row row, AttributeInfo attribute, String name, int index) {
    boolean collection = attribute.form() == AttributeInfo.Form.COLLECTION;
    if (collection && inSelectList) {
      throw mistake(
          index,
          "a collection is not allowed in a subquery's select list",
          "Use it as a source, or test its elements in WHERE.");
    }
    EntityInfo target =
        attribute.type().is(ValueType.Kind.REFERENCE)
            ? context.vocabulary.entity(attribute.type().javaType())
            : null;
    Row next = follow(row, name, target, index);
    return !collection && index + 1 == words.size()
        ? new Operand(at, new Value.Id(next.source()), attribute.type(), row.presence())
        : element(next, attribute, row.presence(), index + 1);
  }

  private Operand element(Row row, AttributeInfo collection, Value ownerPresence, int index) {
    if (row.source().entity() != null) {
      return row(row, index);
    }
    return collection.parts().isEmpty()
        ? from(
            new Operand(at, new Value.Column(row.source(), ""), collection.type(), ownerPresence),
            index)
        : attribute(row, collection.name(), collection.parts(), "", index);
  }

  private Row follow(Row row, String name, @Nullable EntityInfo target, int index) {
    requireHost(index);
    if (target != null) {
      context.reads.add(target);
    }
    return new Row(row.source().follow(name, target), true, false);
  }

  private Source requireHost(int index) {
    if (host == null) {
      throw mistake(
          index,
          "a path through a collection or an inverse reference cannot stand in its own table's ON",
          "Move the condition to WHERE.");
    }
    return host;
  }

  private boolean isRef(EntityInfo entity, int index) {
    return StandardFields.isRef(word(index)) && find(entity, index) == null;
  }

  private @Nullable AttributeInfo find(EntityInfo entity, int index) {
    return context.vocabulary.attribute(entity.attributes(), word(index));
  }

  private String word(int index) {
    return words.get(index).text();
  }

  private Mistake mistake(int index, String message, String hint) {
    return context.mistake(words.get(index).at(), message, hint);
  }
}
