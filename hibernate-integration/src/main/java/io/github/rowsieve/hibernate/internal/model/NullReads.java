package io.github.rowsieve.hibernate.internal.model;

import java.lang.reflect.Array;
import java.lang.reflect.Proxy;
import java.sql.ResultSet;
import java.sql.SQLException;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.type.CustomType;

/** Finds out what an attribute holds when its column reads as null. */
final class NullReads {
  private NullReads() {}

  /** Whether a converter or a custom type makes a value of it, such as an empty list. */
  static boolean giveValue(AttributeMapping attribute, SessionFactoryImplementor factory) {
    if (!(attribute instanceof BasicValuedModelPart basic)) {
      return false;
    }
    JdbcMapping type = basic.getJdbcMapping();
    try {
      Object read =
          type instanceof CustomType<?> custom
              ? custom.getUserType().nullSafeGet(rowOfNulls(), 1, factory.getWrapperOptions())
              : null;
      return (read != null ? read : type.convertToDomainValue(null)) != null;
    } catch (SQLException | RuntimeException unknown) {
      // A load of the masked value will then fail in the same way, which hides and loses nothing.
      return false;
    }
  }

  private static ResultSet rowOfNulls() {
    return (ResultSet)
        Proxy.newProxyInstance(
            NullReads.class.getClassLoader(),
            new Class<?>[] {ResultSet.class},
            (row, method, arguments) ->
                method.getName().equals("wasNull")
                    ? (Object) true
                    : Array.get(Array.newInstance(method.getReturnType(), 1), 0));
  }
}
