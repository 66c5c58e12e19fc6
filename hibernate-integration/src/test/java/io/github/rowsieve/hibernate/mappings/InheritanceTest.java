package io.github.rowsieve.hibernate.mappings;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.QueryMode;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.PrimaryKeyJoinColumn;
import java.util.Map;
import java.util.function.BiFunction;
import org.hibernate.Hibernate;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * A subclass is bound by its superclass's rules and by its own, under each strategy. The user owns
 * documents 1, 3 and 4, and may read contracts under 100: of contracts 3, 4 and 5, that leaves 3.
 */
class InheritanceTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);

  @MappedSuperclass
  abstract static class Owned {
    @Id Long id;
    long owner;

    public Long getId() {
      return id;
    }

    @Override
    public String toString() {
      return "D" + id;
    }
  }

  @MappedSuperclass
  abstract static class Held {
    @Id Long id;

    abstract Owned document();
  }

  @Entity(name = "SDoc")
  @Inheritance(strategy = InheritanceType.SINGLE_TABLE)
  static class SDoc extends Owned {}

  @Entity(name = "SContract")
  static class SContract extends SDoc {
    Integer amount;
  }

  @Entity(name = "SHolder")
  static class SHolder extends Held {
    @ManyToOne(optional = false)
    SContract document;

    @Override
    Owned document() {
      return document;
    }
  }

  @Entity(name = "JDoc")
  @Inheritance(strategy = InheritanceType.JOINED)
  static class JDoc extends Owned {}

  @Entity(name = "JContract")
  @PrimaryKeyJoinColumn(name = "doc_id")
  static class JContract extends JDoc {
    Integer amount;
  }

  @Entity(name = "JHolder")
  static class JHolder extends Held {
    @ManyToOne(optional = false)
    JContract document;

    @Override
    Owned document() {
      return document;
    }
  }

  @Entity(name = "TDoc")
  @Inheritance(strategy = InheritanceType.TABLE_PER_CLASS)
  static class TDoc extends Owned {}

  @Entity(name = "TContract")
  static class TContract extends TDoc {
    Integer amount;
  }

  @Entity(name = "THolder")
  static class THolder extends Held {
    @ManyToOne(optional = false)
    TContract document;

    @Override
    Owned document() {
      return document;
    }
  }

  enum Strategy {
    S(SDoc.class, SContract.class, SHolder.class),
    J(JDoc.class, JContract.class, JHolder.class),
    T(TDoc.class, TContract.class, THolder.class);

    final Class<? extends Owned> document;
    final Class<? extends Owned> contract;
    final Class<? extends Held> holder;

    Strategy(
        Class<? extends Owned> document,
        Class<? extends Owned> contract,
        Class<? extends Held> holder) {
      this.document = document;
      this.contract = contract;
      this.holder = holder;
    }

    void start(String contractRule) {
      db.start(
          Policy.builder()
              .allow("R", document, "owner = &Me", Shop.EVERYTHING)
              .allow("R", contract, contractRule, Shop.EVERYTHING));
    }

    String rows(String hql) {
      return db.rows(USER, hql.replace("$", name()));
    }
  }

  @RegisterExtension
  static final Database db =
      new Database(
          InheritanceTest::seed,
          SDoc.class,
          SContract.class,
          SHolder.class,
          JDoc.class,
          JContract.class,
          JHolder.class,
          TDoc.class,
          TContract.class,
          THolder.class);

  private static void seed(EntityManager em) {
    for (Strategy strategy : Strategy.values()) {
      create(em, strategy.document, Map.of("id", 1L, "owner", 1L));
      create(em, strategy.document, Map.of("id", 2L, "owner", 2L));
      create(
          em,
          strategy.holder,
          Map.of(
              "id",
              3L,
              "document",
              create(em, strategy.contract, Map.of("id", 3L, "owner", 1L, "amount", 50))));
      create(
          em,
          strategy.holder,
          Map.of(
              "id",
              4L,
              "document",
              create(em, strategy.contract, Map.of("id", 4L, "owner", 1L, "amount", 500))));
      create(em, strategy.contract, Map.of("id", 5L, "owner", 2L, "amount", 50));
    }
  }

  private static Object create(EntityManager em, Class<?> type, Map<String, Object> values) {
    try {
      Object entity = type.getDeclaredConstructor().newInstance();
      for (Map.Entry<String, Object> value : values.entrySet()) {
        ((java.lang.reflect.Field)
                em.getMetamodel().entity(type).getAttribute(value.getKey()).getJavaMember())
            .set(entity, value.getValue());
      }
      em.persist(entity);
      return entity;
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  @ParameterizedTest
  @EnumSource
  void bothRulesApplyThroughEitherType(Strategy strategy) {
    strategy.start("amount < 100");

    assertThat(strategy.rows("select allowed d from $Doc d order by d.id")).isEqualTo("D1 D3");
    assertThat(strategy.rows("select allowed count(*) from $Doc")).isEqualTo("2");
    assertThat(strategy.rows("select allowed c.amount from $Contract c")).isEqualTo("50");
    assertThat(
            strategy.rows(
                "select allowed treat(d as $Contract).amount from $Doc d where type(d) = $Contract"))
        .isEqualTo("50");
    assertThat(
            strategy.rows(
                "select allowed h.id, c.owner from $Holder h left join h.document c order by 1"))
        .isEqualTo("3:1 4:null");
    assertThat(strategy.rows("select d from $Doc d where d.id in (1, 3) order by d.id"))
        .isEqualTo("D1 D3");
    denied(() -> strategy.rows("select d from $Doc d where d.owner = 1"));
    for (long id : new long[] {4, 5}) {
      denied(() -> db.run(USER, em -> em.find(strategy.document, id)));
      denied(() -> db.run(USER, em -> em.find(strategy.contract, id)));
    }
    db.run(
        USER,
        em -> assertThat(em.find(strategy.contract, 2L)).as("a row of another type").isNull());
  }

  @ParameterizedTest
  @EnumSource
  void aSubclassRuleMayUseItsParentsColumn(Strategy strategy) {
    strategy.start("amount > owner * 100");

    assertThat(strategy.rows("select allowed d.id from $Doc d order by 1")).isEqualTo("1 4");
  }

  @ParameterizedTest
  @EnumSource
  void aProtectedSubclassIsGuardedUnderAnOpenParent(Strategy strategy) {
    db.start(
        Policy.builder()
            .allow("R", strategy.contract)
            .restrictField("R", strategy.contract, "amount", "owner = &Me")
            .role("Guest"));

    assertThat(strategy.rows("select allowed d.id from $Doc d order by 1")).isEqualTo("1 2 3 4 5");
    assertThat(strategy.rows("select allowed d from $Doc d order by d.id"))
        .isEqualTo("D1 D2 D3 D4");
    assertThat(strategy.rows("select allowed treat(d as $Contract) from $Doc d order by d.id"))
        .isEqualTo("D3 D4");
    assertThat(
            db.rows(
                UserAccess.of("Guest"),
                "select allowed d.id from " + strategy + "Doc d order by 1"))
        .isEqualTo("1 2");
  }

  @ParameterizedTest
  @EnumSource
  void aRequiredEagerReferenceToAForbiddenSubclassKeepsItsOwner(Strategy strategy) {
    strategy.start("amount < 100");
    db.run(
        USER,
        em -> {
          Owned forbidden = em.find(strategy.holder, 4L).document();

          assertThat(em.find(strategy.holder, 3L).document()).hasToString("D3");
          assertThat(forbidden.getId()).isEqualTo(4);
          denied(() -> Hibernate.initialize(forbidden));
        });
  }

  @ParameterizedTest
  @EnumSource
  void bulkStatementsAreCheckedAcrossTheTables(Strategy strategy) {
    strategy.start("amount < 100");
    BiFunction<QueryMode, String, Integer> run =
        (mode, hql) ->
            db.call(
                USER,
                em ->
                    RowSieve.callInMode(
                        mode,
                        () -> em.createQuery(hql.replace("$", strategy.name())).executeUpdate()));

    denied(() -> assertThat(run.apply(QueryMode.ALL, "update $Contract set amount = 1")).isZero());
    denied(
            () ->
                assertThat(
                        run.apply(QueryMode.ALLOWED, "update $Contract set amount = 1, owner = 2"))
                    .isZero())
        .contains("the row as written");
    denied(
            () ->
                assertThat(
                        run.apply(
                            QueryMode.ALL,
                            "insert into $Contract (id, owner, amount) values (6, 1, 1), (7, 1, 100)"))
                    .isZero())
        .contains("INSERT");
    assertThat(run.apply(QueryMode.ALLOWED, "update $Contract set amount = amount + 1, owner = 1"))
        .isEqualTo(1);
    assertThat(
            run.apply(
                QueryMode.ALLOWED,
                "insert into $Contract (id, owner, amount) select c.id + 10, c.owner, c.amount from $Contract c"))
        .isEqualTo(1);
    assertThat(db.stored("select id, owner, amount from " + strategy + "Contract order by 1"))
        .isEqualTo("3:1:51 4:1:500 5:2:50 13:1:51");
    assertThat(run.apply(QueryMode.ALLOWED, "delete from $Doc where id <> 3")).isEqualTo(2);
    assertThat(db.stored("select id from " + strategy + "Doc order by 1")).isEqualTo("2 3 4 5");
  }

  @ParameterizedTest
  @EnumSource
  void writesMeetTheParentsRuleToo(Strategy strategy) {
    strategy.start("amount < 100");

    denied(() -> db.run(USER, em -> em.find(strategy.document, 3L).owner = 2))
        .contains("UPDATE on " + strategy + "Contract");

    db.run(USER, em -> em.remove(em.find(strategy.document, 1L)));
    assertThat(db.stored("select id, owner from " + strategy + "Doc order by 1"))
        .isEqualTo("2:2 3:1 4:1 5:2");
  }
}
