package io.github.rowsieve.hibernate.mappings;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import jakarta.persistence.Column;
import jakarta.persistence.Convert;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToOne;
import jakarta.persistence.SecondaryTable;
import jakarta.persistence.Table;
import java.util.List;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.annotations.Formula;
import org.hibernate.annotations.SQLRestriction;
import org.hibernate.annotations.Subselect;
import org.hibernate.type.YesNoConverter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rules on less plain mappings. In each table, the user owns row 1 and not row 2. */
class MappingsTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);
  private static final String OWN = "owner = &Me";

  @Embeddable
  record StockKey(long store, long shelf) {}

  @Entity(name = "Stock")
  static class Stock {
    @EmbeddedId StockKey place;
    long owner;

    StockKey getPlace() {
      return place;
    }
  }

  @Entity(name = "Pick")
  static class Pick {
    @Id Long id;
    @ManyToOne Stock stock;
  }

  record RateKey(String currency, int period) {}

  @Entity(name = "Rate")
  @IdClass(RateKey.class)
  static class Rate {
    @Id String currency;
    @Id int period;
    long owner;
  }

  @Entity(name = "Person")
  static class Person {
    @Id Long id;

    @OneToOne(mappedBy = "person")
    Passport passport;
  }

  @Entity(name = "Passport")
  @Table(name = "\"Order\"")
  @SecondaryTable(name = "passport_extra")
  @SQLRestriction("archived = false")
  static class Passport {
    @Id UUID id;

    @OneToOne(fetch = FetchType.LAZY)
    Person person;

    @Column(table = "passport_extra")
    Long owner;

    @Column(name = "\"Select\"")
    @Convert(converter = YesNoConverter.class)
    boolean valid;

    boolean archived;
    int pages;

    @Formula("pages * 2")
    int sides;

    public UUID getId() {
      return id;
    }
  }

  @Entity(name = "Summary")
  static class Summary {
    @Id Long id;

    @Formula("(select max(s.owner) from Stock s)")
    Long lastOwner;
  }

  @Entity(name = "StockView")
  @Subselect("select s.shelf as id, s.owner as owner from Stock s")
  static class StockView {
    @Id Long id;
    long owner;
  }

  @RegisterExtension
  static final Database db =
      new Database(
          MappingsTest::seed,
          Stock.class,
          Pick.class,
          Rate.class,
          Person.class,
          Passport.class,
          Summary.class,
          StockView.class);

  private static UUID uuid(long number) {
    return new UUID(0x4000, Long.MIN_VALUE + number);
  }

  private static void seed(EntityManager em) {
    for (long row = 1; row <= 2; row++) {
      Stock stock = new Stock();
      stock.place = new StockKey(7, row);
      stock.owner = row;
      Pick pick = new Pick();
      pick.id = row;
      pick.stock = stock;
      Rate rate = new Rate();
      rate.currency = "EUR";
      rate.period = (int) row;
      rate.owner = row;
      Person person = new Person();
      person.id = row;
      Passport passport = new Passport();
      passport.id = uuid(row);
      passport.person = person;
      passport.owner = row;
      passport.valid = row == 1;
      passport.pages = (int) row;
      Summary summary = new Summary();
      summary.id = row;
      Stream.of(stock, pick, rate, person, passport, summary).forEach(em::persist);
    }
    Person stateless = new Person();
    stateless.id = 3L;
    em.persist(stateless);
  }

  @Test
  void anEmbeddedId() {
    db.start(Policy.builder().allow("R", Stock.class, OWN, Shop.EVERYTHING));

    assertThat(db.rows(USER, "select allowed s.place.shelf from Stock s")).isEqualTo("1");
    denied(() -> db.run(USER, em -> em.find(Stock.class, new StockKey(7, 2))));
    denied(() -> db.run(USER, em -> em.find(Stock.class, new StockKey(7, 1)).owner = 2));
    db.run(
        USER,
        em -> {
          Stock forbidden = em.find(Pick.class, 2L).stock;
          Database.query(em, "select allowed p from Pick p left join fetch p.stock");

          assertThat(db.factory().getPersistenceUnitUtil().getIdentifier(forbidden))
              .isEqualTo(new StockKey(7, 2));
          denied(() -> Hibernate.initialize(forbidden));
        });
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "stock.owner = &Me",
        "stock.place.shelf = 1",
        "P FROM P JOIN Stock S ON S.Ref = P.stock WHERE S.owner = &Me",
        "stock IN (SELECT S.Ref FROM Stock S WHERE S.owner = &Me)"
      })
  void aRuleFollowsAReferenceWithACompositeId(String rule) {
    db.start(Policy.builder().allow("R", Pick.class, rule));

    assertThat(db.rows(USER, "select allowed id from Pick")).isEqualTo("1");
  }

  @Test
  void anIdClass() {
    db.start(
        Policy.builder()
            .allow("R", Rate.class, Shop.EVERYTHING)
            .restrictField(
                "R",
                Rate.class,
                "period",
                "R FROM R LEFT JOIN Stock S ON S.owner = R.owner WHERE S.place.shelf = &Me"));

    assertThat(db.rows(USER, "select allowed period from Rate")).isEqualTo("1");
    assertThat(db.rows(USER, "select currency from Rate")).isEqualTo("EUR EUR");
    denied(() -> db.run(USER, em -> em.find(Rate.class, new RateKey("EUR", 2))));
    db.run(USER, em -> em.remove(em.find(Rate.class, new RateKey("EUR", 1))));
    assertThat(db.stored("select period from Rate")).isEqualTo("2");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        OWN,
        "valid",
        "valid = &Yes",
        "sides = 2",
        "Ref = &Passport",
        "person.passport.owner = &Me"
      })
  void secondaryTablesConvertersFormulasQuotedNamesAndUuids(String rule) {
    db.start(Policy.builder().allow("R", Passport.class, rule));

    assertThat(
            db.rows(
                USER.with("Yes", true).with("Passport", uuid(1)),
                "select allowed pages from Passport"))
        .isEqualTo("1");
  }

  @Test
  void fieldRulesOnASecondaryTableAQuotedColumnAndAFormula() {
    for (String field : List.of("owner", "valid", "sides")) {
      db.start(
          Policy.builder()
              .allow("R", Passport.class)
              .restrictField("R", Passport.class, field, OWN));

      assertThat(db.rows(USER, "select allowed count(" + field + ") from Passport"))
          .as(field)
          .isEqualTo("1");
      assertThat(db.rows(USER, "select allowed count(pages) from Passport"))
          .as(field)
          .isEqualTo("2");
    }
  }

  @Test
  void theInverseSideOfAOneToOneKeepsAForbiddenRowsId() {
    db.start(Policy.builder().allow("R", Passport.class, OWN));
    List<BiFunction<EntityManager, Long, Person>> loads =
        List.of(
            (em, id) -> em.find(Person.class, id),
            (em, id) ->
                em.createQuery("from Person where id = " + id, Person.class).getSingleResult(),
            (em, id) ->
                em.createQuery(
                        "select allowed p from Person p left join fetch p.passport where p.id = "
                            + id,
                        Person.class)
                    .getSingleResult());

    loads.forEach(
        load ->
            db.run(
                USER,
                em -> {
                  Passport forbidden = load.apply(em, 2L).passport;

                  assertThat(load.apply(em, 1L).passport.pages).isEqualTo(1);
                  assertThat(load.apply(em, 3L).passport).isNull();
                  assertThat(forbidden.getId()).isEqualTo(uuid(2));
                  denied(() -> Hibernate.initialize(forbidden));
                }));
  }

  @Test
  void aRowThatTheMappingHidesIsAbsentAndMayBeHiddenByAnUpdate() {
    db.start(Policy.builder().allow("R", Passport.class, OWN, Shop.EVERYTHING));
    db.change(em -> em.find(Passport.class, uuid(2)).archived = true);

    db.run(
        USER,
        em -> {
          assertThat(em.find(Passport.class, uuid(2))).isNull();
          em.find(Passport.class, uuid(1)).archived = true;
        });
    assertThat(db.stored("select count(*) from Passport")).isEqualTo("0");
  }

  @Test
  void aFormulaOrSubselectSeesOnlyTheReadableRows() {
    db.start(Policy.builder().allow("R", Stock.class, OWN).allow("All", Stock.class));

    assertThat(db.rows(USER, "select allowed lastOwner from Summary where id = 1")).isEqualTo("1");
    assertThat(db.rows(USER, "select allowed distinct owner from StockView")).isEqualTo("1");
    assertThat(db.rows(UserAccess.of("All"), "select lastOwner from Summary where id = 1"))
        .isEqualTo("2");
  }
}
