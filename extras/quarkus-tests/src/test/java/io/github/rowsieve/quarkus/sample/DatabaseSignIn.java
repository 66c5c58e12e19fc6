package io.github.rowsieve.quarkus.sample;

import io.github.rowsieve.annotations.Privileged;
import io.quarkus.security.AuthenticationFailedException;
import io.quarkus.security.identity.AuthenticationRequestContext;
import io.quarkus.security.identity.IdentityProvider;
import io.quarkus.security.identity.SecurityIdentity;
import io.quarkus.security.identity.request.UsernamePasswordAuthenticationRequest;
import io.quarkus.security.runtime.QuarkusPrincipal;
import io.quarkus.security.runtime.QuarkusSecurityIdentity;
import io.smallrye.mutiny.Uni;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.context.control.ActivateRequestContext;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import jakarta.transaction.Transactional;

/** Signs in the lead of a team, whom it looks up through the application's own session. */
@ApplicationScoped
public class DatabaseSignIn implements IdentityProvider<UsernamePasswordAuthenticationRequest> {
  @Inject EntityManager em;

  @Override
  public Class<UsernamePasswordAuthenticationRequest> getRequestType() {
    return UsernamePasswordAuthenticationRequest.class;
  }

  @Override
  public Uni<SecurityIdentity> authenticate(
      UsernamePasswordAuthenticationRequest request, AuthenticationRequestContext context) {
    return context.runBlocking(() -> lookUp(request.getUsername()));
  }

  @ActivateRequestContext
  @Transactional
  @Privileged
  SecurityIdentity lookUp(String name) {
    if (em.createQuery("select id from Team where lead = :name")
        .setParameter("name", name)
        .getResultList()
        .isEmpty()) {
      throw new AuthenticationFailedException();
    }
    return QuarkusSecurityIdentity.builder()
        .setPrincipal(new QuarkusPrincipal(name))
        .addRole("agent")
        .build();
  }
}
