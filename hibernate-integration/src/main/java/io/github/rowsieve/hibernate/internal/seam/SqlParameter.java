package io.github.rowsieve.hibernate.internal.seam;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.loader.ast.internal.MultiKeyLoadHelper;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.query.sqm.sql.internal.DomainResultProducer;
import org.hibernate.sql.ast.spi.SqlAstCreationState;
import org.hibernate.sql.ast.spi.SqlSelection;
import org.hibernate.sql.ast.tree.expression.JdbcParameter;
import org.hibernate.sql.exec.internal.AbstractJdbcParameter;
import org.hibernate.sql.exec.internal.JdbcParameterBindingImpl;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcParameterBinding;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.hibernate.sql.results.graph.DomainResult;
import org.hibernate.sql.results.graph.DomainResultCreationState;
import org.hibernate.sql.results.graph.basic.BasicResult;
import org.hibernate.type.descriptor.java.JavaType;
import org.hibernate.type.descriptor.jdbc.JdbcType;
import org.hibernate.type.internal.BasicTypeImpl;
import org.jspecify.annotations.Nullable;

/** A {@code ?} in a SQL tree, which may stand in a select list too. */
public class SqlParameter extends AbstractJdbcParameter implements DomainResultProducer<Object> {
  public SqlParameter(JdbcMapping mapping) {
    super(mapping);
  }

  /** One that binds a relational value of its own. */
  public static JdbcParameter holding(JdbcMapping mapping, Object value) {
    return new SqlParameter(mapping) {
      @Override
      public void bindParameterValue(
          PreparedStatement statement,
          int position,
          JdbcParameterBindings bindings,
          ExecutionContext context)
          throws SQLException {
        bindParameterValue(mapping, statement, value, position, context);
      }
    };
  }

  public static JdbcParameterBinding binding(JdbcMapping mapping, @Nullable Object value) {
    return new JdbcParameterBindingImpl(mapping, value);
  }

  /** A type to bind by that the unit's registry does not learn of. */
  public static <T> JdbcMapping type(JavaType<T> javaType, JdbcType jdbcType) {
    return new BasicTypeImpl<>(javaType, jdbcType);
  }

  public static JdbcMapping arrayType(JdbcMapping element, SessionFactoryImplementor factory) {
    return MultiKeyLoadHelper.resolveArrayJdbcMapping(
        element, element.getJdbcJavaType().getJavaTypeClass(), factory);
  }

  @Override
  public final void applySqlSelections(DomainResultCreationState state) {
    select(state.getSqlAstCreationState());
  }

  @Override
  public final DomainResult<Object> createDomainResult(
      String alias, DomainResultCreationState state) {
    return new BasicResult<>(
        select(state.getSqlAstCreationState()).getValuesArrayPosition(), alias, getJdbcMapping());
  }

  private SqlSelection select(SqlAstCreationState state) {
    return state
        .getSqlExpressionResolver()
        .resolveSqlSelection(
            this,
            getJdbcMapping().getJdbcJavaType(),
            null,
            state.getCreationContext().getTypeConfiguration());
  }
}
