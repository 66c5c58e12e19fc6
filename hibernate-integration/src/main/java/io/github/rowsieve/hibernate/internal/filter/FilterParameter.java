package io.github.rowsieve.hibernate.internal.filter;

import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.internal.model.Conversions;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Problem;
import io.github.rowsieve.internal.tree.Argument;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;
import org.hibernate.sql.exec.internal.AbstractJdbcParameter;
import org.hibernate.sql.exec.internal.JdbcParameterBindingImpl;
import org.hibernate.sql.exec.spi.JdbcParameterBinding;
import org.hibernate.type.spi.TypeConfiguration;
import org.jspecify.annotations.Nullable;

/** One parameter of a filter: where its value comes from, and how it is bound. */
final class FilterParameter extends AbstractJdbcParameter {
  private final Value.Bound bound;
  private final @Nullable EntityPersister referenced;

  private FilterParameter(
      Value.Bound bound, JdbcMapping mapping, @Nullable EntityPersister referenced) {
    super(mapping);
    this.bound = bound;
    this.referenced = referenced;
  }

  static FilterParameter of(Value.Bound bound, Model model, TypeConfiguration types) {
    ValueType type = bound.type();
    if (type.is(ValueType.Kind.REFERENCE)) {
      EntityPersister referenced = model.persister(model.entity(type.javaType()));
      if (!(referenced.getIdentifierMapping() instanceof BasicValuedModelPart id)) {
        throw new Mistake(
            new Problem(
                "a parameter cannot stand for " + type.describe() + ", whose id is composite",
                "Compare the parts of the id."));
      }
      return new FilterParameter(bound, id.getJdbcMapping(), referenced);
    }
    JdbcMapping mapping =
        type.storage() instanceof JdbcMapping own
            ? own
            : types.getBasicTypeForJavaType(type.javaType());
    if (mapping == null) {
      throw new Mistake(new Problem(type.describe() + " must be compared with a field", ""));
    }
    return new FilterParameter(bound, mapping, null);
  }

  /**
   * The values to bind. A list is padded to a power of two with its last value, so that few
   * distinct statements serve all sizes.
   */
  List<JdbcParameterBinding> bind(Parameters parameters) {
    if (!(bound.argument() instanceof Argument.Elements elements)) {
      return List.of(binding(bound.argument().read(parameters)));
    }
    List<JdbcParameterBinding> bindings = new ArrayList<>();
    elements.read(parameters).forEach(value -> bindings.add(binding(value)));
    JdbcParameterBinding padding =
        bindings.isEmpty() ? binding(null) : bindings.get(bindings.size() - 1);
    while (Integer.bitCount(bindings.size()) != 1) {
      bindings.add(padding);
    }
    return bindings;
  }

  private JdbcParameterBinding binding(@Nullable Object value) {
    Object plain = value == null ? null : idIfEntity(value);
    Class<?> wanted = getJdbcMapping().getMappedJavaType().getJavaTypeClass();
    Object converted = plain == null ? null : Conversions.convert(plain, wanted);
    if (plain != null && converted == null) {
      String expected =
          referenced == null
              ? "a value that fits " + wanted.getSimpleName()
              : bound.type().describe() + " or its id, a " + wanted.getSimpleName();
      String name =
          bound.argument() instanceof Argument.Elements elements
              ? "each value of &" + elements.name()
              : bound.argument() instanceof Argument.Parameter parameter
                  ? "the parameter &" + parameter.name()
                  : "a literal";
      throw new Mistake(
          new Problem(
              name + " must be " + expected + ", but is " + Conversions.describe(value),
              value instanceof Collection ? "Test a collection with IN (&Name)." : ""));
    }
    return new JdbcParameterBindingImpl(
        getJdbcMapping(), getJdbcMapping().convertToRelationalValue(converted));
  }

  private @Nullable Object idIfEntity(Object value) {
    if (referenced == null
        || !referenced
            .getRootEntityDescriptor()
            .getEntityPersister()
            .getMappedClass()
            .isInstance(value)) {
      return value;
    }
    LazyInitializer proxy = HibernateProxy.extractLazyInitializer(value);
    return proxy != null
        ? proxy.getInternalIdentifier()
        : referenced.getIdentifierMapping().getIdentifier(value);
  }
}
