package io.github.rowsieve.hibernate.internal.execution;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.model.ProtectedTables;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Need;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.hibernate.sql.ast.tree.MutationStatement;
import org.jspecify.annotations.Nullable;

/** How far the bulk statement that a session is running has been checked. */
public final class BulkState {
  private static final SessionSlot<BulkState> SLOT = new SessionSlot<>(session -> new BulkState());

  private Stage stage = new Stage(false, false, null);

  private BulkState() {}

  public static BulkState of(SessionAccess session) {
    return SLOT.in(session);
  }

  private record Stage(boolean findsTargets, boolean targetChecked, @Nullable JudgedRows rows) {}

  /** Runs the query that finds a statement's target rows. */
  public List<Object> findingTargets(Supplier<List<Object>> query) {
    return at(new Stage(true, false, null), query);
  }

  /**
   * Runs a statement whose target rows are taken care of. What it reads is guarded as in any query.
   */
  public int withTargetChecked(IntSupplier statement) {
    return at(new Stage(false, true, null), statement::getAsInt);
  }

  /** The same for one that is restricted to these rows. */
  public int changing(JudgedRows rows, IntSupplier statement) {
    return at(new Stage(false, true, rows), statement::getAsInt);
  }

  /** Runs a flush, whose callbacks may run statements of their own in the middle of one. */
  public static void apart(SessionAccess session, Runnable flush) {
    BulkState used = SLOT.ifUsedIn(session);
    if (used == null) {
      flush.run();
      return;
    }
    used.at(
        new Stage(false, false, null),
        () -> {
          flush.run();
          return true;
        });
  }

  private <T> T at(Stage next, Supplier<T> work) {
    Stage before = stage;
    stage = next;
    try {
      return work.get();
    } finally {
      stage = before;
    }
  }

  public boolean isFindingTargets() {
    return stage.findsTargets();
  }

  public boolean isTargetChecked() {
    return stage.targetChecked();
  }

  /** Null unless the running statement is restricted to rows that have been judged. */
  public @Nullable JudgedRows judgedRows() {
    return stage.rows();
  }

  /** Refuses a write to a protected table that came by a way that no check stands on. */
  public void requireChecked(MutationStatement write, SessionAccess session) {
    ProtectedTables tables = session.guard().tables();
    String target = write.getTargetTable().getTableExpression();
    if (!tables.historyIn(target).isEmpty()) {
      session.refusals().requireHistoryWriter(tables.historyIn(target).iterator().next());
    } else if (!isTargetChecked() && !tables.exposedBy(target).isEmpty()) {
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
