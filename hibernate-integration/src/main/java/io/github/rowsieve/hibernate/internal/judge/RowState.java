package io.github.rowsieve.hibernate.internal.judge;

import io.github.rowsieve.hibernate.internal.model.PlainColumns;
import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.hibernate.internal.value.FilterParameter;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Objects;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.SqlTypes;
import org.hibernate.type.descriptor.jdbc.JdbcType;
import org.jspecify.annotations.Nullable;

/**
 * One row's attributes, for judging it with no SQL.
 *
 * @param entity the row's own class
 */
public record RowState(
    EntityPersister entity,
    Object id,
    List<@Nullable Object> state,
    Origin origin,
    SharedSessionContractImplementor session) {
  /** Stands for a value that only the database knows. */
  static final Object UNSURE = FilterParameter.UNSURE;

  /**
   * Where the state comes from. The cache keeps ids for references, and arrays for embedded values.
   */
  public enum Origin {
    CACHE,
    INSERT,
    UPDATE
  }

  Object plainId() {
    return entity.getIdentifierMapping() instanceof BasicValuedModelPart column
            && PlainColumns.isPlain(column)
            && isStoredAsIs(id, column)
        ? id
        : UNSURE;
  }

  /** The value of an attribute at a dotted path; for a reference, its id. */
  @Nullable Object value(String path, PlainColumns columns) {
    if (path.equals(entity.getIdentifierPropertyName())) {
      return plainId();
    }
    PlainColumns.Plain plain = columns.find(entity, path);
    if (plain == null || (origin != Origin.INSERT && !plain.updatable())) {
      return UNSURE;
    }
    AttributeMapping attribute = plain.steps().get(0);
    Object value = state.get(attribute.getStateArrayPosition());
    if (value == LazyPropertyInitializer.UNFETCHED_PROPERTY) {
      return UNSURE;
    }
    for (int i = 1; i < plain.steps().size() && value != null; i++) {
      AttributeMapping part = plain.steps().get(i);
      value =
          origin == Origin.CACHE
              ? ((Object[]) value)[part.getStateArrayPosition()]
              : part.getValue(value);
    }
    if (value != null && origin != Origin.CACHE && Mappings.isToOne(attribute)) {
      value = Objects.requireNonNullElse(session.getContextEntityIdentifier(value), UNSURE);
    }
    return isStoredAsIs(value, plain.column()) ? value : UNSURE;
  }

  /** Rounding is left to {@link JavaJudge}. A dynamic insert leaves a null to its default. */
  private boolean isStoredAsIs(@Nullable Object value, BasicValuedModelPart column) {
    if (value == null) {
      return !entity.isDynamicInsert();
    } else if (value instanceof Number) {
      // A number in a text column is ordered as text, and one in a floating column is rounded.
      JdbcType type = column.getJdbcMapping().getJdbcType();
      return type.isDecimal() || (type.isInteger() && !(value instanceof BigDecimal));
    } else if (value instanceof LocalDateTime) {
      return column.getJdbcMapping().getJdbcType().getDdlTypeCode() == SqlTypes.TIMESTAMP;
    } else if (value instanceof Instant) {
      return column.getJdbcMapping().getJdbcType().getDdlTypeCode() != SqlTypes.DATE;
    } else if (value instanceof String text) {
      // Some databases store an empty string as null, or cut spaces off.
      return !text.isEmpty() && !text.endsWith(" ");
    }
    return column.getJdbcMapping().getMappedJavaType().getJavaTypeClass().isInstance(value);
  }
}
