package io.github.rowsieve.hibernate.internal.statement;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.filter.FilterUse;
import io.github.rowsieve.hibernate.internal.filter.RowQueries;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.model.PrivateField;
import io.github.rowsieve.hibernate.internal.session.Authority;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.sql.ast.spi.SqlSelection;
import org.hibernate.sql.ast.tree.Statement;
import org.hibernate.sql.ast.tree.expression.ColumnReference;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.results.internal.RowProcessingStateStandardImpl;
import org.hibernate.sql.results.internal.SqlSelectionImpl;
import org.hibernate.sql.results.jdbc.internal.JdbcValuesCacheHit;
import org.hibernate.sql.results.jdbc.internal.ResultSetAccess;
import org.hibernate.sql.results.jdbc.spi.JdbcValues;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesSourceProcessingOptions;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesSourceProcessingState;
import org.hibernate.sql.results.spi.ResultsConsumer;
import org.hibernate.sql.results.spi.RowReader;

/**
 * Judges the rows of a locking select once more, before Hibernate sees them. A select that has
 * waited for a lock returns the row as it is then, while its subqueries have read the rows as they
 * were. So it returns the keys too, and a statement of its own judges them.
 */
final class LockedKeys<T, R> implements ResultsConsumer<T, R> {
  private final SessionGuard session;
  private final Authority authority;
  private final Set<Slot> slots;
  private final ResultsConsumer<T, R> consumer;

  /** A row became forbidden while the select waited, and nothing of the result has been used. */
  @SuppressWarnings("serial")
  static final class Changed extends RuntimeException {
    final transient Slot slot;

    Changed(Slot slot) {
      super(null, null, false, false);
      this.slot = slot;
    }
  }

  LockedKeys(
      SessionGuard session, Authority authority, Set<Slot> slots, ResultsConsumer<T, R> consumer) {
    this.session = session;
    this.authority = authority;
    this.slots = slots;
    this.consumer = consumer;
  }

  /** The filtered slots that this concerns. A query that folds rows takes no lock clause. */
  static Map<Slot, FilterUse> slotsAmong(Map<Slot, FilterUse> filters, Statement statement) {
    Map<Slot, FilterUse> locked = new LinkedHashMap<>(filters);
    locked
        .entrySet()
        .removeIf(
            entry -> {
              Slot slot = entry.getKey();
              QuerySpec query = slot.block().query;
              return query != ((SelectStatement) statement).getQueryPart()
                  || query.getSelectClause().isDistinct()
                  || Outline.of(query).aggregates()
                  || (slot.reach() == null
                      ? !entry.getValue().filter().hasSubquery()
                      : !slot.reach().byId());
            });
    return locked;
  }

  /** Adds the slots' keys after the query's own columns. */
  static void select(Set<Slot> slots, Model model, TreeEdit edit) {
    if (slots.isEmpty()) {
      return;
    }
    QuerySpec query = slots.iterator().next().block().query;
    List<SqlSelection> keys = new ArrayList<>();
    for (Slot slot : slots) {
      ModelPart id = model.persister(slot.need().entity()).getIdentifierMapping();
      for (int i = 0; i < slot.keys().size(); i++) {
        keys.add(
            new SqlSelectionImpl(
                query.getSelectClause().getSqlSelections().size() + keys.size(),
                new ColumnReference(
                    slot.joined().group().getPrimaryTableReference(),
                    slot.keys().get(i),
                    id.getJdbcMapping(i))));
      }
    }
    edit.addSelections(query, keys);
  }

  @Override
  public T consume(
      JdbcValues values,
      SharedSessionContractImplementor hibernate,
      JdbcValuesSourceProcessingOptions options,
      JdbcValuesSourceProcessingState state,
      RowProcessingStateStandardImpl row,
      RowReader<R> reader) {
    if (!(values instanceof JdbcValuesCacheHit)) {
      ResultSetAccess access =
          (ResultSetAccess) requireNonNull(PrivateField.RESULT_SET.get(values));
      try {
        judge(access.getResultSet());
      } catch (SQLException e) {
        access.release();
        throw hibernate
            .getJdbcServices()
            .getSqlExceptionHelper()
            .convert(e, "Could not read a result");
      } catch (RuntimeException e) {
        access.release();
        throw e;
      }
    }
    return consumer.consume(values, hibernate, options, state, row, reader);
  }

  private void judge(ResultSet rows) throws SQLException {
    int skipped = rows.getRow();
    if (rows.isAfterLast()) {
      return;
    }
    int position =
        rows.getMetaData().getColumnCount()
            - slots.stream().mapToInt(slot -> slot.keys().size()).sum()
            + 1;
    for (Slot slot : slots) {
      EntityPersister entity = session.guard().model().persister(slot.need().entity());
      Set<RowQueries.StoredKey> keys = new LinkedHashSet<>();
      while (rows.next()) {
        List<Object> columns = new ArrayList<>();
        for (int i = 0; i < slot.keys().size(); i++) {
          columns.add(
              entity
                  .getIdentifierMapping()
                  .getJdbcMapping(i)
                  .getJdbcValueExtractor()
                  .extract(rows, position + i, session.session()));
        }
        if (!columns.contains(null)) {
          keys.add(new RowQueries.StoredKey(columns));
        }
      }
      if (!session
          .rows()
          .allPass(
              session.session(), entity, List.copyOf(keys), session.test(authority, slot.need()))) {
        throw new Changed(slot);
      }
      position += slot.keys().size();
      if (skipped == 0) {
        rows.beforeFirst();
      } else {
        rows.absolute(skipped);
      }
    }
  }

  @Override
  public boolean canResultsBeCached() {
    return consumer.canResultsBeCached();
  }
}
