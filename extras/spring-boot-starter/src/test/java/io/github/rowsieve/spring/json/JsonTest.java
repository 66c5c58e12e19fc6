package io.github.rowsieve.spring.json;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.hibernate.RowSieve;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.security.test.context.support.WithMockUser;
import org.springframework.transaction.annotation.Transactional;
import tools.jackson.databind.json.JsonMapper;

/** Lists in which some references are unreadable, through the application's own mapper. */
@SpringBootTest(classes = JsonTest.Application.class)
@Transactional
@WithMockUser("a")
class JsonTest {
  @SpringBootApplication
  static class Application {}

  @Entity(name = "Person")
  @Allow(roles = "USER", rule = "login = &Username")
  public static class Person {
    @Id Long id;
    String login;
    String secret = "secret";

    @JsonProperty("key")
    @JsonFormat(shape = JsonFormat.Shape.STRING)
    public Long getId() {
      return id;
    }

    public String getLogin() {
      return login;
    }

    public String getSecret() {
      return secret;
    }
  }

  @Entity(name = "Room")
  @Allow(roles = "USER", rule = "id = 1")
  @JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME)
  public static class Room {
    @Id Long id;

    public Long getId() {
      return id;
    }

    public String getLabel() {
      return "room" + id;
    }
  }

  @Entity(name = "Meeting")
  public static class Meeting {
    @Id public Long id;

    @ManyToOne(fetch = FetchType.LAZY)
    @JsonIgnoreProperties("secret")
    public Person host;

    @ManyToOne
    @JsonUnwrapped(prefix = "guest_")
    @JsonInclude(JsonInclude.Include.NON_EMPTY)
    public Person guest;

    @ManyToOne public Room room;
  }

  @Autowired EntityManager em;
  @Autowired JsonMapper json;

  @Test
  void anUnreadableReferenceIsItsIdAlone() {
    RowSieve.runPrivileged(
        () -> {
          for (long id = 1; id <= 2; id++) {
            Meeting meeting = new Meeting();
            meeting.id = id;
            meeting.host = person(id, id == 1 ? "a" : "b");
            meeting.guest = person(id + 10, meeting.host.login);
            meeting.room = new Room();
            meeting.room.id = id;
            List.of(meeting.host, meeting.guest, meeting.room, meeting).forEach(em::persist);
          }
          em.flush();
          em.clear();
        });
    assertThat(
            json.readTree(
                json.writeValueAsString(
                    em.createQuery("from Meeting order by id").getResultList())))
        .isEqualTo(
            json.readTree(
                """
        [{"id": 1, "host": {"key": "1", "login": "a"}, "guest_key": "11", "guest_login": "a", "guest_secret": "secret",
          "room": {"@type": "Room", "id": 1, "label": "room1"}},
         {"id": 2, "host": {"key": "2"}, "guest_key": "12", "room": {"@type": "Room", "id": 2}}]
        """));
  }

  private static Person person(long id, String login) {
    Person person = new Person();
    person.id = id;
    person.login = login;
    return person;
  }
}
