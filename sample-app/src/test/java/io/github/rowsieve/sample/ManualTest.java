package io.github.rowsieve.sample;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds the manual's examples to code that is compiled and run. */
class ManualTest {
  private static final Path ROOT = Path.of("..");
  private static final Pattern EXAMPLE = Pattern.compile("```java\\R(.*?)```", Pattern.DOTALL);

  @ParameterizedTest
  @CsvSource({
    "README.md, .ci/consumer/src",
    "docs/getting-started.md, .ci/consumer/src",
    "docs/jpa.md, hibernate-integration/src/test/java/io/github/rowsieve/example",
    "docs/cdi.md, hibernate-integration/src/test/java/io/github/rowsieve/example",
    "docs/why.md, sample-app/src/test",
    "docs/testing.md, sample-app/src/test",
    "docs/access-groups.md, extras/access-groups/src/test",
    "docs/recipes.md, hibernate-integration/src/test/java/io/github/rowsieve/example",
    "docs/masks.md, hibernate-integration/src/test/java/io/github/rowsieve/example",
    "docs/quarkus.md, extras/quarkus-tests/src/test",
    "docs/tutorial.md, extras/spring-boot-starter/src/test",
    "docs/updates.md, hibernate-integration/src/test/java/io/github/rowsieve/hibernate/write",
    "docs/spring-boot.md, extras/spring-boot-starter/src/test"
  })
  void eachLineOfAnExampleStandsInTheCodeInOrder(String page, String folder) throws IOException {
    List<String> sources = new ArrayList<>();
    try (Stream<Path> files = Files.walk(ROOT.resolve(folder))) {
      for (Path file : files.filter(path -> path.toString().endsWith(".java")).toList()) {
        sources.add(bare(Files.readString(file)));
      }
    }
    List<String> examples =
        EXAMPLE
            .matcher(Files.readString(ROOT.resolve(page)))
            .results()
            .map(match -> match.group(1))
            .toList();
    assertThat(examples).isNotEmpty();
    for (String example : examples) {
      List<String> lines =
          example.lines().map(ManualTest::bare).filter(line -> !line.isEmpty()).toList();
      assertThat(sources.stream().anyMatch(source -> holdsInOrder(source, lines)))
          .as(example)
          .isTrue();
    }
  }

  private static boolean holdsInOrder(String source, List<String> lines) {
    int from = 0;
    for (String line : lines) {
      int at = source.indexOf(line, from);
      if (at < 0) {
        return false;
      }
      from = at + line.length();
    }
    return true;
  }

  private static String bare(String code) {
    return code.replaceAll(" // .*|^\\s*//.*", "").replaceAll("\\s", "");
  }
}
