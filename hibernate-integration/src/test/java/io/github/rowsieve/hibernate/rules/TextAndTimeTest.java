package io.github.rowsieve.hibernate.rules;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.RuleTable;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Letter case, casts to text, the database's time, and parameters that hold an enum. */
class TextAndTimeTest {
  enum Level {
    LOW,
    HIGH
  }

  @Entity(name = "Voucher")
  static class Voucher {
    @Id long id;
    String code;

    /** Named like a function. */
    String lower;

    int now;

    @Column(precision = 5, scale = 2)
    BigDecimal price;

    double weight;
    UUID mark;

    @Enumerated(EnumType.STRING)
    Level level;

    Instant expires;
    LocalDateTime starts;
    LocalDate booked;
  }

  private static final UUID MARK = UUID.fromString("abcdef00-1234-4321-8000-000000000001");

  @RegisterExtension static final Database db = new Database(TextAndTimeTest::seed, Voucher.class);

  /**
   * Voucher 1 ran out half an hour ago, voucher 2 runs for half an hour more, and voucher 3 has
   * only nulls.
   */
  private static void seed(EntityManager em) {
    for (int id = 1; id <= 3; id++) {
      Voucher voucher = new Voucher();
      voucher.id = voucher.now = id;
      if (id < 3) {
        int sign = id == 1 ? -1 : 1;
        voucher.code = id == 1 ? "Ab" : "2";
        voucher.lower = id == 1 ? "ab" : MARK.toString();
        voucher.price = new BigDecimal(id + ".50");
        voucher.mark =
            id == 2
                ? MARK
                : new UUID(MARK.getMostSignificantBits(), MARK.getLeastSignificantBits() + 1);
        voucher.level = id == 1 ? Level.LOW : Level.HIGH;
        voucher.expires = Instant.now().plusSeconds(sign * 1800L);
        voucher.starts = LocalDateTime.ofInstant(voucher.expires, ZoneId.systemDefault());
        voucher.booked = LocalDate.now(ZoneId.systemDefault()).plusDays(sign * 2L);
      }
      em.persist(voucher);
    }
  }

  @TestFactory
  Stream<DynamicTest> eachMeansTheSameOnEveryDatabase() {
    return RuleTable.of(
        db,
        Voucher.class,
        user ->
            user.with("Text", "aB")
                .with("Level", Level.HIGH)
                .with("Nothing", null)
                .with("Levels", List.of(Level.LOW)),
        """
        LOWER(code) = lower | 1
        UPPER(code) = UPPER(&Text) | 1
        ВРег(code) LIKE "A%" AND НРег(&Text) = lower | 1
        NOT LOWER(code) = "ab" | 2
        CAST(id AS STRING) = code | 2
        "n" + CAST(now AS STRING) = "n3" | 3
        CAST(price AS STRING) = "1.50" | 1
        CAST(price AS STRING(1)) = code | 2
        expires > NOW() | 2
        starts < NOW() | 1
        booked < BEGINOFPERIOD(NOW(), DAY) | 1
        expires > DATEADD(NOW(), HOUR, -1) AND now < 3 | 1 2
        DATEDIFF(NOW(), expires, MINUTE) > 20 | 2
        &Level = VALUE(Enum.Level.HIGH) | 1 2 3
        &Level = VALUE(Enum.Level.LOW) OR id = 2 | 2
        VALUE(Enum.Level.LOW) <> &Level | 1 2 3
        &Level > VALUE(Enum.Level.LOW) | 1 2 3
        &Level IN (VALUE(Enum.Level.LOW), VALUE(Enum.Level.HIGH)) | 1 2 3
        VALUE(Enum.Level.LOW) IN (&Levels) AND level = &Level | 2
        NOT &Nothing = VALUE(Enum.Level.LOW) |
        """
            // MySQL has no UUID type to read the bytes through.
            + (Database.is("mysql") ? "" : "CAST(mark AS STRING) = lower | 2"));
  }

  @Test
  void mistakesStopStartUp() {
    assertThat(
            db.startupError(
                Policy.builder()
                    .allow("R", Voucher.class, "CAST(weight AS STRING) = code")
                    .allow("S", Voucher.class, "NOW(1) > expires")
                    .allow("T", Voucher.class, "LOWER(id) = code")))
        .contains("floating-point", "NOW takes 0 arguments", "expected a string");
  }

  @Test
  void aResultThatDependsOnTheTimeIsNotCached() {
    db.start(
        Policy.builder()
            .allow("Timed", Voucher.class, "expires > NOW()")
            .allow("Fixed", Voucher.class, "id = 2"),
        Database.CACHES);
    for (String role : List.of("Timed", "Fixed")) {
      db.sql();
      for (int run = 0; run < 2; run++) {
        db.run(
            UserAccess.of(role),
            em ->
                assertThat(
                        em.createQuery("select allowed id from Voucher")
                            .setHint("org.hibernate.cacheable", true)
                            .getResultList())
                    .hasToString("[2]"));
      }
      assertThat(db.sql()).as(role).hasSize(role.equals("Timed") ? 2 : 1);
    }
  }

  @Test
  void aWriteIsJudgedByTheTimeToo() {
    db.start(
        Policy.builder()
            .allow("R", Voucher.class)
            .allow("R", Voucher.class, "expires > NOW()", Right.UPDATE));
    db.run(UserAccess.of("R"), em -> em.find(Voucher.class, 2L).code = "changed");
    denied(() -> db.run(UserAccess.of("R"), em -> em.find(Voucher.class, 1L).code = "changed"));
    denied(
        () -> db.run(UserAccess.of("R"), em -> em.find(Voucher.class, 2L).expires = Instant.EPOCH));
  }

  enum Unmapped {
    ON,
    OFF
  }

  @Test
  void anEnumThatNoAttributeHasCanBeComparedOnceItIsNamed() {
    db.start(
        Policy.builder()
            .oneCName(Unmapped.class, "Unmapped")
            .allow("R", Voucher.class, "&Switch = VALUE(Enum.Unmapped.ON) OR id = 1")
            .allow(
                "S",
                Voucher.class,
                "#If &Level = VALUE(Enum.Level.HIGH) #Then id > 1 #Else id = 1 #EndIf"));
    String ids = "select allowed id from Voucher order by id";
    assertThat(db.rows(UserAccess.of("R").with("Switch", Unmapped.ON), ids)).isEqualTo("1 2 3");
    assertThat(db.rows(UserAccess.of("R").with("Switch", Unmapped.OFF), ids)).isEqualTo("1");
    assertThat(db.rows(UserAccess.of("S").with("Level", Level.HIGH), ids)).isEqualTo("2 3");
    assertThat(db.rows(UserAccess.of("S").with("Level", Level.LOW), ids)).isEqualTo("1");
    assertThatThrownBy(() -> db.rows(UserAccess.of("S").with("Level", "HIGH"), ids))
        .hasMessageContaining("no constant of the value that it meets");
  }
}
