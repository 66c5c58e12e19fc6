package io.github.rowsieve.hibernate.internal.value;

import org.hibernate.dialect.Dialect;
import org.hibernate.dialect.H2Dialect;
import org.hibernate.dialect.MariaDBDialect;
import org.hibernate.dialect.MySQLDialect;
import org.hibernate.dialect.PostgreSQLDialect;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.type.SqlTypes;
import org.hibernate.type.descriptor.jdbc.JdbcType;
import org.jspecify.annotations.Nullable;

/** The databases for which RowSieve writes the SQL that HQL cannot express. */
public enum DatabaseProduct {
  H2,
  POSTGRESQL,
  MARIADB,
  OTHER;

  public static DatabaseProduct of(SessionFactoryImplementor factory) {
    Dialect dialect = factory.getJdbcServices().getDialect();
    if (dialect instanceof H2Dialect) {
      return H2;
    } else if (dialect instanceof PostgreSQLDialect) {
      return POSTGRESQL;
    }
    return dialect instanceof MySQLDialect ? MARIADB : OTHER;
  }

  boolean hasUuids(SessionFactoryImplementor factory) {
    return this == H2
        || this == POSTGRESQL
        || (factory.getJdbcServices().getDialect() instanceof MariaDBDialect dialect
            && dialect.getVersion().isSameOrAfter(10, 7));
  }

  /** Hibernate declares floats and doubles alike, by their size. */
  static int codeOf(JdbcType type) {
    return type.isFloat() ? type.getJdbcTypeCode() : type.getDdlTypeCode();
  }

  /**
   * A SQL type that holds any value of a JDBC type whole, where Hibernate's casts have default
   * sizes that round and cut. Null if there is none here.
   */
  @Nullable String widest(JdbcType type, boolean absoluteTime) {
    int code = codeOf(type);
    if (this == OTHER) {
      return null;
    } else if (code == SqlTypes.DATE) {
      return "date";
    } else if (ColumnStorage.hasDateAndTime(type)) {
      return this == MARIADB
          ? "datetime(6)"
          : (this == H2 ? "timestamp(9)" : "timestamp") + (absoluteTime ? " with time zone" : "");
    } else if (code == SqlTypes.TIME) {
      return this == H2 ? "time(9)" : "time(6)";
    } else if (this == MARIADB || type.isLob()) {
      return null;
    } else if (type.isString() || code == SqlTypes.LONG32VARCHAR) {
      return "varchar";
    } else if (type.isBinary()) {
      return this == H2 ? "varbinary" : "bytea";
    }
    return switch (code) {
      case SqlTypes.NUMERIC, SqlTypes.DECIMAL -> this == H2 ? "numeric(200,100)" : "numeric";
      case SqlTypes.TINYINT, SqlTypes.SMALLINT, SqlTypes.INTEGER -> "integer";
      case SqlTypes.BIGINT -> "bigint";
      case SqlTypes.FLOAT, SqlTypes.REAL -> "real";
      case SqlTypes.DOUBLE -> "double precision";
      case SqlTypes.UUID -> "uuid";
      case SqlTypes.ENUM -> this == H2 ? "varchar" : null;
      default -> null;
    };
  }
}
