package io.github.rowsieve.hibernate.internal.explain;

import io.github.rowsieve.hibernate.internal.model.TableNames;
import io.github.rowsieve.hibernate.internal.seam.Selects;
import io.github.rowsieve.hibernate.internal.sql.DerivedTables;
import io.github.rowsieve.hibernate.internal.sql.SqlName;
import io.github.rowsieve.hibernate.internal.sql.SqlText;
import io.github.rowsieve.hibernate.internal.sql.TableUse;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Predicate;
import org.hibernate.boot.model.naming.Identifier;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.sql.exec.spi.JdbcParameterBinder;
import org.hibernate.sql.exec.spi.JdbcSelect;
import org.jspecify.annotations.Nullable;

/**
 * Lets a select see tables as they would be after some writes. Each such table in its SQL becomes
 * the union of the stored rows that stay and of rows made from parameters, so nothing is written or
 * locked.
 */
public final class TablesAfterSave {
  private final SharedSessionContractImplementor session;
  private final Map<String, Changes> tables = new LinkedHashMap<>();

  /** A column's value as SQL, which has one {@code ?} if it has a type. */
  record Cell(String sql, @Nullable JdbcMapping type, @Nullable Object value) {
    /** For a value that the database or a generator decides. */
    static final Cell UNKNOWN = new Cell("", null, null);

    static Cell of(SelectableMapping column, @Nullable Object value) {
      String write = column.getWriteExpression();
      return value == null
          ? new Cell("null", null, null)
          : new Cell(write == null ? "?" : write, column.getJdbcMapping(), value);
    }
  }

  /** Columns that it lacks are null in a new row, and stay as they are in a stored one. */
  record Row(Map<String, Cell> cells, @Nullable Map<String, Cell> storedKey) {}

  private record Changes(List<Map<String, Cell>> removed, List<Row> added) {}

  private record Column(String name, int decimals) {}

  TablesAfterSave(SharedSessionContractImplementor session) {
    this.session = session;
  }

  void remove(String table, Map<String, Cell> key) {
    changes(table).removed().add(key);
  }

  void add(String table, Row row) {
    changes(table).added().add(row);
  }

  private Changes changes(String table) {
    return tables.computeIfAbsent(
        table, unused -> new Changes(new ArrayList<>(), new ArrayList<>()));
  }

  JdbcSelect applyTo(JdbcSelect select, TableNames names) {
    SqlText text = new SqlText(select.getSqlString(), session.getDialect());
    DerivedTables<JdbcParameterBinder> replaced =
        new DerivedTables<>(text, select.getParameterBinders());
    for (TableUse use : text.tables()) {
      tables.keySet().stream()
          .filter(table -> names.mayMean(use.name(), table))
          .findFirst()
          .ifPresent(
              table -> {
                List<JdbcParameterBinder> added = new ArrayList<>();
                String derived = derived(table, column -> isRead(text, use, column), added);
                replaced.replace(use, derived, added);
              });
    }
    return Selects.withText(select, replaced.sql(), replaced.parameters());
  }

  private String derived(
      String table, Predicate<Column> isRead, List<JdbcParameterBinder> binders) {
    Changes changes = changes(table);
    StringBuilder sql = new StringBuilder("(select * from " + table + " where 1=1");
    changes
        .removed()
        .forEach(key -> sql.append(" and not (").append(matches(key, binders)).append(')'));
    List<Column> columns = columnsOf(table);
    for (Row row : changes.added()) {
      StringJoiner values = new StringJoiner(",", " union all select ", "");
      columns.forEach(column -> values.add(value(row, column, isRead.test(column), binders)));
      sql.append(values)
          .append(
              row.storedKey() == null
                  ? ""
                  : " from " + table + " where " + matches(row.storedKey(), binders));
    }
    return sql.append(')').toString();
  }

  /** Hibernate's subselect for some subclasses passes the columns on under its own alias. */
  private static boolean isRead(SqlText text, TableUse use, Column column) {
    SqlName name = new SqlName(List.of(new Identifier(column.name(), false)));
    return use.rowsAlias().isEmpty()
        || text.reads(use.alias(), name)
        || text.reads(use.derivedAlias(), name);
  }

  private String value(Row row, Column column, boolean read, List<JdbcParameterBinder> binders) {
    Cell cell = row.cells().get(SqlName.keyOf(column.name()));
    if (!read) {
      return "null";
    } else if (cell == null) {
      return row.storedKey() == null
          ? "null"
          : session.getJdbcServices().getDialect().toQuotedIdentifier(column.name());
    } else if (cell.equals(Cell.UNKNOWN)) {
      throw new IllegalArgumentException(
          "RowSieve cannot judge this object before it is saved: a rule reads the column "
              + column.name().toLowerCase(Locale.ROOT)
              + ", whose value only saving would tell.");
    }
    return bound(
        cell.value() instanceof BigDecimal number && column.decimals() >= 0
            ? new Cell(
                cell.sql(), cell.type(), number.setScale(column.decimals(), RoundingMode.HALF_UP))
            : cell,
        binders);
  }

  private String matches(Map<String, Cell> key, List<JdbcParameterBinder> binders) {
    StringJoiner all = new StringJoiner(" and ");
    key.forEach((column, cell) -> all.add(column + "=" + bound(cell, binders)));
    return all.toString();
  }

  @SuppressWarnings("unchecked") // Hibernate's binders are raw.
  private String bound(Cell cell, List<JdbcParameterBinder> binders) {
    JdbcMapping type = cell.type();
    if (type != null) {
      cell.sql()
          .chars()
          .filter(c -> c == '?')
          .forEach(
              marker ->
                  binders.add(
                      (statement, position, bindings, context) ->
                          type.getJdbcValueBinder()
                              .bind(statement, cell.value(), position, session)));
    }
    return cell.sql();
  }

  /** From the database, since a union needs every column, and the mapping may know only some. */
  private List<Column> columnsOf(String table) {
    return session.doReturningWork(
        connection -> {
          try (Statement statement = connection.createStatement();
              ResultSet none = statement.executeQuery("select * from " + table + " where 1=0")) {
            ResultSetMetaData shape = none.getMetaData();
            List<Column> columns = new ArrayList<>();
            for (int i = 1; i <= shape.getColumnCount(); i++) {
              boolean rounds =
                  (shape.getColumnType(i) == Types.NUMERIC
                          || shape.getColumnType(i) == Types.DECIMAL)
                      && shape.getPrecision(i) > 0
                      && !shape.getColumnTypeName(i).equals("DECFLOAT");
              columns.add(new Column(shape.getColumnName(i), rounds ? shape.getScale(i) : -1));
            }
            return columns;
          }
        });
  }
}
