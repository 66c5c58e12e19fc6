package io.github.rowsieve.hibernate.internal.statement;

import io.github.rowsieve.hibernate.internal.model.Reach;
import io.github.rowsieve.internal.policy.Need;
import java.util.List;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.jspecify.annotations.Nullable;

/**
 * One occurrence of a table whose masked columns a statement reads: the place for a mask. Compares
 * by identity.
 */
public final class MaskSlot {
  /** What a row must meet to show the columns. */
  public final Need need;

  /** What qualifies the columns. */
  public final String alias;

  public final List<SelectableMapping> columns;

  /**
   * The table that the filter is on, or that the reach starts from. It may be another of the same
   * object's.
   */
  public final String rowAlias;

  public final @Nullable Reach reach;

  /** Whether the columns may be read in a way that no mask can reach. */
  public final boolean isRefused;

  MaskSlot(
      Need need,
      String alias,
      List<SelectableMapping> columns,
      String rowAlias,
      @Nullable Reach reach,
      boolean isRefused) {
    this.need = need;
    this.alias = alias;
    this.columns = columns;
    this.rowAlias = rowAlias;
    this.reach = reach;
    this.isRefused = isRefused;
  }
}
