package io.github.rowsieve.hibernate.internal.seam;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.proxy.Forwarding;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import org.hibernate.query.spi.DomainQueryExecutionContext;
import org.hibernate.query.spi.QueryParameterBindings;
import org.hibernate.query.spi.QueryParameterImplementor;
import org.hibernate.query.sqm.internal.DomainParameterXref;
import org.hibernate.query.sqm.tree.expression.JpaCriteriaParameter;
import org.hibernate.query.sqm.tree.expression.SqmJpaCriteriaParameterWrapper;
import org.hibernate.query.sqm.tree.expression.SqmParameter;

/**
 * Binds a statement that was derived from another with the original's values. Hibernate knows a
 * Criteria parameter by its position, which differs between the two, so this goes by its identity.
 */
final class OriginalBindings {
  private OriginalBindings() {}

  /** The derived statement must share its parameters with the original. */
  static DomainQueryExecutionContext of(
      DomainQueryExecutionContext context,
      DomainParameterXref original,
      DomainParameterXref derived) {
    Map<QueryParameterImplementor<?>, QueryParameterImplementor<?>> originals = new HashMap<>();
    IdentityHashMap<JpaCriteriaParameter<?>, QueryParameterImplementor<?>> byIdentity =
        new IdentityHashMap<>();
    forEachCriteriaParameter(original, byIdentity::put);
    forEachCriteriaParameter(
        derived,
        (criteria, parameter) ->
            originals.put(
                parameter,
                requireNonNull(byIdentity.get(criteria), "a parameter of the statement")));
    if (originals.isEmpty()) {
      return context;
    }
    QueryParameterBindings values = context.getQueryParameterBindings();
    QueryParameterBindings mapped =
        Forwarding.wrap(
            QueryParameterBindings.class,
            values,
            Map.of(
                "getBinding",
                (arguments, plain) ->
                    originals.containsKey(arguments[0])
                        ? values.getBinding(requireNonNull(originals.get(arguments[0])))
                        : plain.get()));
    return Forwarding.wrap(
        DomainQueryExecutionContext.class,
        context,
        Map.of("getQueryParameterBindings", (arguments, plain) -> mapped));
  }

  private static void forEachCriteriaParameter(
      DomainParameterXref parameters,
      BiConsumer<JpaCriteriaParameter<?>, QueryParameterImplementor<?>> action) {
    parameters
        .getQueryParameters()
        .forEach(
            (parameter, occurrences) -> {
              for (SqmParameter<?> occurrence : occurrences) {
                if (occurrence instanceof SqmJpaCriteriaParameterWrapper<?> wrapper) {
                  action.accept(wrapper.getJpaCriteriaParameter(), parameter);
                }
              }
            });
  }
}
