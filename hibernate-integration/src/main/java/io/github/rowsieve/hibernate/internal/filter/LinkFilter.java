package io.github.rowsieve.hibernate.internal.filter;

import io.github.rowsieve.hibernate.internal.sql.RuleTables;
import io.github.rowsieve.hibernate.internal.value.DatabaseProduct;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hibernate.dialect.Dialect;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.type.SqlTypes;
import org.jspecify.annotations.Nullable;

/**
 * A filter that looks one column of the row up among keys that other tables give the user, in each
 * {@link LinkForm}.
 */
public final class LinkFilter {
  /** The alias of the keys, where they are a table in FROM. */
  static final String KEYS = RuleTables.ALIAS + "keys";

  private static final Pattern TEST =
      Pattern.compile("(\\(*)\\{alias}\\.(\\w+|\"[^\"]+\"|`[^`]+`) in ?");
  private static final Pattern EXISTS = Pattern.compile("\\(*exists ?");

  private final CompiledFilter written;
  private final DatabaseProduct product;
  private final SqlCondition.Subquery among;
  private final String brackets;
  private final String column;
  private final List<SqlCondition> probes;
  private final List<SelectableMapping> probed;
  private final @Nullable SqlCondition rest;
  private final CompiledFilter keys;
  private final Set<String> searched;
  private final Set<String> otherColumns;
  private final boolean mayJoin;
  private final Map<LinkForm, CompiledFilter> forms = new ConcurrentHashMap<>();

  /** The SQL of a {@link KeySets.Split}. {@code probed} lacks what is no column of a table. */
  record Parts(
      @Nullable SelectableMapping key,
      SqlCondition among,
      List<SqlCondition> probes,
      List<SelectableMapping> probed,
      @Nullable SqlCondition rest) {}

  private LinkFilter(
      CompiledFilter written,
      DatabaseProduct product,
      SqlCondition.Subquery among,
      MatchResult test,
      List<SqlCondition> probes,
      Parts parts) {
    this.written = written;
    this.product = product;
    this.among = among;
    this.brackets = test.group(1);
    this.column = test.group(2);
    this.probes = probes;
    this.probed = parts.probed();
    this.rest = parts.rest();
    this.keys = written.rewritten(among.select(), null);
    this.searched = among.select().columnsOf("\\w");
    this.otherColumns = rest == null ? Set.of() : rest.columnsOf(Pattern.quote(SqlCondition.ALIAS));
    this.mayJoin =
        probed.size() == probes.size()
            && parts.key() != null
            && Stream.concat(probed.stream(), Stream.of(parts.key()))
                .map(each -> each.getJdbcMapping().getJdbcType())
                .allMatch(type -> type.isInteger() || type.getDdlTypeCode() == SqlTypes.UUID);
  }

  /** Null unless the key is one column of the occurrence's own table. */
  static @Nullable LinkFilter of(
      CompiledFilter written, Parts parts, SessionFactoryImplementor factory) {
    Dialect dialect = factory.getJdbcServices().getDialect();
    SqlCondition.Subquery among = parts.among().subquery(dialect);
    Matcher test = TEST.matcher(among == null ? "" : among.before());
    if (among == null || !test.matches() || written.recurses) {
      return null;
    }
    List<SqlCondition> probes = new ArrayList<>();
    for (SqlCondition probe : parts.probes()) {
      SqlCondition.Subquery tied = probe.subquery(dialect);
      // What follows the subquery tests the row's class, and must be the same in each form.
      if (tied == null
          || !EXISTS.matcher(tied.before()).matches()
          || !tied.after().equals(among.after())) {
        return null;
      }
      probes.add(tied.select());
    }
    return new LinkFilter(written, DatabaseProduct.of(factory), among, test, probes, parts);
  }

  /** The row's column, as SQL names it. */
  public String column() {
    return column;
  }

  /** The select of the user's keys, in place of a condition. It may repeat a key. */
  public CompiledFilter keys() {
    return keys;
  }

  /** The columns that a probe searches; null if one of them is not a table's. */
  public @Nullable List<SelectableMapping> probed() {
    return probed.size() == probes.size() ? probed : null;
  }

