package io.github.rowsieve.hibernate.internal.filter;

import io.github.rowsieve.hibernate.internal.hql.RecursionLimit;
import io.github.rowsieve.hibernate.internal.seam.FilterParameters;
import io.github.rowsieve.hibernate.internal.sql.SqlName;
import io.github.rowsieve.hibernate.internal.sql.SqlText;
import io.github.rowsieve.hibernate.internal.sql.TableUse;
import io.github.rowsieve.hibernate.internal.value.FilterParameter;
import io.github.rowsieve.internal.policy.Restriction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.hibernate.dialect.Dialect;
import org.hibernate.engine.spi.FilterDefinition;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.sql.ast.tree.predicate.FilterPredicate;
import org.hibernate.sql.exec.spi.JdbcParameterBinder;
import org.jspecify.annotations.Nullable;

/** A Hibernate filter for one entity and one restriction. It holds no user's values. */
public final class CompiledFilter {
  private static final String NAME = "rowsieve";

  private final Restriction restriction;
  private final SqlCondition fragment;
  private final Set<String> ruleTables;
  private final Set<String> tablesToFlush;
  private final boolean hasSubquery;
  final boolean readsClock;
  final boolean recurses;
  private final OtherForms others;
  private volatile @Nullable CompiledFilter forScans;
  private volatile @Nullable CompiledFilter forFewRows;
  private volatile @Nullable Link link;

  /** The table that this condition needs in FROM, if any. */
  final @Nullable CompiledFilter joined;

  /** Writes the same restriction in other ways, on first use. Each gives null if there is none. */
  interface OtherForms {
    OtherForms NONE = new OtherForms() {};

    default @Nullable SqlCondition forScans() {
      return null;
    }

    default @Nullable SqlCondition forFewRows() {
      return null;
    }

    default @Nullable LinkFilter link(CompiledFilter written) {
      return null;
    }
  }

  CompiledFilter(
      Restriction restriction,
      SqlCondition fragment,
      Set<String> ruleTables,
      Set<String> tablesToFlush,
      OtherForms others,
      @Nullable CompiledFilter joined) {
    this.restriction = restriction;
    this.fragment = fragment;
    this.ruleTables = ruleTables;
    this.tablesToFlush = tablesToFlush;
    this.others = others;
    this.joined = joined;
    this.recurses = fragment.text(i -> "?").contains(RecursionLimit.TREE);
    this.readsClock = Restriction.readsClock(restriction);
    this.hasSubquery = fragment.text(i -> "?").toLowerCase(Locale.ROOT).contains("select");
  }

  /** Generated, since Hibernate misreads some of the names that rules may use. */
  private static String parameterName(int index) {
    return "p" + (index + 1);
  }

  public FilterDefinition definition() {
    Map<String, JdbcMapping> types = new HashMap<>();
    for (int i = 0; i < fragment.parameters().size(); i++) {
      types.put(parameterName(i), fragment.parameters().get(i).getJdbcMapping());
    }
    return new FilterDefinition(NAME, fragment.text(i -> ":" + parameterName(i)), types);
  }

  /** Its condition for people to read. */
  public String sqlOn(String alias) {
    return fragment.text(i -> "?").replace(SqlCondition.ALIAS, alias);
  }

  /** An equivalent filter for a statement that would otherwise test every row of the table. */
  public CompiledFilter forScans() {
    CompiledFilter ready = forScans;
    if (ready == null) {
      SqlCondition other = others.forScans();
      ready = other == null ? this : rewritten(other, null);
      forScans = ready;
    }
    return ready;
  }

  /** An equivalent filter for a statement that has another way to its rows. */
  public CompiledFilter forFewRows() {
    CompiledFilter ready = forFewRows;
    if (ready == null) {
      SqlCondition other = fragment.hasInQuery() ? others.forFewRows() : null;
      ready = other == null ? this : rewritten(other, null);
      forFewRows = ready;
    }
    return ready;
  }

  /** The filter as a look-up of one key; null if it is none. */
  public @Nullable LinkFilter link() {
    Link ready = link;
    if (ready == null) {
      ready = new Link(hasSubquery ? others.link(this) : null);
      link = ready;
    }
    return ready.filter();
  }

  private record Link(@Nullable LinkFilter filter) {}

  /** Other SQL for the same restriction. A statement with it depends on the same tables. */
  CompiledFilter rewritten(SqlCondition sql, @Nullable CompiledFilter table) {
    return new CompiledFilter(
        restriction,
        new SqlCondition(sql.texts(), sql.parameters(), fragment.tables()),
        ruleTables,
        tablesToFlush,
        OtherForms.NONE,
        table);
  }

  public Restriction restriction() {
    return restriction;
  }

  /**
   * The tables that the rules read beside the judged row. A change to one can change the verdict.
   */
  public Set<String> ruleTables() {
    return ruleTables;
  }

  /** The rules' tables, and those whose pending deletions would change them. */
  public Set<String> tablesToFlush() {
    return tablesToFlush;
  }

  /**
   * Whether it may hold a subquery. A select that has waited for a lock tests the row as it is
   * then, but a subquery still reads the rows as they were before.
   */
  public boolean hasSubquery() {
    return hasSubquery;
  }

  /** The judged row's columns that it names, in lower case. */
  public Set<String> columns() {
    return fragment.columnsOf(Pattern.quote(SqlCondition.ALIAS));
  }

  /** Every table that the filter reads. */
  public Set<String> tables() {
    return fragment.tables();
  }

  public List<FilterParameter> parameters() {
    return fragment.parameters();
  }

  /** The filter on one table alias, as text. It adds what its markers bind to the list. */
  String sql(
      String alias,
      int firstValue,
      List<FilterUse.Markers> sizes,
      List<JdbcParameterBinder> binders) {
    List<JdbcMapping> types = new ArrayList<>();
    String sql =
        fragment.text(
            i -> {
              types.addAll(
                  Collections.nCopies(
                      sizes.get(i).count(), fragment.parameters().get(i).getJdbcMapping()));
              return sizes.get(i).sql("?");
            });
    for (int i = 0; i < types.size(); i++) {
      binders.add(new FilterValues.Marker(types.get(i), firstValue + i));
    }
    return sql.replace(SqlCondition.ALIAS, alias);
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
              return markers.sql(marker);
            });
    FilterPredicate predicate = new FilterPredicate();
    predicate.applyFragment(
        sql.replace(SqlCondition.ALIAS, alias), FilterParameters.unsetFilter(definition()), names);
    for (int i = 0; i < names.size(); i++) {
      FilterPredicate.FilterFragmentParameter parameter =
          predicate.getFragments().get(0).getParameters().get(i);
      FilterParameters.bindLate(
          parameter, new FilterValues.Marker(parameter.getValueMapping(), firstValue + i));
    }
    return predicate;
  }

  /** The tables in its subqueries. */
  public List<SqlName> tablesNamed(Dialect dialect) {
    return new SqlText("select 1 where " + sqlOn("t"), dialect)
        .tables().stream().map(TableUse::name).toList();
  }
}
