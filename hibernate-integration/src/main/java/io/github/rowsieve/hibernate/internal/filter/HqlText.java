package io.github.rowsieve.hibernate.internal.filter;

import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Problem;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.hibernate.dialect.MySQLDialect;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.jspecify.annotations.Nullable;

/** What the parts of one HQL statement share: names, aliases and parameters. */
final class HqlText {
  /** A checked tree shares its nodes and the text does not, so nesting can multiply it. */
  private static final int MAX_NODES = 200_000;

  private final Model model;
  private final SessionFactoryImplementor factory;
  private final List<FilterParameter> parameters = new ArrayList<>();
  private int aliases;
  private int nodes;

  HqlText(Model model, SessionFactoryImplementor factory) {
    this.factory = factory;
    this.model = model;
  }

  /** The parameters {@code :pN} and {@code :tN} are item N. */
  List<FilterParameter> parameters() {
    return parameters;
  }

  String marker(Value.Bound bound) {
    parameters.add(FilterParameter.of(bound, model, factory));
    return ":p" + (parameters.size() - 1);
  }

  /** For where nothing tells HQL the type. {@link HqlCompiler} keeps this cast out of the SQL. */
  String typedMarker(Value.Bound bound) {
    FilterParameter parameter = FilterParameter.of(bound, model, factory);
    parameters.add(parameter);
    String type = parameter.getJdbcMapping().getMappedJavaType().getJavaTypeClass().getName();
    return "cast(:" + HqlCompiler.TYPED + (parameters.size() - 1) + " as " + type + ")";
  }

  boolean takesSubqueryInTuple() {
    return !(factory.getJdbcServices().getDialect() instanceof MySQLDialect);
  }

  String newAlias() {
    return "s" + ++aliases;
  }

  String name(EntityInfo entity) {
    return model.persister(entity).getEntityName();
  }

  /** What must follow an outer join of the attribute at a path. */
  String outerJoinEnding(@Nullable EntityInfo owner, String path) {
    return owner != null && CollectionJoins.needsNesting(model.persister(owner).findByPath(path))
        ? " on 1 = 1"
        : "";
  }

  String typeIn(String path, List<EntityInfo> types) {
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

  static Mistake tooLarge() {
    return new Mistake(
        new Problem(
            "the rule's SQL would be too large or too deeply nested",
            "Nest fewer expressions in each other."));
  }

  static <T> String list(List<T> items, Function<T, String> writer) {
    return items.stream().map(writer).collect(Collectors.joining(", "));
  }
}
