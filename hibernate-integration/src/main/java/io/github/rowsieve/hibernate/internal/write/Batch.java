package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.session.Authority;
import io.github.rowsieve.hibernate.internal.session.Guard;
import io.github.rowsieve.internal.policy.Need;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** Rows that one statement can check. */
record Batch(EntityPersister entity, Right right, Authority judge) {
  Need need(Guard guard) {
    return Need.of(guard.model().entity(entity), right);
  }

  @Nullable CompiledFilter filter(Guard guard) {
    return guard.filter(need(guard), judge);
  }
}
