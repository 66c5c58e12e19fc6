package io.github.rowsieve.hibernate.internal.model;

import io.github.rowsieve.hibernate.internal.sql.SqlName;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the database's catalog says of a table. Names are in lower case.
 *
 * @param columns each index's columns, in order
 * @param unique the columns that are a unique index alone
 * @param rows the database's own guess, which is 0 until it has one
 */
public record TableIndexes(Collection<List<String>> columns, Set<String> unique, long rows) {
  /** Takes a table's name as a mapping has it. Null for a view or a subselect. */
  public static @Nullable TableIndexes read(String table, Connection connection)
      throws SQLException {
    if (table.startsWith("(")) {
      return null;
    }
    DatabaseMetaData database = connection.getMetaData();
    List<String> parts = new ArrayList<>();
    for (String part : table.split("\\.", -1)) {
      parts.add(0, asStored(part, database));
    }
    boolean hasSchemas = database.supportsSchemasInTableDefinitions();
    String catalog = parts.size() > 1 && !hasSchemas ? parts.get(1) : connection.getCatalog();
    String schema = !hasSchemas ? null : parts.size() > 1 ? parts.get(1) : connection.getSchema();
    try (ResultSet tables = database.getTables(catalog, schema, parts.get(0), null)) {
      if (!tables.next() || "VIEW".equals(tables.getString("TABLE_TYPE"))) {
        return null;
      }
    }
    Map<String, List<String>> byName = new HashMap<>();
    Set<String> uniqueNames = new HashSet<>();
    long rows = 0;
    try (ResultSet found = database.getIndexInfo(catalog, schema, parts.get(0), false, true)) {
      while (found.next()) {
        if (found.getString("COLUMN_NAME") != null) {
          String name = found.getString("INDEX_NAME");
          byName
              .computeIfAbsent(name, unused -> new ArrayList<>())
              .add(SqlName.keyOf(found.getString("COLUMN_NAME")));
          if (!found.getBoolean("NON_UNIQUE")) {
            uniqueNames.add(name);
          }
          rows = Math.max(rows, (long) found.getDouble("CARDINALITY"));
        }
      }
    }
    Set<String> unique = new HashSet<>();
    byName.forEach(
        (name, columns) -> {
          if (columns.size() == 1 && uniqueNames.contains(name)) {
            unique.add(columns.get(0));
          }
        });
    return new TableIndexes(List.copyOf(byName.values()), unique, rows);
  }

  private static String asStored(String name, DatabaseMetaData database) throws SQLException {
    if (name.startsWith("\"") || name.startsWith("`") || name.startsWith("[")) {
      return name.substring(1, name.length() - 1);
    }
    return database.storesUpperCaseIdentifiers()
        ? name.toUpperCase(Locale.ROOT)
        : database.storesLowerCaseIdentifiers() ? name.toLowerCase(Locale.ROOT) : name;
  }

  /** Whether an index starts with a column. */
  public boolean startWith(String column) {
    for (List<String> index : columns) {
      if (index.get(0).equals(column)) {
        return true;
      }
    }
    return false;
  }

  /** An index serves a column if only other columns of the same search stand before it. */
  public boolean serve(String column, Set<String> searched) {
    return columns.stream()
        .anyMatch(
            index ->
                index.contains(column)
                    && searched.containsAll(index.subList(0, index.indexOf(column))));
  }
}
