package io.github.rowsieve.hibernate.onec;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.Policy;
import io.github.rowsieve.RuleException;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.OneCName;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hibernate.annotations.Any;
import org.hibernate.annotations.AnyDiscriminatorValue;
import org.hibernate.annotations.AnyKeyJavaClass;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Roles of 1C's Standard Subsystems Library, run unchanged through its templates. */
@EnabledIfSystemProperty(named = RealRoles.PROPERTY, matches = ".+")
class StandardSubsystemsTest {
  @RegisterExtension
  static final Database db =
      new Database(
          StandardSubsystemsTest::seed,
          Actor.class,
          Membership.class,
          Listed.class,
          AccessGroup.class,
          GroupTable.class,
          Folder.class,
          Setting.class,
          Descent.class,
          Property.class,
          PropertyValue.class,
          GroupValue.class,
          GroupDefault.class);

  private static final long ANN = 1;
  private static final long BOB = 2;
  private static final long EVE = 3;
  private static final long STAFF = 9;

  @MappedSuperclass
  static class Row {
    @Id long id;
  }

  /** A user or a group of users. */
  @Entity(name = "Actor")
  static class Actor extends Row {}

  @Entity(name = "Membership")
  @OneCName("РегистрСведений.СоставыГруппПользователей")
  static class Membership extends Row {
    @OneCName("Пользователь")
    @ManyToOne
    Actor person;

    @OneCName("ГруппаПользователей")
    @ManyToOne
    Actor within;
  }

  @Entity(name = "Listed")
  @OneCName("Справочник.ИдентификаторыОбъектовМетаданных")
  static class Listed extends Row {
    @OneCName("ПолноеИмя")
    String fullName;
  }

  @Embeddable
  static class Participant {
    @OneCName("Пользователь")
    @ManyToOne
    Actor actor;
  }

  @Entity(name = "AccessGroup")
  @OneCName("Справочник.ГруппыДоступа")
  static class AccessGroup extends Row {
    @OneCName("Пользователи")
    @ElementCollection
    List<Participant> participants = new ArrayList<>();
  }

  @Entity(name = "GroupTable")
  @OneCName("РегистрСведений.ТаблицыГруппДоступа")
  static class GroupTable extends Row {
    @OneCName("Таблица")
    @ManyToOne
    Listed listed;

    @OneCName("ГруппаДоступа")
    @ManyToOne
    AccessGroup accessGroup;

    @OneCName("ПравоИзменение")
    boolean mayUpdate;

    @OneCName("ПравоДобавление")
    boolean mayInsert;
  }

  @Entity(name = "Folder")
  @OneCName("Справочник.ПапкиФайлов")
  static class Folder extends Row {
    String name;

    @ManyToOne(fetch = FetchType.LAZY)
    Folder parent;
  }

  @Entity(name = "Setting")
  @OneCName("РегистрСведений.НастройкиПравОбъектов")
  static class Setting extends Row {
    @OneCName("Объект")
    @ManyToOne
    Folder folder;

    @OneCName("Пользователь")
    @ManyToOne
    Actor actor;

    @OneCName("Таблица")
    @ManyToOne
    Listed listed;

    @OneCName("УровеньРазрешенияЧтения")
    int allowsRead;

    @OneCName("УровеньЗапрещенияЧтения")
    int forbidsRead;

    @OneCName("УровеньРазрешенияИзменения")
    int allowsUpdate;

    @OneCName("УровеньЗапрещенияИзменения")
    int forbidsUpdate;
  }

  @Entity(name = "Descent")
  @OneCName("РегистрСведений.НаследованиеНастроекПравОбъектов")
  static class Descent extends Row {
    @OneCName("Объект")
    @ManyToOne
    Folder folder;

    @OneCName("Родитель")
    @ManyToOne
    Folder ancestor;

    @OneCName("УровеньИспользования")
    int steps;
  }

  @Entity(name = "Property")
  static class Property extends Row {
    @OneCName("ЭтоДополнительноеСведение")
    boolean restricted;
  }

  @Entity(name = "PropertyValue")
  @OneCName("Справочник.ЗначенияСвойствОбъектовИерархия")
  static class PropertyValue extends Row {
    @ManyToOne Property owner;
  }

  @MappedSuperclass
  static class OfGroup extends Row {
    @OneCName("ГруппаДоступа")
    @ManyToOne
    AccessGroup accessGroup;

    @Any
    @AnyKeyJavaClass(Long.class)
    @AnyDiscriminatorValue(discriminator = "P", entity = Property.class)
    @AnyDiscriminatorValue(discriminator = "A", entity = Actor.class)
    @Column(name = "target_type")
    @JoinColumn(name = "target_id")
    Row target;
  }

  @Entity(name = "GroupValue")
  @OneCName("РегистрСведений.ЗначенияГруппДоступа")
  static class GroupValue extends OfGroup {}

  @Entity(name = "GroupDefault")
  @OneCName("РегистрСведений.ЗначенияГруппДоступаПоУмолчанию")
  static class GroupDefault extends OfGroup {
    @OneCName("ВсеРазрешены")
    boolean allAllowed;
  }