  /** Whether the filter's other conditions may hold a subquery. */
  public boolean hasOtherSubquery() {
    return rest != null && rest.text(i -> "?").toLowerCase(Locale.ROOT).contains("select");
  }

  /** The columns that the select of the keys reads, in lower case. */
  public Set<String> searched() {
    return searched;
  }

  /** The row's columns that the filter's other conditions read, in lower case. */
  public Set<String> otherColumns() {
    return otherColumns;
  }

  /**
   * Whether a form puts the keys into FROM. H2 runs the subquery of an IN anew for each row when
   * the transaction or another one has just changed its tables, and runs a joined one only once.
   */
  public boolean joins(LinkForm form) {
    return product == DatabaseProduct.H2
        && (form == LinkForm.KEYS_FIRST || form == LinkForm.KEYS_THEN_SORT);
  }

  /** Whether no two distinct keys can equal one value of the row, so that a join repeats no row. */
  public boolean mayJoin() {
    return mayJoin;
  }

  public CompiledFilter in(LinkForm form) {
    return form == LinkForm.AS_WRITTEN ? written : forms.computeIfAbsent(form, this::write);
  }

  /** The test of the key in a form that joins nothing, without the filter's other conditions. */
  public CompiledFilter alone(LinkForm form) {
    return written.rewritten(test(form), null);
  }

  private CompiledFilter write(LinkForm form) {
    SqlCondition test = test(form).between(brackets, among.after());
    SqlCondition whole =
        SqlCondition.join(
            Stream.concat(Stream.of(test), Stream.ofNullable(rest)).toList(), " and ");
    return written.rewritten(
        whole,
        joins(form)
            ? written.rewritten(
                among.select().between("(select distinct * from (", ")) " + KEYS + "(c0)"), null)
            : null);
  }

  private SqlCondition test(LinkForm form) {
    String key = SqlCondition.ALIAS + "." + column;
    SqlCondition in = among.select().between(key + " in (", ")");
    if (joins(form)) {
      return SqlCondition.of(tie(key));
    }
    boolean postgres = product == DatabaseProduct.POSTGRESQL;
    return switch (form) {
      case AS_WRITTEN, IN -> in;
      case KEYS_FIRST -> postgres ? among.select().between(key + "=any(array(", "))") : in;
      // The second test is always true. PostgreSQL expects few rows to pass it, and so does not
      // hope to fill the page early.
      case KEYS_THEN_SORT ->
          postgres
              ? among
                  .select()
                  .between(key + "=any(array(", ")) and coalesce(%1$s,%1$s)=%1$s".formatted(key))
              : in;
      // Neither CASE nor OFFSET changes the result. They keep the planner from making it a join.
      case PROBE ->
          opaque(
              SqlCondition.join(
                  probes.stream()
                      .map(probe -> probe.between("exists(", postgres ? " offset 0)" : ")"))
                      .toList(),
                  " or "));
      case HASHED -> postgres ? in.between("(", ") is true") : opaque(in);
    };
  }

  private SqlCondition opaque(SqlCondition test) {
    return product == DatabaseProduct.MARIADB
        ? test.between("case when ", " then 1 else 0 end=1")
        : test;
  }

  /** No index finds a key by this equality, so the keys are read first. */
  private static String tie(String key) {
    return "%s=coalesce(%2$s.c0,%2$s.c0)".formatted(key, KEYS);
  }

  /**
   * A FROM and WHERE that find a table's rows through the index, for the keys that a select gives.
   */
  public String rowsOf(String table, String alias, String select) {
    String key = alias + "." + column;
    return switch (product) {
      case H2 ->
          "from %s %s,(select distinct * from (%s)) %s(c0) where %s"
              .formatted(table, alias, select, KEYS, tie(key));
      case POSTGRESQL -> "from %s %s where %s=any(array(%s))".formatted(table, alias, key, select);
      default ->
          "from %s %s where %s in (select * from (%s) %s)"
              .formatted(table, alias, key, select, KEYS);
    };
  }
}
