package io.github.rowsieve.hibernate.internal.bulk;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.model.Tables;
import io.github.rowsieve.hibernate.internal.session.Denial;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Need;
import java.util.function.IntSupplier;
import org.hibernate.sql.ast.tree.MutationStatement;

/** How far the bulk statement that a session is running has been checked. */
public final class BulkState {
  private Stage stage = Stage.UNCHECKED;

  enum Stage {
    UNCHECKED,
    /** Its target rows are taken care of. What it reads is guarded as in any query. */
    TARGET_CHECKED,
    /** A query with the same conditions has passed already, so what it reads is only filtered. */
    ALL_CHECKED
  }

  int at(Stage next, IntSupplier work) {
    Stage before = stage;
    stage = next;
    try {
      return work.getAsInt();
    } finally {
      stage = before;
    }
  }

  boolean isTargetChecked() {
    return stage != Stage.UNCHECKED;
  }

  public boolean isAllChecked() {
    return stage == Stage.ALL_CHECKED;
  }

  /** Refuses a write to a protected table that came by a way that no check stands on. */
  public void requireChecked(MutationStatement write, SessionGuard session) {
    Tables tables = session.guard().tables();
    String target = write.getTargetTable().getTableExpression();
    if (!isTargetChecked() && !tables.exposedBy(target).isEmpty()) {
      EntityInfo entity = tables.exposedBy(target).iterator().next();
      throw session
          .refusals()
          .of(
              Denial.UNSUPPORTED,
              "this bulk statement on " + target,
              Need.of(entity, Right.UPDATE),
              session.authority());
    }
  }
}
