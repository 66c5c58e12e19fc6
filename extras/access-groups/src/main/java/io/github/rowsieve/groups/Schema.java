package io.github.rowsieve.groups;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Locale;

/** The versioned scripts that make the tables. */
final class Schema {
  static final int VERSION = 1;

  private Schema() {}

  static void install(Connection connection) throws SQLException {
    if (isInstalled(connection)) {
      return;
    }
    try (Statement statement = connection.createStatement()) {
      for (String sql : script(connection.getMetaData()).replaceAll("--.*", "").split(";", -1)) {
        if (!sql.isBlank()) {
          statement.execute(sql);
        }
      }
    }
  }

  private static boolean isInstalled(Connection connection) throws SQLException {
    DatabaseMetaData database = connection.getMetaData();
    String name = "rs" + database.getSearchStringEscape() + "_settings";
    try (ResultSet tables =
        database.getTables(
            connection.getCatalog(),
            connection.getSchema(),
            database.storesUpperCaseIdentifiers() ? name.toUpperCase(Locale.ROOT) : name,
            null)) {
      return tables.next();
    }
  }

  private static String script(DatabaseMetaData database) throws SQLException {
    String product = database.getDatabaseProductName();
    // MySQL takes the same script as MariaDB.
    String folder = product.equals("MySQL") ? "mariadb" : product.toLowerCase(Locale.ROOT);
    try (InputStream script =
        Schema.class.getResourceAsStream("schema/" + folder + "/V1__access_groups.sql")) {
      if (script == null) {
        throw new IllegalArgumentException(
            "Access groups have scripts for H2, PostgreSQL, MariaDB and MySQL, but none for "
                + product
                + ".");
      }
      return new String(script.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
