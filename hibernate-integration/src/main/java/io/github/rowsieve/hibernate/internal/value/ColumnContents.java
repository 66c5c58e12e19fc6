package io.github.rowsieve.hibernate.internal.value;

import io.github.rowsieve.internal.model.Contents;
import io.github.rowsieve.internal.model.ValueType;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.type.BasicPluralType;
import org.hibernate.type.SqlTypes;
import org.jspecify.annotations.Nullable;

/** Tells array and JSON columns by their mappings. */
public final class ColumnContents implements Contents {
  private static final Set<Class<?>> ELEMENTS =
      Set.of(Long.class, Integer.class, Short.class, String.class, UUID.class);

  private final int arrayCode;

  public ColumnContents(DatabaseProduct product) {
    arrayCode = product == DatabaseProduct.MARIADB ? SqlTypes.JSON_ARRAY : SqlTypes.ARRAY;
  }

  @Override
  public @Nullable ValueType elementOf(ValueType array) {
    if (!(array.storage() instanceof BasicPluralType<?, ?> plural)
        || !List.of(SqlTypes.ARRAY, arrayCode)
            .contains(((JdbcMapping) plural).getJdbcType().getDefaultSqlTypeCode())) {
      return null;
    }
    JdbcMapping element = plural.getElementType();
    Class<?> type = element.getMappedJavaType().getJavaTypeClass();
    return type.isEnum() || (ELEMENTS.contains(type) && element.getValueConverter() == null)
        ? ValueType.of(type, element)
        : null;
  }

  @Override
  public boolean isJson(ValueType type) {
    return type.storage() instanceof JdbcMapping mapping && mapping.getJdbcType().isJson();
  }
}
