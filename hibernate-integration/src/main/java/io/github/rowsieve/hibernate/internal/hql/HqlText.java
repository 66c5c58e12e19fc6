package io.github.rowsieve.hibernate.internal.hql;

import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.seam.Seam;
import io.github.rowsieve.hibernate.internal.value.DatabaseProduct;
import io.github.rowsieve.hibernate.internal.value.FilterParameter;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Problem;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.hibernate.dialect.MariaDBDialect;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.metamodel.mapping.ValuedModelPart;
import org.hibernate.sql.Template;
import org.hibernate.type.descriptor.java.JavaType;
import org.jspecify.annotations.Nullable;

/** What the parts of one HQL statement share: names, aliases and parameters. */
public final class HqlText {
  /** A checked tree shares its nodes and the text does not, so nesting can multiply it. */
  private static final int MAX_NODES = 200_000;

  private final Model model;
  private final SessionFactoryImplementor factory;
  private final List<FilterParameter> parameters = new ArrayList<>();
  private int aliases;
  private int nodes;
  private boolean probes;

  public HqlText(Model model, SessionFactoryImplementor factory) {
    this.factory = factory;
    this.model = model;
  }

  /** Has each IN whose column an index probably serves written as an EXISTS. */
  public void preferProbes() {
    probes = true;
  }

  boolean prefersProbes() {
    return probes;
  }

  /** The parameters {@code :pN} and {@code :tN} are item N. */
  public List<FilterParameter> parameters() {
    return parameters;
  }

  String marker(Value.Bound bound, FilterParameter.Place place) {
    parameters.add(FilterParameter.of(bound, place, model, factory));
    return ":p" + (parameters.size() - 1);
  }

  /** For where nothing tells HQL the type. {@link HqlCompiler} keeps this cast out of the SQL. */
  String typedMarker(Value.Bound bound) {
    return typedMarker(bound, FilterParameter.Place.ALONE);
  }

  String typedMarker(Value.Bound bound, FilterParameter.Place place) {
    FilterParameter parameter = FilterParameter.of(bound, place, model, factory);
    parameters.add(parameter);
    JdbcMapping mapping = parameter.getJdbcMapping();
    // HQL cannot cast to a class that only a converter knows.
    JavaType<?> known =
        bound.type().is(ValueType.Kind.OTHER)
            ? mapping.getJdbcJavaType()
            : mapping.getMappedJavaType();
    String type =
        known.getJavaTypeClass() == byte[].class ? "binary" : known.getJavaTypeClass().getName();
    return "cast(:" + HqlCompiler.TYPED + (parameters.size() - 1) + " as " + type + ")";
  }

  /**
   * The place of a list in which a value is sought. H2 looks a text up in an array by the array's
   * own order, which is wrong for a column that ignores case.
   */
  FilterParameter.Place listPlace(Value sought) {
    if (sought instanceof Value.Lookup lookup) {
      return listPlace(lookup.result());
    }
    ModelPart part = product() == DatabaseProduct.H2 ? model.partOf(sought) : null;
    if (part != null && part.getJdbcTypeCount() == 1 && part instanceof ValuedModelPart valued) {
      SelectableMapping column = valued.getSelectable(0);
      String read = column.getCustomReadExpression();
      boolean bare =
          read == null || read.equals(Template.TEMPLATE + "." + column.getSelectionExpression());
      if (bare && !column.isFormula() && column.getJdbcMapping().getJdbcType().isString()) {
        return new FilterParameter.Place(
            true,
            "select %s from %s where false"
                .formatted(column.getSelectionExpression(), column.getContainingTableExpression()));
      }
    }
    return UncollatedText.sources(sought).stream()
        .map(this::listPlace)
        .filter(place -> place.like() != null)
        .findFirst()
        .orElse(FilterParameter.Place.COMPARED);
  }

  DatabaseProduct product() {
    return DatabaseProduct.of(factory);
  }

  /** Unlike {@link #product}, this is false for MySQL. */
  boolean isMariaDb() {
    return factory.getJdbcServices().getDialect() instanceof MariaDBDialect;
  }

  boolean takesSubqueryInTuple() {
    return product() != DatabaseProduct.MARIADB;
  }

  String newAlias() {
    return "s" + ++aliases;
  }

  public String name(EntityInfo entity) {
    return model.persister(entity).getEntityName();
  }

  /** What must follow an outer join of the attribute at a path. */
  String outerJoinEnding(@Nullable EntityInfo owner, String path) {
    return owner != null && CollectionJoins.needsNesting(model.persister(owner).findByPath(path))
        ? " on 1 = 1"
        : "";
  }

  public String typeIn(String path, List<EntityInfo> types) {
    // For an @Any, HQL takes = but not IN.
    return path.contains(".")
        ? types.stream()
            .map(type -> "type(" + path + ") = " + name(type))
            .collect(Collectors.joining(" or ", "(", ")"))
        : "type(" + path + ") in (" + list(types, this::name) + ")";
  }

  /** Text that is written twice counts by its length. */
  void countCopyOf(String written) {
    nodes += written.length() / 8;
    countNode();
  }

  void countNode() {
    if (++nodes > MAX_NODES) {
      throw tooLarge();
    }
  }

  public static Mistake tooLarge() {
    return new Mistake(
        new Problem(
            "the rule's SQL would be too large or too deeply nested",
            "Nest fewer expressions in each other."));
  }

  static <T> String list(List<T> items, Function<T, String> writer) {
    return items.stream().map(writer).collect(Collectors.joining(", "));
  }

  String fullJoin() {
    if (!Seam.emulatesFullJoins()
        && (product() == DatabaseProduct.H2 || product() == DatabaseProduct.MARIADB)) {
      throw new Mistake(
          new Problem(
              "this database has no FULL JOIN, and Hibernate emulates one only from 7.4 on",
              "Move to Hibernate 7.4, or write a UNION of a LEFT JOIN and a RIGHT JOIN."));
    }
    return " full join ";
  }
}
