package io.github.rowsieve.hibernate.internal.session;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.QueryMode;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.internal.bulk.BulkState;
import io.github.rowsieve.hibernate.internal.write.ChangeLedger;
import io.github.rowsieve.hibernate.internal.write.StatelessInvalidation;
import io.github.rowsieve.hibernate.internal.write.WriteChecks;
import io.github.rowsieve.internal.policy.Need;
import java.util.Objects;
import java.util.TreeSet;
import org.hibernate.engine.extension.spi.Extension;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * RowSieve's part of one session: its access, and what it must remember when the authority changes.
 */
public final class SessionGuard implements Extension {
  private final SharedSessionContractImplementor session;
  private final Guard guard;
  private final ChangeLedger ledger = new ChangeLedger(this);
  private final CollectionViews collections = new CollectionViews(this);
  private final ObjectReads reads = new ObjectReads(this);
  private final WriteChecks writes = new WriteChecks(this);
  private final BulkState bulk = new BulkState();
  private final StatelessInvalidation invalidation;

  private Authority user = Authority.NOBODY;
  private Authority acting;
  private boolean privilegedSession;
  private @Nullable QueryMode mode;
  private volatile @Nullable Scopes home;
  private boolean adjusting;
  private boolean everFiltered;
  private boolean statementExpected;

  public SessionGuard(SharedSessionContractImplementor session) {
    this.session = session;
    this.invalidation = new StatelessInvalidation(session);
    this.guard = Guard.of(session.getFactory());
    this.acting = wanted(Scopes.current());
    if (guard.isActive()) {
      session.getEventListenerManager().addListener(new SessionEvents(this));
      moveToThisThread();
    }
  }

  public static SessionGuard of(SharedSessionContractImplementor session) {
    return requireNonNull(
        session.getExtension(SessionGuard.class), "RowSieve's session extension is missing");
  }

  public SharedSessionContractImplementor session() {
    return session;
  }

  public Guard guard() {
    return guard;
  }

  public ChangeLedger ledger() {
    return ledger;
  }

  public ObjectReads reads() {
    return reads;
  }

  public StatelessInvalidation invalidation() {
    return invalidation;
  }

  public WriteChecks writes() {
    return writes;
  }

  public void enable(UserAccess access, boolean privileged) {
    requireNonNull(access, "access");
    session.checkOpen(false);
    Scopes.current().refuseInSafeMode("changing a session's access");
    if (privilegedSession) {
      throw new IllegalStateException(
          "This session is privileged, and that cannot be switched off. Open another session.");
    }
    Authority next = guard.authority(access);
    if (privileged && !next.hasAdministration()) {
      throw new AccessViolationException(
          "Access denied: a privileged session needs Administration, which none of the roles "
              + new TreeSet<>(access.roles())
              + " has. Use a full-rights role.");
    }
    authority();
    try {
      beforeAuthorityChange();
    } finally {
      user = next;
      privilegedSession = privileged;
      afterAuthorityChange();
    }
  }

  public boolean hasAdministration() {
    authority();
    return user.hasAdministration();
  }

  /** Whether nothing is hidden from whoever is acting. */
  public boolean isUnrestricted() {
    Authority wanted = wanted(Scopes.current());
    return wanted.isPrivileged() || (wanted.seesAll() && wanted.rules() == guard.rules());
  }

  public BulkState bulk() {
    return bulk;
  }

  public void setMode(QueryMode sessionMode) {
    mode = requireNonNull(sessionMode, "mode");
  }

  /** The mode for a query that does not choose its own. */
  QueryMode mode() {
    QueryMode scoped = Scopes.current().mode();
    return scoped != null
        ? scoped
        : Objects.requireNonNullElse(mode, guard.settings().defaultMode());
  }

  /** Who is acting now. */
  public Authority authority() {
    Authority wanted = wanted(moveToThisThread());
    if (!wanted.equals(acting)) {
      // The session came from another thread, so it is unknown in which scope its changes were
      // made.
      ledger.attribute(acting.isPrivileged() ? wanted : acting);
      collections.remember(acting);
      reads.remember(acting);
      afterAuthorityChange();
    }
    if (user.rules() != null && user.rules() != guard.rules() && !adjusting && isIdle()) {
      takeUpNewPolicy();
    }
    return acting;
  }

