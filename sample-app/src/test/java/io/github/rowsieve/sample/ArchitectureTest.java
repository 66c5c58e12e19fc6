package io.github.rowsieve.sample;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The lines between the modules. It stands here because this module sees all the others. */
class ArchitectureTest {
  private static final String ROOT = "io.github.rowsieve";
  private static final JavaClasses ALL =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages(ROOT);

  @Test
  void annotationsDependOnNothing() {
    classes()
        .that()
        .resideInAPackage(ROOT + ".annotations")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(ROOT + ".annotations", "java..")
        .check(ALL);
  }

  @Test
  void coreKnowsNeitherHibernateNorJpa() {
    classes()
        .that()
        .resideInAnyPackage(ROOT, ROOT + ".rolefile", ROOT + ".explain", ROOT + ".internal..")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            ROOT,
            ROOT + ".internal..",
            ROOT + ".annotations",
            ROOT + ".rolefile",
            ROOT + ".explain",
            "java..",
            "javax.xml..",
            "org.antlr..",
            "org.jspecify..")
        .check(ALL);
  }

  @Test
  void onlyTheParserKnowsAntlr() {
    noClasses()
        .that()
        .resideOutsideOfPackage(ROOT + ".internal.syntax..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.antlr..")
        .check(ALL);
  }

  @Test
  void cdiStaysWhereNoOneElseLoadsIt() {
    noClasses()
        .that()
        .resideOutsideOfPackages("..cdi", "..cdibeans", ROOT + ".sample..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "jakarta.enterprise..",
            "jakarta.interceptor..",
            "jakarta.inject..",
            "org.springframework..")
        .check(ALL);
  }

  @Test
  void theCompilersStagesDependOneWay() {
    slices().matching(ROOT + ".internal.(*)..").should().beFreeOfCycles().check(ALL);
  }

  @Test
  void theSampleUsesThePublicApiOnly() {
    noClasses()
        .that()
        .resideInAPackage(ROOT + ".sample..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("..internal..")
        .check(ALL);
  }

  @Test
  void theExtrasUseThePublicApiOnly() throws IOException {
    try (Stream<Path> files = Files.walk(Path.of("../extras"))) {
      assertThat(files.filter(file -> file.toString().matches(".*src.main.*\\.java")))
          .isNotEmpty()
          .allSatisfy(
              file ->
                  assertThat(file)
                      .content(StandardCharsets.UTF_8)
                      .doesNotContainPattern("rowsieve(\\.hibernate)?\\.internal"));
    }
  }

  @Test
  void noPublicNameClashesWithJpasOrHibernatesAnnotations() {
    List<String> names =
        ALL.stream()
            .filter(
                type -> type.isTopLevelClass() && type.getModifiers().contains(JavaModifier.PUBLIC))
            .filter(type -> !type.getPackageName().matches(".*\\.(internal|sample)\\b.*"))
            .map(JavaClass::getSimpleName)
            .toList();

    assertThat(names)
        .contains("Allow", "RowSieve")
        .noneMatch(
            name ->
                Stream.of("jakarta/persistence/", "org/hibernate/annotations/")
                    .anyMatch(
                        folder ->
                            getClass().getClassLoader().getResource(folder + name + ".class")
                                != null));
  }
}
