package io.github.rowsieve.hibernate.internal.execution;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.from.TableReference;

/**
 * The rows that a bulk update or delete may change. They are locked, and have passed their rules.
 */
public final class JudgedRows {
  private final EntityPersister entity;
  private final List<Object> ids;
  private final Set<TableReference> targets = Collections.newSetFromMap(new IdentityHashMap<>());
  private final boolean deleted;
  private String alias = "";

  public JudgedRows(EntityPersister entity, List<Object> ids, boolean deleted) {
    this.entity = entity;
    this.ids = ids;

    this.deleted = deleted;
  }

  public EntityPersister entity() {
    return entity;
  }

  public List<Object> ids() {
    return ids;
  }

  /**
   * Whether a table group is the statement's target. That takes no filter: the statement may be
   * several in SQL, and the first may change what the rule reads.
   */
  public boolean isTarget(TableGroup group) {
    return targets.contains(group.getPrimaryTableReference());
  }

  public boolean areDeleted() {
    return deleted;
  }

  /** The target's alias in SQL, once the statement has been translated. */
  public String alias() {
    return alias;
  }

  /**
   * By the identity of its table. A subquery may have the same entity under the same alias, and
   * Hibernate puts the target's table into new groups.
   */
  public void translatedAs(TableGroup target, String sqlAlias) {
    targets.add(target.getPrimaryTableReference());
    alias = sqlAlias;
  }
}
