package io.github.rowsieve.hibernate.internal.estimate;

import org.hibernate.dialect.Dialect;
import org.hibernate.dialect.H2Dialect;
import org.hibernate.dialect.MariaDBDialect;
import org.hibernate.dialect.PostgreSQLDialect;
import org.jspecify.annotations.Nullable;

/**
 * What the steps of a plan take, in microseconds. The figures are rough readings of the benchmarks,
 * and only their ratios matter.
 *
 * @param fetch a row, found through an index
 * @param perTableRow for each row of the table, when so many are fetched that all its pages are
 *     read
 * @param fetchOfMany what a fetched row then adds
 * @param entry an entry of an index that has all that the query reads
 * @param step the next row in the order of an index other than the table's key
 * @param probe a row's test against the link table
 * @param lookUp a row's test against keys that have been read
 * @param key reading one key
 */
record Costs(
    double fetch,
    double perTableRow,
    double fetchOfMany,
    double entry,
    double step,
    double probe,
    double lookUp,
    double key) {
  /** H2 has no safe way to read the keys once and look rows up among them. */
  private static final Costs H2 =
      new Costs(1.3, 0.1, 0.6, 0.3, 0.2, 0.7, Double.POSITIVE_INFINITY, 1.0);

  private static final Costs POSTGRESQL = new Costs(1.2, 0.04, 0.15, 0.08, 0.1, 1.5, 0.25, 0.2);
  private static final Costs MARIADB = new Costs(2.0, 0, 2.0, 0.25, 2.0, 1.0, 0.4, 0.3);

  /** Null for a database whose plans have not been measured. */
  static @Nullable Costs of(Dialect dialect) {
    if (dialect instanceof H2Dialect) {
      return H2;
    }
    return dialect instanceof PostgreSQLDialect
        ? POSTGRESQL
        : dialect instanceof MariaDBDialect ? MARIADB : null;
  }

  /** Some rows of a table, found through an index. */
  double fetch(double rows, double size) {
    return Math.min(rows * fetch, size * perTableRow + rows * fetchOfMany);
  }
}
