package io.github.rowsieve.hibernate.query;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static io.github.rowsieve.hibernate.support.Shop.ADMIN;
import static io.github.rowsieve.hibernate.support.Shop.ANN;
import static io.github.rowsieve.hibernate.support.Shop.ownPartners;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.rowsieve.hibernate.RowSieveHints;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Invoice;
import io.github.rowsieve.hibernate.support.Shop.Partner;
import io.github.rowsieve.hibernate.support.Shop.Payment;
import io.github.rowsieve.hibernate.support.Versions;
import jakarta.persistence.LockModeType;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hibernate.ScrollableResults;
import org.hibernate.Session;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each shape of query in both modes. Ann may read partners 1 and 3, and not 2 or 4. */
class QueryShapesTest {
  @RegisterExtension static final Database db = Shop.database();

  private static final String THROWS = "throws";
  private static final String SAME = "same";

  /** The query, its result under ALLOWED, and what ALL does. */
  static Stream<Arguments> shapes() {
    return Stream.of(
        shape("p.id from Partner p order by 1", "1 3", THROWS),
        shape("p from Partner p where p.id = 1", "Alder", SAME),
        shape(
            "p.id from Partner p, Region r where p in elements(r.partners) order by 1",
            "1 3",
            THROWS),
        shape("m.id from Manager m intersect select p.id from Partner p", "1", THROWS),
        shape("p.id from Partner p where p.id = 99", "", SAME),
        shape("p.id from Partner p where p.id = 1 or p.id = 2", "1", THROWS),
        shape("p.id from Partner p where p.manager is null", "", THROWS),
        shape("count(*), sum(p.creditLimit) from Partner p", "2:400", THROWS),
        shape("sum(p.creditLimit) from Partner p where p.id in (1, 3)", "400", SAME),
        shape(
            "p.address.city, count(*) from Partner p group by p.address.city order by 1",
            "North:1 South:1",
            THROWS),
        shape(
            "distinct p.address.city from Partner p where p.id < 4 order by 1",
            "North South",
            THROWS),
        shape("p.id from Partner p order by p.id limit 1 offset 1", "3", THROWS),
        shape("a.id, b.id from Partner a, Partner b where a.id < b.id", "1:3", THROWS),
        shape(
            "a.id, b.id from Partner a cross join Partner b where a.id = 1 and b.id < 3",
            "1:1",
            THROWS),
        shape("i.id, i.partner.id from Invoice i order by 1", "10:1 20:2 30:3 40:null", SAME),
        shape("i.partner.name from Invoice i order by 1", "Alder Cedar", THROWS),
        shape("i.partner.name from Invoice i where i.id = 10", "Alder", SAME),
        shape("i.partner from Invoice i order by i.id", "Alder Cedar", THROWS),
        shape("i.id from Invoice i join i.partner p order by 1", "10 30", THROWS),
        shape(
            "i.id, p.id from Invoice i left join i.partner p order by 1",
            "10:1 20:null 30:3 40:null",
            THROWS),
        shape(
            "i.id, p from Invoice i left join i.partner p where i.id < 30 order by 1",
            "10:Alder 20:null",
            THROWS),
        shape(
            "i.id, p.name from Invoice i left join i.partner p where i.id <> 20 order by 1",
            "10:Alder 30:Cedar 40:null",
            SAME),
        shape(
            "i.id, p.name from Invoice i left join i.partner p on p.vip where i.id < 30 order by 1",
            "10:Alder 20:null",
            SAME),
        shape(
            "i.id from Invoice i left join i.partner p where p.name is null order by 1",
            "20 40",
            THROWS),
        shape(
            "i.id, m.id from Invoice i left join i.partner p join Manager m on m.id = coalesce(p.creditLimit, 1) order by 1",
            "20:1 40:1",
            THROWS),
        shape("i.id, p.id from Invoice i right join i.partner p order by 1", "10:1 30:3", THROWS),
        shape(
            "i.id, p.id from Partner p right join Invoice i on i.partner = p order by 1",
            "10:1 20:null 30:3 40:null",
            THROWS),
        shape(
            "i.id, p.id from Partner p right join Invoice i on i.partner = p where i.id = 40",
            "40:null",
            SAME),
        shape(
            "coalesce(i.id, 0), p.id from Invoice i full join Partner p on i.partner.id = p.id and i.id <> 10 order by 1, 2",
            "0:1 10:null 20:null 30:3 40:null",
            THROWS),
        shape("i from Invoice i join fetch i.partner order by i.id", "I10 I30", THROWS),
        shape(
            "i from Invoice i left join fetch i.partner order by i.id", "I10 I20 I30 I40", THROWS),
        shape(
            "m.id, p.id from Manager m join Partner p on p.manager = m order by 2",
            "1:1 1:3",
            THROWS),
        shape(
            "i.id from Invoice i where exists (select 1 from Partner p where p = i.partner) order by 1",
            "10 30",
            THROWS),
        shape(
            "i.id from Invoice i where not exists (select 1 from Partner p where p = i.partner) order by 1",
            "20 40",
            THROWS),
        shape(
            "i.id from Invoice i where i.id = 10 and exists (select 1 from Partner p where p = i.partner)",
            "10",
            SAME),
        shape(
            "i.id from Invoice i where i.partner.id in (select p.id from Partner p where p.address.city = 'South')",
            "30",
            THROWS),
        shape(
            "i.id from Invoice i where i.partner.id in (select p.id from Partner p where p.vip)",
            "10",
            SAME),
        shape(
            "i.id, (select p.name from Partner p where p = i.partner) from Invoice i where i.id < 30 order by 1",
            "10:Alder 20:null",
            THROWS),
        shape(
            "count(*), (select count(*) from Partner p) from Invoice i where i.id = 0",
            "0:2",
            THROWS),
        shape(
            "i.id from Invoice i order by coalesce((select p.creditLimit from Partner p where p = i.partner), 0) desc, i.id",
            "30 10 20 40",
            THROWS),
        shape(
            "i.partner.id from Invoice i group by i.partner.id having count(*) + 1 = (select count(*) from Partner p) and i.partner.id = 1",
            "1",
            THROWS),
        shape(
            "i.id from Invoice i join Manager m on m.id = (select p.manager.id from Partner p where p = i.partner) order by 1",
            "10 30",
            THROWS),
        shape(
            "i.id from Invoice i join Manager m on m.id = (select p.manager.id from Partner p where p = i.partner) where i.id = 10",
            "10",
            SAME),
        shape(
            "k.id from Manager m join Region r on exists (select 1 from Partner p where p.manager = m and p.id = 2) right join Link k on k.id = r.id where m.id is null",
            "1",
            THROWS),
        shape("d.n from (select p.name as n from Partner p) d order by 1", "Alder Cedar", THROWS),
        shape("d.n from (select p.name as n from Partner p where p.id = 3) d", "Cedar", SAME),
        shape(
            "m.id from Manager m where m.id = 2 union select p.id from Partner p where p.id > 2 order by 1",
            "2 3",
            THROWS),
        shape("size(r.partners), size(r.agents) from Region r", "2:1", THROWS),
        shape("p.id from Region r join r.partners p order by 1", "1 3", THROWS),
        shape("p.name from Region r left join r.partners p order by 1", "Alder Cedar", THROWS),
        shape("p.name from Region r join r.partners p where p.vip", "Alder", SAME),
        shape("p.name from Region r left join r.agents p", "Alder", THROWS),
        shape(
            "i.id from Invoice i, Region r where i.partner member of r.partners order by 1",
            "10 30",
            THROWS),
        shape("t from Partner p join p.tags t order by 1", "blue red", THROWS),
        shape(
            "i.id, t from Invoice i join i.partner.tags t order by 1, 2", "10:blue 10:red", THROWS),
        shape("i.id from Invoice i where 'red' member of i.partner.tags", "10", THROWS),
        shape("p.id from Partner p where p.tags is empty", "3", THROWS),
        shape(
            "p.id, row_number() over (order by p.id) from Partner p order by 1",
            "1:1 3:2",
            THROWS));
  }

