package io.github.rowsieve.hibernate.policy;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.FullRights;
import io.github.rowsieve.annotations.OneCName;
import io.github.rowsieve.annotations.OtherFields;
import io.github.rowsieve.annotations.RestrictedField;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.annotations.RuleTemplate;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Embedded;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.MappedSuperclass;
import java.util.List;
import java.util.function.Supplier;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.cfg.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The annotations, wherever they may stand, alone and beside a policy in code. */
class AnnotationsTest {
  private static final UserAccess MANAGER = UserAccess.of("Manager").with("CurrentUser", 7L);

  @MappedSuperclass
  @Allow(
      roles = {"Manager", "Clerk"},
      rights = {Right.READ, Right.UPDATE},
      rule = "#Own(\"owner\")")
  @RuleTemplate(name = "Own(Field)", text = "#Field = &CurrentUser")
  abstract static class Owned {
    @Id Long id;

    @OneCName("Ответственный")
    long owner;
  }

  @Embeddable
  static class Pay {
    @RestrictedField(roles = "Auditor", rule = "FALSE")
    Integer bonus;

    Integer grade;
  }

  @Entity(name = "Employee")
  @OneCName("Справочник.Сотрудники")
  @FullRights(roles = "Root")
  @Allow(roles = "Auditor")
  @Allow(roles = "Кадровик", rule = "Сотрудники ГДЕ Сотрудники.Ответственный <> 7")
  @OtherFields(roles = "Auditor", rule = "id > 1")
  static class Employee extends Owned {
    @RestrictedField(roles = "Auditor", rule = "")
    String name;

    @RestrictedField(roles = "Manager", rule = "id > 1")
    @RestrictedField(roles = "Manager", rule = "id < 3")
    int salary;

    @Embedded Pay pay;
    boolean active;

    @RestrictedField(roles = "Clerk", rule = "FALSE")
    boolean isActive() {
      return active;
    }
  }

  @RegisterExtension
  static final Database db =
      new Database(
          em ->
              RowSieve.runPrivileged(
                  () ->
                      em.createQuery(
                              "insert into Employee (id, owner, name, salary, active, pay.bonus, pay.grade) values (1, 7, 'A', 10, true, 1, 1), (2, 7, 'B', 20, true, 1, 1), (3, 7, 'C', 30, true, 1, 1), (4, 8, 'D', 40, true, 1, 1)")
                          .executeUpdate()),
          Employee.class);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      Manager  | name      | 3
      Manager  | salary    | 1
      Clerk    | salary    | 3
      Clerk    | active    | 0
      Auditor  | name      | 4
      Auditor  | pay.grade | 3
      Auditor  | pay.bonus | 0
      Кадровик | salary    | 1
      Root     | pay.bonus | 4
      """)
  void eachAnnotationTakesEffect(String role, String field, String rows) {
    db.start(Policy.builder());

    assertThat(
            db.rows(
                UserAccess.of(role).with("CurrentUser", 7L),
                "select allowed count(e." + field + ") from Employee e"))
        .isEqualTo(rows);
  }

  /** A policy named in a setting, as in persistence.xml. */
  public static class Extra implements Supplier<Policy> {
    @Override
    public Policy get() {
      return Policy.builder()
          .allow("Manager", Employee.class, "name <> \"A\"")
          .allow("Temp", Employee.class, "NOT #Own(\"owner\")")
          .build();
    }
  }

  @Test
  void aPolicyInCodeAddsToTheAnnotations() {
    db.start(Policy.builder(), RowSieveSettings.POLICY, Extra.class.getName());

    assertThat(db.rows(MANAGER, "select allowed name from Employee order by 1")).isEqualTo("B C");
    assertThat(
            db.rows(
                UserAccess.of("Temp").with("CurrentUser", 7L), "select allowed name from Employee"))
        .isEqualTo("D");
  }

  @Test
  void theJarAloneIsTheSetUpUnderNativeBootstrapToo() {
    Configuration configuration = new Configuration().addAnnotatedClass(Employee.class);
    configuration.getProperties().putAll(Database.configuration(List.of()).properties());

    try (SessionFactory factory = configuration.buildSessionFactory();
        Session session = factory.openSession()) {
      denied(() -> Database.query(session, "select name from Employee"));
      RowSieve.enable(session, MANAGER);
      assertThat(Database.query(session, "select allowed name from Employee order by 1"))
          .isEqualTo("A B C");
    }
  }
}
