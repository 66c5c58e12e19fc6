package io.github.rowsieve.quarkus.internal;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.AccessProvider;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.quarkus.SessionParameters;
import io.quarkus.arc.All;
import io.quarkus.arc.Arc;
import io.quarkus.arc.DefaultBean;
import io.quarkus.security.identity.SecurityIdentity;
import jakarta.inject.Singleton;
import jakarta.persistence.EntityManagerFactory;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The access of whoever Quarkus has signed in. An application's own provider bean replaces it. */
@DefaultBean
@Singleton
public class SecurityIdentityAccess implements AccessProvider {
  private final SecurityIdentity user;
  private final List<SessionParameters> parameters;

  SecurityIdentityAccess(SecurityIdentity user, @All List<SessionParameters> parameters) {
    this.user = user;
    this.parameters = parameters;
  }

  @Override
  public @Nullable UserAccess access(EntityManagerFactory factory) {
    if (!Arc.container().requestContext().isActive() || user.isAnonymous()) {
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
}
