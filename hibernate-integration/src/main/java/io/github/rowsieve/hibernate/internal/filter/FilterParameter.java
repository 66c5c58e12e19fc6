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
import java.util.Collections;
import java.util.List;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;
import org.hibernate.query.sqm.sql.internal.DomainResultProducer;
import org.hibernate.sql.ast.spi.SqlSelection;
import org.hibernate.sql.exec.internal.AbstractJdbcParameter;
import org.hibernate.sql.exec.internal.JdbcParameterBindingImpl;
import org.hibernate.sql.exec.spi.JdbcParameterBinding;
import org.hibernate.sql.results.graph.DomainResult;
import org.hibernate.sql.results.graph.DomainResultCreationState;
import org.hibernate.sql.results.graph.basic.BasicResult;
import org.hibernate.type.BasicPluralType;
import org.jspecify.annotations.Nullable;

/** One parameter of a filter: where its value comes from, and how it is bound. */
final class FilterParameter extends AbstractJdbcParameter implements DomainResultProducer<Object> {
  private static final int MAX_MARKERS = 1024;
  private static final int MAX_ARRAY = 65_536;

  private final SessionFactoryImplementor factory;
  private final Value.Bound bound;
  private final List<EntityPersister> referenced;

  private FilterParameter(
      SessionFactoryImplementor factory,
      Value.Bound bound,
      JdbcMapping mapping,
      List<EntityPersister> referenced) {
    super(mapping);
    this.factory = factory;
    this.bound = bound;
    this.referenced = referenced;
  }

  static FilterParameter of(Value.Bound bound, Model model, SessionFactoryImplementor factory) {
    ValueType type = bound.type();
    if (type.is(ValueType.Kind.REFERENCE)) {
      EntityPersister referenced = model.persister(model.entity(type.javaType()));
      if (!(referenced.getIdentifierMapping() instanceof BasicValuedModelPart id)) {
        throw new Mistake(
            new Problem(
                "a parameter cannot stand for " + type.describe() + ", whose id is composite",
                "Compare the parts of the id."));
      }
      return new FilterParameter(factory, bound, id.getJdbcMapping(), List.of(referenced));
    }
    JdbcMapping mapping =
        type.storage() instanceof JdbcMapping own
            ? own
            : factory.getTypeConfiguration().getBasicTypeForJavaType(type.javaType());
    if (mapping == null) {
      throw new Mistake(new Problem(type.describe() + " must be compared with a field", ""));
    }
    List<Class<?>> targets = type.is(ValueType.Kind.COMPOSITE) ? type.targets() : List.of();
    return new FilterParameter(
        factory,
        bound,
        mapping,
        targets.stream().map(target -> model.persister(model.entity(target))).toList());
  }

  @Override
  public void applySqlSelections(DomainResultCreationState state) {
    select(state);
  }

  @Override
  public DomainResult<Object> createDomainResult(String alias, DomainResultCreationState state) {
    return new BasicResult<>(select(state).getValuesArrayPosition(), alias, getJdbcMapping());
  }

  private SqlSelection select(DomainResultCreationState state) {
    return state
        .getSqlAstCreationState()
        .getSqlExpressionResolver()
        .resolveSqlSelection(
            this, getJdbcMapping().getJdbcJavaType(), null, factory.getTypeConfiguration());
  }

  /**
   * The values to bind. A list is padded to a power of two, so that few distinct statements serve
   * all sizes.
   */
  List<JdbcParameterBinding> bind(Parameters parameters) {
    if (!(bound.argument() instanceof Argument.Elements elements)) {
      return List.of(binding(bound.argument().read(parameters)));
    }
    List<JdbcParameterBinding> bindings = new ArrayList<>();
    elements.read(parameters).forEach(value -> bindings.add(binding(value)));
    if (bindings.size() > MAX_MARKERS
        && factory.getJdbcServices().getDialect().supportsStandardArrays()) {
      return asArrays(bindings);
    }
    JdbcParameterBinding padding =
        bindings.isEmpty() ? binding(null) : bindings.get(bindings.size() - 1);
    while (Integer.bitCount(bindings.size()) != 1) {
      bindings.add(padding);
    }
    return bindings;
  }

