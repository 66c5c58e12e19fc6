package io.github.rowsieve.hibernate.internal.statement;

import io.github.rowsieve.hibernate.internal.filter.FilterUse;
import io.github.rowsieve.hibernate.internal.filter.RowQueries;
import io.github.rowsieve.hibernate.internal.model.Model;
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
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.sql.ast.spi.SqlSelection;
import org.hibernate.sql.ast.tree.Statement;
import org.hibernate.sql.ast.tree.expression.ColumnReference;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.results.internal.SqlSelectionImpl;
import org.hibernate.sql.results.spi.ResultsConsumer;

/**
 * Judges the rows of a locking select once more, before Hibernate sees them. A select that has
 * waited for a lock returns the row as it is then, while its subqueries have read the rows as they
 * were. So it returns the keys too, and a statement of its own judges them.
 */
final class LockedKeys<T, R> extends ResultCheck<T, R> {
  private final SessionGuard session;
  private final Authority authority;
  private final Set<Slot> slots;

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
      SessionGuard session,
      Authority authority,
      Set<Slot> slots,
      String sql,
      ResultsConsumer<T, R> consumer) {
    super(sql, consumer);
    this.session = session;
    this.authority = authority;
    this.slots = slots;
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
  void check(ResultSet rows) throws SQLException {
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
      rewind(rows, skipped);
    }
  }
}
