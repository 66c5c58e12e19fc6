package io.github.rowsieve.hibernate.internal.access;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.CompiledPolicy;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.scope.Scope;
import io.github.rowsieve.hibernate.internal.scope.Scopes;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** For whom one session acts: its own user, or the one that an enclosing {@code runAs} names. */
final class SessionIdentity {
  private final Guard guard;
  private Authority own = Authority.NOBODY;
  private boolean privileged;
  private boolean enabledByHand;

  /** An access that is enabled inside {@code runAs} is nearer than that block's. */
  private @Nullable Scope enabledIn;

  private @Nullable Map<Scope, Authority> runAsUsers;

  SessionIdentity(Guard guard) {
    this.guard = guard;
  }

  /** Whose rules apply where no privilege does. */
  Authority user(Scopes scopes) {
    Scope scope = scopes.actingAs();
    if (scope == null || scope == enabledIn || privileged) {
      return own;
    }
    if (runAsUsers == null) {
      runAsUsers = new WeakHashMap<>();
    }
    return runAsUsers.computeIfAbsent(
        scope, unused -> guard.authority(requireNonNull(scope.access())));
  }

  /** Whose rules apply to reads. */
  Authority acting(Scopes scopes) {
    return scopes.readsAll() ? Authority.PRIVILEGED : author(scopes);
  }

  /** Whose rules apply to writes. */
  Authority author(Scopes scopes) {
    return scopes.isPrivileged() || (privileged && !scopes.isSafe() && own.hasAdministration())
        ? Authority.PRIVILEGED
        : user(scopes);
  }

  boolean isPrivileged() {
    return privileged;
  }

  void enable(Authority next, boolean privilegedSession) {
    own = own.isSameAs(next) ? own : next;
    privileged = privilegedSession;
    enabledByHand = true;
    enabledIn = Scopes.current().actingAs();
  }

  /** What the session's own user comes to now: the provider's answer, or else the same access. */
  Authority ask() {
    UserAccess access = own.access();
    Supplier<@Nullable UserAccess> provider = guard.callbacks().provider();
    if (provider != null && !enabledByHand) {
      access = Scopes.callBack(provider);
    }
    return access == null ? Authority.NOBODY : guard.authority(access);
  }

  void renew(Authority next) {
    own = next;
    runAsUsers = null;
  }

  void moveTo(CompiledPolicy rules) {
    own = own.under(rules);
    if (runAsUsers != null) {
      runAsUsers.replaceAll((scope, user) -> user.under(rules));
    }
  }
}