  Value.Bound bound() {
    return bound;
  }

  /** The values as Java compares them. */
  List<?> values(Parameters parameters) {
    List<?> given =
        bound.argument() instanceof Argument.Elements elements
            ? elements.read(parameters)
            : Collections.singletonList(bound.argument().read(parameters));
    return given.stream()
        .map(
            value ->
                getJdbcMapping().getValueConverter() == null
                    ? binding(value).getBindValue()
                    : RowState.UNSURE)
        .toList();
  }

  /** A statement may have only so many parameters, and an array only so many elements. */
  private List<JdbcParameterBinding> asArrays(List<JdbcParameterBinding> values) {
    JdbcMapping arrayType = SqlArrays.of(getJdbcMapping(), factory);
    List<JdbcParameterBinding> arrays = new ArrayList<>();
    for (int start = 0; start < values.size(); start += MAX_ARRAY) {
      List<Object> part =
          values.subList(start, Math.min(values.size(), start + MAX_ARRAY)).stream()
              .map(JdbcParameterBinding::getBindValue)
              .toList();
      arrays.add(
          new JdbcParameterBindingImpl(arrayType, SqlArrays.holding(part, getJdbcMapping())));
    }
    return arrays;
  }

  /** The SQL type of the bindings, if they are arrays. */
  @Nullable String arrayType(List<JdbcParameterBinding> bindings) {
    JdbcMapping bindType = bindings.get(0).getBindType();
    return bindType != getJdbcMapping() && bindType instanceof BasicPluralType<?, ?> type
        ? SqlArrays.sqlName(type, factory)
        : null;
  }

  private JdbcParameterBinding binding(@Nullable Object value) {
    Object plain = value == null ? null : idIfEntity(value);
    Class<?> wanted = getJdbcMapping().getMappedJavaType().getJavaTypeClass();
    Object converted = plain == null ? null : Conversions.convert(plain, wanted);
    if (plain != null && converted == null) {
      String expected =
          referenced.isEmpty()
              ? "a value that fits " + wanted.getSimpleName()
              : bound.type().describe() + " or its id, a " + wanted.getSimpleName();
      throw new Mistake(
          new Problem(
              describe() + " must be " + expected + ", but is " + Conversions.describe(value),
              value instanceof Collection ? "Test a collection with IN (&Name)." : ""));
    }
    return new JdbcParameterBindingImpl(
        getJdbcMapping(), getJdbcMapping().convertToRelationalValue(converted));
  }

  private @Nullable Object idIfEntity(Object value) {
    for (EntityPersister entity : referenced) {
      if (entity
          .getRootEntityDescriptor()
          .getEntityPersister()
          .getMappedClass()
          .isInstance(value)) {
        return id(entity, value);
      }
    }
    // What a composite cannot name equals none of its values. Its tag is checked beside it.
    return bound.type().is(ValueType.Kind.COMPOSITE) && isEntity(value) ? null : value;
  }

  private boolean isEntity(Object value) {
    return value instanceof HibernateProxy
        || factory.getMappingMetamodel().isEntityClass(value.getClass());
  }

  private Object id(EntityPersister entity, Object value) {
    LazyInitializer proxy = HibernateProxy.extractLazyInitializer(value);
    Object id =
        proxy != null
            ? proxy.getInternalIdentifier()
            : entity.getIdentifierMapping().getIdentifier(value);
    if (id == null) {
      throw new Mistake(
          new Problem(
              describe() + " is an unsaved " + entity.getMappedClass().getSimpleName(),
              "Persist it first."));
    }
    return id;
  }

  private String describe() {
    if (bound.argument() instanceof Argument.Elements elements) {
      return "a value of &" + elements.name();
    }
    return bound.argument() instanceof Argument.Parameter parameter
        ? "the parameter &" + parameter.name()
        : "a literal";
  }
}
