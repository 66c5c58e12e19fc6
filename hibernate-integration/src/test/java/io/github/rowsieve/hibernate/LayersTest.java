package io.github.rowsieve.hibernate;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds each internal package to the imports that its {@code package-info} allows. */
class LayersTest {
  private static final String API = "io.github.rowsieve.hibernate";
  private static final String CDI = "io.github.rowsieve.cdi";
  private static final String INTERNAL = API + ".internal.";
  private static final Path SOURCES = Path.of("src/main/java");
  private static final JavaClasses MODULE =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages(API, CDI);

  static Stream<String> layers() {
    return MODULE.stream()
        .map(JavaClass::getPackageName)
        .filter(name -> name.startsWith(INTERNAL))
        .distinct()
        .sorted();
  }

  private static String shortName(String name) {
    return name.startsWith(INTERNAL) ? name.substring(INTERNAL.length()) : "api";
  }

  @ParameterizedTest
  @MethodSource("layers")
  void aPackageImportsOnlyWhatItSays(String layer) throws IOException {
    String info =
        Files.readString(SOURCES.resolve(layer.replace('.', '/')).resolve("package-info.java"));
    Matcher allowed = Pattern.compile("May import: ([^.]*)\\.").matcher(info);
    assertThat(allowed.find()).as("a list of imports").isTrue();
    Set<String> imported =
        MODULE.getPackage(layer).getClassDependenciesFromThisPackage().stream()
            .map(dependency -> dependency.getTargetClass().getBaseComponentType().getPackageName())
            .filter(name -> !name.equals(layer) && (name.startsWith(API) || name.equals(CDI)))
            .map(LayersTest::shortName)
            .collect(Collectors.toSet());

    assertThat(imported).isSubsetOf(allowed.group(1).split("[,*\\s]+"));
  }

  @Test
  void packagesFormNoCycle() {
    slices().matching("io.github.rowsieve.(**)").should().beFreeOfCycles().check(MODULE);
  }

  @Test
  void noGuardImportsAnother() {
    List<String> guards = List.of("query", "load", "write", "bulk");
    for (String guard : guards) {
      noClasses()
          .that()
          .resideInAPackage(INTERNAL + guard)
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(
              guards.stream()
                  .filter(other -> !other.equals(guard))
                  .map(other -> INTERNAL + other)
                  .toArray(String[]::new))
          .check(MODULE);
    }
  }

  @Test
  void onlyTheSeamNamesHibernatesInternalTypes() {
    noClasses()
        .that()
        .resideOutsideOfPackage(INTERNAL + "seam")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.hibernate..internal..")
        .check(MODULE);
  }

  /** Constants and casts leave no trace that ArchUnit sees. */
  @Test
  void norDoesAnyOtherSourceFile() throws IOException {
    try (Stream<Path> files = Files.walk(SOURCES)) {
      assertThat(
              files.filter(file -> Files.isRegularFile(file) && !file.getParent().endsWith("seam")))
          .isNotEmpty()
          .allSatisfy(
              file ->
                  assertThat(Files.readString(file))
                      .doesNotContainPattern("org\\.hibernate[\\w.]*\\.internal\\."));
    }
  }

  @Test
  void onlyTheSeamOpensPrivateFields() {
    noClasses()
        .that()
        .resideOutsideOfPackage(INTERNAL + "seam")
        .should()
        .callMethod(Field.class, "setAccessible", boolean.class)
        .orShould()
        .callMethod(AccessibleObject.class, "setAccessible", boolean.class)
        .orShould()
        .callMethod(Class.class, "getDeclaredField", String.class)
        .check(MODULE);
  }

  /** The audit names the application's method that asks for privilege. Nothing is decided by it. */
  @Test
  void onlyTheAuditReadsTheStack() {
    noClasses()
        .that()
        .doNotHaveFullyQualifiedName(INTERNAL + "scope.Audit")
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(StackWalker.class, StackTraceElement.class)
        .check(MODULE);
  }
}
