package io.github.rowsieve.hibernate.internal.filter;

import java.util.List;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.loader.ast.internal.MultiKeyLoadHelper;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.type.descriptor.java.JavaType;

/** Binds many values as one. */
final class SqlArrays {
  private SqlArrays() {}

  /** The type of an array of a column's relational values. */
  static JdbcMapping of(JdbcMapping column, SessionFactoryImplementor factory) {
    JavaType<?> stored = column.getJdbcJavaType();
    JdbcMapping element =
        factory.getTypeConfiguration().getBasicTypeRegistry().resolve(stored, column.getJdbcType());
    return MultiKeyLoadHelper.resolveArrayJdbcMapping(element, stored.getJavaTypeClass(), factory);
  }

  static Object[] holding(List<?> values, JdbcMapping column) {
    return values.toArray(
        (Object[])
            java.lang.reflect.Array.newInstance(column.getJdbcJavaType().getJavaTypeClass(), 0));
  }
}
