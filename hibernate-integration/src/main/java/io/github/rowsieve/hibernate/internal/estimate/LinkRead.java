package io.github.rowsieve.hibernate.internal.estimate;

import io.github.rowsieve.hibernate.internal.filter.LinkFilter;
import io.github.rowsieve.internal.policy.Need;
import io.github.rowsieve.internal.resolve.Parameters;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;

/**
 * One run of a query on a table that has a link filter.
 *
 * @param judged whether the filter only reports a forbidden row, as in mode ALL
 * @param masked whether masks may stand in the way of the table's indexes
 * @param mayJoin whether a table may be added to the query's FROM
 */
public record LinkRead(
    TableReading reading,
    LinkFilter link,
    Need need,
    Parameters parameters,
    ExecutionContext context,
    JdbcParameterBindings bindings,
    boolean judged,
    boolean masked,
    boolean mayJoin) {
  /** Whether the key's index has all that the query reads, as for a count. */
  boolean readsOnlyKey() {
    return need.fields().isEmpty() && link.otherColumns().isEmpty();
  }
}
