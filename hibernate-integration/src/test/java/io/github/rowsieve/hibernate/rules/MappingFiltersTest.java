package io.github.rowsieve.hibernate.rules;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.hibernate.Session;
import org.hibernate.annotations.Filter;
import org.hibernate.annotations.FilterDef;
import org.hibernate.annotations.ParamDef;
import org.hibernate.annotations.TenantId;
import org.hibernate.context.spi.CurrentTenantIdentifierResolver;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A rule sees its tables as the session's tenant and the auto-enabled filters leave them. */
class MappingFiltersTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);

  private static String tenant;

  public static class Tenants implements CurrentTenantIdentifierResolver<String> {
    @Override
    public String resolveCurrentTenantIdentifier() {
      return tenant == null ? "a" : tenant;
    }

    @Override
    public boolean validateExistingCurrentSessions() {
      return false;
    }

    @Override
    public boolean isRoot(String name) {
      return name.equals("root");
    }
  }

  public static class CurrentSeason implements Supplier<Integer> {
    @Override
    public Integer get() {
      return 1;
    }
  }

  @Entity(name = "Room")
  static class Room {
    @Id Long id;
    String name;

    @ManyToOne(fetch = FetchType.LAZY)
    Ticket main;

    @ManyToMany Set<Ticket> shared = new HashSet<>();

    @OneToMany(mappedBy = "room", cascade = CascadeType.PERSIST)
    Set<Ticket> tickets = new HashSet<>();
  }

  @Entity(name = "Ticket")
  @FilterDef(
      name = "inSeason",
      autoEnabled = true,
      defaultCondition = "season in (:now)",
      parameters = @ParamDef(name = "now", type = Integer.class, resolver = CurrentSeason.class))
  @Filter(name = "inSeason")
  static class Ticket {
    @Id Long id;
    @TenantId String tenant;
    int season;
    long person = 1;

    @ManyToOne(fetch = FetchType.LAZY)
    Room room;
  }

  @RegisterExtension
  static final Database db =
      new Database(MappingFiltersTest::seed, Room.class, Ticket.class)
          .with("hibernate.tenant_identifier_resolver", new Tenants());

  /** Room 1 has a good ticket, 2 one of tenant b, and 3 one of another season. */
  private static void seed(EntityManager em) {
    tenant = "root";
    em.getEntityManagerFactory()
        .runInTransaction(
            root -> {
              for (long id = 1; id <= 3; id++) {
                Room room = new Room();
                Ticket ticket = new Ticket();
                room.id = id;
                ticket.id = id;
                ticket.tenant = id == 2 ? "b" : "a";
                ticket.season = id == 3 ? 2 : 1;
                root.persist(room);
                ticket.room = room;
                root.persist(ticket);
                room.main = ticket;
                room.shared.add(ticket);
              }
            });
    tenant = "a";
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "R FROM R JOIN Ticket AS T ON T.room = R.Ref AND T.person = &Me",
        "R FROM R LEFT JOIN Ticket AS T ON T.room = R.Ref WHERE T.person = &Me",
        "R FROM Ticket AS T JOIN Room AS R ON T.room = R.Ref WHERE T.person = &Me",
        "R FROM R JOIN (SELECT T.room AS room FROM Ticket AS T WHERE T.person = &Me) AS D ON D.room = R.Ref",
        "Ref IN (SELECT T.room FROM Ticket AS T WHERE T.person = &Me)",
        "main.person = &Me",
        "tickets.person = &Me",
        "shared.person = &Me",
        "shared.person = &Me OR name = \"open\"",
        "shared.id > 0",
        "READABLE(main)"
      })
  void onlyTheSessionsOwnTicketsGrant(String rule) {
    db.start(
        Policy.builder()
            .allow("R", Room.class, rule, Shop.EVERYTHING)
            .allow("R", Ticket.class, "person = &Me"),
        Database.CACHES);

    assertThat(rooms(em -> {})).isEqualTo("1");
    assertThat(db.rows(USER, "select allowed count(*) from Room")).isEqualTo("1");
    assertThat(
            db.<Set<Long>>call(
                USER, em -> RowSieve.canEach(em, Right.UPDATE, Room.class, List.of(1L, 2L, 3L))))
        .containsExactly(1L);
    denied(
        () ->
            db.run(
                USER,
                em ->
                    em.createQuery("update Room set name = 'taken' where id = 2").executeUpdate()));
    assertThat(rooms(em -> em.unwrap(Session.class).disableFilter("inSeason"))).isEqualTo("1");
    assertThat(
            rooms(
                em ->
                    em.unwrap(Session.class)
                        .getEnabledFilter("inSeason")
                        .setParameterList("now", List.of(1, 2))))
        .isEqualTo("1 3");
    tenant = "b";
    assertThat(rooms(em -> {})).isEqualTo("2");
    tenant = "root";
    assertThat(rooms(em -> {})).isEqualTo("1 2");
  }

  @Test
  void aNewChildCountsAsTheSessionsTenants() {
    db.start(Policy.builder().allow("R", Room.class, "tickets.person = &Me", Shop.EVERYTHING));
    Room room = new Room();
    Ticket ticket = new Ticket();
    room.id = 9L;
    ticket.id = 9L;
    ticket.season = 1;
    ticket.room = room;
    room.tickets.add(ticket);

    db.run(
        USER,
        em -> {
          assertThat(RowSieve.can(em, Right.INSERT, room)).isTrue();
          em.persist(room);
        });

    assertThat(db.stored("select tenant from Ticket where id = 9")).isEqualTo("a");
  }

  @Test
  void aFilterHidesTheJudgedRowButDoesNotForbidIt() {
    db.start(
        Policy.builder()
            .allow("R", Ticket.class, "person = &Me AND room.shared.id IS NULL OR person = &Me"));

    String tickets =
        db.call(
            USER,
            em -> {
              em.unwrap(Session.class).disableFilter("inSeason");
              return Database.query(em, "select id from Ticket order by id");
            });

    assertThat(tickets).isEqualTo("1 3");
  }

  private static String rooms(Consumer<EntityManager> prepare) {
    return db.call(
        USER,
        em -> {
          prepare.accept(em);
          return Database.text(
              em.createQuery("select allowed id from Room order by id")
                  .setHint("org.hibernate.cacheable", true)
                  .getResultList());
        });
  }
}
