package io.github.rowsieve.hibernate.internal.value;

import io.github.rowsieve.internal.model.Storage;
import io.github.rowsieve.internal.model.Storage.Encoding;
import io.github.rowsieve.internal.model.ValueType;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TimeZone;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.hibernate.dialect.TimeZoneSupport;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.type.CustomType;
import org.hibernate.type.SqlTypes;
import org.hibernate.type.descriptor.converter.spi.JpaAttributeConverter;
import org.hibernate.type.descriptor.jdbc.JdbcType;
import org.jspecify.annotations.Nullable;

/** Tells from an attribute's mapping how its values stand in the column. */
public final class ColumnStorage {
  private static final String TEXT = "text";
  private static final String NUMBER = "number";

  private final SessionFactoryImplementor factory;
  private final Map<ValueType, Storage> known = new ConcurrentHashMap<>();

  public ColumnStorage(SessionFactoryImplementor factory) {
    this.factory = factory;
  }

  public Storage of(ValueType type) {
    return type.storage() instanceof JdbcMapping mapping
        ? known.computeIfAbsent(type, unused -> read(type, mapping))
        : Storage.computed(type);
  }

  private Storage read(ValueType type, JdbcMapping mapping) {
    if (type.is(ValueType.Kind.ENUM) || type.is(ValueType.Kind.BOOLEAN)) {
      return discrete(type, mapping);
    } else if (mapping.getValueConverter() != null) {
      ConverterProbe probe = ConverterProbe.of(type, mapping);
      if (!probe.keepsValues()) {
        return coded(mapping, probe.keepsOrder());
      }
    }
    JdbcType column = mapping.getJdbcType();
    return switch (type.kind()) {
      case DATE -> date(mapping);
      case NUMBER ->
          column.isString()
              ? new Storage(Encoding.TEXT, TEXT, false, null)
              : Storage.computed(type);
      case STRING -> Storage.computed(type);
      default -> type.javaType() == UUID.class ? uuid(type, mapping) : coded(mapping, true);
    };
  }

  /** Two converters that store each constant alike are as good as one. */
  private Storage discrete(ValueType type, JdbcMapping mapping) {
    boolean isEnum = type.is(ValueType.Kind.ENUM);
    Object family = family(mapping.getJdbcType());
    List<?> constants = isEnum ? List.of(type.javaType().getEnumConstants()) : List.of(false, true);
    if (mapping instanceof CustomType<?>) {
      return coded(mapping, false);
    }
    List<?> stored =
        mapping.getValueConverter() != null
            ? ConverterProbe.stored(constants, mapping)
            : constants.stream().map(constant -> unconverted(constant, family)).toList();
    JdbcType plain =
        factory.getTypeConfiguration().getBasicTypeForJavaType(Boolean.class).getJdbcType();
    if (stored.equals(List.of(false, true)) && family.equals(family(plain))) {
      return Storage.computed(type);
    }
    return new Storage(
        Encoding.CODED,
        List.of(family, stored.stream().map(String::valueOf).toList()),
        family.equals(NUMBER) && ConverterProbe.ascend(stored),
        null);
  }

  @SuppressWarnings("EnumOrdinal") // That is what Hibernate stores.
  private static Object unconverted(Object constant, Object family) {
    if (constant instanceof Enum<?> member) {
      return family.equals(NUMBER) ? member.ordinal() : member.name();
    }
    return constant;
  }

  private Storage date(JdbcMapping mapping) {
    JdbcType column = mapping.getJdbcType();
    if (hasDateAndTime(column)) {
      return Storage.time(zoneOf(column, factory));
    }
    return column.isTemporal() ? Storage.day() : coded(mapping, true);
  }

  private Storage uuid(ValueType type, JdbcMapping mapping) {
    JdbcType column = mapping.getJdbcType();
    if (column.getDdlTypeCode() == SqlTypes.UUID) {
      return Storage.computed(type);
    } else if (mapping instanceof CustomType<?>
        || !(column.isString() || column.isBinary())
        || !DatabaseProduct.of(factory).hasUuids(factory)) {
      return coded(mapping, true);
    }
    return new Storage(
        column.isString() ? Encoding.TEXT : Encoding.BYTES, family(column), true, null);
  }

  private Storage coded(JdbcMapping mapping, boolean ordered) {
    Object coder =
        mapping instanceof CustomType<?> custom
            ? custom.getUserType()
            : mapping.getValueConverter() instanceof JpaAttributeConverter<?, ?> own
                ? own.getConverterBean().getBeanInstance()
                : mapping.getValueConverter();
    return new Storage(
        Encoding.CODED,
        List.of(family(mapping.getJdbcType()), coder == null ? "" : coder.getClass()),
        ordered,
        null);
  }

  /** Columns of one family differ only in size. */
  private Object family(JdbcType column) {
    if (column.isString()) {
      return TEXT;
    } else if (column.isNumber()) {
      return NUMBER;
    } else if (hasDateAndTime(column)) {
      return Storage.time(zoneOf(column, factory)).form();
    }
    return column.isBinary() ? "binary" : column.getDdlTypeCode();
  }

  static boolean hasDateAndTime(JdbcType column) {
    int code = column.getDdlTypeCode();
    return code == SqlTypes.TIMESTAMP
        || code == SqlTypes.TIMESTAMP_UTC
        || code == SqlTypes.TIMESTAMP_WITH_TIMEZONE;
  }

  /** The zone of a timestamp's digits; null if the database keeps an absolute time. */
  static @Nullable ZoneId zoneOf(JdbcType column, SessionFactoryImplementor factory) {
    int code = column.getDefaultSqlTypeCode();
    if (code == SqlTypes.TIMESTAMP) {
      TimeZone zone = factory.getSessionFactoryOptions().getJdbcTimeZone();
      return Objects.requireNonNullElseGet(zone, TimeZone::getDefault).toZoneId();
    } else if (column.getDdlTypeCode() != SqlTypes.TIMESTAMP
        && factory.getJdbcServices().getDialect().getTimeZoneSupport() != TimeZoneSupport.NONE) {
      return null;
    }
    return code == SqlTypes.TIMESTAMP_UTC ? ZoneOffset.UTC : ZoneId.systemDefault();
  }
}