  private static Arguments shape(String query, String allowed, String all) {
    return Arguments.of(query, allowed, all);
  }

  @ParameterizedTest
  @MethodSource("shapes")
  void allowedHidesForbiddenRowsAndAllIsExactOrThrows(String query, String allowed, String all) {
    assumeTrue(Versions.hasFullJoins() || !query.contains("full join"));
    db.start(ownPartners());
    String unrestricted = db.stored("select " + query);

    assertThat(db.rows(ANN, "select allowed " + query)).isEqualTo(allowed);
    if (all.equals(THROWS)) {
      denied(() -> db.rows(ANN, "select " + query))
          .contains("READ on Partner", "[Manager]", "select allowed");
    } else {
      assertThat(db.rows(ANN, "select " + query)).isEqualTo(unrestricted);
    }
    assertThat(db.rows(ADMIN, "select " + query)).isEqualTo(unrestricted);
    assertThat(db.rows(ANN, "select allowed " + query)).isEqualTo(allowed);
  }

  @Test
  void commonTableExpressionsAreGuarded() {
    db.start(ownPartners());
    String names =
        "with c as (select p.name as n from Partner p where p.id in (%s)) select %s x.n from c x order by 1";

    assertThat(db.rows(ANN, names.formatted("1, 2", "allowed"))).isEqualTo("Alder");
    assertThat(db.rows(ANN, names.formatted("1, 3", ""))).isEqualTo("Alder Cedar");
    denied(() -> db.rows(ANN, names.formatted("1, 2", "")));
  }

