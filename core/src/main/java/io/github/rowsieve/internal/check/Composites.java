package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.TypeTags;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.tree.Argument;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Source;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * 1C's composite references, which are references into a hierarchy and those of {@code @Any}.
 *
 * <p>Ids are unique within a hierarchy, so a composite is told apart by its id and its hierarchy's
 * root. Its exact class is looked up only where a rule asks for it.
 */
final class Composites {
  private final Context context;

  Composites(Context context) {
    this.context = context;
  }

  /** The entities that a reference is declared to name. */
  List<EntityInfo> targets(ValueType type) {
    List<Class<?>> classes =
        type.is(ValueType.Kind.COMPOSITE) ? type.targets() : List.of(type.javaType());
    return classes.stream().map(context.vocabulary::entity).toList();
  }

  List<EntityInfo> roots(ValueType type) {
    return targets(type).stream().map(EntityInfo::root).distinct().toList();
  }

  /** The type of a reference's ids; null if they have several columns. */
  @Nullable ValueType idType(ValueType type) {
    if (type.is(ValueType.Kind.COMPOSITE)) {
      return type.id();
    }
    AttributeInfo id = context.vocabulary.entity(type.javaType()).simpleId();
    return id == null ? null : id.type();
  }

  /** The type that holds all of these references; null unless their ids are alike. */
  @Nullable ValueType common(List<ValueType> types) {
    ValueType id = idType(types.get(0));
    if (id == null
        || !types.stream()
            .map(this::idType)
            .allMatch(other -> other != null && other.comparableTo(id))) {
      return null;
    }
    return ValueType.composite(
        id,
        types.stream()
            .flatMap(type -> targets(type).stream())
            .<Class<?>>map(EntityInfo::type)
            .distinct()
            .toList());
  }

  /** A reference, a parameter, NULL or UNDEFINED as a value of a composite type. */
  Operand widen(Operand operand, ValueType wanted) {
    String name = operand.parameter();
    if (operand.type().is(ValueType.Kind.REFERENCE)) {
      EntityInfo entity = context.vocabulary.entity(operand.type().javaType());
      Condition typed =
          entity.family().size() == 1 ? operand.isPresent() : Condition.isNotNull(operand.value());
      return operand
          .with(operand.value(), wanted)
          .withTag(Value.when(typed, Value.number(entity.tag()), Value.NULL));
    } else if (name != null && !operand.isComposite()) {
      Argument root = new Argument.RootOf(name, context.vocabulary.tags(), roots(wanted));
      return operand
          .with(new Value.Bound(new Argument.Parameter(name), wanted), wanted)
          .withTag(new Value.Bound(root, ValueType.INTEGER));
    }
    return operand.with(operand.value(), wanted);
  }

  /** The tag of the root of a composite's hierarchy; NULL if it is empty. */
  Value root(Operand composite) {
    if (composite.tag() instanceof Value.Bound) {
      return composite.tag();
    }
    List<Value.When> subclasses = new ArrayList<>();
    for (EntityInfo root : roots(composite.type())) {
      if (targets(composite.type()).stream()
          .anyMatch(target -> target != root && target.isA(root))) {
        subclasses.add(
            new Value.When(
                Condition.typeIn(composite.tag(), root.family()), Value.number(root.tag())));
      }
    }
    return Value.when(
        Condition.isNotNull(composite.value()),
        Value.choice(subclasses, composite.tag()),
        Value.NULL);
  }

  /** VALUETYPE. It is NULL for a missing row, and for a null that is no reference. */
  Value typeOf(Operand operand) {
    String name = operand.parameter();
    Value undefined = Value.number(TypeTags.UNDEFINED);
    if (name != null && operand.type().is(ValueType.Kind.UNKNOWN)) {
      return new Value.Bound(
          new Argument.TypeOf(name, context.vocabulary.tags()), ValueType.INTEGER);
    } else if (operand.type().is(ValueType.Kind.UNKNOWN)) {
      return Value.when(operand.isPresent(), undefined, Value.NULL);
    } else if (operand.type().refers()) {
      return Value.when(
          operand.isPresent(), Value.coalesce(exactTag(operand), undefined), Value.NULL);
    }
    Integer tag = context.vocabulary.tags().of(operand.type());
    if (tag == null) {
      throw context.mistake(operand.at(), "1C has no type for " + operand.type().describe());
    }
    Condition typed =
        operand.type().is(ValueType.Kind.ENUM)
            ? operand.isPresent()
            : Condition.isNotNull(operand.value());
    return Value.when(typed, Value.number(tag), Value.NULL);
  }

  private Value exactTag(Operand reference) {
    List<EntityInfo> targets = targets(reference.type());
    if (!reference.isComposite()) {
      EntityInfo entity = targets.get(0);
      return entity.family().size() == 1 ? Value.number(entity.tag()) : classOf(reference, entity);
    }
    List<Value.When> hierarchies =
        targets.stream()
            .filter(
                target ->
                    target.family().size() > 1
                        || (target.parent() != null && reference.tag() instanceof Value.Bound))
            .flatMap(
                target ->
                    reference.tag() instanceof Value.Bound
                        ? Stream.of(target.root())
                        : Stream.of(target))
            .map(
                target ->
                    new Value.When(
                        Condition.and(
                            Condition.typeIn(reference.tag(), List.of(target)),
                            Condition.isNotNull(reference.value())),
                        classOf(reference, target)))
            .toList();
    return Value.choice(hierarchies, reference.tag());
  }

  private Value classOf(Operand reference, EntityInfo entity) {
    if (reference.value() instanceof Value.Id id) {
      return new Value.TypeOf(id.source(), "", entity.family());
    } else if (reference.value().equals(Value.NULL)) {
      return Value.number(entity.tag());
    }
    Source row = context.rowOf(reference.value(), entity);
    return new Value.Lookup(row, reference.value(), new Value.TypeOf(row, "", entity.family()));
  }

  /** REFS: whether it is a reference to the entity or a subclass. */
  Condition refs(Operand operand, EntityInfo entity) {
    if (!operand.isComposite()) {
      return Condition.typeIn(typeOf(operand), entity.family());
    }
    // With no subclass to tell apart, the stored type decides, which an index can serve.
    Value tag =
        targets(operand.type()).stream().anyMatch(target -> target != entity && entity.isA(target))
            ? exactTag(operand)
            : operand.tag();
    return Comparisons.whenPresent(
        Condition.and(Condition.isNotNull(tag), Condition.typeIn(tag, entity.family())), operand);
  }

  /** CAST to an entity. A reference to anything else becomes NULL. */
  Operand narrow(Operand operand, EntityInfo entity) {
    ValueType wanted = ValueType.reference(entity.type());
    if (!operand.isComposite()) {
      Operand typed = context.types.as(operand, wanted);
      if (!typed.type().refers() || entity.type().isAssignableFrom(typed.type().javaType())) {
        return typed.type().refers() ? typed : typed.with(typed.value(), wanted);
      }
    } else if (!roots(operand.type()).contains(entity.root())) {
      throw context.mistake(
          operand.at(), "this is " + operand.type().describe() + ", and never one to " + entity);
    }
    Condition fits = refs(operand, entity);
    return new Operand(
        operand.at(),
        Value.when(fits, operand.value(), Value.NULL),
        wanted,
        Value.when(fits, Value.ONE, Value.NULL),
        operand.matchesEmpty(),
        Value.NULL);
  }
}
