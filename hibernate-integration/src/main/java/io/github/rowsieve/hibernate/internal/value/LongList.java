package io.github.rowsieve.hibernate.internal.value;

import io.github.rowsieve.hibernate.internal.seam.SqlParameter;
import java.math.BigDecimal;
import java.sql.Timestamp;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.sql.exec.spi.JdbcParameterBinding;
import org.hibernate.type.CustomType;
import org.hibernate.type.SqlTypes;
import org.hibernate.type.descriptor.java.JavaType;
import org.hibernate.type.descriptor.jdbc.JdbcType;
import org.hibernate.type.descriptor.jdbc.UUIDJdbcType;
import org.hibernate.type.spi.TypeConfiguration;
import org.jspecify.annotations.Nullable;

/**
 * Binds a long list as arrays, since a statement may have only so many parameters. Each element is
 * what the column's own binder would send; Hibernate's arrays would lose the time zone.
 *
 * @param sent the class of the elements; dates go as text
 * @param sqlType the type that the arrays are cast to
 */
public record LongList(
    JdbcMapping column, Class<?> sent, String sqlType, SessionFactoryImplementor factory) {
  /** H2's limit. */
  private static final int MAX_ARRAY = 65_536;

  /** Null where only plain markers are sure to be exact. */
  public static @Nullable LongList of(JdbcMapping column, SessionFactoryImplementor factory) {
    DatabaseProduct product = DatabaseProduct.of(factory);
    JdbcType type = column.getJdbcType();
    String element = product.widest(type, ColumnStorage.zoneOf(type, factory) == null);
    Class<?> sent = sentAs(type);
    return product == DatabaseProduct.MARIADB
            || element == null
            || sent == null
            || column instanceof CustomType<?>
        ? null
        : new LongList(column, sent, element + " array", factory);
  }

  private static @Nullable Class<?> sentAs(JdbcType type) {
    if (type.isString() || ColumnStorage.hasDateAndTime(type)) {
      return String.class;
    } else if (type.isBinary()) {
      return byte[].class;
    }
    return switch (DatabaseProduct.codeOf(type)) {
      case SqlTypes.DATE, SqlTypes.LONG32VARCHAR -> String.class;
      case SqlTypes.NUMERIC, SqlTypes.DECIMAL -> BigDecimal.class;
      case SqlTypes.TINYINT, SqlTypes.SMALLINT, SqlTypes.INTEGER -> Integer.class;
      case SqlTypes.BIGINT -> Long.class;
      case SqlTypes.FLOAT, SqlTypes.REAL -> Float.class;
      case SqlTypes.DOUBLE -> Double.class;
      case SqlTypes.UUID -> UUID.class;
      default -> null;
    };
  }

  /** Takes relational values. */
  public List<JdbcParameterBinding> bind(List<?> values) {
    TypeConfiguration types = factory.getTypeConfiguration();
    JdbcMapping element =
        sent == UUID.class
            ? types
                .getBasicTypeRegistry()
                .resolve(types.getJavaTypeRegistry().resolveDescriptor(sent), UUIDJdbcType.INSTANCE)
            : types.getBasicTypeForJavaType(sent);
    JdbcMapping array = SqlArrays.of(element, factory);
    List<JdbcParameterBinding> arrays = new ArrayList<>();
    for (int start = 0; start < values.size(); start += MAX_ARRAY) {
      List<@Nullable Object> part = new ArrayList<>();
      for (Object value : values.subList(start, Math.min(values.size(), start + MAX_ARRAY))) {
        part.add(value == null ? null : element(value));
      }
      arrays.add(SqlParameter.binding(array, SqlArrays.holding(part, element)));
    }
    return arrays;
  }

  private Object element(Object value) {
    JdbcType type = column.getJdbcType();
    if (type.getDdlTypeCode() == SqlTypes.DATE) {
      return unwrap(value, java.sql.Date.class).toLocalDate().toString();
    } else if (!ColumnStorage.hasDateAndTime(type)) {
      return unwrap(value, sent);
    } else if (type.getDefaultSqlTypeCode() == SqlTypes.LOCAL_DATE_TIME) {
      return DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(unwrap(value, LocalDateTime.class));
    }
    Timestamp time = unwrap(value, Timestamp.class);
    ZoneId zone = ColumnStorage.zoneOf(type, factory);
    if (zone == null) {
      return time.toInstant().toString();
    }
    return DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(
        zone.equals(ZoneId.systemDefault())
            ? time.toLocalDateTime()
            : time.toInstant().atZone(zone));
  }

  @SuppressWarnings("unchecked")
  private <T> T unwrap(Object value, Class<T> type) {
    return ((JavaType<Object>) column.getJdbcJavaType())
        .unwrap(value, type, factory.getWrapperOptions());
  }
}
