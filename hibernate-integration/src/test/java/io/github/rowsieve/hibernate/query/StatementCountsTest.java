package io.github.rowsieve.hibernate.query;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static io.github.rowsieve.hibernate.support.Shop.ADMIN;
import static io.github.rowsieve.hibernate.support.Shop.ANN;
import static io.github.rowsieve.hibernate.support.Shop.EVERYTHING;
import static io.github.rowsieve.hibernate.support.Shop.OWN;
import static io.github.rowsieve.hibernate.support.Shop.ownPartners;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Invoice;
import io.github.rowsieve.hibernate.support.Shop.Partner;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hibernate.CacheMode;
import org.hibernate.Session;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How many statements each kind of work takes, and which form of a rule stands in them. */
class StatementCountsTest {
  @RegisterExtension static final Database db = Shop.database();
  private static final String LINKED =
      "P FROM P JOIN Link L ON L.partner = P.Ref AND L.manager = &Me";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      select p from Partner p where p.id = 1                                               | Alder
      select upper(p.name) from Partner p where p.id in (1, 3) order by p.name desc        | CEDAR ALDER
      select p.name from Partner p order by p.id limit 1                                   | Alder
      select sum(p.creditLimit), count(*) from Partner p where p.manager.id = 1            | 400:2
      select count(*) from Partner p where p.id > 9                                        | 0
      select distinct p.manager.id from Partner p where p.id in (1, 3)                     | 1
      select p.kind from Partner p where p.id in (1, 3) group by p.kind having max(p.id) > 1 | SUPPLIER
      select count(*) from Partner p where p.id in (1, 3) group by p.kind order by 1 limit 1 | 1
      select i.id from Invoice i left join i.partner p on p.id <> 2 where p.id is null order by 1 | 20 40
      select i from Invoice i join fetch i.partner p where i.id = 10                       | I10
      select p from Partner p left join fetch p.invoices where p.id = 1                    | Alder
      select p.id, q.id from Partner p, Partner q where p.id = 1 and q.id = 3              | 1:3
      """)
  void aQueryWithNoSubqueryIsOneStatementUnderAll(String query, String rows) {
    db.start(ownPartners());

    assertThat(db.rows(ANN, query)).isEqualTo(rows);
    assertThat(db.sql()).hasSize(1);
  }

  @Test
  void pagesUnderAllAreOneStatementEachAndAreCachedApart() {
    db.start(Policy.builder().allow("Manager", Partner.class, "id < 4"), Database.CACHES);
    BiFunction<Integer, Integer, String> page =
        (first, most) ->
            db.call(
                ANN,
                em ->
                    Database.text(
                        em.createQuery("select name from Partner order by id")
                            .setFirstResult(first)
                            .setMaxResults(most)
                            .setHint("org.hibernate.cacheable", true)
                            .getResultList()));

    for (int round = 0; round < 2; round++) {
      assertThat(List.of(page.apply(0, 3), page.apply(1, 2), page.apply(2, 1), page.apply(0, 1)))
          .containsExactly("Alder Birch Cedar", "Birch Cedar", "Cedar", "Alder");
      assertThatThrownBy(() -> page.apply(2, 2)).isInstanceOf(AccessViolationException.class);
      assertThatThrownBy(() -> page.apply(5, Integer.MAX_VALUE))
          .isInstanceOf(AccessViolationException.class);
    }

    assertThat(db.sql()).hasSize(4 + 2 * 2);
  }

  @Test
  void aRefusedQueryBuildsNoObjectFromItsEarlierRows() {
    db.start(ownPartners());
    db.run(
        ANN,
        em -> {
          denied(() -> Database.query(em, "from Partner order by id"));

          assertThat(em.unwrap(Session.class).getStatistics().getEntityCount()).isZero();
          assertThat(Database.query(em, "from Partner where id = 1")).isEqualTo("Alder");
        });
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "p.id / (p.creditLimit - 200)",
        "count(*) over ()",
        "function('stddev_pop', p.id)"
      })
  void whatCouldFailOnAForbiddenRowOrHideItIsNeverComputedFromIt(String selection) {
    db.start(ownPartners());

    denied(() -> db.rows(ANN, "select " + selection + " from Partner p order by 1 limit 1"));
  }

  @Test
  void aVeryLongResultIsProbedAndStillExact() {
    db.start(
        Policy.builder()
            .allow("Manager", Partner.class, "id < 4")
            .allow("All", Partner.class, "id < 5"));
    String longResult =
        "select p.id from Partner p"
            + IntStream.range(0, 8).mapToObj(i -> ", Invoice i" + i).collect(Collectors.joining())
            + " order by p.id";

    denied(() -> db.rows(ANN, longResult));
    assertThat(db.sql()).hasSize(2);
    assertThat(
            db.<Integer>call(
                UserAccess.of("All"),
                em -> em.createQuery(longResult + " limit 65536").getResultList().size()))
        .isEqualTo(65_536);
  }

  @Test
  void linkRulesAreMergedForAWholeTableAndNotForAPageOrOneRow() {
    db.start(
        Policy.builder()
            .allow("A", Partner.class, LINKED)
            .allow(
                "B", Partner.class, "Ref IN (SELECT I.partner FROM Invoice I WHERE I.total > 80)"));
    UserAccess both = UserAccess.of("A", "B").with("Me", 1L);

    assertThat(db.rows(both, "select allowed sum(creditLimit) from Partner")).isEqualTo("500");
    assertThat(db.sql().get(0).contains("union all")).isEqualTo(Database.is("postgresql"));
    assertThat(db.rows(both, "select allowed name from Partner order by id limit 1"))
        .isEqualTo("Birch");
    assertThat(db.rows(both, "select allowed count(*) from Partner where id = 3")).isEqualTo("1");
    assertThat(db.sql()).noneMatch(sql -> sql.contains("union"));
  }

  @Test
  void aRoleThatAnotherMakesRedundantAddsNoSql() {
    db.start(
        ownPartners()
            .allow("Junior", Partner.class, OWN)
            .restrictField("Junior", Partner.class, "name", "vip")
            .allow("Trainee", Partner.class, "creditLimit < 150 AND " + OWN));

    db.rows(
        UserAccess.of("Manager", "Junior", "Trainee").with("Me", 1L),
        "select allowed name from Partner");

    assertThat(db.sql())
        .containsExactly("select p1_0.name from Partner p1_0 where p1_0.manager_id=?");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      manager = &Me                                   | 0
      manager IN (&Team) AND NOT creditLimit > 100    | 0
      vip AND kind = VALUE(Enum.Kind.BUYER)           | 0
      address.city = "North" OR name LIKE "B%"        | 0
      id <> 2 AND NOT manager IS NULL                 | 0
      name <> "Daisy"                                 | 1
      manager.name = "Ann"                            | 1
      """)
  void aCacheHitTakesNoSqlWhereJavaCanTell(String rule, int statements) {
    db.start(
            Policy.builder().fullRights("Admin").allow("Manager", Partner.class, rule),
            Database.CACHES)
        .getCache()
        .evictAll();
    db.rows(ADMIN, "from Partner");
    db.sql();
    UserAccess ann = ANN.with("Team", List.of(1L, 9L));

    assertThat(db.<String>call(ann, em -> em.find(Partner.class, 1L).name)).isEqualTo("Alder");
    assertThat(db.sql()).hasSize(statements);
    denied(() -> db.run(ann, em -> em.find(Partner.class, 4L)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "total < 100",
        "I FROM I JOIN Link L ON L.partner = I.partner AND L.manager = &Me"
      })
  void writeChecksGrowWithBatchesAndNotWithRows(String rule) {
    db.start(
        Policy.builder().allow("Manager", Invoice.class, rule, EVERYTHING),
        "hibernate.jdbc.batch_size",
        100);
    int rows = 1000;

    db.run(
        ANN,
        em ->
            IntStream.range(0, rows)
                .forEach(
                    i ->
                        em.persist(
                            new Invoice(
                                100 + i, em.getReference(Partner.class, 2L), 1, "2026-01-01"))));
    assertThat(db.sql()).filteredOn(sql -> sql.startsWith("select")).hasSizeLessThan(rows / 100);

    db.run(
        ANN,
        em ->
            em.createQuery("from Invoice where id >= 100", Invoice.class)
                .getResultList()
                .forEach(invoice -> invoice.total++));
    assertThat(db.sql()).filteredOn(sql -> sql.startsWith("select")).hasSizeBetween(2, rows / 75);
    denied(
        () ->
            db.run(
                ANN,
                em -> {
                  List<Invoice> all =
                      em.createQuery("from Invoice where id >= 100 order by id", Invoice.class)
                          .getResultList();
                  all.forEach(invoice -> invoice.total++);
                  all.get(rows - 1).total = 100;
                  all.get(rows - 1).partner = null;
                }));
    assertThat(db.stored("select sum(total) from Invoice where id >= 100")).isEqualTo("2000");
  }

  @Test
  void aWarmCacheDoesNotSplitALoadOfSeveralIds() {
    db.start(
        Policy.builder()
            .fullRights("Admin")
            .allow("Manager", Partner.class, "manager.name = \"Ann\""),
        Database.CACHES);
    db.rows(ADMIN, "from Partner");
    db.sql();

    assertThat(
            db.<String>call(
                ANN,
                em ->
                    Database.text(
                        em.unwrap(Session.class)
                            .findMultiple(Partner.class, List.of(1L, 3L), CacheMode.NORMAL))))
        .isEqualTo("Alder Cedar");
    assertThat(db.sql()).hasSize(1);
  }

  @Test
  void aConstantConditionDoesNotChangeTheFormOfALinkRule() {
    db.start(
        Policy.builder()
            .allow(
                "Manager",
                Partner.class,
                "P FROM P JOIN Link L ON L.partner = P.Ref AND L.manager = &Me"));

    db.rows(ANN, "select allowed count(*) from Partner");
    db.rows(ANN, "select allowed count(*) from Partner where 1=1");

    List<String> sql = db.sql();
    assertThat(sql.get(1).contains("exists")).isEqualTo(sql.get(0).contains("exists"));
  }
}
