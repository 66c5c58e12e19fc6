package io.github.rowsieve.quarkus.sample;

import io.quarkus.security.Authenticated;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import jakarta.transaction.Transactional;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;

@Path("/tickets")
public class TicketResource {
  @Inject EntityManager em;

  @GET
  public String list() {
    return em.createQuery("select allowed id from Ticket order by id").getResultList().toString();
  }

  @GET
  @Path("own")
  @Authenticated
  public String own() {
    return list();
  }

  @GET
  @Path("{id}")
  public String status(@PathParam("id") long id) {
    return em.find(Ticket.class, id).status;
  }

  @POST
  @Path("{id}/assignee/{name}")
  @Transactional
  public String assign(@PathParam("id") long id, @PathParam("name") String name) {
    em.find(Ticket.class, id).assignee = name;
    return name;
  }
}
