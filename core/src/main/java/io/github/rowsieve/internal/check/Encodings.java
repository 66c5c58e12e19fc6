package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.Storage;
import io.github.rowsieve.internal.model.Storage.Encoding;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Value;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/**
 * Makes operands agree in how they are stored. Constants take the form of the column that they
 * meet. Columns that differ are decoded in SQL where that is exact, and refused where it is not.
 */
final class Encodings {
  private final Context context;

  Encodings(Context context) {
    this.context = context;
  }

  /** A reference is stored as its id. */
  Storage of(ValueType type) {
    return context.vocabulary.storage(scalar(type));
  }

  private ValueType scalar(ValueType type) {
    ValueType id = type.refers() ? context.composites.idType(type) : null;
    return id == null ? type : id;
  }

  /** Takes operands whose types are comparable. */
  List<Operand> align(List<Operand> operands) {
    List<Operand> known = operands.stream().filter(Encodings::hasForm).toList();
    if (areAlike(known)) {
      return operands;
    }
    List<Operand> fixed =
        known.stream().filter(operand -> !context.constants.adapts(operand.value())).toList();
    if (areAlike(fixed)) {
      ValueType lead = (fixed.isEmpty() ? known : fixed).get(0).type();
      return operands.stream().map(operand -> adapted(operand, lead)).toList();
    }
    List<Operand> decoded = new ArrayList<>();
    for (Operand operand : operands) {
      boolean isFixed = hasForm(operand) && !context.constants.adapts(operand.value());
      if (isFixed && !canDecode(operand.type())) {
        throw unlike(fixed.get(fixed.size() - 1));
      }
      decoded.add(isFixed ? common(operand) : operand);
    }
    return align(decoded);
  }

  private static boolean hasForm(Operand operand) {
    return !operand.type().is(ValueType.Kind.UNKNOWN) && !operand.value().equals(Value.NULL);
  }

  boolean areAlike(List<Operand> operands) {
    return operands.stream()
            .filter(Encodings::hasForm)
            .map(operand -> of(operand.type()).form())
            .distinct()
            .count()
        <= 1;
  }

  private Operand adapted(Operand operand, ValueType lead) {
    if (!hasForm(operand)) {
      return operand.with(operand.value(), operand.type().refers() ? operand.type() : lead);
    } else if (of(operand.type()).isLike(of(lead))) {
      return operand;
    }
    // A time of day must survive beside a column that has none.
    ValueType wanted = of(lead).is(Encoding.DAY) ? ValueType.DATE : lead;
    return operand.with(context.constants.adapt(operand.value(), wanted, operand.at()), wanted);
  }

  private boolean canDecode(ValueType type) {
    ValueType scalar = scalar(type);
    return switch (scalar.kind()) {
      case ENUM, BOOLEAN -> true;
      case OTHER -> scalar.javaType() == UUID.class && !of(type).is(Encoding.CODED);
      default -> !of(type).is(Encoding.CODED);
    };
  }

  private Operand common(Operand operand) {
    return scalar(operand.type()).is(ValueType.Kind.DATE)
        ? operand.with(inZone(operand, ZoneOffset.UTC), ValueType.INSTANT)
        : plain(operand);
  }

  Mistake unlike(Operand operand) {
    return context.mistake(
        operand.at(),
        "this is " + operand.type().describe() + " that is not stored like the value that it meets",
        "Give both the same converter and the same kind of column.");
  }

  /** Like {@link #align}, and so that SQL's order is that of the values. */
  List<Operand> alignInOrder(List<Operand> operands) {
    List<Operand> aligned = align(operands);
    return aligned.stream().allMatch(operand -> of(operand.type()).ordered())
        ? aligned
        : align(aligned.stream().map(this::ordered).toList());
  }

  /** Enums sort as they are declared. */
  Operand ordered(Operand operand) {
    // Any fixed order will do for references.
    if (of(operand.type()).ordered() || operand.type().refers()) {
      return operand;
    } else if (!canDecode(operand.type())) {
      throw context.mistake(
          operand.at(),
          "this is " + operand.type().describe() + " whose converter does not keep its order",
          "Compare it with =, <> or IN.");
    }
    return plain(operand);
  }

  /** The value itself, for SQL to compute with. Dates also need {@link #inZone}. */
  Operand plain(Operand operand) {
    ValueType type = scalar(operand.type());
    ValueType plain =
        type.is(ValueType.Kind.NUMBER) ? ValueType.NUMBER : ValueType.of(type.javaType(), null);
    Storage storage = of(type);
    Value value = operand.value();
    if (!canDecode(type)) {
      throw context.mistake(
          operand.at(),
          "the database cannot compute with this value, since its converter changes what is stored",
          "Compare the field itself with a parameter or a literal.");
    } else if (type.is(ValueType.Kind.DATE) || storage.isLike(of(plain))) {
      return operand;
    } else if (context.constants.adapts(value)) {
      return operand.with(context.constants.adapt(value, plain, operand.at()), plain);
    }
    return operand.with(
        switch (type.kind()) {
          case BOOLEAN -> decoded(operand, type, List.of(true, false));
          case ENUM -> decoded(operand, type, List.of(type.javaType().getEnumConstants()));
          case NUMBER -> call(Value.Function.NUMBER_OF_TEXT, value);
          default ->
              call(
                  storage.is(Encoding.BYTES)
                      ? Value.Function.UUID_OF_BYTES
                      : Value.Function.UUID_OF_TEXT,
                  value);
        },
        plain);
  }

  private static Value call(Value.Function function, Value argument) {
    return new Value.Call(function, List.of(argument), null);
  }

  @SuppressWarnings("EnumOrdinal") // The order of declaration is the meaning.
  private static Value decoded(Operand operand, ValueType type, List<?> constants) {
    List<Value.When> branches = new ArrayList<>();
    for (Object constant : constants) {
      branches.add(
          new Value.When(
              new Condition.Compare(
                  "=", operand.value(), Operand.constant(operand.at(), constant, type).value()),
              constant instanceof Enum<?> member
                  ? Value.number(member.ordinal())
                  : new Value.Literal(constant)));
    }
    return Value.choice(branches, Value.NULL);
  }

  /** Whether a boolean is true. A coded one is not decoded for that, so an index can serve. */
  Condition isTrue(Operand operand) {
    return of(operand.type()).isLike(of(ValueType.BOOLEAN)) || !hasForm(operand)
        ? Condition.isTrue(operand.value())
        : new Condition.Compare(
            "=", operand.value(), Operand.constant(operand.at(), true, operand.type()).value());
  }

  /** A date as a timestamp with the digits of a zone. */
  Value inZone(Operand date, ZoneId zone) {
    Storage storage = of(plain(date).type());
    ZoneId wanted = zone.normalized();
    if (wanted.equals(storage.zone()) || date.value().equals(Value.NULL)) {
      return date.value();
    } else if (date.value() instanceof Value.Rezoned moved && wanted.equals(moved.from())) {
      return moved.value();
    }
    return new Value.Rezoned(
        storage.is(Encoding.DAY) ? call(Value.Function.WITH_TIME, date.value()) : date.value(),
        storage.zone(),
        wanted);
  }
}
