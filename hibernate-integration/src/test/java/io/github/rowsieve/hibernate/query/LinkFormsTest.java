package io.github.rowsieve.hibernate.query;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.Index;
import jakarta.persistence.Table;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** On a large table, the SQL of a link rule depends on the user's share, and the rows never do. */
class LinkFormsTest {
  private static final int ROWS = 4000;
  private static final int DEPOTS = 200;
  private static final String RULE =
      "C FROM C JOIN Shift S ON S.depot = C.depot AND S.person = &Me";
  private static final String PAGE = "select allowed id from Crate order by id desc limit 3";
  private static final String COUNT = "select allowed count(*) from Crate";
  private static final UserAccess SPARSE = user(1);
  private static final UserAccess DENSE = user(2);

  @Entity(name = "Crate")
  @Table(indexes = {@Index(columnList = "depot"), @Index(columnList = "packed")})
  static class Crate {
    @Id long id;
    long depot;
    LocalDate packed;
    int weight;
  }

  @Entity(name = "Shift")
  @Table(indexes = @Index(columnList = "person, depot"))
  static class Shift {
    @Id long id;
    long person;
    long depot;
  }

  @RegisterExtension
  static final Database db =
      new Database(LinkFormsTest::seed, Crate.class, Shift.class)
          .with("hibernate.jdbc.batch_size", 500);

  /**
   * Crate n is in depot n % 200. Person 1 has depot 7, three times over, and person 2 the first
   * 150.
   */
  private static void seed(EntityManager em) {
    for (int id = 0; id < ROWS; id++) {
      Crate crate = new Crate();
      crate.id = id;
      crate.depot = id % DEPOTS;
      crate.packed = LocalDate.of(2020, 1, 1).plusDays(id / 4);
      crate.weight = id * 7 % 4001;
      em.persist(crate);
    }
    em.persist(shift(1000, 1, 7));
    em.persist(shift(1001, 1, 7));
    em.persist(shift(1002, 1, 7));
    IntStream.range(0, 150).forEach(depot -> em.persist(shift(depot, 2, depot)));
  }

  private static Shift shift(long id, long person, long depot) {
    Shift shift = new Shift();
    shift.id = id;
    shift.person = person;
    shift.depot = depot;
    return shift;
  }

  private static UserAccess user(long person) {
    return UserAccess.of("R").with("Me", person);
  }

  @BeforeEach
  void analyze() throws SQLException {
    try (Connection connection = Database.connect();
        Statement statement = connection.createStatement()) {
      statement.execute(Database.isMariaDbOrMySql() ? "analyze table Crate, Shift" : "analyze");
    }
  }

  private static void start(String rule, Object... settings) {
    db.start(Policy.builder().allow("R", Crate.class, rule, Right.READ, Right.UPDATE), settings);
  }

  private static boolean isEstimate(String sql) {
    return sql.endsWith("rls_estimate");
  }

  private static String last() {
    List<String> sql = db.sql();
    return sql.get(sql.size() - 1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        RULE,
        "depot IN (SELECT S.depot FROM Shift S WHERE S.person = &Me)",
        RULE + " WHERE C.weight >= 0"
      })
  void eachUserGetsTheRowsOfTheHandWrittenQuery(String rule) {
    start(rule);
    for (String query :
        List.of(
            "id from Crate c where $ order by id desc limit 5 offset 2",
            "id from Crate c where $ order by packed, id limit 5",
            "id from Crate c where $ order by weight limit 5",
            "count(*) from Crate c where $",
            "min(id), max(packed) from Crate c where $",
            "sum(weight) from Crate c where $ and packed between date 2020-01-01 and date 2020-01-05",
            "sum(weight) from Crate c where $ and packed > date 2020-03-01",
            "sum(weight) from Crate c where $ and packed < current_date - 1 day and id in (7, 207, 199)",
            "count(*) from Crate c join Crate d on d.id = c.id + 200 where $",
            "count(d.id) from Crate c left join Crate d on d.id = c.id + 200 where $",
            "depot, max(weight) from Crate c where $ group by depot order by depot")) {
      for (long person = 1; person <= 3; person++) {
        String own = "c.depot in (select depot from Shift where person = " + person + ")";
        assertThat(db.rows(user(person), "select allowed " + query.replace("$", "1 = 1")))
            .as("%s for %d", query, person)
            .isEqualTo(db.stored("select " + query.replace("$", own)));
      }
    }
  }

