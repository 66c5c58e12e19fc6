package io.github.rowsieve.hibernate.query;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.Index;
import jakarta.persistence.Table;
import java.util.List;
import org.hibernate.Session;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An index hint stays with the query's own table. */
class IndexHintsTest {
  @Entity(name = "Game")
  @Table(indexes = @Index(name = "by_title", columnList = "title"))
  static class Game {
    @Id Long id;
    long owner;
    String title;
  }

  @Entity(name = "Player")
  static class Player {
    @Id Long id = 1L;
    long owner = 1;
  }

  @RegisterExtension
  static final Database db = new Database(IndexHintsTest::seed, Game.class, Player.class);

  private static void seed(EntityManager em) {
    em.persist(new Player());
    for (long id = 1; id <= 2; id++) {
      Game game = new Game();
      game.id = id;
      game.owner = id;
      game.title = "t" + id;
      em.persist(game);
    }
  }

  private static List<Long> ids(String query) {
    return db.call(
        UserAccess.of("R").with("Me", 1L),
        em ->
            em.unwrap(Session.class)
                .createQuery(query, Long.class)
                .addQueryHint("by_title")
                .list());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"owner = &Me", "owner IN (SELECT P.owner FROM Player AS P WHERE P.id = &Me)"})
  void inEitherMode(String rule) {
    assumeFalse(Database.is("postgresql"), "PostgreSQL has no index hints");
    db.start(Policy.builder().allow("R", Game.class, rule));
    assertThat(ids("select id from Game where title = 't1'")).containsExactly(1L);
    assertThat(db.sql()).last().asString().contains("from Game g1_0 use index (by_title)");
    assertThat(ids("select allowed id from Game")).containsExactly(1L);
    denied(() -> ids("select id from Game")).contains("READ on Game");
  }
}
