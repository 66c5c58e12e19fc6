package io.github.rowsieve.hibernate.internal.verdict;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.filter.FilterUse;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.rows.RowQueries;
import io.github.rowsieve.hibernate.internal.seam.ResultCheck;
import io.github.rowsieve.hibernate.internal.seam.TreeNodes;
import io.github.rowsieve.hibernate.internal.statement.FilterSlot;
import io.github.rowsieve.hibernate.internal.tree.QueryShape;
import io.github.rowsieve.hibernate.internal.tree.TreeEdit;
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
import org.hibernate.sql.results.spi.ResultsConsumer;

/**
 * Judges the rows of a locking select once more, before Hibernate sees them. A select that has
 * waited for a lock returns the row as it is then, while its subqueries have read the rows as they
 * were. So it returns the keys too, and a statement of its own judges them.
 */
public final class LockedKeys<T, R> extends ResultCheck<T, R> {
  private final SessionAccess session;
  private final Authority authority;
  private final Set<FilterSlot> slots;

  /** A row became forbidden while the select waited, and nothing of the result has been used. */
  @SuppressWarnings("serial")
  public static final class Changed extends RuntimeException {
    public final transient FilterSlot slot;

    Changed(FilterSlot slot) {
      super(null, null, false, false);
      this.slot = slot;
    }
  }

  public LockedKeys(
      SessionAccess session,
      Authority authority,
      Set<FilterSlot> slots,
      String sql,
      ResultsConsumer<T, R> consumer) {
    super(sql, consumer);
    this.session = session;
    this.authority = authority;
    this.slots = slots;
  }

  /** The filtered slots that this concerns. A query that folds rows takes no lock clause. */
  public static Map<FilterSlot, FilterUse> slotsAmong(
      Map<FilterSlot, FilterUse> filters, Statement statement) {
    Map<FilterSlot, FilterUse> locked = new LinkedHashMap<>(filters);
    locked
        .entrySet()
        .removeIf(
            entry -> {
              FilterSlot slot = entry.getKey();
              QuerySpec query = slot.block().query;
              return query != ((SelectStatement) statement).getQueryPart()
                  || query.getSelectClause().isDistinct()
                  || QueryShape.of(query).aggregates()
                  || (slot.reach() == null
                      ? !entry.getValue().filter().hasSubquery()
                      : !slot.hasId());
            });
    return locked;
  }

  /** Adds the slots' keys after the query's own columns. */
  public static void select(Set<FilterSlot> slots, Model model, TreeEdit edit) {
    if (slots.isEmpty()) {
      return;
    }
    QuerySpec query = slots.iterator().next().block().query;
    List<SqlSelection> keys = new ArrayList<>();
    for (FilterSlot slot : slots) {
      ModelPart id = model.persister(slot.need().entity()).getIdentifierMapping();
      for (int i = 0; i < slot.keys().size(); i++) {
        keys.add(
            TreeNodes.selection(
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
  protected void check(ResultSet rows) throws SQLException {
    int skipped = rows.getRow();
    if (rows.isAfterLast()) {
      return;
    }
    int position =
        rows.getMetaData().getColumnCount()
            - slots.stream().mapToInt(slot -> slot.keys().size()).sum()
            + 1;
    for (FilterSlot slot : slots) {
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
