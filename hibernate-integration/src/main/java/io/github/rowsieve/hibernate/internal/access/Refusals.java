package io.github.rowsieve.hibernate.internal.access;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.scope.Audit;
import io.github.rowsieve.hibernate.internal.scope.Scopes;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Need;
import org.jspecify.annotations.Nullable;

/** Makes one session's violations, and tells the listeners of those that reach the application. */
public final class Refusals {
  private final SessionAccess session;
  private int expecting;

  Refusals(SessionAccess session) {
    this.session = session;
  }

  public AccessViolationException of(Denial denial, Need need, Authority authority) {
    return told(denial.of("", need, authority), authority);
  }

  /** Names the construct or the attribute that the reason speaks of. */
  public AccessViolationException of(Denial denial, String what, Need need, Authority authority) {
    return told(denial.of(what + ": ", need, authority), authority);
  }

  /** A refusal that is about no one entity. */
  public AccessViolationException of(String reason) {
    return told(new AccessViolationException("Access denied: " + reason));
  }

  public AccessViolationException told(AccessViolationException violation) {
    return expecting > 0
        ? violation
        : Audit.denied(session.guard().callbacks(), violation, session.access());
  }

  private AccessViolationException told(AccessViolationException violation, Authority authority) {
    return expecting > 0
        ? violation
        : Audit.denied(session.guard().callbacks(), violation, authority.access());
  }

  /** Runs a load whose refusal the caller will catch, and which is therefore no event. */
  public <T extends @Nullable Object, X extends Throwable> T expecting(Scopes.Block<T, X> load)
      throws X {
    expecting++;
    try {
      return load.run();
    } finally {
      expecting--;
    }
  }

  public void requireGrant(Need need, Authority authority) {
    Guard guard = session.guard();
    if (!guard.grants(need, authority)) {
      throw told(Denial.noGrant(need, authority, guard.rules(authority)), authority);
    }
  }

  public String whyNoGrant(Need need, Authority authority) {
    return String.valueOf(
        Denial.noGrant(need, authority, session.guard().rules(authority)).getMessage());
  }

  /** For what cannot be filtered: only an authority with no rule on the rows may go on. */
  public void requireUnrestricted(Denial denial, String construct, Need need, Authority authority) {
    requireGrant(need, authority);
    if (session.guard().restricts(need, authority)) {
      throw of(denial, construct, need, authority);
    }
  }

  /** Refuses SQL that the guard cannot read, unless something opts out. */
  public void requireUncheckedSql(String construct, boolean queryOptsOut, boolean writes) {
    Guard guard = session.guard();
    if (!guard.isActive() || (writes ? session.author() : session.authority()).isPrivileged()) {
      return;
    } else if (Scopes.current().isSafe()) {
      throw told(Scopes.inSafeMode(construct));
    } else if (!queryOptsOut && !guard.settings().allowNativeSql()) {
      throw of(
          construct
              + " cannot be checked. Use HQL or a privileged block, or opt out with the query hint RowSieveHints.UNCHECKED_SQL or rowsieve.native_sql=allow.");
    }
  }

  /** Refuses to change the history of a protected entity, for all but Envers and full rights. */
  public void requireHistoryWriter(EntityInfo entity) {
    if (!Scopes.current().recordsHistory() && !session.author().seesAll()) {
      throw of(Denial.HISTORY, Need.of(entity, Right.UPDATE), session.author());
    }
  }

  /** Without a transaction, no lock holds and no write can be taken back. */
  public void requireTransaction(Need need, Authority judge) {
    if (!session.session().isTransactionInProgress()) {
      throw of(Denial.NO_TRANSACTION, need, judge);
    }
  }
}
