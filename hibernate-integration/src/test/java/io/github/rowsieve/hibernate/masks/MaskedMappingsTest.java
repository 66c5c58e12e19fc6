package io.github.rowsieve.hibernate.masks;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.enhanced.Dossier;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import jakarta.persistence.AttributeOverride;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.Lob;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MapKey;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.OrderColumn;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.hibernate.annotations.ColumnTransformer;
import org.hibernate.annotations.DynamicUpdate;
import org.hibernate.annotations.Formula;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.OptimisticLockType;
import org.hibernate.annotations.OptimisticLocking;
import org.hibernate.annotations.SQLRestriction;
import org.hibernate.annotations.UpdateTimestamp;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Masks on each way to map and write a row, and the mappings on which they are refused. */
class MaskedMappingsTest {
  private static final UserAccess USER = UserAccess.of("User");

  enum Grade {
    LOW,
    HIGH
  }

  @MappedSuperclass
  abstract static class Row {
    @Id long id;
    String name;
    String secret;
  }

  @Entity(name = "MaskPlain")
  static class Plain extends Row {}

  @Entity(name = "MaskDynamic")
  @DynamicUpdate
  static class Dynamic extends Row {}

  @Entity(name = "MaskLockAll")
  @DynamicUpdate
  @OptimisticLocking(type = OptimisticLockType.ALL)
  static class LockAll extends Row {}

  @Entity(name = "MaskJoined")
  @Inheritance(strategy = InheritanceType.JOINED)
  static class Joined extends Row {}

  @Entity(name = "MaskJoinedChild")
  static class JoinedChild extends Joined {
    String more;
  }

  @Entity(name = "MaskUnion")
  @Inheritance(strategy = InheritanceType.TABLE_PER_CLASS)
  static class Union extends Row {}

  @Entity(name = "MaskUnionChild")
  static class UnionChild extends Union {
    String more;
  }

  @Entity(name = "MaskRestricted")
  @SQLRestriction("secret is not null")
  static class Restricted extends Row {}

  @Entity(name = "MaskQuoted")
  @AttributeOverride(name = "secret", column = @Column(name = "`top secret`", nullable = false))
  static class Quoted extends Row {}

  @Entity(name = "MaskTransformed")
  static class Transformed {
    @Id long id;
    String name;

    @ColumnTransformer(read = "coalesce(lower(secret), 'none')", write = "upper(?)")
    String secret;
  }

  @Embeddable
  static class Note {
    String text;
    int rank;
  }

  @Entity(name = "MaskTypes")
  static class Types {
    @Id long id;
    String name;
    Boolean flag = true;
    BigDecimal amount = new BigDecimal("1.25");
    Float ratio = 0.5f;
    UUID token = new UUID(1, 2);
    LocalDate born = LocalDate.of(2000, 1, 2);
    Instant seen = Instant.parse("2020-01-02T03:04:05.123456Z");

    @Enumerated(EnumType.STRING)
    Grade grade = Grade.HIGH;

    byte[] bytes = {1, 2};
    @Lob String essay = "essay";
    List<String> tags = new ArrayList<>(List.of("a"));
  }

  @Entity(name = "MaskTarget")
  static class Target {
    @Id long id;
    @NaturalId String code;

    @OneToOne(mappedBy = "partner")
    Odd odd;

    @OneToMany(mappedBy = "list")
    @OrderColumn
    List<Odd> odds;

    @OneToMany
    @JoinColumn(name = "held")
    @MapKey(name = "label")
    Map<String, Odd> byLabel;
  }

  @Entity(name = "MaskOdd")
  static class Odd {
    @Id Long id;
    @Version Integer version;
    int number;
    String label;

    @Column(name = "sum1")
    Integer boxed;

    @Column(name = "sum1", insertable = false, updatable = false)
    int unboxed;

    @UpdateTimestamp Instant changed;

    @Formula("1 + 1")
    Integer two;

    @ElementCollection Set<String> tags;
    @OneToOne Target partner;
    @ManyToOne Target list;
    Note note;

    @Formula("(select max(p.id) from (select * from MaskPlain) p where p.secret is not null)")
    Long starred;
  }

