package io.github.rowsieve.internal.check;

import static java.util.stream.Collectors.joining;

import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.Conversions;
import io.github.rowsieve.internal.model.Storage;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.tree.Argument;
import io.github.rowsieve.internal.tree.Value;
import java.time.LocalDate;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** Makes operands agree in type. Parameters and literals take the type of what they meet. */
final class Types {
  private final Context context;

  Types(Context context) {
    this.context = context;
  }

  /** Brings operands to one type, which a column decides before a literal does. */
  List<Operand> unify(List<Operand> operands) {
    if (operands.stream().anyMatch(Operand::isComposite)) {
      return asComposite(operands);
    }
    Operand lead = Collections.max(operands, Comparator.comparingInt(Types::weight));
    if (lead.type().is(ValueType.Kind.UNKNOWN)) {
      operands.forEach(this::requireKnown);
      return operands;
    }
    return operands.stream().map(operand -> as(operand, lead.type())).toList();
  }

  /**
   * Gives one type to the values that a CASE or a UNION chooses among. Mixed numbers are decimals,
   * and references to unrelated entities make a composite.
   */
  List<Operand> merge(List<Operand> operands) {
    List<ValueType> references =
        operands.stream().map(Operand::type).filter(ValueType::refers).toList();
    ValueType widest =
        references.stream()
            .filter(
                type ->
                    references.stream()
                        .allMatch(other -> type.javaType().isAssignableFrom(other.javaType())))
            .findFirst()
            .orElse(null);
    if (operands.stream().anyMatch(Operand::isComposite)
        || (widest == null && !references.isEmpty())) {
      return asComposite(operands);
    }
    List<Operand> unified =
        context.encodings.align(
            widest == null
                ? unify(operands)
                : operands.stream().map(operand -> as(operand, widest)).toList());
    if (widest != null
        && !context.encodings.of(widest).isLike(context.encodings.of(unified.get(0).type()))) {
      throw context.encodings.unlike(operands.get(operands.size() - 1));
    }
    ValueType first = unified.get(0).type();
    boolean mixed = unified.stream().anyMatch(operand -> !operand.type().equals(first));
    ValueType type =
        widest != null
            ? widest
            : !mixed
                ? first
                : switch (first.kind()) {
                  case NUMBER -> isPlain(first) ? ValueType.NUMBER : first;
                  case DATE -> withTime(unified);
                  case TYPE -> ValueType.TYPE;
                  default -> first;
                };
    return unified.stream().map(operand -> operand.with(operand.value(), type)).toList();
  }

  private boolean isPlain(ValueType type) {
    return context.encodings.of(type).is(Storage.Encoding.PLAIN);
  }

  private boolean isDay(ValueType type) {
    return context.encodings.of(type).is(Storage.Encoding.DAY);
  }

  /** Days that are mixed with times are times. */
  private ValueType withTime(List<Operand> dates) {
    return dates.stream()
        .map(Operand::type)
        .filter(type -> !isDay(type))
        .findFirst()
        .orElse(dates.get(0).type());
  }

  private List<Operand> asComposite(List<Operand> operands) {
    List<ValueType> references =
        operands.stream().map(Operand::type).filter(ValueType::refers).toList();
    ValueType common = context.composites.common(references);
    if (common == null) {
      throw context.mistake(
          operands.get(operands.size() - 1).at(),
          "these references have ids of different types: "
              + references.stream().map(ValueType::describe).distinct().collect(joining(", and ")));
    }
    if (!context.encodings.areAlike(
        operands.stream().filter(operand -> operand.type().refers()).toList())) {
      throw context.encodings.unlike(operands.get(operands.size() - 1));
    }
    return operands.stream().map(operand -> as(operand, common)).toList();
  }

  private static int weight(Operand operand) {
    if (operand.type().is(ValueType.Kind.UNKNOWN)) {
      return 0;
    }
    return operand.value() instanceof Value.Bound || operand.value() instanceof Value.Literal
        ? 1
        : 2;
  }

  Operand as(Operand operand, ValueType wanted) {
    ValueType type = operand.type();
    boolean untyped = type.is(ValueType.Kind.UNKNOWN);
    if (wanted.is(ValueType.Kind.COMPOSITE) && (untyped || type.refers())) {
      return context.composites.widen(operand, wanted);
    } else if (wanted.is(ValueType.Kind.TYPE) && untyped && operand.parameter() != null) {
      return operand.with(context.composites.typeOf(operand), wanted);
    } else if (!type.is(ValueType.Kind.UNKNOWN)
        && !type.comparableTo(wanted)
        && !isIdOf(type, wanted)
        && !isIdOf(wanted, type)) {
      throw context.mistake(
          operand.at(),
          "expected " + wanted.describe() + " here, but this is " + type.describe(),
          hint(wanted));
    }
    if (wanted.javaType() == Float.class
        && isPlain(wanted)
        && type.equals(ValueType.NUMBER)
        && context.constants.adapts(operand.value())) {
      // The decimal 0.1 equals no float.
      return operand.with(context.constants.adapt(operand.value(), wanted, operand.at()), wanted);
    } else if (operand.value() instanceof Value.Bound bound) {
      if (bound.argument() instanceof Argument.Constant constant && constant.value() != null) {
        Object converted = Conversions.convert(constant.value(), wanted.javaType());
        return converted == null
                || (isDay(wanted) && Conversions.convert(constant.value(), LocalDate.class) == null)
            ? operand
            : operand.with(new Value.Bound(new Argument.Constant(converted), wanted), wanted);
      }
      return type.is(ValueType.Kind.UNKNOWN)
          ? operand.with(new Value.Bound(bound.argument(), wanted), wanted)
          : operand;
    }
    return type.is(ValueType.Kind.UNKNOWN) ? operand.with(operand.value(), wanted) : operand;
  }

  /** The operand as a value of a type, for SQL to compute with. */
  Value plain(Operand operand, ValueType wanted) {
    return context.encodings.plain(as(operand, wanted)).value();
  }

  private static String hint(ValueType wanted) {
    return switch (wanted.kind()) {
      case ENUM -> "Write VALUE(Enum." + wanted.javaType().getSimpleName() + ".NAME).";
      case DATE -> "Write DATETIME(year, month, day).";
      case TYPE -> "Write TYPE(Name) or VALUETYPE(value).";
      default -> "";
    };
  }

  private boolean isIdOf(ValueType scalar, ValueType reference) {
    AttributeInfo id =
        reference.is(ValueType.Kind.REFERENCE)
            ? context.vocabulary.entity(reference.javaType()).simpleId()
            : null;
    return id != null && id.type().comparableTo(scalar);
  }

  /** The type to bind an operand with, or to store it in a derived table. */
  Operand requireKnown(Operand operand) {
    if (operand.type().is(ValueType.Kind.UNKNOWN) && operand.parameter() != null) {
      throw context.mistake(
          operand.at(),
          "nothing here tells the type of &" + operand.parameter(),
          "Compare it with a field, or write CAST(&"
              + operand.parameter()
              + " AS NUMBER), STRING, DATE, BOOLEAN or an entity's name.");
    }
    return operand;
  }
}
