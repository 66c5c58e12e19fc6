package io.github.rowsieve.hibernate.query;

import static io.github.rowsieve.hibernate.support.Shop.ADMIN;
import static io.github.rowsieve.hibernate.support.Shop.ANN;
import static io.github.rowsieve.hibernate.support.Shop.BOB;
import static io.github.rowsieve.hibernate.support.Shop.ownPartners;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.CountingDialects;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Line;
import io.github.rowsieve.hibernate.support.Shop.Note;
import io.github.rowsieve.hibernate.support.Shop.Partner;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.TypedQuery;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.hibernate.SessionFactory;
import org.hibernate.engine.spi.FilterDefinition;
import org.hibernate.stat.Statistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rules become Hibernate filters, and Hibernate's plan cache keeps working. */
class CompiledFilterTest {
  @RegisterExtension static final Database db = Shop.database();

  @Test
  void theFiltersConditionStandsInTheSqlThatRuns() {
    EntityManagerFactory factory =
        db.start(
            ownPartners()
                .allow(
                    "Linked",
                    Partner.class,
                    "P FROM P JOIN Link L ON L.partner = P.Ref AND L.manager = &Me"));
    UserAccess access = UserAccess.of("Manager", "Linked").with("Me", 1L);

    FilterDefinition filter =
        RowSieve.filterDefinition(factory, Partner.class, access).orElseThrow();
    assertThat(db.rows(access, "select allowed p from Partner p order by p.id"))
        .isEqualTo("Alder Birch Cedar");

    assertThat(filter.getDefaultFilterCondition())
        .contains("exists(", " or {alias}.manager_id=:p2");
    assertThat(filter.getParameterNames()).containsExactlyInAnyOrder("p1", "p2");
    assertThat(filter.getParameterJdbcMapping("p1").getMappedJavaType().getJavaTypeClass())
        .isEqualTo(Long.class);
    assertThat(db.sql())
        .singleElement()
        .asString()
        .contains(
            filter.getDefaultFilterCondition().replace("{alias}", "p1_0").replaceAll(":p\\d", "?"));
    assertThat(RowSieve.filterDefinition(factory, Partner.class, ADMIN)).isEmpty();
  }

  @Test
  void anAllowedQueryIsOneStatementWithAPlainWhere() {
    db.start(ownPartners());
    db.rows(ANN, "select allowed p.name from Partner p where p.vip is null");

    assertThat(db.sql())
        .containsExactly(
            "select p1_0.name from Partner p1_0 where p1_0.vip is null and p1_0.manager_id=?");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select allowed p.name from Partner p where p.id < 3",
        "select p.name from Partner p where p.id < 3 and p.manager.id = :me"
      })
  void aSecondUserWithTheSameRolesTranslatesNothingAgain(String query) {
    Statistics statistics =
        db.start(
                ownPartners(),
                "hibernate.generate_statistics",
                true,
                "hibernate.dialect",
                CountingDialects.forThisDatabase())
            .unwrap(SessionFactory.class)
            .getStatistics();
    Function<UserAccess, List<String>> run =
        user ->
            db.call(
                user,
                em -> {
                  TypedQuery<String> names = em.createQuery(query, String.class);
                  return (query.contains(":me")
                          ? names.setParameter("me", user.parameter("Me"))
                          : names)
                      .getResultList();
                });
    int atStart = CountingDialects.translations();

    assertThat(run.apply(ANN)).containsExactly("Alder");
    int afterFirst = CountingDialects.translations();
    long misses = statistics.getQueryPlanCacheMissCount();
    List<String> firstSql = db.sql();
    assertThat(run.apply(BOB)).containsExactly("Birch");

    assertThat(afterFirst).isGreaterThan(atStart);
    assertThat(CountingDialects.translations()).isEqualTo(afterFirst);
    assertThat(statistics.getQueryPlanCacheMissCount()).isEqualTo(misses);
    assertThat(db.sql()).isEqualTo(firstSql);
  }

  @Test
  void loadsAndWriteChecksAreTranslatedOnceToo() {
    db.start(ownPartners(), "hibernate.dialect", CountingDialects.forThisDatabase());
    db.run(ANN, em -> em.find(Partner.class, 1L).name = "A");
    int afterFirst = CountingDialects.translations();

    db.run(BOB, em -> em.find(Partner.class, 2L).name = "B");

    assertThat(CountingDialects.translations()).isEqualTo(afterFirst);
    assertThat(db.stored("select name from Partner where id < 3 order by id")).isEqualTo("A B");
  }

  @Test
  void unprotectedEntitiesGetTheSameSqlAsWithNoPolicy() {
    Supplier<List<String>> work =
        () -> {
          db.run(
              null,
              em -> {
                em.find(Line.class, 100L).quantity++;
                Database.query(
                    em,
                    "select i.total, l from Invoice i left join i.lines l where i.id > 10 order by 1");
                em.createQuery("update Line set quantity = 1 where id = 0").executeUpdate();
                Note note = new Note(1, null, "sample");
                em.persist(note);
                em.flush();
                em.clear();
                em.merge(note).words.add("more");
                em.flush();
                em.clear();
                em.remove(em.getReference(Note.class, note.id));
                em.remove(em.getReference(Line.class, 101L));
                em.flush();
                em.getTransaction().rollback();
              });
          return db.sql();
        };
    db.start(Policy.builder());
    List<String> plain = work.get();

    db.start(ownPartners());
    assertThat(work.get()).isEqualTo(plain).hasSizeGreaterThan(10);
  }
}