  @RegisterExtension
  static final Database db =
      new Database(
          em -> {},
          Plain.class,
          Dynamic.class,
          LockAll.class,
          Joined.class,
          JoinedChild.class,
          Union.class,
          UnionChild.class,
          Restricted.class,
          Quoted.class,
          Transformed.class,
          Types.class,
          Target.class,
          Odd.class,
          Dossier.class);

  private static Policy.Builder masking(Class<?> entity, String... fields) {
    Policy.Builder policy = Policy.builder().allow("User", entity, Shop.EVERYTHING);
    Stream.of(fields).forEach(field -> policy.maskField("User", entity, field, "id = 1"));
    return policy;
  }

  static Stream<Supplier<Row>> rows() {
    return Stream.of(
        Plain::new,
        Dynamic::new,
        LockAll::new,
        Joined::new,
        JoinedChild::new,
        Union::new,
        UnionChild::new,
        Restricted::new,
        Quoted::new);
  }

  @ParameterizedTest
  @MethodSource("rows")
  void theValueIsHiddenAndKept(Supplier<Row> create) {
    Class<? extends Row> type = create.get().getClass();
    Class<? extends Row> root =
        type.getSuperclass() == Row.class ? type : type.getSuperclass().asSubclass(Row.class);
    String name = "Mask" + type.getSimpleName();
    db.change(
        em ->
            LongStream.of(1, 2, 3)
                .forEach(
                    id -> {
                      Row row = create.get();
                      row.id = id;
                      row.secret = "s" + id;
                      em.persist(row);
                    }));
    for (Class<?> holder : List.of(type, root)) {
      db.start(
          Policy.builder()
              .allow("User", root, Shop.EVERYTHING)
              .maskField("User", holder, "secret", "id = 1"));
      for (Class<?> queried : List.of(type, root)) {
        assertThat(
                db.rows(USER, "select secret from Mask" + queried.getSimpleName() + " order by id"))
            .isEqualTo("s1 null null");
      }
      db.run(
          USER,
          em -> {
            Row row = em.find(root, 2L);
            assertThat(row.secret).isNull();
            row.name = holder.getName();
            em.flush();
            row.name += "x";
          });
      db.stateless(
          USER,
          session -> {
            Row row = session.get(root, 2L);
            row.name = "stateless";
            session.update(row);
          });
      db.run(
          USER,
          em ->
              assertThat(
                      em.createQuery("update " + name + " set name = 'bulk' where secret is null")
                          .executeUpdate())
                  .isEqualTo(2));
      assertThat(db.stored("select name, secret from " + name + " order by id"))
          .isEqualTo("null:s1 bulk:s2 bulk:s3");
    }
    db.run(
        USER,
        em -> {
          assertThat(em.createQuery("delete from " + name + " where secret = 's2'").executeUpdate())
              .isZero();
          em.remove(em.find(root, 3L));
        });
    assertThat(db.stored("select secret from " + name + " order by id")).isEqualTo("s1 s2");
  }

  @ParameterizedTest
  @CsvSource({"'', join, 1:1", "id < 9, join, 1:1", "id < 9, left join, 1:1 2:null"})
  void aJoinOnAMaskedColumnOfALaterTableHolds(String rule, String join, String expected) {
    db.change(
        "insert into MaskJoinedChild (id, name, secret, more) values (1, 'a', 's', 'm'), (2, 'b', 's', 'm')");
    db.start(
        Policy.builder()
            .allow("User", Joined.class, rule)
            .maskField("User", Joined.class, "secret", "id = 1"));
    assertThat(
            db.rows(
                USER,
                "select allowed a.id, b.id from MaskJoinedChild a "
                    + join
                    + " MaskJoinedChild b on b.secret = a.secret order by 1"))
        .isEqualTo(expected);
  }

  @Test
  void aBulkUpdateCopiesOnlyWhatShows() {
    db.change("insert into MaskPlain (id, secret) values (1, 's1'), (2, 's2')");
    db.start(masking(Plain.class, "secret"));
    db.run(USER, em -> em.createQuery("update MaskPlain set name = secret").executeUpdate());
    denied(
        () ->
            db.run(
                USER,
                em ->
                    em.createQuery(
                            "insert into MaskPlain (id, name) values (2, 'x') on conflict (id) do update set secret = 'x'")
                        .executeUpdate()));
    assertThat(db.stored("select name, secret from MaskPlain order by id"))
        .isEqualTo("s1:s1 null:s2");
  }

