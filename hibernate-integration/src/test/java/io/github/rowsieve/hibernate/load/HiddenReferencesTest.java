package io.github.rowsieve.hibernate.load;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Ware;
import jakarta.persistence.Cacheable;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.Inheritance;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.LockModeType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToOne;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.annotations.Any;
import org.hibernate.annotations.AnyDiscriminatorValue;
import org.hibernate.annotations.AnyKeyJavaClass;
import org.hibernate.annotations.ConcreteProxy;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Wherever a reference to a forbidden row stands, its owner loads and saves, and the row stays
 * unread.
 */
class HiddenReferencesTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);

  @Entity(name = "Carrier")
  @Inheritance
  @ConcreteProxy
  static class Carrier {
    @Id Long id = 2L;
    long owner = 2;

    long owner() {
      return owner;
    }
  }

  @Entity(name = "Airline")
  static class Airline extends Carrier {}

  @Embeddable
  record Choice(@ManyToOne(fetch = FetchType.LAZY) Ware chosen) {}

  @Entity(name = "Quote")
  @Cacheable
  static class Quote {
    @Id Long id = 1L;
    String note;
    @ManyToOne Ware eager;

    @ManyToOne(fetch = FetchType.LAZY)
    @JoinColumn(name = "code", referencedColumnName = "code")
    Ware byCode;

    @ManyToOne(fetch = FetchType.LAZY, optional = false)
    Carrier carrier;

    Choice choice;
    @ElementCollection List<Choice> choices = new ArrayList<>();

    @Any(fetch = FetchType.LAZY)
    @AnyKeyJavaClass(Long.class)
    @AnyDiscriminatorValue(discriminator = "W", entity = Ware.class)
    @Column(name = "kind")
    @JoinColumn(name = "about")
    Object about;

    @OneToOne(mappedBy = "quote", cascade = CascadeType.ALL, orphanRemoval = true)
    Seal seal;
  }

  @Entity(name = "Seal")
  static class Seal {
    @Id Long id = 1L;
    long owner = 2;

    @OneToOne(fetch = FetchType.LAZY)
    Quote quote;

    long owner() {
      return owner;
    }
  }

  @Entity(name = "Tender")
  static class Tender {
    @Id Long id = 2L;
    long owner = 1;
    String note;

    @ManyToOne
    @JoinColumn(name = "code", referencedColumnName = "code")
    Ware byCode;

    @OneToOne
    @JoinTable(name = "TenderBond")
    Bond bond;
  }

  @Entity(name = "Bond")
  static class Bond {
    @Id Long id = 2L;
    long owner = 2;

    @OneToOne(mappedBy = "bond")
    Tender tender;
  }

  record RateId(Long ware, long term) implements Serializable {}

  @Entity(name = "Rate")
  @IdClass(RateId.class)
  static class Rate {
    @Id @ManyToOne Ware ware;
    @Id long term;
    int amount;
  }

  @RegisterExtension
  static final Database db =
      new Database(
          HiddenReferencesTest::seed,
          Ware.class,
          Carrier.class,
          Airline.class,
          Quote.class,
          Seal.class,
          Rate.class,
          Tender.class,
          Bond.class);

  private static void seed(EntityManager em) {
    Ware hidden = Ware.persistThree(em).get(1);
    Quote quote = new Quote();
    quote.eager = hidden;
    quote.byCode = hidden;
    quote.about = hidden;
    quote.choice = new Choice(hidden);
    quote.choices.add(new Choice(hidden));
    quote.carrier = new Airline();
    quote.seal = new Seal();
    quote.seal.quote = quote;
    Rate rate = new Rate();
    rate.ware = hidden;
    Tender tender = new Tender();
    tender.byCode = hidden;
    tender.bond = new Bond();
    Stream.of(quote.carrier, quote, rate, tender.bond, tender).forEach(em::persist);
  }

  private static void start(Object... settings) {
    Policy.Builder policy = Policy.builder();
    Stream.of(Ware.class, Carrier.class, Seal.class, Tender.class, Bond.class)
        .forEach(type -> policy.allow("R", type, "owner = &Me", Shop.EVERYTHING));
    db.start(policy, settings).getCache().evictAll();
  }

  static Stream<Arguments> references() {
    Map<String, Function<EntityManager, Object>> reads =
        Map.of(
            "eager", em -> quote(em).eager.code(),
            "to a unique key", em -> quote(em).byCode.code(),
            "with a concrete proxy", em -> quote(em).carrier.owner(),
            "in a record", em -> quote(em).choice.chosen().code(),
            "in an element collection", em -> quote(em).choices.get(0).chosen().code(),
            "@Any", em -> ((Ware) quote(em).about).code(),
            "inverse, with orphan removal", em -> quote(em).seal.owner(),
            "in an id", em -> em.createQuery("from Rate", Rate.class).getSingleResult().ware.code(),
            "in an id that is given", em -> em.find(Rate.class, new RateId(2L, 0)).ware.code());
    return new TreeMap<>(reads)
        .entrySet().stream()
            .flatMap(
                read ->
                    Stream.of(false, true)
                        .map(
                            cached ->
                                Arguments.of(Named.of(read.getKey(), read.getValue()), cached)));
  }

  private static Quote quote(EntityManager em) {
    return Hibernate.unproxy(em.find(Quote.class, 1L), Quote.class);
  }

  @ParameterizedTest
  @MethodSource("references")
  void itIsNotReadThoughABlockHasLoadedItsRow(
      Function<EntityManager, Object> read, boolean cached) {
    start(cached ? Database.CACHES : new Object[0]);
    assertThat(RowSieve.callPrivileged(() -> db.call(null, read))).isIn("code2", 2L);

    db.run(USER, em -> denied(() -> assertThat(read.apply(em)).isNull()));
    db.run(
        USER,
        em -> {
          RowSieve.runPrivileged(
              () ->
                  List.of(
                      em.find(Ware.class, 2L),
                      em.find(Carrier.class, 2L),
                      em.find(Seal.class, 1L)));
          denied(() -> assertThat(read.apply(em)).isNull());
          quote(em).note = "saved";
        });

    assertKept();
  }

  @Test
  void itSurvivesEachWayToSaveItsOwner() {
    start();

    Quote detached =
        db.call(
            USER,
            em -> {
              Quote quote = em.createQuery("from Quote", Quote.class).getSingleResult();
              assertThat(quote.carrier).isInstanceOf(Airline.class);
              quote.note = "flushed";
              em.find(Rate.class, new RateId(2L, 0)).amount = 5;
              return quote;
            });
    detached.note = "saved";
    db.run(USER, em -> em.merge(detached));

    assertKept();
    assertThat(db.stored("select ware.id, amount from Rate")).isEqualTo("2:5");
  }

  @Test
  void itStopsNeitherAStatelessUpdateNorALock() {
    start();

    db.stateless(
        USER,
        session -> {
          Tender tender = session.get(Tender.class, 2L);
          tender.note = "saved";
          session.update(tender);
        });

    assertThat(db.stored("select note, byCode.code, bond.id from Tender"))
        .isEqualTo("saved:code2:2");

    // Hibernate itself cannot lock a row afterwards that refers to a unique key.
    db.change(em -> em.find(Tender.class, 2L).byCode = null);
    db.run(
        USER,
        em ->
            assertThat(em.find(Tender.class, 2L, LockModeType.PESSIMISTIC_WRITE).bond).isNotNull());
  }

  private static void assertKept() {
    assertThat(
            db.stored(
                "select note, eager.id, byCode.code, carrier.id, choice.chosen.id, id(about), seal.id from Quote"))
        .isEqualTo("saved:2:code2:2:2:2:1");
  }
}
