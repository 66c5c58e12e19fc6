package io.github.rowsieve.hibernate.write;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.OneToMany;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.util.HashSet;
import java.util.Set;
import org.hibernate.annotations.ColumnDefault;
import org.hibernate.annotations.ColumnTransformer;
import org.hibernate.annotations.DynamicInsert;
import org.hibernate.annotations.DynamicUpdate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Where a column may hold something else than the object, the database judges the written row. */
class StoredValuesTest {
  @RegisterExtension
  static final Database db =
      new Database(
          em -> {
            em.persist(new Folder());
            em.persist(new Split());
          },
          Slip.class,
          Folder.class,
          Sparse.class,
          Split.class);

  private static final UserAccess USER = UserAccess.of("R");

  @Entity(name = "Slip")
  static class Slip {
    @Id long id = 1;

    @Column(precision = 9, scale = 2)
    BigDecimal rounded = new BigDecimal("100.001");

    @ColumnTransformer(write = "? + 1")
    int transformed = 5;

    @Column(insertable = false)
    Integer skipped = 5;

    @Column(name = "folder_id")
    Long folder;

    @Column(columnDefinition = "numeric(10,0)")
    BigDecimal whole = new BigDecimal("99.60");

    @Column(columnDefinition = "date")
    LocalDateTime dayOnly = LocalDateTime.of(2026, 1, 31, 5, 0);

    int plain = 5;
  }

  @Entity(name = "Folder")
  static class Folder {
    @Id long id = 1;

    @OneToMany
    @JoinColumn(name = "folder_id")
    Set<Slip> slips = new HashSet<>();
  }

  @Entity(name = "Sparse")
  @DynamicInsert
  static class Sparse {
    @Id long id = 1;

    @ColumnDefault("7")
    Integer grade;
  }

  @Entity(name = "Split")
  @DynamicUpdate
  static class Split {
    @Id long id = 1;
    int low = 1;
    int high = 9;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "rounded > 100",
        "whole < 100",
        "dayOnly > DATETIME(2026, 1, 31)",
        "transformed = 5",
        "skipped = 5",
        "folder IS NULL"
      })
  void anInsertIsJudgedByWhatTheColumnHolds(String rule) {
    db.start(Policy.builder().allow("R", Slip.class).allow("R", Slip.class, rule, Right.INSERT));

    denied(
        () ->
            db.run(
                USER,
                em -> {
                  Slip slip = new Slip();
                  em.persist(slip);
                  em.find(Folder.class, 1L).slips.add(slip);
                }));

    assertThat(db.stored("select count(*) from Slip")).isEqualTo("0");
  }

  @Test
  void aRuleOnPlainColumnsTakesNoQuery() {
    db.start(
        Policy.builder()
            .allow(
                "R",
                Slip.class,
                "plain = 5 AND whole < 200 AND dayOnly > DATETIME(2026, 1, 1)",
                Right.INSERT));

    db.run(USER, em -> em.persist(new Slip()));

    assertThat(db.sql()).singleElement().asString().startsWith("insert");
  }

  @Test
  void aChangeAfterTheInsertIsJudgedWithIt() {
    db.start(Policy.builder().allow("R", Slip.class, "plain = 5", Right.INSERT));

    denied(
        () ->
            db.run(
                USER,
                em -> {
                  Slip slip = new Slip();
                  em.persist(slip);
                  slip.plain = 6;
                }));
  }

  @Test
  void aColumnsDefaultCounts() {
    db.start(Policy.builder().allow("R", Sparse.class, "grade IS NULL", Right.INSERT));

    denied(() -> db.run(USER, em -> em.persist(new Sparse())));
  }

  @Test
  void aPartialUpdateIsJudgedWithWhatOthersHaveChanged() {
    db.start(
        Policy.builder()
            .allow("R", Split.class)
            .allow("R", Split.class, "low < high", Right.UPDATE));

    denied(
        () ->
            db.run(
                USER,
                em -> {
                  em.find(Split.class, 1L).low = 5;
                  db.change("update Split set high = 3");
                }));

    assertThat(db.stored("select low, high from Split")).isEqualTo("1:3");
  }
}
