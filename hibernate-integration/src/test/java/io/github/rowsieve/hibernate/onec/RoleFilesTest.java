package io.github.rowsieve.hibernate.onec;

import static io.github.rowsieve.hibernate.RowSieveSettings.ROLE_FILES;
import static io.github.rowsieve.hibernate.support.Database.denied;
import static io.github.rowsieve.hibernate.support.RoleFileText.rule;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.rowsieve.Policy;
import io.github.rowsieve.RuleException;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Journal;
import io.github.rowsieve.hibernate.support.Journal.Entry;
import io.github.rowsieve.hibernate.support.Journal.Pass;
import io.github.rowsieve.hibernate.support.Journal.Store;
import io.github.rowsieve.hibernate.support.Journal.Team;
import io.github.rowsieve.hibernate.support.RoleFileText;
import io.github.rowsieve.hibernate.support.Warnings;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Roles imported from 1C's files. */
class RoleFilesTest {
  @RegisterExtension static final Database db = Journal.database();

  private static final UserAccess CLERK = UserAccess.of("Clerk").with("Склад", 1L);
  private static final String FILE = "Roles/Clerk/Ext/Rights.xml";
  private static final String STORES = "select allowed id from Store order by 1";

  @TempDir Path folder;

  private static RoleFileText role() {
    return new RoleFileText();
  }

  private static RoleFileText ownStore() {
    return role()
        .grant("Catalog.Склады", "Read", rule("#Свой(\"Ссылка\")"))
        .template("Свой(Поле)", "ГДЕ #Поле = &Склад");
  }

  private List<String> start(RoleFileText role) {
    role.save(folder, FILE);
    return Warnings.during(() -> db.start(Policy.builder(), ROLE_FILES, folder.toString()));
  }

  private String error(RoleFileText role) {
    role.save(folder, FILE);
    return db.startupError(Policy.builder(), ROLE_FILES, folder);
  }

  @Test
  void theSettingTakesFilesAndFoldersInEitherLayout() {
    Path designer = ownStore().save(folder, "designer/" + FILE);
    role()
        .grant("Catalog.Склады", "Read", rule("WHERE id = 2"))
        .save(folder, "edt/src/Roles/Auditor/Rights.rights");
    Path edt = folder.resolve("edt");

    for (Object setting :
        List.of(
            folder,
            folder.toFile(),
            folder.toUri(),
            designer + " , " + edt,
            List.of(designer, edt, folder),
            new String[] {"file:" + folder})) {
      db.start(Policy.builder(), ROLE_FILES, setting);
      assertThat(db.rows(CLERK, STORES)).isEqualTo("1");
      assertThat(db.rows(UserAccess.of("Auditor"), STORES)).isEqualTo("2");
    }
    db.start(Policy.builder().roleFiles(designer));
    assertThat(db.rows(CLERK, STORES)).isEqualTo("1");
  }

  @Test
  void theSettingTakesClassPathLocationsInFoldersAndJars() throws IOException {
    role()
        .grant("Catalog.Склады", "Read", rule("WHERE id = 2"))
        .save(folder, "classes/Roles/Auditor/Rights.rights");
    Path jar = folder.resolve("roles.jar");
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
      out.putNextEntry(new JarEntry("Roles/"));
      out.putNextEntry(new JarEntry(FILE));
      out.write(ownStore().toString().getBytes(StandardCharsets.UTF_8));
    }
    ClassLoader usual = Thread.currentThread().getContextClassLoader();
    try (URLClassLoader loader =
        new URLClassLoader(
            new URL[] {jar.toUri().toURL(), folder.resolve("classes").toUri().toURL()}, usual)) {
      Thread.currentThread().setContextClassLoader(loader);
      db.start(Policy.builder(), ROLE_FILES, "classpath:Roles");
    } finally {
      Thread.currentThread().setContextClassLoader(usual);
    }

