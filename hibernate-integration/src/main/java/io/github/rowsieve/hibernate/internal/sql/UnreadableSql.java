package io.github.rowsieve.hibernate.internal.sql;

/** SQL text of which RowSieve cannot tell what it reads. The message names the construct. */
@SuppressWarnings("serial")
public final class UnreadableSql extends RuntimeException {
  UnreadableSql(String construct) {
    super(construct);
  }
}
