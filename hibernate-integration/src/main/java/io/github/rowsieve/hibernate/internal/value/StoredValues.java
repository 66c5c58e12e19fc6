package io.github.rowsieve.hibernate.internal.value;

import io.github.rowsieve.hibernate.internal.seam.SqlParameter;
import io.github.rowsieve.internal.model.Conversions;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Problem;
import io.github.rowsieve.internal.tree.Argument;
import io.github.rowsieve.internal.tree.Value;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.UUID;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.sql.exec.spi.JdbcParameterBinding;
import org.hibernate.type.SqlTypes;
import org.hibernate.type.descriptor.java.LocalDateTimeJavaType;
import org.hibernate.type.descriptor.java.UUIDJavaType;
import org.hibernate.type.descriptor.jdbc.LocalDateTimeJdbcType;
import org.hibernate.type.spi.TypeConfiguration;
import org.jspecify.annotations.Nullable;

/** Turns a rule's values into what the database compares. */
final class StoredValues {
  /** The driver sends these digits as they are, whatever the JDBC time zone. */
  private static final JdbcMapping DIGITS =
      SqlParameter.type(LocalDateTimeJavaType.INSTANCE, LocalDateTimeJdbcType.INSTANCE);

  private StoredValues() {}

  /** Whether it is bound as {@link io.github.rowsieve.internal.model.Storage#computed} says. */
  static boolean isComputed(ValueType type) {
    return type.storage() == null && (type.is(ValueType.Kind.DATE) || type.is(ValueType.Kind.ENUM));
  }

  static JdbcMapping mapping(ValueType type, SessionFactoryImplementor factory) {
    TypeConfiguration types = factory.getTypeConfiguration();
    if (type.storage() instanceof JdbcMapping own) {
      return own;
    } else if (isComputed(type)) {
      return type.is(ValueType.Kind.DATE) ? DIGITS : types.getBasicTypeForJavaType(Integer.class);
    } else if (type.javaType() == UUID.class) {
      return SqlParameter.type(
          UUIDJavaType.INSTANCE, types.getJdbcTypeRegistry().getDescriptor(SqlTypes.UUID));
    }
    JdbcMapping mapping = types.getBasicTypeForJavaType(type.javaType());
    if (mapping == null) {
      throw new Mistake(new Problem(type.describe() + " must be compared with a field", ""));
    }
    return mapping;
  }

  /** Takes a value of the class that the type or its mapping expects. */
  static JdbcParameterBinding binding(
      @Nullable Object value,
      Value.Bound bound,
      JdbcMapping mapping,
      SessionFactoryImplementor factory) {
    Object stored =
        isComputed(bound.type()) ? computed(value) : convert(value, bound.argument(), mapping);
    if (stored instanceof Float number && DatabaseProduct.of(factory) == DatabaseProduct.MARIADB) {
      // The driver would write it as a short decimal, which equals no float.
      return SqlParameter.binding(
          factory.getTypeConfiguration().getBasicTypeForJavaType(Double.class),
          number.doubleValue());
    }
    return SqlParameter.binding(mapping, stored);
  }

  @SuppressWarnings("EnumOrdinal") // SQL decodes an enum to its ordinal.
  private static @Nullable Object computed(@Nullable Object value) {
    if (value instanceof Instant instant) {
      return LocalDateTime.ofInstant(instant, ZoneOffset.UTC);
    }
    return value instanceof Enum<?> constant ? constant.ordinal() : value;
  }

  /** Refuses a number that the converter rounds, since it would pass for its neighbour. */
  static @Nullable Object convert(@Nullable Object value, Argument argument, JdbcMapping mapping) {
    if (!(value instanceof Number) || mapping.getValueConverter() == null) {
      return mapping.convertToRelationalValue(value);
    }
    try {
      Object stored = mapping.convertToRelationalValue(value);
      if (Conversions.equal(value, mapping.convertToDomainValue(stored))) {
        return stored;
      }
    } catch (RuntimeException rejected) {
      throw unstorable(argument);
    }
    throw unstorable(argument);
  }

  private static Mistake unstorable(Argument argument) {
    return new Mistake(
        new Problem(
            argument.describe() + " is a number that the field's converter cannot store exactly",
            ""));
  }
}
