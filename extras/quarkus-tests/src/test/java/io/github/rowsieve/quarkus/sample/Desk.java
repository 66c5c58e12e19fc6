package io.github.rowsieve.quarkus.sample;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Privileged;
import io.github.rowsieve.hibernate.AccessListener;
import io.github.rowsieve.quarkus.SessionParameters;
import io.quarkus.security.identity.SecurityIdentity;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import jakarta.transaction.Transactional;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** The sample application's beans for RowSieve. */
@ApplicationScoped
public class Desk implements AccessListener, SessionParameters {
  private final List<String> refused = new CopyOnWriteArrayList<>();

  @Inject EntityManager em;

  @Produces
  static Policy policy() {
    return Policy.builder().allow("agent", Team.class, "lead = &Username").build();
  }

  @Override
  public UserAccess addTo(UserAccess access, SecurityIdentity user) {
    return access.with(
        "MyTeam",
        em.createQuery("select id from Team where lead = :name", Long.class)
            .setParameter("name", user.getPrincipal().getName())
            .getSingleResultOrNull());
  }

  @Override
  public void denied(AccessViolationException violation, UserAccess access) {
    refused.add(violation.getMessage());
  }

  List<String> refused() {
    return refused;
  }

  /** User a has ticket 1 and leads the team of ticket 3. User b has tickets 2 and 3. */
  @Privileged
  @Transactional
  public void reset() {
    refused.clear();
    em.createQuery("delete from Ticket").executeUpdate();
    em.createQuery("delete from Team").executeUpdate();
    Team team = new Team();
    team.id = 1L;
    team.lead = "a";
    em.persist(team);
    for (long id = 1; id <= 3; id++) {
      Ticket ticket = new Ticket();
      ticket.id = id;
      ticket.assignee = id == 1 ? "a" : "b";
      ticket.team = id == 3 ? team : null;
      ticket.tags.add("tag" + id);
      em.persist(ticket);
    }
  }
}