    assertThat(db.rows(CLERK, STORES)).isEqualTo("1");
    assertThat(db.rows(UserAccess.of("Auditor"), STORES)).isEqualTo("2");
  }

  @Test
  void aLocationWithNoRoleStopsStartUp() {
    for (Object nowhere : List.of(folder, folder + "/absent", "classpath:absent")) {
      assertThat(db.startupError(Policy.builder(), ROLE_FILES, nowhere))
          .contains("There is no role file at");
    }
    assertThat(
            Database.cause(
                catchThrowable(() -> db.start(Policy.builder(), ROLE_FILES, " ")),
                IllegalArgumentException.class))
        .hasMessageContaining("is empty");
  }

  @Test
  void importedRolesCombineWithDeclaredOnesAndShareTemplates() {
    ownStore().grant("Document.Entry", "Read", rule("#Early")).save(folder, FILE);
    db.start(
        Policy.builder()
            .template("Early", "id < 4")
            .allow("South", Store.class, "id = 2")
            .allow("Clerk", Entry.class, "#Свой(\"store\")"),
        ROLE_FILES,
        folder);

    assertThat(db.rows(UserAccess.of("Clerk", "South").with("Склад", 1L), STORES)).isEqualTo("1 2");
    assertThat(db.rows(CLERK.with("Склад", 2L), "select allowed id from Entry")).isEqualTo("2");
  }

  @Test
  void aMisspeltNameLeavesNoEntityOpenUnlessTheSettingSaysSo() {
    Path file = role().grant("Catalog.Складъ", "Read", rule("WHERE id = 1")).save(folder, FILE);
    db.start(Policy.builder(), ROLE_FILES, folder);
    denied(() -> db.rows(CLERK, STORES));
    db.start(Policy.builder().roleFiles(file));
    denied(() -> db.rows(CLERK, STORES));

    List<String> warnings =
        Warnings.during(
            () ->
                db.start(
                    Policy.builder(),
                    ROLE_FILES,
                    folder,
                    RowSieveSettings.UNLISTED_ENTITIES,
                    "allow"));
    assertThat(db.rows(CLERK, STORES)).isEqualTo("1 2");
    assertThat(warnings)
        .filteredOn(text -> text.contains("open to all"))
        .singleElement()
        .asString()
        .contains("Store");
  }

  @Test
  void unmatchedObjectsAreListedOnce() {
    role().grant("Catalog.Валюты", "Read").save(folder, "Roles/Other/Rights.rights");

    List<String> warnings =
        start(
            ownStore()
                .grant("Catalog.Валюты", "Read", rule("WHERE Нет"))
                .grant("Catalog.Валюты", "Update")
                .grant("Document.Склады", "Read")
                .grant("Report.Store", "View")
                .grant("Catalog.Склады.Attribute.name", "View"));

    assertThat(warnings)
        .filteredOn(text -> text.contains("match no entity"))
        .singleElement()
        .asString()
        .endsWith(": Catalog.Валюты, Document.Склады");
    assertThat(db.rows(CLERK, STORES)).isEqualTo("1");
  }

  @Test
  void aRuleThatCannotBeBoundPointsToTheTemplateAndTheCall() {
    String message =
        error(
            role()
                .grant("Catalog.Склады", "Read", rule("#Свой"))
                .template(
                    "Свой", "#Если &Вкл #Тогда\nГДЕ Кладовщик = &Я\n#Иначе ГДЕ ИСТИНА #КонецЕсли"));

    assertThat(message)
        .contains(
            "Store, role Clerk, READ",
            "no field named 'Кладовщик'",
            "template Свой",
            "Rights.xml, line 4",
            "Rights.xml, line 2");
  }

  @Test
  void aBranchForTablesThatAreNotMappedIsAnErrorForWhoeverChoosesIt() {
    List<String> warnings =
        start(
            role()
                .grant(
                    "Catalog.Склады",
                    "Read",
                    rule(
                        "#If &New #Then WHERE Ref IN (SELECT K.Object FROM InformationRegister.Keys K) #Else WHERE id = 1 #EndIf")));

    assertThat(warnings)
        .anyMatch(
            text -> text.contains("cannot be bound") && text.contains("InformationRegister.Keys"));
    assertThat(db.rows(CLERK.with("New", false), STORES)).isEqualTo("1");
    assertThatThrownBy(() -> db.rows(CLERK.with("New", true), STORES))
        .isInstanceOf(RuleException.class);
  }

  @Test
  void aWithheldRightGrantsNothingAndProtectsItsEntity() {
    start(
        role()
            .right("Catalog.Склады", "Read", false, rule("WHERE TRUE"))
            .grant("Catalog.Party", "Read")
            .right("Catalog.Bank", "Read", false));

    denied(() -> db.rows(CLERK, STORES));
    assertThat(db.rows(CLERK, "select allowed id from Party order by 1")).isEqualTo("1 2");
  }

  @Test
  void aRoleForNewObjectsHasWhatItDoesNotWithhold() {
    role()
        .forNewObjects()
        .right("Catalog.Склады", "Delete", false)
        .right("Catalog.Company", "Read", false)
        .grant("Document.Entry", "Read", rule("WHERE id = 3"))
        .save(folder, FILE);
    db.start(Policy.builder(), ROLE_FILES, folder, RowSieveSettings.UNLISTED_ENTITIES, "deny");

    db.run(CLERK, em -> em.find(Store.class, 1L).name = "Renamed");

    assertThat(db.stored("select name from Store order by id")).isEqualTo("Renamed South");
    assertThat(db.<Boolean>call(CLERK, em -> RowSieve.can(em, Right.DELETE, Store.class)))
        .isFalse();
    assertThat(db.rows(CLERK, "select allowed id from Entry")).isEqualTo("3");
    assertThat(db.rows(CLERK, "select allowed id from Party")).isEqualTo("2");
    assertThat(db.rows(CLERK, "select count(*) from Team")).isEqualTo("3");
  }

  @Test
  void aRoleForNewObjectsGetsNothingThatItMayWithholdUnderAnotherName() {
    for (String misspelt : List.of("Catalog.Складъ", "Catalogs.Склады")) {
      List<String> warnings =
          start(role().forNewObjects().grant(misspelt, "Read", rule("WHERE id = 1")));
      assertThat(warnings)
          .anyMatch(text -> text.contains("does not get") && text.contains("Store=[READ]"));
      denied(() -> db.rows(CLERK, STORES));
    }
    start(role().forNewObjects().right("Document.Журнал", "Read", false));
    denied(() -> db.rows(CLERK, "select allowed id from Entry"));
    assertThat(db.rows(CLERK, STORES)).as("its 1C name is another").isEqualTo("1 2");
    assertThat(error(role().grant("Catalog.??????", "Read"))).contains("lost its letters");
  }

  @Test
  void administrationAloneGivesNoData() {
    start(ownStore().grant("Configuration.Sample", "Administration"));

    assertThat(db.<Boolean>call(CLERK, RowSieve::hasAdministration)).isTrue();
    assertThat(db.rows(CLERK, STORES)).isEqualTo("1");
  }

  @Test
  void fieldsHaveTheirOwnRestrictionsAndTheRestTheOneWithNoField() {
    start(
        role()
            .grant(
                "Catalog.Склады",
                "Read",
                rule("", "Ref"),
                rule("WHERE id = 2", "GRADE"),
                rule("WHERE id = 1")));

    assertThat(db.rows(CLERK, STORES)).isEqualTo("1 2");
    assertThat(db.rows(CLERK, "select allowed id, name from Store")).isEqualTo("1:North");
    assertThat(db.rows(CLERK, "select allowed id, grade from Store")).isEqualTo("2:SMALL");
    denied(() -> db.run(CLERK, em -> em.find(Store.class, 1L)));
  }

  @Test
  void anExemptionForPartOfACollectionDoesNotFreeTheRest() {
    start(
        role().grant("Catalog.Team", "Read", rule("", "Ref", "Состав.seat"), rule("WHERE id = 2")));

    assertThat(db.rows(CLERK, "select allowed t.id, m.party.id from Team t join t.members m"))
        .isEqualTo("2:3");
  }

  @Test
  void aRestrictedFieldMustMatchAnAttribute() {
    assertThat(error(role().grant("Catalog.Склады", "Read", rule("WHERE FALSE", "Адрес"))))
        .contains("Store.Адрес", "Rights.xml, line 2", "matches no attribute");
    assertThat(
            start(role().grant("Catalog.Склады", "Read", rule("", "Адрес"), rule("WHERE id = 1"))))
        .anyMatch(text -> text.contains("Адрес"));
    assertThat(db.rows(CLERK, STORES)).isEqualTo("1");
  }

  @Test
  void updateOnARegisterCoversInsertAndDelete() {
    start(
        role()
            .grant("InformationRegister.Pass", "Read")
            .grant(
                "InformationRegister.Pass",
                "Update",
                rule("#If #CurrentAccessRightName = \"Update\" #Then WHERE id > 2 #EndIf")));

    db.run(CLERK, em -> em.persist(new Pass(9, null)));
    db.run(CLERK, em -> em.remove(em.find(Pass.class, 3L)));
    denied(() -> db.run(CLERK, em -> em.persist(new Pass(0, null))));
    denied(() -> db.run(CLERK, em -> em.remove(em.find(Pass.class, 1L))));

    assertThat(db.stored("select id from Pass order by 1")).isEqualTo("1 2 9");
  }

  @Test
  void anEntityMayNotStandForTwoObjects() {
    assertThat(
            error(
                role()
                    .grant("Catalog.Team", "Read")
                    .grant("Document.Team", "Read", rule("WHERE FALSE"))))
        .contains("both as Catalog.Team and as Document.Team");

    db.start(Policy.builder().oneCName(Team.class, "Документ.Team"), ROLE_FILES, folder);
    assertThat(db.rows(CLERK, "select allowed id from Team")).isEmpty();
  }

  @Test
  void reloadingTakesChangedFilesAndKeepsTheOldOnesIfTheyAreDamaged() throws IOException {
    start(ownStore());
    Path file = role().grant("Catalog.Склады", "Read", rule("WHERE id = 2")).save(folder, FILE);
    RowSieve.reloadRoleFiles(db.factory());
    assertThat(db.rows(CLERK, STORES)).isEqualTo("2");

    Files.writeString(file, ownStore().toString().replace("</Rights>", ""));

    assertThatThrownBy(() -> RowSieve.reloadRoleFiles(db.factory()))
        .isInstanceOf(RuleException.class)
        .hasMessageContaining("Rights.xml");
    assertThat(db.rows(CLERK, STORES)).isEqualTo("2");
  }
}
