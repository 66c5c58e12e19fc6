package io.github.rowsieve.hibernate.internal.session;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.QueryMode;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.internal.bulk.BulkState;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.filter.MappingFilters;
import io.github.rowsieve.hibernate.internal.filter.RowQueries;
import io.github.rowsieve.hibernate.internal.write.ChangeLedger;
import io.github.rowsieve.hibernate.internal.write.StatelessInvalidation;
import io.github.rowsieve.hibernate.internal.write.WriteChecks;
import io.github.rowsieve.internal.policy.Need;
import io.github.rowsieve.internal.resolve.Parameters;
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
  private @Nullable CollectionViews collections;
  private final ObjectReads reads = new ObjectReads(this);
  private final WriteChecks writes = new WriteChecks(this);
  private final PartialCollections partials = new PartialCollections(this);
  private final BulkState bulk = new BulkState();
  private final StatelessInvalidation invalidation;

  private final Refusals refusals = new Refusals(this);
  private final Identity identity;
  private Authority acting;

  private final Loan loan = new Loan(this);
  private @Nullable QueryMode mode;
  private @Nullable Rehearsal rehearsal;
  private volatile @Nullable Scopes home;
  private boolean adjusting;
  private long filteredCount;
  private boolean statementExpected;

  public SessionGuard(SharedSessionContractImplementor session) {
    this.session = session;
    this.invalidation = new StatelessInvalidation(session);
    this.guard = Guard.of(session.getFactory());
    this.identity = new Identity(guard);
    Scopes scopes = Scopes.current();
    if (guard.hasStarted() && !scopes.isInCallback() && scopes.actingAs() == null) {
      identity.renew(identity.ask());
    }
    this.acting = identity.acting(scopes);
    if (guard.isActive()) {
      session.getEventListenerManager().addListener(new SessionEvents(this));
      moveTo(scopes);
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

  public Refusals refusals() {
    return refusals;
  }

  public void enable(UserAccess access, boolean privileged) {
    requireNonNull(access, "access");
    requireChangeable();
    if (identity.isPrivileged()) {
      throw new IllegalStateException(
          "This session is privileged, and that cannot be switched off. Open another session.");
    }
    Authority next = guard.authority(access);
    if (privileged && !next.hasAdministration()) {
      throw Audit.denied(
          guard,
          new AccessViolationException(
              "Access denied: a privileged session needs Administration, which none of the roles "
                  + new TreeSet<>(access.roles())
                  + " has. Use a full-rights role."),
          access);
    } else if (privileged) {
      Audit.privilegedSession(guard, access);
    }
    changeIdentity(() -> identity.enable(next, privileged));
  }

  /** Asks the provider again, and forgets the lazy parameters' values. */
  public void refresh() {
    requireChangeable();
    Authority next;
    try {
      next = identity.ask();
    } catch (RuntimeException failure) {
      // The provider may be saying that the user is gone.
      changeIdentity(() -> identity.renew(Authority.NOBODY));
      throw failure;
    }
    changeIdentity(() -> identity.renew(next));
  }

  private void requireChangeable() {
    session.checkOpen(false);
    if (Scopes.current().isSafe()) {
      throw refusals.told(Denial.inSafeMode("changing a session's access"));
    }
    loan.refuse();
  }

  private void changeIdentity(Runnable change) {
    authority();
    try {
      beforeAuthorityChange();
    } finally {
      change.run();
      afterAuthorityChange();
    }
  }

  /** The user's access, whether or not privilege lifts it just now. */
  public @Nullable UserAccess access() {
    return identity.user(Scopes.current()).access();
  }

  /** Whose rules apply where no privilege does. */
  public Authority user() {
    return identity.user(Scopes.current());
  }

  /** Null unless a query is being explained. A lazy parameter's own queries do run. */
  public @Nullable Rehearsal rehearsal() {
    return rehearsal == null || Scopes.current().isInCallback() ? null : rehearsal;
  }

  public void rehearse(Rehearsal notes, Runnable query) {
    rehearsal = notes;
    try {
      query.run();
    } finally {
      rehearsal = null;
    }
  }

  public boolean hasAdministration() {
    authority();
    return identity.user(Scopes.current()).hasAdministration();
  }

  /** Whether nothing is hidden from whoever is acting. */
  public boolean isUnrestricted() {
    Authority wanted = identity.acting(Scopes.current());
    return wanted.isPrivileged() || (wanted.seesAll() && wanted.rules() == guard.rules());
  }

  /** The values for an authority's filters on this session. */
  public Parameters parameters(Authority authority) {
    return MappingFilters.beside(guard.parameters(authority), session);
  }

  /** The filters for several needs of one entity, with the authority's values. */
  public RowQueries.Test test(Authority authority, Need... needs) {
    RowQueries.Test test = new RowQueries.Test();
    for (Need need : needs) {
      CompiledFilter filter = guard.filter(need, authority);
      if (filter != null && !test.has(filter)) {
        test.add(filter, need, parameters(authority));
      }
    }
    return test;
  }

  /**
   * The guard's questions. For a write check they see the latest committed rows, as the write will.
   */
  public RowQueries rows() {
    return writes.isChecking() ? guard.rows().latest() : guard.rows();
  }

  public PartialCollections partials() {
    return partials;
  }

  public BulkState bulk() {
    return bulk;
  }

  public void setMode(QueryMode sessionMode) {
    mode = requireNonNull(sessionMode, "mode");
  }

  /** The mode for a query that does not choose its own. */
  public QueryMode mode() {
    QueryMode scoped = Scopes.current().mode();
    return scoped != null
        ? scoped
        : Objects.requireNonNullElse(mode, guard.settings().defaultMode());
  }

  /** Who is acting now. */
  public Authority authority() {
    Scopes scopes = Scopes.current();
    if (loan.isTo(scopes)) {
      loan.begin(scopes, acting);
      return Authority.PRIVILEGED;
    }
    moveTo(scopes);
    Authority wanted = identity.acting(scopes);
    if (!wanted.equals(acting)) {
      // The session came from another thread, so it is unknown in which scope its changes were
      // made.
      ledger.attribute(acting.isPrivileged() ? wanted : acting);
      rememberLoadedFor(acting);
      afterAuthorityChange();
    }
    Rules rules = identity.user(scopes).rules();
    if (rules != null && rules != guard.rules() && !adjusting && isIdle()) {
      takeUpNewPolicy();
    }
    return acting;
  }

  /** Pending changes are not booked to the old policy, so the new one judges them. */
  private void takeUpNewPolicy() {
    adjust(() -> rememberLoadedFor(acting));
    identity.moveTo(guard.rules());
    afterAuthorityChange();
  }

  public Loan loan() {
    return loan;
  }

  void rememberLoadedFor(Authority reader) {
    collections().remember(reader);
    reads.remember(reader);
  }

  private void moveTo(Scopes scopes) {
    if (scopes != home && guard.isActive()) {
      home = scopes;
      scopes.sessions().attach(this);
    }
  }

  boolean livesIn(Scopes scopes) {
    return home == scopes;
  }

  void ended() {
    writes.sessionEnds();
    home = null;
    Scopes.current().sessions().sessionEnded();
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
            rememberLoadedFor(acting);
          }
        });
  }

  void afterAuthorityChange() {
    acting = identity.acting(Scopes.current());
    reads.distrustManaged();
    adjust(() -> collections().refilter(acting));
  }

  private CollectionViews collections() {
    if (collections == null) {
      collections = new CollectionViews(this);
    }
    return collections;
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
    return filteredCount > 0;
  }

  /** Grows with each statement that runs with a filter. */
  public long filteredCount() {
    return filteredCount;
  }

  public void noteFiltered() {
    filteredCount++;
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
