package io.github.rowsieve.hibernate.onec;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.OneCName;
import io.github.rowsieve.annotations.PredefinedRow;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.annotations.Any;
import org.hibernate.annotations.AnyDiscriminatorValue;
import org.hibernate.annotations.AnyKeyJavaClass;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A role of the UniRest configuration, run unchanged. */
@EnabledIfSystemProperty(named = RealRoles.PROPERTY, matches = ".+")
class UniRestTest {
  @RegisterExtension
  static final Database db =
      new Database(
          UniRestTest::seed,
          Login.class,
          LoginGroup.class,
          Restaurant.class,
          Privilege.class,
          Sale.class,
          ExtraRight.class,
          ObjectRight.class);

  @MappedSuperclass
  static class Row {
    @Id long id;
  }

  @Entity(name = "Login")
  static class Login extends Row {}

  @Entity(name = "LoginGroup")
  static class LoginGroup extends Row {}

  @Entity(name = "Restaurant")
  static class Restaurant extends Row {}

  @Entity(name = "Privilege")
  @OneCName("ПланВидовХарактеристик.ПраваПользователей")
  @PredefinedRow(name = "РазрешитьПросмотрВторойФормы", key = "7")
  static class Privilege extends Row {}

  @Entity(name = "Sale")
  @OneCName("Документ.РеализацияТоваровУслуг")
  static class Sale extends Row {
    @OneCName("Номер")
    String code;

    @OneCName("Дата")
    LocalDate issued;

    @OneCName("Ресторан")
    @ManyToOne
    Restaurant restaurant;

    @OneCName("ОтражатьВНалоговомУчете")
    boolean taxed;

    int total;
  }

  @MappedSuperclass
  static class Held extends Row {
    @Any
    @AnyKeyJavaClass(Long.class)
    @AnyDiscriminatorValue(discriminator = "U", entity = Login.class)
    @AnyDiscriminatorValue(discriminator = "G", entity = LoginGroup.class)
    @Column(name = "holder_type")
    @JoinColumn(name = "holder_id")
    Row holder;
  }

  @Entity(name = "ExtraRight")
  @OneCName("РегистрСведений.ЗначенияДополнительныхПравПользователя")
  static class ExtraRight extends Held {
    @OneCName("Право")
    @ManyToOne
    Privilege privilege;

    @OneCName("Значение")
    boolean given;
  }

  @Entity(name = "ObjectRight")
  @OneCName("РегистрСведений.НастройкиПравДоступаОбъектов")
  static class ObjectRight extends Held {
    @OneCName("ОбъектДоступа")
    @Any
    @AnyKeyJavaClass(Long.class)
    @AnyDiscriminatorValue(discriminator = "S", entity = Sale.class)
    @AnyDiscriminatorValue(discriminator = "R", entity = Restaurant.class)
    @Column(name = "target_type")
    @JoinColumn(name = "target_id")
    Row target;

    @OneCName("ИгнорироватьРазделениеПоРесторанам")
    boolean anyRestaurant;
  }

  /** A right on a whole table is stored as 1C stores it: a type with no id. */
  private static void seed(EntityManager em) {
    Stream.of(
            "Login(id) values (1), (2), (3)",
            "LoginGroup(id) values (1), (2)",
            "Restaurant(id) values (1), (2), (3)",
            "Privilege(id) values (7), (8)",
            "Sale(id, code, restaurant_id, taxed, total) values (1, 'a', 1, true, 10), (2, 'b', 1, false, 20), (3, 'c', 2, true, 30), (4, 'd', 3, false, 40)",
            "ExtraRight(id, holder_type, holder_id, privilege_id, given) values (1, 'G', 1, 7, true), (2, 'U', 1, 8, true), (3, 'U', 2, 7, false)",
            "ObjectRight(id, holder_type, holder_id, target_type, anyRestaurant) values"
                + " (1, null, null, 'S', false), (2, 'U', 1, 'S', false), (3, 'U', 2, 'S', false), (4, 'U', 3, 'R', false), (5, 'G', 3, 'S', false)")
        .forEach(rows -> em.createNativeQuery("insert into " + rows).executeUpdate());
  }

  private static <T extends Row> T row(T row, long id) {
    row.id = id;
    return row;
  }

  private static UserAccess user(long login, long group) {
    return UserAccess.of("Администратор")
        .with("ТекущийПользователь", row(new Login(), login))
        .with("ТекущаяГруппаПользователей", row(new LoginGroup(), group))
        .with("ТекущийРесторан", 1L)
        .with("МассивРесторанов", List.of());
  }

  @BeforeEach
  void start() {
    db.start(
        Policy.builder()
            .oneCName(ExtraRight.class, "holder", "Пользователь")
            .oneCName(ObjectRight.class, "holder", "ВладелецПравДоступа"),
        RowSieveSettings.ROLE_FILES,
        RealRoles.file("kostenyuk__UniRest/Roles/Администратор/Ext/Rights.xml"));
  }

  @Test
  void theNumberNeedsTheUsersRestaurantAndARightOnTheTable() {
    String codes = "select allowed code from Sale order by 1";

    assertThat(db.rows(user(1, 2), codes)).isEqualTo("a b");
    assertThat(db.rows(user(1, 2).with("МассивРесторанов", List.of(3L)), codes)).isEqualTo("a b d");
    assertThat(db.rows(user(3, 2), codes)).as("with a right on restaurants only").isEmpty();
  }

  @Test
  void untaxedSalesNeedAnExtraRightOfTheUserOrTheGroup() {
    String totals = "select allowed total from Sale order by 1";

    assertThat(db.rows(user(1, 2), totals)).isEqualTo("10 30");
    assertThat(db.rows(user(2, 1), totals)).isEqualTo("10 20 30 40");
  }

  @Test
  void aWholeObjectNeedsBoth() {
    assertThat(db.rows(user(1, 2), "select allowed code, total from Sale")).isEqualTo("a:10");
    assertThat(db.<Integer>call(user(2, 1), em -> em.find(Sale.class, 2L).total)).isEqualTo(20);
    denied(() -> db.run(user(2, 1), em -> em.find(Sale.class, 3L)));
  }
}
