package io.github.rowsieve.hibernate.internal.value;

import static java.util.stream.Collectors.joining;

import io.github.rowsieve.hibernate.internal.seam.SqlParameter;
import io.github.rowsieve.internal.model.Conversions;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.tree.Argument;
import java.sql.CallableStatement;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Types;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.type.descriptor.ValueBinder;
import org.hibernate.type.descriptor.WrapperOptions;
import org.hibernate.type.descriptor.java.JavaType;
import org.hibernate.type.descriptor.java.StringJavaType;
import org.hibernate.type.descriptor.jdbc.BasicBinder;
import org.hibernate.type.descriptor.jdbc.VarcharJdbcType;

/**
 * Writes the values that a rule looks for in an array as one text, so that any number of them takes
 * one marker.
 */
public record ArrayLiterals(JdbcMapping element, DatabaseProduct product) implements Argument.Step {
  /**
   * PostgreSQL's driver sends it with no type. It then takes the column's, be that text[] or
   * varchar[], as an index needs.
   */
  private static final JdbcMapping UNTYPED =
      SqlParameter.type(
          StringJavaType.INSTANCE,
          new VarcharJdbcType() {
            @Override
            public <X> ValueBinder<X> getBinder(JavaType<X> type) {
              return new BasicBinder<>(type, this) {
                @Override
                protected void doBind(
                    PreparedStatement statement, X value, int index, WrapperOptions options)
                    throws SQLException {
                  statement.setObject(index, value, Types.OTHER);
                }

                @Override
                protected void doBind(
                    CallableStatement statement, X value, String name, WrapperOptions options)
                    throws SQLException {
                  statement.setObject(name, value, Types.OTHER);
                }
              };
            }
          });

  /** The type that the text is bound with. */
  public ValueType type() {
    return product == DatabaseProduct.POSTGRESQL
        ? ValueType.of(String.class, UNTYPED)
        : ValueType.STRING;
  }

  @Override
  public Object apply(Object value, Argument source, Parameters parameters) {
    List<?> values = value instanceof List<?> several ? several : List.of(value);
    Stream<Object> stored =
        values.stream().filter(Objects::nonNull).map(each -> stored(each, source)).distinct();
    return product == DatabaseProduct.POSTGRESQL
        ? stored
            .map(each -> '"' + each.toString().replace("\\", "\\\\").replace("\"", "\\\"") + '"')
            .collect(joining(",", "{", "}"))
        : stored
            .map(
                each -> each instanceof Number ? each.toString() : JsonText.quoted(each.toString()))
            .collect(joining(",", "[", "]"));
  }

  @SuppressWarnings("EnumOrdinal") // That is what Hibernate stores.
  private Object stored(Object value, Argument source) {
    Class<?> type = element.getMappedJavaType().getJavaTypeClass();
    Object fitting = Conversions.convert(value, type);
    if (fitting == null) {
      throw Argument.misfit(source, "a value that fits " + type.getSimpleName(), value);
    }
    Object stored = element.convertToRelationalValue(fitting);
    if (stored instanceof Enum<?> constant) {
      return element.getJdbcType().isNumber() ? constant.ordinal() : constant.name();
    }
    return stored;
  }

  /** Whether a value, or one of several, is null. */
  public record HasNull() implements Argument.Step {
    @Override
    public Object apply(Object value, Argument source, Parameters parameters) {
      return value instanceof List<?> several && several.stream().anyMatch(Objects::isNull);
    }
  }
}
