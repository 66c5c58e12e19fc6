package io.github.rowsieve.hibernate.internal.value;

import io.github.rowsieve.hibernate.internal.seam.SqlParameter;
import java.util.List;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.type.descriptor.java.JavaType;

/** Binds many values as one. */
public final class SqlArrays {
  private SqlArrays() {}

  /** The type of an array of a column's relational values. */
  public static JdbcMapping of(JdbcMapping column, SessionFactoryImplementor factory) {
    JavaType<?> stored = column.getJdbcJavaType();
    JdbcMapping element =
        factory.getTypeConfiguration().getBasicTypeRegistry().resolve(stored, column.getJdbcType());
    return SqlParameter.arrayType(element, factory);
  }

  public static Object[] holding(List<?> values, JdbcMapping column) {
    return values.toArray(
        (Object[])
            java.lang.reflect.Array.newInstance(column.getJdbcJavaType().getJavaTypeClass(), 0));
  }
}
