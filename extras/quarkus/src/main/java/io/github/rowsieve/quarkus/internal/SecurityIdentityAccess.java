package io.github.rowsieve.quarkus.internal;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.AccessProvider;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.quarkus.SessionParameters;
import io.quarkus.arc.All;
import io.quarkus.arc.Arc;
import io.quarkus.arc.DefaultBean;
import io.quarkus.security.identity.CurrentIdentityAssociation;
import io.quarkus.security.identity.SecurityIdentity;
import jakarta.inject.Singleton;
import jakarta.persistence.EntityManagerFactory;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The access of whoever Quarkus has signed in. An application's own provider bean replaces it. */
@DefaultBean
@Singleton
public class SecurityIdentityAccess implements AccessProvider {
  private final CurrentIdentityAssociation current;
  private final List<SessionParameters> parameters;

  SecurityIdentityAccess(
      CurrentIdentityAssociation current, @All List<SessionParameters> parameters) {
    this.current = current;
    this.parameters = parameters;
  }

  @Override
  public @Nullable UserAccess access(EntityManagerFactory factory) {
    SecurityIdentity user = signedIn();
    if (user == null || user.isAnonymous()) {
      return null;
    }
    UserAccess access =
        UserAccess.of(RowSieve.roles(factory).stream().filter(user::hasRole).toList())
            .with("Username", user.getPrincipal().getName());
    for (SessionParameters more : parameters) {
      access = more.addTo(access, user);
    }
    return access;
  }

  /** It must not wait, since the session may be the one in which the user is being looked up. */
  private @Nullable SecurityIdentity signedIn() {
    if (!Arc.container().requestContext().isActive()) {
      return null;
    }
    CompletableFuture<SecurityIdentity> user =
        current.getDeferredIdentity().subscribeAsCompletionStage();
    return user.isDone() && !user.isCompletedExceptionally() ? user.join() : null;
  }
}
