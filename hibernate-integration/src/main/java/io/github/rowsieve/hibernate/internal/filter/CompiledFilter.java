package io.github.rowsieve.hibernate.internal.filter;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.engine.spi.FilterDefinition;
import org.hibernate.internal.FilterImpl;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.sql.ast.tree.predicate.FilterPredicate;

/** A Hibernate filter for one entity and one restriction. It holds no user's values. */
public final class CompiledFilter {
  private static final String NAME = "rowsieve";

  private final Fragment fragment;
  private final FilterDefinition definition;
  private final Set<String> ruleTables;

  CompiledFilter(Fragment fragment, Set<String> ruleTables) {
    this.fragment = fragment;
    this.ruleTables = ruleTables;
    Map<String, JdbcMapping> types = new HashMap<>();
    for (int i = 0; i < fragment.parameters().size(); i++) {
      types.put(parameterName(i), fragment.parameters().get(i).getJdbcMapping());
    }
    this.definition = new FilterDefinition(NAME, fragment.text(i -> ":" + parameterName(i)), types);
  }

  /** Generated, since Hibernate misreads some of the names that rules may use. */
  private static String parameterName(int index) {
    return "p" + (index + 1);
  }

  public FilterDefinition definition() {
    return definition;
  }

  /**
   * The tables that the rules read beside the judged row. A change to one can change the verdict.
   */
  public Set<String> ruleTables() {
    return ruleTables;
  }

  /** Every table that the filter reads. */
  public Set<String> tables() {
    return fragment.tables();
  }

  List<FilterParameter> parameters() {
    return fragment.parameters();
  }

  /** The filter on one table alias. Each parameter has as many markers as it has values. */
  FilterPredicate predicate(String alias, int firstValue, List<FilterUse.Markers> sizes) {
    List<String> names = new ArrayList<>();
    String sql =
        fragment.text(
            i -> {
              FilterUse.Markers markers = sizes.get(i);
              String marker = ":" + NAME + "." + parameterName(i);
              names.addAll(Collections.nCopies(markers.count(), parameterName(i)));
              return markers.arrayType() != null
                  ? String.join(
                      " union all ",
                      Collections.nCopies(
                          markers.count(),
                          "select * from unnest(cast("
                              + marker
                              + " as "
                              + markers.arrayType()
                              + "))"))
                  : String.join(",", Collections.nCopies(markers.count(), marker));
            });
    FilterPredicate predicate = new FilterPredicate();
    predicate.applyFragment(sql.replace(Fragment.ALIAS, alias), new FilterImpl(definition), names);
    for (int i = 0; i < names.size(); i++) {
      FilterPredicate.FilterFragmentParameter parameter =
          predicate.getFragments().get(0).getParameters().get(i);
      parameter.setJdbcParameter(
          new FilterValues.Marker(parameter.getValueMapping(), firstValue + i));
    }
    return predicate;
  }
}
