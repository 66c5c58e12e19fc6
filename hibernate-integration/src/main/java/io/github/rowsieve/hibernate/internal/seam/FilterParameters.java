package io.github.rowsieve.hibernate.internal.seam;

import java.util.List;
import org.hibernate.Filter;
import org.hibernate.engine.spi.FilterDefinition;
import org.hibernate.internal.FilterImpl;
import org.hibernate.sql.ast.tree.expression.JdbcParameter;
import org.hibernate.sql.ast.tree.predicate.FilterPredicate;
import org.hibernate.sql.exec.spi.JdbcOperation;
import org.hibernate.sql.exec.spi.JdbcParameterBinder;

/**
 * Lets a filter's parameters be bound at execution. Hibernate writes their values into the
 * statement's binders, so a parameter stands in for the value, and takes the binder's place once
 * the statement is rendered.
 */
public final class FilterParameters {
  private static final PrivateField VALUE =
      PrivateField.of(FilterPredicate.FilterFragmentParameter.class, "value");
  private static final Class<?> BINDER =
      HibernateVersion.requireClass("org.hibernate.sql.ast.spi.FilterJdbcParameter");
  private static final PrivateField BOUND_VALUE = PrivateField.of(BINDER, "jdbcParameterValue");

  private FilterParameters() {}

  /** A filter whose parameters are not set. */
  public static Filter unsetFilter(FilterDefinition definition) {
    return new FilterImpl(definition);
  }

  public static void bindLate(
      FilterPredicate.FilterFragmentParameter inFilter, JdbcParameter parameter) {
    VALUE.set(inFilter, parameter);
  }

  static <J extends JdbcOperation> J withLateBinders(J rendered) {
    List<JdbcParameterBinder> binders = rendered.getParameterBinders();
    for (int i = 0; i < binders.size(); i++) {
      if (BINDER.isInstance(binders.get(i))
          && BOUND_VALUE.get(binders.get(i)) instanceof JdbcParameter parameter) {
        binders.set(i, parameter.getParameterBinder());
      }
    }
    return rendered;
  }
}
