package io.github.rowsieve.hibernate.internal.access;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.QueryMode;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.hql.MappingFilters;
import io.github.rowsieve.hibernate.internal.hql.RecursionLimit;
import io.github.rowsieve.hibernate.internal.model.Reach;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.CompiledPolicy;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.rows.CollectionRows;
import io.github.rowsieve.hibernate.internal.rows.RowQueries;
import io.github.rowsieve.hibernate.internal.scope.Audit;
import io.github.rowsieve.hibernate.internal.scope.Scope;
import io.github.rowsieve.hibernate.internal.scope.ScopedSession;
import io.github.rowsieve.hibernate.internal.scope.Scopes;
import io.github.rowsieve.hibernate.internal.seam.SessionHooks;
import io.github.rowsieve.internal.policy.Need;
import io.github.rowsieve.internal.resolve.Parameters;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.IntSupplier;
import java.util.stream.Stream;
import org.hibernate.SessionEventListener;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.collection.CollectionPersister;
import org.jspecify.annotations.Nullable;

/** Who is acting in one session. The guards keep their own state in its {@link SessionSlot}s. */
public final class SessionAccess implements ScopedSession {
  private static final Object[] NO_SLOTS = {};
  private static final SessionSlot<RecursionLimit> RECURSION =
      new SessionSlot<>(session -> new RecursionLimit());

  private final SharedSessionContractImplementor session;
  private final Guard guard;
  private final SessionObserver observer;
  private final Activity activity;
  private final SessionIdentity identity;
  private final Refusals refusals = new Refusals(this);
  private final BorrowedSession borrowed = new BorrowedSession(this);
  private @Nullable RecentLoads recentLoads;
  private Authority acting = Authority.NOBODY;
  private Authority author = Authority.NOBODY;
  private boolean hasReadBeyondAuthor;
  private @Nullable QueryMode mode;
  private volatile @Nullable Scopes home;
  private boolean adjusting;
  @Nullable Object[] slots = NO_SLOTS;

  /** Holds this in the session, and follows its life. */
  @SuppressWarnings("serial") // Hibernate does not serialize a session's listeners.
  private record Listener(SessionAccess access) implements SessionEventListener {
    @Override
    public void transactionCompletion(boolean successful) {
      access.observer.transactionEnded(access);
    }

    @Override
    public void end() {
      access.observer.sessionEnds(access);
      access.home = null;
      Scopes.current().sessions().sessionEnded();
    }
  }

  private SessionAccess(SharedSessionContractImplementor session) {
    this.session = session;
    this.guard = Guard.of(session.getFactory());
    this.observer = session.getFactory().getServiceRegistry().requireService(SessionObserver.class);
    this.activity = new Activity(session);
    this.identity = new SessionIdentity(guard);
  }

  /** The first call for a session gives it the access of whoever is signed in. */
  public static SessionAccess of(SharedSessionContractImplementor session) {
    Listener listener = SessionHooks.listener(session, Listener.class);
    return listener != null ? listener.access() : new SessionAccess(session).open();
  }

  private SessionAccess open() {
    session.getEventListenerManager().addListener(new Listener(this));
    if (guard.isActive()) {
      SessionHooks.beforeProcedures(
          session, () -> refusals.requireUncheckedSql("a stored procedure", false, true));
    }
    Scopes scopes = Scopes.current();
    if (guard.phase() == Guard.Phase.STARTED
        && !scopes.isInCallback()
        && scopes.actingAs() == null) {
      identity.renew(identity.ask());
    }
    takeAuthority(scopes);
    moveTo(scopes);
    return this;
  }

  private void takeAuthority(Scopes scopes) {
    acting = identity.acting(scopes);
    author = identity.author(scopes);
    hasReadBeyondAuthor |= acting != author;
  }

  public SharedSessionContractImplementor session() {
    return session;
  }

  public Guard guard() {
    return guard;
  }

  public Activity activity() {
    return activity;
  }

  /** Null until the session has entered a read-only privileged block with objects in it. */
  public @Nullable RecentLoads recentLoads() {
    return recentLoads;
  }

