package io.github.rowsieve.hibernate.internal.access;

import java.util.function.IntSupplier;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.SharedSessionContractImplementor;

/** What a session is in the middle of. One guard notes it, and the others may ask. */
public final class Activity {
  private final SharedSessionContractImplementor session;
  private int flushDepth;
  private int flushCount;
  private int checkDepth;
  private long filteredCount;
  private boolean writingRow;
  private boolean recomputing;
  private boolean masked;

  Activity(SharedSessionContractImplementor session) {
    this.session = session;
  }

  /** Runs a flush, which may find nothing to write. */
  public void flushing(Runnable flush) {
    flushDepth++;
    try {
      flush.run();
    } finally {
      flushDepth--;
    }
  }

  public boolean isInFlush() {
    return flushDepth > 0;
  }

  public void noteFlushWrites() {
    flushCount++;
  }

  /** How many flushes have written something, or could have. */
  public int flushCount() {
    return flushCount;
  }

  /** Runs a write check. */
  public int checking(IntSupplier check) {
    checkDepth++;
    try {
      return check.getAsInt();
    } finally {
      checkDepth--;
    }
  }

  public boolean isCheckingWrite() {
    return checkDepth > 0;
  }

  /** Notes that the session is between the events around one row's statement, or no longer. */
  public void writingRow(boolean starts) {
    writingRow = starts;
  }

  /** Whether it is Hibernate that reads objects now, to find changes or to write them. */
  public boolean isReadingForWrite() {
    return session.isStateless()
        ? writingRow
        : isInFlush() && session.getPersistenceContextInternal().getCascadeLevel() == 0;
  }

  /**
   * Whether the application is calling, rather than Hibernate from within a load, flush or cascade.
   */
  public boolean isIdle() {
    PersistenceContext context = session.getPersistenceContextInternal();
    return !context.isFlushing()
        && context.getCascadeLevel() == 0
        && context.isLoadFinished()
        && !isInFlush();
  }

  /**
   * Runs the guard's own queries for formulas. Their values come along with objects, and so need no
   * grant.
   */
  public void recomputing(Runnable queries) {
    boolean before = recomputing;
    recomputing = true;
    try {
      queries.run();
    } finally {
      recomputing = before;
    }
  }

  public boolean isRecomputing() {
    return recomputing;
  }

  public void noteFiltered() {
    filteredCount++;
  }

  /** Grows with each statement that runs with a filter. At 0, no collection lacks elements. */
  public long filteredCount() {
    return filteredCount;
  }

  public void noteMasked() {
    masked = true;
  }

  /**
   * Whether a statement has run with a mask. A stream's objects may be built after the authority
   * has changed.
   */
  public boolean hasMasked() {
    return masked;
  }
}
