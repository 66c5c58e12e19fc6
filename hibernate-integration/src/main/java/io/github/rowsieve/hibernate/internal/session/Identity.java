package io.github.rowsieve.hibernate.internal.session;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.AccessProvider;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** For whom one session acts: its own user, or the guest that an enclosing {@code runAs} names. */
final class Identity {
  private final Guard guard;
  private Authority own = Authority.NOBODY;
  private boolean privileged;
  private boolean enabledByHand;

  /** An access that is enabled inside {@code runAs} is nearer than that block's. */
  private @Nullable Scope enabledIn;

  private @Nullable Map<Scope, Authority> guests;

  Identity(Guard guard) {
    this.guard = guard;
  }

  /** Whose rules apply where no privilege does. */
  Authority user(Scopes scopes) {
    Scope scope = scopes.actingAs();
    if (scope == null || scope == enabledIn || privileged) {
      return own;
    }
    if (guests == null) {
      guests = new WeakHashMap<>();
    }
    return guests.computeIfAbsent(scope, unused -> guard.authority(requireNonNull(scope.access)));
  }

  Authority acting(Scopes scopes) {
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
    AccessProvider provider = guard.collaborators().provider();
    if (provider != null && !enabledByHand) {
      access = Scopes.callBack(() -> provider.access(guard.factory()));
    }
    return access == null ? Authority.NOBODY : guard.authority(access);
  }

  void renew(Authority next) {
    own = next;
    guests = null;
  }

  void moveTo(Rules rules) {
    own = own.under(rules);
    if (guests != null) {
      guests.replaceAll((scope, guest) -> guest.under(rules));
    }
  }
}
