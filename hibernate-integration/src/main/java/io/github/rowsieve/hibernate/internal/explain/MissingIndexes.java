package io.github.rowsieve.hibernate.internal.explain;

import io.github.rowsieve.explain.PolicyReview;
import io.github.rowsieve.explain.PolicyReview.Warning;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.sql.SqlName;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.CheckedPolicy;
import io.github.rowsieve.internal.policy.Search;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.engine.jdbc.connections.spi.JdbcConnectionAccess;
import org.hibernate.engine.jdbc.spi.JdbcServices;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.SelectableMapping;

/** Holds the columns that rules search on against the database's indexes. */
public final class MissingIndexes {
  private final Model model;
  private final Connection connection;
  private final Map<String, Optional<Collection<List<String>>>> indexes = new HashMap<>();
  private final Map<Lack, Set<String>> restricted = new LinkedHashMap<>();

  private record Lack(EntityInfo entity, String table, String column) {}

  private MissingIndexes(Model model, Connection connection) {
    this.model = model;
    this.connection = connection;
  }

  public static List<Warning> of(Guard guard, CheckedPolicy policy) {
    JdbcServices services = guard.factory().getJdbcServices();
    JdbcConnectionAccess access = services.getBootstrapJdbcConnectionAccess();
    try {
      Connection connection = access.obtainConnection();
      try {
        MissingIndexes finder = new MissingIndexes(guard.model(), connection);
        for (Search search : Search.of(policy)) {
          finder.check(search);
        }

        return finder.warnings();
      } finally {
        access.releaseConnection(connection);
      }
    } catch (SQLException e) {
      throw services.getSqlExceptionHelper().convert(e, "Could not read the database's indexes");
    }
  }

  private List<Warning> warnings() {
    List<Warning> warnings = new ArrayList<>();
    restricted.forEach(
        (lack, entities) ->
            warnings.add(
                new Warning(
                    PolicyReview.Kind.MISSING_INDEX,
                    lack.entity().name(),
                    "Rules on "
                        + String.join(", ", entities)
                        + " search on "
                        + lack.table()
                        + "."
                        + lack.column()
                        + ", which has no index.",
                    "create index "
                        + SqlName.keyOf(lack.table())
                        + "_"
                        + SqlName.keyOf(lack.column())
                        + " on "
                        + lack.table()
                        + " ("
                        + lack.column()
                        + ")")));
    return warnings;
  }

  /** An index serves a column if only other columns of the same search stand before it. */
  private void check(Search search) throws SQLException {
    List<SelectableMapping> columns = columnsOf(search.entity(), search.paths());
    Set<String> searched =
        Stream.concat(columns.stream(), columnsOf(search.entity(), search.fixed()).stream())
            .map(column -> SqlName.keyOf(column.getSelectionExpression()))
            .collect(Collectors.toSet());
    for (SelectableMapping column : columns) {
      String name = SqlName.keyOf(column.getSelectionExpression());
      boolean selective =
          !column.isFormula()
              && column.getJdbcMapping().getMappedJavaType().getJavaTypeClass() != Boolean.class;
      Optional<Collection<List<String>>> known =
          selective ? indexesOf(column.getContainingTableExpression()) : Optional.empty();
      if (known.isPresent()
          && known.get().stream()
              .noneMatch(
                  index ->
                      index.contains(name)
                          && searched.containsAll(index.subList(0, index.indexOf(name))))) {
        restricted
            .computeIfAbsent(lack(search.entity(), column), unused -> new TreeSet<>())
            .add(search.ruleOn().name());
      }
    }
  }

  /** The classes of a hierarchy may share a column, and one index serves them all. */
  private Lack lack(EntityInfo entity, SelectableMapping column) {
    Lack lack =
        new Lack(entity, column.getContainingTableExpression(), column.getSelectionExpression());
    return restricted.keySet().stream()
        .filter(known -> known.table().equals(lack.table()) && known.column().equals(lack.column()))
        .findFirst()
        .orElse(lack);
  }

  private List<SelectableMapping> columnsOf(EntityInfo entity, Set<String> paths) {
    List<SelectableMapping> columns = new ArrayList<>();
    for (String path : paths) {
      ModelPart part = model.persister(entity).findByPath(path);
      ModelPart stored =
          part instanceof EntityAssociationMapping reference
              ? reference.getForeignKeyDescriptor().getKeyPart()
              : part;
      stored.forEachSelectable((i, column) -> columns.add(column));
    }
    return columns;
  }

  /** Each index's columns in order; empty for a view or a subselect. */
  private Optional<Collection<List<String>>> indexesOf(String table) throws SQLException {
    Optional<Collection<List<String>>> known = indexes.get(table);
    if (known == null) {
      known = table.startsWith("(") ? Optional.empty() : read(table);
      indexes.put(table, known);
    }
    return known;
  }

  private Optional<Collection<List<String>>> read(String table) throws SQLException {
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
        return Optional.empty();
      }
    }
    Map<String, List<String>> byName = new HashMap<>();
    try (ResultSet rows = database.getIndexInfo(catalog, schema, parts.get(0), false, true)) {
      while (rows.next()) {
        if (rows.getString("COLUMN_NAME") != null) {
          byName
              .computeIfAbsent(rows.getString("INDEX_NAME"), unused -> new ArrayList<>())
              .add(SqlName.keyOf(rows.getString("COLUMN_NAME")));
        }
      }
    }
    return Optional.of(byName.values());
  }

  private static String asStored(String name, DatabaseMetaData database) throws SQLException {
    if (name.startsWith("\"") || name.startsWith("`") || name.startsWith("[")) {
      return name.substring(1, name.length() - 1);
    }
    return database.storesUpperCaseIdentifiers()
        ? name.toUpperCase(Locale.ROOT)
        : database.storesLowerCaseIdentifiers() ? name.toLowerCase(Locale.ROOT) : name;
  }
}
