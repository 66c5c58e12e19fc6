package io.github.rowsieve.hibernate.bulk;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveHints;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.criteria.CriteriaBuilder;
import jakarta.persistence.criteria.CriteriaUpdate;
import jakarta.persistence.criteria.ParameterExpression;
import jakarta.persistence.criteria.Root;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.annotations.JdbcTypeCode;
import org.hibernate.annotations.NativeGenerator;
import org.hibernate.annotations.SQLRestriction;
import org.hibernate.type.SqlTypes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A bulk statement changes just the rows and values that the plain one would among the allowed
 * rows.
 */
class ExactBulkTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);

  @MappedSuperclass
  abstract static class Stock {
    long owner = 1;
    int amount;
    String label;
  }

  @Entity(name = "Numbered")
  static class Numbered extends Stock {
    @Id long id;
    @ElementCollection Set<Long> readers = new HashSet<>();
    @ElementCollection Set<String> tags = new HashSet<>();
  }

  @Embeddable
  record Place(long shelf, String bin) {}

  @Entity(name = "Placed")
  static class Placed extends Stock {
    @EmbeddedId Place id;
  }

  @Entity(name = "Model")
  @SQLRestriction("retired = false")
  static class Model {
    @Id @NativeGenerator Long id;
    boolean retired = true;
  }

  @Embeddable
  record Serial(@ManyToOne(fetch = FetchType.LAZY) Model model, int place) {}

  @Entity(name = "Serialized")
  static class Serialized extends Stock {
    @EmbeddedId Serial id;
  }

  @Entity(name = "Marked")
  static class Marked extends Stock {
    @Id
    @JdbcTypeCode(SqlTypes.CHAR)
    UUID id;
  }

  @RegisterExtension
  static final Database db =
      new Database(
              ExactBulkTest::seed,
              Numbered.class,
              Placed.class,
              Marked.class,
              Model.class,
              Serialized.class)
          .with("hibernate.jdbc.batch_size", 1000);

  /** Row 2 is another user's. */
  private static void seed(EntityManager em) {
    for (int id = 1; id <= 3; id++) {
      Numbered row = new Numbered();
      row.id = id;
      row.owner = id == 2 ? 2 : 1;
      row.amount = id - 1;
      row.readers.add(row.owner);
      row.tags.add("tag");
      em.persist(row);
    }
  }

  private static void start(String rule, Object... settings) {
    db.start(
        Policy.builder()
            .allow("R", Numbered.class, rule, Shop.EVERYTHING)
            .allow("R", Placed.class, "owner = &Me", Shop.EVERYTHING)
            .allow("R", Serialized.class, "owner = &Me", Shop.EVERYTHING)
            .allow("R", Marked.class, "owner = &Me", Shop.EVERYTHING),
        settings);
  }

  private static int allowed(String hql) {
    return db.call(
        USER,
        em ->
            em.createQuery(hql).setHint(RowSieveHints.NAME, RowSieveHints.ALLOWED).executeUpdate());
  }

  @Test
  void eachCriteriaValueStaysInItsPlace() {
    start("owner = &Me");

    for (long id : List.of(1L, 3L)) {
      int changed =
          db.call(
              USER,
              em -> {
                CriteriaBuilder builder = em.getCriteriaBuilder();
                CriteriaUpdate<Numbered> update = builder.createCriteriaUpdate(Numbered.class);
                Root<Numbered> row = update.from(Numbered.class);
                ParameterExpression<Integer> most = builder.parameter(Integer.class);
                update
                    .set("label", "row " + id)
                    .set("amount", 40)
                    .where(row.get("id").in(id, 77L), builder.le(row.get("amount"), most));
                return em.createQuery(update).setParameter(most, 5).executeUpdate();
              });
      assertThat(changed).isEqualTo(1);
    }

    assertThat(db.stored("select label, amount from Numbered order by id"))
        .isEqualTo("row 1:40 null:1 row 3:40");
  }

  @Test
  void aNewValueIsComputedOnlyForTheRowsThatChange() {
    start("owner = &Me");

    assertThat(
            allowed(
                "update Numbered n set amount = 10 / amount where exists (select 1 from Numbered o where o.id = n.id - 2)"))
        .isEqualTo(1);

    assertThat(db.stored("select amount from Numbered order by id")).isEqualTo("0 1 5");
  }

  @ParameterizedTest
  @CsvSource({"Numbered, 10100", "Placed, 10100", "Marked, 1100"})
  void manyRowsChangeInOneStatement(String entity, int count) {
    db.change("delete from Numbered");
    db.change(
        em -> IntStream.rangeClosed(0, count).forEach(number -> em.persist(stock(entity, number))));
    start("owner = &Me");

    assertThat(allowed("update " + entity + " set amount = amount + 1")).isEqualTo(count);

    assertThat(db.sql()).filteredOn(sql -> sql.startsWith("update")).hasSize(1);
    assertThat(
            db.stored(
                "select owner, amount, count(*) from "
                    + entity
                    + " group by owner, amount order by 1"))
        .isEqualTo("1:1:" + count + " 2:0:1");
    assertThat(allowed("delete from " + entity)).isEqualTo(count);
    assertThat(db.stored("select owner from " + entity)).isEqualTo("2");
  }

  private static Stock stock(String entity, int number) {
    Numbered numbered = new Numbered();
    numbered.id = number;
    Placed placed = new Placed();
    placed.id = new Place(number / 7, "bin '" + number % 7);
    Marked marked = new Marked();
    marked.id = new UUID(0x1234567812344321L, 0x8000000000000000L + number);
    Stock stock = Map.of("Numbered", numbered, "Placed", placed, "Marked", marked).get(entity);
    stock.owner = number == 0 ? 2 : 1;
    return stock;
  }

  @Test
  void aSubqueryWithTheTargetsOwnAliasIsFilteredToo() {
    db.change("update Numbered set amount = 99 where id = 2");
    start("owner = &Me");
    String hql =
        "update Numbered n set n.amount = (select max(n.amount) from Numbered n) where n.id = 1";

    denied(() -> db.run(USER, em -> em.createQuery(hql).executeUpdate()));
    allowed(hql);

    assertThat(db.stored("select amount from Numbered where id = 1")).isEqualTo("2");
  }

  @Test
  void aRowWhoseIdRefersBehindASqlRestrictionIsATargetLikeAnyOther() {
    db.change(
        em -> {
          Serialized row = new Serialized();
          row.id = new Serial(new Model(), 1);
          Stream.of(row.id.model(), row).forEach(em::persist);
        });
    start("owner = &Me");

    assertThat(allowed("update Serialized set amount = 4")).isEqualTo(1);
    denied(() -> allowed("update Serialized set owner = 2"));

    assertThat(db.stored("select owner, amount from Serialized")).isEqualTo("1:4");
  }

  @Test
  void aDeleteEmptiesEachCollectionThoughTheRuleReadsOne() {
    start("readers = &Me");

    assertThat(allowed("delete from Numbered")).isEqualTo(2);

    assertThat(db.stored("select n.id, r, t from Numbered n join n.readers r join n.tags t"))
        .isEqualTo("2:2:tag");
  }

  @ParameterizedTest
  @ValueSource(strings = {"update Numbered set owner = 1", "delete from Numbered"})
  void aRowWithAHiddenFieldIsNoTarget(String hql) {
    db.start(
        Policy.builder()
            .allow("R", Numbered.class, Shop.EVERYTHING)
            .restrictField("R", Numbered.class, "amount", "owner = &Me"));

    denied(() -> db.run(USER, em -> em.createQuery(hql).executeUpdate()));
    assertThat(allowed(hql)).isEqualTo(2);

    assertThat(db.stored("select owner from Numbered where id = 2")).isEqualTo("2");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "update Numbered set owner = 2 where id = 1",
        "delete from Numbered where id = 1",
        "insert into Numbered (id, owner, amount) values (9, 2, 0)"
      })
  void aCheckedStatementNeedsATransaction(String hql) {
    start(
        "owner = &Me",
        "hibernate.allow_update_outside_transaction",
        true,
        "hibernate.connection.autocommit",
        true);

    try (EntityManager em = db.factory().createEntityManager()) {
      RowSieve.enable(em, USER);
      denied(() -> em.createQuery(hql).executeUpdate()).contains("needs a transaction");
    }

    assertThat(db.stored("select id, owner from Numbered order by id")).isEqualTo("1:1 2:2 3:1");
  }
}