  /**
   * Ann and Bob are staff, and Eve is not. Access group 1 holds the staff, and group 2 Bob alone.
   * Folders 2 and 3 lie in 1, and 4 stands apart.
   */
  private static void seed(EntityManager em) {
    Stream.of(
            "Actor(id) values (1), (2), (3), (9)",
            "Membership(id, person_id, within_id) values (1, 1, 1), (2, 2, 2), (3, 3, 3), (4, 1, 9), (5, 2, 9)",
            "Listed(id, fullName) values (1, 'Справочник.ПапкиФайлов'), (2, 'Справочник.ЗначенияСвойствОбъектовИерархия')",
            "AccessGroup(id) values (1), (2)",
            "AccessGroup_participants(AccessGroup_id, actor_id) values (1, "
                + STAFF
                + "), (2, "
                + BOB
                + ")",
            "GroupTable(id, listed_id, accessGroup_id, mayUpdate, mayInsert) values (1, 1, 1, true, true), (2, 2, 1, false, false), (3, 2, 2, false, false)",
            "Folder(id, parent_id) values (1, null), (2, 1), (3, 1), (4, null)",
            "Descent(id, folder_id, ancestor_id, steps) values (1, 1, 1, 0), (2, 2, 2, 0), (3, 3, 3, 0), (4, 4, 4, 0), (5, 2, 1, 1), (6, 3, 1, 1)",
            // Staff read 1 with its subfolders, except that Bob may not read 3. Ann changes 1
            // alone. Eve reads 4.
            "Setting(id, folder_id, actor_id, allowsRead, forbidsRead, allowsUpdate, forbidsUpdate) values"
                + " (1, 1, 9, 2, 0, 0, 0), (2, 3, 2, 0, 1, 0, 0), (3, 1, 1, 0, 0, 1, 0), (4, 4, 3, 1, 0, 0, 0)",
            "Property(id, restricted) values (1, true), (2, true), (3, true), (4, false)",
            "PropertyValue(id, owner_id) values (1, 1), (2, 2), (3, 3), (4, 4)",
            // Group 1 denies all properties except 1. Group 2 allows all except 1 and 3.
            "GroupDefault(id, accessGroup_id, target_type, allAllowed) values (1, 1, 'P', false), (2, 2, 'P', true), (3, 2, 'A', false)",
            "GroupValue(id, accessGroup_id, target_type, target_id) values (1, 1, 'P', 1), (2, 1, 'A', 2), (3, 2, 'P', 1), (4, 2, 'P', 3)")
        .forEach(rows -> em.createNativeQuery("insert into " + rows).executeUpdate());
  }

  private static void start(String file) {
    db.start(
        Policy.builder()
            .oneCName(GroupValue.class, "target", "ЗначениеДоступа")
            .oneCName(GroupDefault.class, "target", "ТипЗначенийДоступа"),
        RowSieveSettings.ROLE_FILES,
        RealRoles.file(file));
  }

  private static UserAccess user(String role, long id) {
    return UserAccess.of(role)
        .with("АвторизованныйПользователь", id)
        .with("ОграничениеДоступаНаУровнеЗаписейУниверсально", false)
        .with("ОграничениеДоступаНаУровнеЗаписейИспользуется", true)
        .with(
            "ВерсииШаблоновОграниченияДоступа",
            ",ДляОбъекта9,ПоЗначениям18,ПоЗначениямРасширенный18,")
        .with("ТаблицыРасширенийСОграничениемДоступа", "")
        .with("ВсеВидыДоступаКромеСпециальных", ",ДополнительныеСведения,Условие,")
        .with("ВидыДоступаСОтключеннымИспользованием", "")
        .with("ВидыДоступаБезГруппДляЗначенияДоступа", ",ДополнительныеСведения,Условие,");
  }

  @Test
  void foldersFollowInheritedRightSettings() {
    start("LunatikDG__DevTools/Roles/ДобавлениеИзменениеПапокИФайлов/Rights.rights");
    Function<Long, UserAccess> as =
        id ->
            user("ДобавлениеИзменениеПапокИФайлов", id)
                .with("ТаблицыСОтдельнымиНастройкамиПрав", "");
    String folders = "select allowed id from Folder order by 1";

    assertThat(db.rows(as.apply(ANN), folders)).isEqualTo("1 2 3");
    assertThat(db.rows(as.apply(BOB), folders)).isEqualTo("1 2");
    assertThat(db.rows(as.apply(EVE), folders)).as("in no access group").isEmpty();
    assertThat(
            db.rows(
                as.apply(EVE).with("ОграничениеДоступаНаУровнеЗаписейИспользуется", false),
                folders))
        .isEqualTo("1 2 3 4");

    db.run(as.apply(ANN), em -> em.find(Folder.class, 1L).name = "Ann's");
    denied(() -> db.run(as.apply(ANN), em -> em.find(Folder.class, 2L).name = "Ann's"));
    denied(() -> db.run(as.apply(BOB), em -> em.find(Folder.class, 1L).name = "Bob's"));
    assertThat(db.stored("select id, name from Folder where name is not null"))
        .isEqualTo("1:Ann's");
  }

  @Test
  void propertyValuesFollowTheValuesOfEachAccessGroup() {
    start("1c-syntax__ssl_3_1/Roles/БазовыеПраваБСП/Ext/Rights.xml");
    String values = "select allowed id from PropertyValue order by 1";

    assertThat(db.rows(user("БазовыеПраваБСП", ANN), values)).isEqualTo("1 4");
    assertThat(db.rows(user("БазовыеПраваБСП", BOB), values)).isEqualTo("1 2 4");
    assertThat(db.rows(user("БазовыеПраваБСП", EVE), values)).isEmpty();
  }

  @Test
  void theTemplatesOwnErrorTextReachesTheUser() {
    start("1c-syntax__ssl_3_1/Roles/БазовыеПраваБСП/Ext/Rights.xml");
    UserAccess outdated = user("БазовыеПраваБСП", ANN).with("ВерсииШаблоновОграниченияДоступа", "");

    assertThatThrownBy(() -> db.rows(outdated, "select allowed id from PropertyValue"))
        .isInstanceOf(RuleException.class)
        .hasMessageContaining("Ошибка");
  }
}
