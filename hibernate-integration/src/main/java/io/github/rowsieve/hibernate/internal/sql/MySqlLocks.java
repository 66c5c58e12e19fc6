package io.github.rowsieve.hibernate.internal.sql;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.hibernate.dialect.Dialect;
import org.hibernate.dialect.MySQLDialect;
import org.hibernate.engine.spi.SharedSessionContractImplementor;

/**
 * Makes a statement on MariaDB or MySQL read the latest committed rows. At their default isolation
 * level only a locking read does, and a lock clause reaches no subquery. So each table in question
 * becomes a derived table with a clause of its own, which the optimizer merges back.
 *
 * <p>These databases also lock every row that they scan, and would sooner scan a small table than
 * look many keys up. So a statement on known keys is held to the index of those keys.
 */
public final class MySqlLocks {

  /**
   * Starts the alias of a table through which a rule reads the judged row, or a collection of it.
   */
  public static final String JUDGED_ROW_ALIAS = RuleTables.ALIAS + "own_";

  private final Function<SqlName, List<String>> keyColumns;
  private final Map<String, KeyIndex> indexes = new ConcurrentHashMap<>();

  /** How to read a table that is no part of a rule. */
  public enum Read {
    SNAPSHOT(""),
    SHARED(" lock in share mode"),
    EXCLUSIVE(" for update");

    private final String clause;

    Read(String clause) {
      this.clause = clause;
    }
  }

  /**
   * The hint for a table's index, and a condition that is always true and reads a column outside
   * it. Without that, a scan of the whole index would obey the hint too. Either may be empty.
   */
  private record KeyIndex(String hint, String condition) {}

  /** Takes what gives the columns by which a mapped table's rows belong to an object. */
  public MySqlLocks(Function<SqlName, List<String>> keyColumns) {
    this.keyColumns = keyColumns;
  }

  public static boolean areNeededBy(Dialect dialect) {
    return dialect instanceof MySQLDialect;
  }

  /**
   * A select that sees the latest state of the judged rows, and of the tables that it is told to
   * lock. The other tables of a rule stay unlocked.
   *
   * @param reads how to read the table with a given alias
   * @param byKeys whether the select names the keys of its rows
   */
  public String select(
      String sql,
      Function<String, Read> reads,
      boolean byKeys,
      SharedSessionContractImplementor session) {
    return select(sql, reads, Read.SNAPSHOT, byKeys, session);
  }

  /** A select that sees every table as an update does, the rules' too. */
  public String selectLatest(String sql, SharedSessionContractImplementor session) {
    return select(sql, alias -> Read.SHARED, Read.SHARED, false, session);
  }

  private String select(
      String sql,
      Function<String, Read> reads,
      Read rules,
      boolean byKeys,
      SharedSessionContractImplementor session) {
    SqlText text = new SqlText(sql, session.getDialect());
    List<SqlText.Change> changes = new ArrayList<>();
    for (TableUse table : text.tables()) {
      boolean judged = table.alias().startsWith(JUDGED_ROW_ALIAS);
      Read read =
          judged
              ? Read.SHARED
              : RuleTables.isInRule(text, table) ? rules : reads.apply(table.rowsAlias());
      // What no mapping has may be a CTE or a function.
      if (read != Read.SNAPSHOT && !keyColumns.apply(table.name()).isEmpty()) {
        String name = text.nameOf(table);
        KeyIndex index =
            judged || byKeys ? indexOf(name, table.name(), session) : new KeyIndex("", "");
        String derived =
            "(select * from "
                + name
                + index.hint()
                + (judged ? "" : index.condition())
                + read.clause
                + ")";
        changes.add(
            new SqlText.Change(
                table.start(),
                table.end(),
                table.alias().isEmpty()
                    ? derived + " " + name.substring(name.lastIndexOf('.') + 1)
                    : derived));
      }
    }
    return text.with(changes);
  }

  /** An update or delete that finds the rows of an alias by their keys, and so locks no others. */
  public String change(String sql, String alias, SharedSessionContractImplementor session) {
    SqlText text = new SqlText(sql, session.getDialect());
    return text.with(
        text.tables().stream()
            .filter(table -> table.alias().equals(alias) && table.role() != TableUse.Role.DELETED)
            .map(
                table ->
                    new SqlText.Change(
                        table.aliasEnd(),
                        table.aliasEnd(),
                        indexOf(text.nameOf(table), table.name(), session).hint()))
            .toList());
  }

  private KeyIndex indexOf(
      String written, SqlName table, SharedSessionContractImplementor session) {
    KeyIndex index = indexes.get(written);
    if (index == null) {
      Connection connection =
          session.getJdbcCoordinator().getLogicalConnection().getPhysicalConnection();
      try (java.sql.Statement statement = connection.createStatement()) {
        index =
            readIndex(
                statement,
                written,
                keyColumns.apply(table).stream().map(SqlName::keyOf).collect(Collectors.toSet()));
      } catch (SQLException e) {
        throw session
            .getJdbcServices()
            .getSqlExceptionHelper()
            .convert(e, "Could not read the indexes of " + written);
      }
      indexes.put(written, index);
    }
    return index;
  }

  private static KeyIndex readIndex(java.sql.Statement statement, String table, Set<String> keys)
      throws SQLException {
    Map<String, List<String>> indexes = new LinkedHashMap<>();
    try (ResultSet rows = statement.executeQuery("show index from " + table)) {
      while (rows.next()) {
        indexes
            .computeIfAbsent(rows.getString("Key_name"), unused -> new ArrayList<>())
            .add(String.valueOf(rows.getString("Column_name")).toLowerCase(Locale.ROOT));
      }
    }
    // The primary key is listed first.
    for (Map.Entry<String, List<String>> index : indexes.entrySet()) {
      List<String> columns = index.getValue();
      if (!keys.isEmpty()
          && columns.size() >= keys.size()
          && keys.containsAll(columns.subList(0, keys.size()))) {
        return new KeyIndex(
            " force index(" + quoted(index.getKey()) + ")",
            conditionOutside(columns, statement, table));
      }
    }
    return new KeyIndex("", "");
  }

  private static String conditionOutside(
      List<String> indexed, java.sql.Statement statement, String table) throws SQLException {
    try (ResultSet none = statement.executeQuery("select * from " + table + " where 1=0")) {
      for (int i = 1; i <= none.getMetaData().getColumnCount(); i++) {
        String column = none.getMetaData().getColumnName(i);
        if (!indexed.contains(column.toLowerCase(Locale.ROOT))) {
          return " where isnull(" + quoted(column) + ")<2";
        }
      }
    }
    return "";
  }

  private static String quoted(String name) {
    return "`" + name.replace("`", "``") + "`";
  }
}
