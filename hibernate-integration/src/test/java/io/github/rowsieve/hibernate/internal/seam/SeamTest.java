package io.github.rowsieve.hibernate.internal.seam;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.hibernate.Version;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** What start-up resolves is all that can differ between the supported versions. */
class SeamTest {
  /** The classes that do the resolving, and so must load beside any version. */
  private static final Set<String> RESOLVING =
      Set.of("Seam", "HibernateVersion", "Linkage", "PrivateField", "ServiceFiles", "package-info");

  private static List<JavaClass> classes(String in) {
    return new ClassFileImporter()
        .withImportOption(new ImportOption.DoNotIncludeTests()).importPackages(in).stream()
            .filter(
                type ->
                    HibernateVersion.SINCE_7_4
                        || !type.getName().matches(".*\\.Session(Extension|Hook)\\b.*"))
            .toList();
  }

  @Test
  void startUpResolvesEveryClassOfTheSeam() {
    assertThat(
            classes(Seam.class.getPackageName()).stream()
                .filter(type -> type.isTopLevelClass() && !RESOLVING.contains(type.getSimpleName()))
                .map(JavaClass::getName))
        .containsExactlyInAnyOrderElementsOf(Seam.CLASSES);
  }

  /** This finds a difference in code that no other test runs on this version. */
  @Test
  void theWholeModuleLinksWithThisHibernate() throws ClassNotFoundException {
    Linkage linkage = new Linkage();
    Set<String> missing = new TreeSet<>();
    List<JavaClass> module = classes("io.github.rowsieve.hibernate");
    for (JavaClass type : module) {
      linkage
          .missingFor(Class.forName(type.getName()))
          .forEach(member -> missing.add(type.getName() + " needs " + member));
    }

    assertThat(module).hasSizeGreaterThan(Seam.CLASSES.size());
    assertThat(missing).isEmpty();
  }

  @Test
  @EnabledIfSystemProperty(named = "test.hibernate", matches = ".+")
  void theTestsRunOnTheVersionThatWasAskedFor() {
    assertThat(Version.getVersionString()).isEqualTo(System.getProperty("test.hibernate"));
  }
}
