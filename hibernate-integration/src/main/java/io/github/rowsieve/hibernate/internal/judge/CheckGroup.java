package io.github.rowsieve.hibernate.internal.judge;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.internal.policy.Need;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** Rows that one statement can check. */
public record CheckGroup(EntityPersister entity, Right right, Authority judge) {
  public Need need(Guard guard) {
    return Need.of(guard.model().entity(entity), right);
  }

  /** Whether {@link ComparedUpdates} judges the written rows, in place of the filter. */
  public boolean comparesRows(Guard guard) {
    return right == Right.UPDATE && guard.comparesRows(guard.model().entity(entity), judge);
  }

  @Nullable CompiledFilter filter(Guard guard) {
    return guard.filter(need(guard), judge);
  }
}
