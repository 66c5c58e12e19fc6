package io.github.rowsieve.hibernate.internal.bulk;

import java.util.List;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.spi.NavigablePath;
import org.hibernate.sql.ast.tree.from.TableGroup;

/**
 * The rows that a bulk update or delete may change. They are locked, and have passed their rules.
 */
public final class JudgedRows {
  private final EntityPersister entity;
  private final List<Object> ids;
  private final NavigablePath target;
  private final boolean deleted;
  private String alias = "";

  JudgedRows(EntityPersister entity, List<Object> ids, NavigablePath target, boolean deleted) {
    this.entity = entity;
    this.ids = ids;
    this.target = target;
    this.deleted = deleted;
  }

  public EntityPersister entity() {
    return entity;
  }

  List<Object> ids() {
    return ids;
  }

  /**
   * Whether a table group is the statement's target. That takes no filter: the statement may be
   * several in SQL, and the first may change what the rule reads.
   */
  public boolean isTarget(TableGroup group) {
    return group.getNavigablePath().equals(target);
  }

  public boolean areDeleted() {
    return deleted;
  }

  /** The target's alias in SQL, once the statement has been translated. */
  public String alias() {
    return alias;
  }

  void setAlias(String translated) {
    alias = translated;
  }
}