  @Test
  void aReadExpressionIsMaskedWhole() {
    db.change(
        em -> {
          Transformed row = new Transformed();
          row.id = 2;
          row.secret = "s2";
          em.persist(row);
        });
    db.start(masking(Transformed.class, "secret"));
    db.run(
        USER,
        em -> {
          Transformed row = em.find(Transformed.class, 2L);
          assertThat(row.secret).isNull();
          row.name = "new";
        });
    assertThat(db.stored("select name, secret from MaskTransformed")).isEqualTo("new:s2");
  }

  @Test
  void valuesOfEachTypeShowAndStayExactly() {
    db.change(
        em ->
            LongStream.of(1, 2)
                .forEach(
                    id -> {
                      Types row = new Types();
                      row.id = id;
                      em.persist(row);
                    }));
    db.start(
        masking(
            Types.class,
            "flag",
            "amount",
            "ratio",
            "token",
            "born",
            "seen",
            "grade",
            "bytes",
            "essay",
            "tags"));
    db.run(
        USER,
        em -> {
          assertThat(em.find(Types.class, 1L))
              .usingRecursiveComparison()
              .ignoringFields("id")
              .isEqualTo(new Types());
          assertThat(em.find(Types.class, 2L)).hasAllNullFieldsOrPropertiesExcept("id");
          em.find(Types.class, 2L).name = "new";
        });
    db.change(
        em ->
            assertThat(em.find(Types.class, 2L))
                .usingRecursiveComparison()
                .ignoringFields("id", "name")
                .isEqualTo(new Types()));
  }

  @Test
  void aLazyAttributeOfAnEnhancedClassIsMaskedAndKept() {
    db.change(em -> em.persist(new Dossier(2, 7, "body")));
    db.start(masking(Dossier.class, "body").fullRights("Admin"));
    Dossier copy =
        db.call(
            USER,
            em -> {
              Dossier dossier = em.find(Dossier.class, 2L);
              assertThat(RowSieve.callPrivileged(dossier::getBody)).isEqualTo("body");
              assertThat(dossier.getBody()).isNull();
              em.clear();
              dossier = em.find(Dossier.class, 2L);
              assertThat(dossier.getBody()).isNull();
              return dossier;
            });
    db.run(UserAccess.of("Admin"), em -> em.merge(copy));
    db.stateless(UserAccess.of("Admin"), session -> session.update(copy));
    denied(() -> db.run(USER, em -> em.find(Dossier.class, 2L).setBody("other")));
    assertThat(db.stored("select body from Dossier")).isEqualTo("body");
  }

  @Test
  void sqlThatReadsTheColumnByAStarIsRefused() {
    db.start(masking(Plain.class, "secret"));
    denied(() -> db.rows(USER, "select starred from MaskOdd"))
        .contains("READ on MaskPlain (fields: secret)", "no mask can be put there");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      id | it is an id
      version | it is the version
      number | Give it the wrapper type
      note.rank | a primitive cannot be null
      boxed | 'unboxed' needs its column too
      changed | at each update
      two | it is a formula
      tags | 'tags' is no basic attribute
      partner | MaskTarget.odd needs its column too
      list | MaskTarget.odds needs its column too
      label | MaskTarget.byLabel needs its column too
      lable | Did you mean 'label'
      """)
  void aMaskThatCannotHoldStopsStartUp(String field, String message) {
    assertThat(db.startupError(masking(Odd.class, field))).contains(message);
  }

  @Test
  void otherMistakesStopStartUp() {
    assertThat(db.startupError(masking(Target.class, "code"))).contains("natural id");
    assertThat(db.startupError(masking(Target.class, "odd")))
        .contains("no reference whose id stands");
    assertThat(db.startupError(Policy.builder().maskField("User", Plain.class, "secret", "")))
        .contains("never grants");
    assertThat(
            db.startupError(
                Policy.builder()
                    .allow("User", Plain.class)
                    .maskField("User", Plain.class, "secret", "name = OLD(name)")))
        .contains("OLD may stand only");
  }
}
