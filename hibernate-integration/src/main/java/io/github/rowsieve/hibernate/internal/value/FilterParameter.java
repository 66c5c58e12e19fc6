package io.github.rowsieve.hibernate.internal.value;

import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.seam.SqlParameter;
import io.github.rowsieve.internal.model.Conversions;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Problem;
import io.github.rowsieve.internal.tree.Argument;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;
import org.hibernate.sql.ast.SqlAstNodeRenderingMode;
import org.hibernate.sql.ast.SqlAstWalker;
import org.hibernate.sql.ast.spi.AbstractSqlAstTranslator;
import org.hibernate.sql.exec.spi.JdbcParameterBinding;
import org.hibernate.type.BasicPluralType;
import org.hibernate.type.descriptor.jdbc.JdbcType;
import org.jspecify.annotations.Nullable;

/** One parameter of a filter: where its value comes from, and how it is bound. */
public final class FilterParameter extends SqlParameter {
  /** Stands for a value that only the database can compare. */
  public static final Object UNSURE = new Object();

  private static final int MAX_MARKERS = 1024;

  /** Past this size a list is padded by steps, to stay within the databases' limits. */
  private static final int PADDING_STEP = 8192;

  private final SessionFactoryImplementor factory;
  private final Value.Bound bound;
  private final List<EntityPersister> referenced;
  private final Place place;

  /**
   * Where the marker stands.
   *
   * @param compared whether it is compared with something that gives it a type, so it needs no cast
   * @param like for a list, see {@link ArrayType}
   */
  public record Place(boolean compared, @Nullable String like) {
    public static final Place COMPARED = new Place(true, null);
    public static final Place ALONE = new Place(false, null);
  }

  private FilterParameter(
      SessionFactoryImplementor factory,
      Value.Bound bound,
      JdbcMapping mapping,
      List<EntityPersister> referenced,
      Place place) {
    super(mapping);
    this.factory = factory;
    this.bound = bound;
    this.referenced = referenced;
    this.place = place;
  }

  public static FilterParameter of(
      Value.Bound bound, Place place, Model model, SessionFactoryImplementor factory) {
    ValueType type = bound.type();
    if (type.is(ValueType.Kind.REFERENCE)) {
      EntityPersister referenced = model.persister(model.entity(type.javaType()));
      if (!(referenced.getIdentifierMapping() instanceof BasicValuedModelPart id)) {
        throw new Mistake(
            new Problem(
                "a parameter cannot stand for " + type.describe() + ", whose id is composite",
                "Compare the parts of the id."));
      }
      return new FilterParameter(factory, bound, id.getJdbcMapping(), List.of(referenced), place);
    }
    JdbcMapping mapping = StoredValues.mapping(type, factory);
    if (bound.argument() instanceof Argument.Constant literal && literal.value() != null) {
      // So that start-up finds a literal that the converter cannot store.
      StoredValues.convert(literal.value(), literal, mapping);
    }
    List<Class<?>> targets = type.is(ValueType.Kind.COMPOSITE) ? type.targets() : List.of();
    return new FilterParameter(
        factory,
        bound,
        mapping,
        targets.stream().map(target -> model.persister(model.entity(target))).toList(),
        place);
  }

  /** Hibernate's own casts would round, cut, and on MariaDB impose the connection's collation. */
  @Override
  public void accept(SqlAstWalker walker) {
    if (!(walker instanceof AbstractSqlAstTranslator<?> sql)) {
      super.accept(walker);
      return;
    }
    DatabaseProduct product = DatabaseProduct.of(factory);
    JdbcType type = getJdbcMapping().getJdbcType();
    String cast =
        place.compared() ? null : product.widest(type, ColumnStorage.zoneOf(type, factory) == null);
    if (cast == null
        && product != DatabaseProduct.MARIADB
        && (product == DatabaseProduct.OTHER || !place.compared())) {
      super.accept(walker);
      return;
    }
    sql.appendSql(cast == null ? "" : "cast(");
    sql.render(plain -> plain.visitParameter(this), SqlAstNodeRenderingMode.DEFAULT);
    sql.appendSql(cast == null ? "" : " as " + cast + ")");
  }

  /**
   * The values to bind. A list is padded to a power of two, so that few distinct statements serve
   * all sizes.
   */
  public List<JdbcParameterBinding> bind(Parameters parameters) {
    if (!(bound.argument() instanceof Argument.Elements elements)) {
      return List.of(binding(bound.argument().read(parameters)));
    }
    List<JdbcParameterBinding> bindings = new ArrayList<>();
    elements.read(parameters).forEach(value -> bindings.add(binding(value)));
    if (bindings.size() > MAX_MARKERS) {
      Set<@Nullable Object> distinct = new LinkedHashSet<>();
      bindings.removeIf(binding -> !distinct.add(binding.getBindValue()));
      LongList list = distinct.size() > MAX_MARKERS ? LongList.of(getJdbcMapping(), factory) : null;
      if (list != null) {
        return list.bind(new ArrayList<>(distinct));
      }
    }
    JdbcParameterBinding padding =
        bindings.isEmpty() ? binding(null) : bindings.get(bindings.size() - 1);
    while (bindings.isEmpty()
        || (Integer.bitCount(bindings.size()) != 1 && bindings.size() % PADDING_STEP != 0)) {
      bindings.add(padding);
    }
    return bindings;
  }

  public Value.Bound bound() {
    return bound;
  }

  /** The values as Java compares them. */
  public List<?> values(Parameters parameters) {
    List<?> given =
        bound.argument() instanceof Argument.Elements elements
            ? elements.read(parameters)
            : Collections.singletonList(bound.argument().read(parameters));
    return given.stream()
        .map(
            value ->
                getJdbcMapping().getValueConverter() == null
                    ? binding(value).getBindValue()
                    : UNSURE)
        .toList();
  }

  /** The SQL type of the bindings, if they are arrays. */
  public @Nullable ArrayType arrayType(List<JdbcParameterBinding> bindings) {
    JdbcMapping bindType = bindings.get(0).getBindType();
    LongList list =
        bindType != getJdbcMapping() && bindType instanceof BasicPluralType<?, ?>
            ? LongList.of(getJdbcMapping(), factory)
            : null;
    return list == null ? null : new ArrayType(list.sqlType(), place.like());
  }

  private JdbcParameterBinding binding(@Nullable Object value) {
    Object plain = value == null ? null : idIfEntity(value);
    Class<?> wanted =
        StoredValues.isComputed(bound.type())
            ? bound.type().javaType()
            : getJdbcMapping().getMappedJavaType().getJavaTypeClass();
    Object fitting = plain == null ? null : Conversions.convert(plain, wanted);
    if (plain != null && fitting == null) {
      throw Argument.misfit(
          bound.argument(),
          referenced.isEmpty()
              ? "a value that fits " + wanted.getSimpleName()
              : bound.type().describe() + " or its id, a " + wanted.getSimpleName(),
          value);
    }
    return StoredValues.binding(fitting, bound, getJdbcMapping(), factory);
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
              bound.argument().describe()
                  + " is an unsaved "
                  + entity.getMappedClass().getSimpleName(),
              "Persist it first."));
    }
    return id;
  }
}