  /** Takes what has been loaded since the last call, and notes what is loaded from now on. */
  public @Nullable RecentLoads takeRecentLoads() {
    RecentLoads taken = recentLoads;
    recentLoads = new RecentLoads(this);
    return taken;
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
          guard.callbacks(),
          new AccessViolationException(
              "Access denied: a privileged session needs Administration, which none of the roles "
                  + new TreeSet<>(access.roles())
                  + " has. Use a full-rights role."),
          access);
    } else if (privileged) {
      Audit.privilegedSession(guard.callbacks(), access);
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
      throw refusals.told(Scopes.inSafeMode("changing a session's access"));
    }
    borrowed.refuse();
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

  @Override
  public @Nullable UserAccess access() {
    return identity.user(Scopes.current()).access();
  }

  /** Whose rules apply where no privilege does. */
  public Authority user() {
    return identity.user(Scopes.current());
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
    Parameters values = MappingFilters.beside(guard.parameters(authority), session);
    return name -> {
      if (name.equals(RecursionLimit.PARAMETER)) {
        RECURSION.in(this).lift(session);
        return true;
      }
      return values.get(name);
    };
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

  /** The filters on all that a collection holds. */
  public CollectionRows.Test test(Authority authority, CollectionPersister collection) {
    CollectionRows.Test test = new CollectionRows.Test();
    for (Reach reach : guard.tables().heldBy(collection)) {
      Need need = guard.wholeObject(reach.entity());
      CompiledFilter filter = guard.filter(need, authority);
      if (filter != null) {
        test.add(reach, filter, need, parameters(authority));
      }
    }
    return test;
  }

  /**
   * The guard's questions. For a write check they see the latest committed rows, as the write will.
   */
  public RowQueries rows() {
    return activity.isCheckingWrite() ? guard.rows().latest() : guard.rows();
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

  /**
   * Whose change a write is now. It differs from the authority only in a read-only privileged
   * block.
   */
  public Authority author() {
    Authority reader = authority();
    return reader == acting && !borrowed.isByCaller() ? author : reader;
  }

  /**
   * Whether it has been in such a block, where the user can come by a collection's hidden elements.
   */
  public boolean hasReadBeyondAuthor() {
    return hasReadBeyondAuthor;
  }

  /** Runs a statement that writes, so that what it reads is its author's reading too. */
  public int asAuthor(IntSupplier statement) {
    return author() == authority()
        ? statement.getAsInt()
        : Scopes.current().call(Scope.writing(), statement::getAsInt);
  }

  /** Who is reading now. */
  public Authority authority() {
    Scopes scopes = Scopes.current();
    if (borrowed.isBy(scopes)) {
      borrowed.begin(scopes, acting);
      return Authority.PRIVILEGED;
    }
    moveTo(scopes);
    Authority wanted = identity.acting(scopes);
    Authority wantedAuthor = wanted.isPrivileged() ? identity.author(scopes) : wanted;
    if (wanted != acting || wantedAuthor != author) {
      // The session came from another thread, so it is unknown in which scope its changes were
      // made.
      observer.attributeChanges(this, author.isPrivileged() ? wantedAuthor : author);
      rememberLoadedFor(acting);
      afterAuthorityChange();
    }
    CompiledPolicy rules = identity.user(scopes).rules();
    if (rules != null && rules != guard.rules() && !adjusting && activity.isIdle()) {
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

  public BorrowedSession borrowed() {
    return borrowed;
  }

  @Override
  public void callbackEnded() {
    borrowed.end();
  }

  /** The open sessions that this thread has used last. */
  public static Stream<SessionAccess> onThread() {
    return Scopes.current().sessions().open().stream().map(SessionAccess.class::cast);
  }

  void rememberLoadedFor(Authority reader) {
    // What has been noted is booked now, and a change of the user can unsettle all the rest.
    recentLoads = null;
    observer.rememberLoadedFor(this, reader);
  }

  private void moveTo(Scopes scopes) {
    if (scopes != home && guard.isActive()) {
      home = scopes;
      scopes.sessions().attach(this);
    }
  }

  @Override
  public boolean livesIn(Scopes scopes) {
    return home == scopes;
  }

  @Override
  public void beforeAuthorityChange() {
    adjust(
        () -> {
          try {
            if (activity.isIdle()) {
              observer.followCascades(this);
            }
          } finally {
            observer.attributeChanges(this, author);
            rememberLoadedFor(acting);
          }
        });
  }

  @Override
  public void afterAuthorityChange() {
    takeNextAuthority();
    adjust(() -> observer.refilterCollections(this, acting));
  }

  @Override
  public void beforeReaderChange() {
    adjust(() -> observer.rememberNewlyLoadedFor(this, acting));
  }

  @Override
  public void afterReaderChange() {
    takeNextAuthority();
    adjust(() -> observer.refilterForReader(this, acting));
  }

  private void takeNextAuthority() {
    takeAuthority(Scopes.current());
    // A stateless session keeps nothing between calls, except that Hibernate forgets to clear after
    // some.
    if (session.isStateless() && session.getPersistenceContextInternal().isLoadFinished()) {
      session.getPersistenceContextInternal().clear();
    }
    observer.distrustManaged(this);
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
}
