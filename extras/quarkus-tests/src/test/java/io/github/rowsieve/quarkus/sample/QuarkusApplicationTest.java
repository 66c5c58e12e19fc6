package io.github.rowsieve.quarkus.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.hibernate.RowSieve;
import io.quarkus.narayana.jta.QuarkusTransaction;
import io.quarkus.test.common.http.TestHTTPResource;
import io.quarkus.test.junit.QuarkusTest;
import io.quarkus.test.security.TestSecurity;
import jakarta.data.page.PageRequest;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A real Quarkus application, with its enhanced entities and JTA transactions. */
@QuarkusTest
@TestSecurity(
    user = "a",
    roles = {"agent", "unknown-to-the-policy"})
class QuarkusApplicationTest {
  @Inject EntityManager em;
  @Inject Desk desk;
  @Inject Tickets tickets;
  @Inject PanacheTickets panache;

  @TestHTTPResource("/tickets")
  URI address;

  @BeforeEach
  void reset() {
    desk.reset();
  }

  private static void denied(Runnable work) {
    assertThatThrownBy(() -> QuarkusTransaction.requiringNew().run(work))
        .hasStackTraceContaining(AccessViolationException.class.getName());
  }

  private String stored(String hql) {
    return QuarkusTransaction.requiringNew()
        .call(() -> RowSieve.callPrivileged(() -> em.createQuery(hql).getResultList().toString()));
  }

  private String send(String method, String path) throws Exception {
    HttpResponse<String> response =
        HttpClient.newHttpClient()
            .send(
                HttpRequest.newBuilder(URI.create(address + path))
                    .method(method, HttpRequest.BodyPublishers.noBody())
                    .build(),
                HttpResponse.BodyHandlers.ofString());
    return response.statusCode() == 200 ? response.body() : String.valueOf(response.statusCode());
  }

  @Test
  void aRequestGetsItsUsersRowsAndAViolationIsForbidden() throws Exception {
    assertThat(send("GET", "")).isEqualTo("[1, 3]");
    assertThat(send("GET", "/1")).isEqualTo("open");
    assertThat(send("GET", "/2")).isEqualTo("403");
    assertThat(send("POST", "/3/assignee/c")).isEqualTo("c");
    assertThat(send("POST", "/1/assignee/c")).as("refused at commit").isEqualTo("403");
    assertThat(stored("select assignee from Ticket order by id")).isEqualTo("[a, b, c]");
    assertThat(desk.refused()).hasSize(2);
  }

  @Test
  @TestSecurity
  void anAnonymousUserHasNoAccess() throws Exception {
    assertThat(send("GET", "")).isEqualTo("403");
  }

  @Test
  @TestSecurity(user = "b", roles = "agent")
  void thePolicyBeanProtectsTheTargetOfAReference() {
    QuarkusTransaction.requiringNew()
        .run(
            () -> {
              Ticket ticket = em.find(Ticket.class, 3L);
              assertThat(RowSieve.isUnreadable(ticket.team)).isTrue();
              ticket.status = "closed";
              ticket.tags.add("done");
            });
    assertThat(stored("select team.id from Ticket where status = 'closed' and size(tags) = 2"))
        .isEqualTo("[1]");
    denied(() -> em.find(Team.class, 1L));
  }

  @Test
  void jakartaDataRepositoriesTakeTheirAnnotations() {
    assertThat(tickets.ids()).containsExactly(1L, 3L);
    assertThat(tickets.page(PageRequest.ofSize(1)).totalElements()).isEqualTo(2);
    assertThat(tickets.total()).isEqualTo(3);
    denied(tickets::exactCount);
    denied(() -> tickets.byId(2L));
    denied(
        () -> {
          Ticket own = tickets.byId(1L).orElseThrow();
          own.assignee = "b";
          tickets.update(own);
        });
    assertThat(stored("select assignee from Ticket order by id")).isEqualTo("[a, b, b]");
  }

  @Test
  void soDoPanacheRepositories() {
    assertThat(panache.count()).isEqualTo(2);
    assertThat(QuarkusTransaction.requiringNew().call(() -> panache.update("status = 'closed'")))
        .isEqualTo(2);
    assertThat(stored("select status from Ticket order by id")).isEqualTo("[closed, open, closed]");
    denied(() -> panache.deleteById(2L));
  }

  @Test
  void propertiesAreSettings() {
    assertThat(em.createNativeQuery("select count(*) from Ticket").getSingleResult()).isEqualTo(3L);
  }
}