  @Test
  @DisabledIfSystemProperty(named = "test.jdbc.url", matches = "jdbc:mysql.*")
  void theFormFollowsTheUsersShareAndIsEstimatedOnce() {
    start(RULE);

    assertThat(db.rows(SPARSE, PAGE)).isEqualTo("3807 3607 3407");
    assertThat(last()).doesNotContain("exists");
    assertThat(db.rows(DENSE, PAGE)).isEqualTo("3949 3948 3947");
    assertThat(last()).contains("exists");

    db.rows(SPARSE, PAGE);
    db.rows(DENSE, PAGE);
    assertThat(db.sql()).hasSize(2);
  }

  @Test
  @DisabledIfSystemProperty(named = "test.jdbc.url", matches = "jdbc:(?!h2).*")
  void theCountsRunInAModeOfH2ThatHasNoLimit() {
    start(RULE);
    db.change(em -> em.createNativeQuery("set mode Oracle").executeUpdate());
    try {
      assertThat(db.rows(DENSE, PAGE)).isEqualTo("3949 3948 3947");
      assertThat(db.sql()).anyMatch(LinkFormsTest::isEstimate);
    } finally {
      db.change(em -> em.createNativeQuery("set mode Regular").executeUpdate());
    }
  }

  @Test
  @EnabledIfSystemProperty(named = "test.jdbc.url", matches = "jdbc:postgresql.*")
  void aMaximumIsSoughtAsAPageIs() {
    start(RULE);

    assertThat(db.rows(DENSE, "select allowed max(id) from Crate")).isEqualTo("3949");
    assertThat(last()).contains("exists");
  }

  @Test
  @DisabledIfSystemProperty(named = "test.jdbc.url", matches = "jdbc:(?!h2).*")
  void onH2ALoadListsNoKeys() {
    start("id IN (SELECT S.Ref FROM Shift S WHERE S.person = &Me)");

    assertThat(db.<Integer>call(DENSE, em -> em.find(Crate.class, 7L).weight)).isEqualTo(49);
    assertThat(last()).contains("exists").doesNotContain(" in (select");
    denied(() -> db.run(DENSE, em -> em.find(Crate.class, 150L)));
  }

  @Test
  void aStaleEstimateDecidesNoRow() {
    start(RULE);
    Stream.of(SPARSE, DENSE)
        .forEach(user -> Stream.of(PAGE, COUNT).forEach(query -> db.rows(user, query)));
    db.change("update Shift set person = 3 - person");
    db.sql();

    assertThat(db.rows(DENSE, PAGE)).isEqualTo("3807 3607 3407");
    assertThat(db.rows(DENSE, COUNT)).isEqualTo("20");
    assertThat(db.rows(SPARSE, PAGE)).isEqualTo("3949 3948 3947");
    assertThat(db.rows(SPARSE, COUNT)).isEqualTo("3000");
    assertThat(db.sql()).noneMatch(LinkFormsTest::isEstimate);
  }

  @Test
  void aLinkThatIsYetToBeFlushedCounts() {
    start(RULE);

    db.run(
        SPARSE,
        em -> {
          em.persist(shift(2000, 1, 8));
          assertThat(Database.query(em, COUNT)).isEqualTo("40");
        });
  }

  @Test
  void modeAllStillThrowsOnlyForAForbiddenRow() {
    start(RULE);

    for (UserAccess user : List.of(SPARSE, DENSE)) {
      assertThat(db.rows(user, "select count(*) from Crate where depot = 7")).isEqualTo("20");
      assertThat(db.rows(user, "select id from Crate where depot = 7 order by id limit 2"))
          .isEqualTo("7 207");
      denied(() -> db.rows(user, "select count(*) from Crate"));
      denied(() -> db.rows(user, "select id from Crate order by id desc limit 2"));
    }
  }

  @Test
  void aBulkUpdateChangesTheUsersRowsAlone() {
    start(RULE, RowSieveSettings.DEFAULT_MODE, "allowed");

    for (UserAccess user : List.of(SPARSE, DENSE)) {
      int changed =
          db.call(user, em -> em.createQuery("update Crate set weight = -1").executeUpdate());
      assertThat(changed).isEqualTo(user.equals(SPARSE) ? 20 : 3000);
      assertThat(db.stored("select count(*) from Crate where weight < 0")).isEqualTo("" + changed);
    }
  }

  @Test
  void nothingIsEstimatedForOneRowAnExplanationOrAgainstTheSetting() {
    start(RULE);
    db.rows(SPARSE, "select allowed weight from Crate where id = 7");
    db.rows(SPARSE, "select allowed count(*) from Crate where depot = 7");
    db.run(SPARSE, em -> RowSieve.explain(em, em.createQuery(PAGE)));
    assertThat(db.sql()).hasSize(2);

    start(RULE, RowSieveSettings.ESTIMATES, "false");
    assertThat(db.rows(SPARSE, PAGE)).isEqualTo("3807 3607 3407");
    assertThat(db.sql()).hasSize(1);
  }
}