  @Test
  void pagingCountsOnlyReadableRows() {
    db.start(ownPartners());
    db.run(
        ANN,
        em -> {
          var query =
              em.unwrap(Session.class)
                  .createSelectionQuery(
                      "select allowed p from Partner p order by p.id", Partner.class);
          assertThat(query.getResultCount()).isEqualTo(2);
          assertThat(query.setFirstResult(1).setMaxResults(1).getResultList())
              .hasToString("[Cedar]");
          assertThat(query.setFirstResult(0).setMaxResults(1).getResultList())
              .hasToString("[Alder]");
          assertThat(query.setMaxResults(10).getResultStream().toList())
              .hasToString("[Alder, Cedar]");
          assertThat(
                  em.unwrap(Session.class)
                      .createSelectionQuery(
                          "select allowed distinct p.name from Partner p", String.class)
                      .getResultCount())
              .isEqualTo(2);
        });
  }

  @Test
  void scrollingSeesOnlyReadableRows() {
    db.start(ownPartners());
    db.run(
        ANN,
        em -> {
          Session session = em.unwrap(Session.class);
          List<String> names = new ArrayList<>();
          try (ScrollableResults<Partner> rows =
              session
                  .createQuery("select allowed p from Partner p order by p.id", Partner.class)
                  .scroll()) {
            while (rows.next()) {
              names.add(rows.get().name);
            }
          }
          assertThat(names).containsExactly("Alder", "Cedar");
          denied(() -> session.createQuery("from Partner", Partner.class).scroll());
        });
  }

  @Test
  void aListAndItsCountAgreeWhereARequiredReferenceIsForbidden() {
    db.start(ownPartners());
    db.run(
        ANN,
        em -> {
          var query =
              em.unwrap(Session.class)
                  .createSelectionQuery("select allowed p from Payment p", Payment.class);

          assertThat(query.getResultList()).hasSize(3);
          assertThat(query.getResultCount()).isEqualTo(3);
        });
  }

  @Test
  void pagingWithAFetchedCollectionPagesReadableOwners() {
    db.start(ownPartners());
    String query = "select %s p from Partner p left join fetch p.tags order by p.id";
    Function<String, List<Partner>> page =
        mode ->
            db.call(
                ANN,
                em ->
                    em.createQuery(query.formatted(mode), Partner.class)
                        .setMaxResults(2)
                        .getResultList());

    assertThat(page.apply("allowed")).hasToString("[Alder, Cedar]");
    denied(() -> assertThat(page.apply("")).isNotNull());
  }

  @Test
  void aLockingQueryIsFiltered() {
    db.start(ownPartners());
    List<Partner> locked =
        db.call(
            ANN,
            em ->
                em.createQuery("select allowed p from Partner p order by p.id", Partner.class)
                    .setLockMode(LockModeType.PESSIMISTIC_WRITE)
                    .getResultList());

    assertThat(locked).hasToString("[Alder, Cedar]");
    assertThat(db.sql().get(0)).containsPattern("for (no key )?update");
  }

  @Test
  void criteriaRootsJoinsAndSubqueriesAreGuarded() {
    db.start(ownPartners());
    db.run(
        ANN,
        em -> {
          var builder = em.getCriteriaBuilder();
          var names = builder.createQuery(String.class);
          var name = names.from(Invoice.class).join("partner").<String>get("name");
          names.select(name).orderBy(builder.asc(name));
          var count = builder.createQuery(Long.class);
          var invoice = count.from(Invoice.class);
          var partners = count.subquery(Partner.class);
          count
              .select(builder.count(invoice))
              .where(invoice.get("partner").in(partners.select(partners.from(Partner.class))));

          assertThat(
                  em.createQuery(names)
                      .setHint(RowSieveHints.NAME, RowSieveHints.ALLOWED)
                      .getResultList())
              .containsExactly("Alder", "Cedar");
          assertThat(
                  em.createQuery(count)
                      .setHint(RowSieveHints.NAME, RowSieveHints.ALLOWED)
                      .getSingleResult())
              .isEqualTo(2);
          denied(() -> em.createQuery(names).getResultList());
          denied(() -> em.createQuery(count).getSingleResult());
        });
  }
}