  /** Pending changes are not booked to the old policy, so the new one judges them. */
  private void takeUpNewPolicy() {
    adjust(
        () -> {
          collections.remember(acting);
          reads.remember(acting);
        });
    user = new Authority(false, user.access(), guard.rules());
    afterAuthorityChange();
  }

  private Authority wanted(Scopes scopes) {
    return scopes.isPrivileged()
            || (privilegedSession && !scopes.isSafe() && user.hasAdministration())
        ? Authority.PRIVILEGED
        : user;
  }

  private Scopes moveToThisThread() {
    Scopes scopes = Scopes.current();
    if (scopes != home && guard.isActive()) {
      home = scopes;
      scopes.attach(this);
    }
    return scopes;
  }

  boolean livesIn(Scopes scopes) {
    return home == scopes;
  }

  void ended() {
    home = null;
    Scopes.current().sessionEnded();
  }

  /** Books what has happened so far to the authority that is about to go. */
  void beforeAuthorityChange() {
    adjust(
        () -> {
          try {
            if (isIdle()) {
              ledger.followCascades();
            }
          } finally {
            ledger.attribute(acting);
            collections.remember(acting);
            reads.remember(acting);
          }
        });
  }

  void afterAuthorityChange() {
    acting = wanted(Scopes.current());
    reads.distrustManaged();
    adjust(() -> collections.refilter(acting));
  }

  /** Entity callbacks may open scopes of their own while this runs. */
  private void adjust(Runnable work) {
    if (adjusting
        || session.isStateless()
        || !guard.isActive()
        || !session.isOpenOrWaitingForAutoClose()
        || session.getPersistenceContextInternal().getNumberOfManagedEntities() == 0) {
      return;
    }
    adjusting = true;
    try {
      work.run();
    } finally {
      adjusting = false;
    }
  }

  /**
   * Whether the application is calling, rather than Hibernate from within a load, flush or cascade.
   */
  public boolean isIdle() {
    PersistenceContext context = session.getPersistenceContextInternal();
    return !context.isFlushing()
        && context.getCascadeLevel() == 0
        && context.isLoadFinished()
        && !writes.isInFlush();
  }

  /** Whether some load has been filtered, so that a collection may lack elements. */
  public boolean everFiltered() {
    return everFiltered;
  }

  public void noteFiltered() {
    everFiltered = true;
  }

  public void requireGrant(Need need, Authority authority) {
    if (!guard.grants(need, authority)) {
      throw Denial.noGrant(need, authority, guard.rules(authority));
    }
  }

  /** For what cannot be filtered: only an authority with no rule on the rows may go on. */
  public void requireUnrestricted(String construct, Need need, Authority authority) {
    requireGrant(need, authority);
    if (guard.filter(need, authority) != null) {
      throw Denial.UNSUPPORTED.of(construct, need, authority);
    }
  }

  /** Refuses SQL that the guard cannot read, unless something opts out. */
  public void requireUncheckedSql(String construct, boolean queryOptsOut) {
    if (!guard.isActive() || authority().isPrivileged()) {
      return;
    }
    Scopes.current().refuseInSafeMode(construct);
    if (!queryOptsOut && !guard.settings().allowNativeSql()) {
      throw new AccessViolationException(
          "Access denied: "
              + construct
              + " cannot be checked. Use HQL or a privileged block, or opt out with the query hint RowSieveHints.UNCHECKED_SQL or "
              + RowSieveSettings.NATIVE_SQL
              + "=allow.");
    }
  }

  /** Says whether the next statement to be prepared is one that the guard has seen. */
  public void expectStatement(boolean expected) {
    statementExpected = expected;
  }

  boolean takeExpectedStatement() {
    boolean expected = statementExpected;
    statementExpected = false;
    return expected;
  }
}
