package io.github.rowsieve.processor;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;

/** Runs the real compiler, which finds the processor through its service file. */
class RuleProcessorTest {
  private static final Path SOURCES = Path.of("src/test/resources");

  private static String compile(String name, String... options) throws IOException {
    String source = Files.readString(SOURCES.resolve(name + ".java.txt"));
    JavaFileObject file =
        new SimpleJavaFileObject(
            URI.create("string:///" + name + ".java"), JavaFileObject.Kind.SOURCE) {
          @Override
          public CharSequence getCharContent(boolean ignoreErrors) {
            return source;
          }
        };
    DiagnosticCollector<JavaFileObject> found = new DiagnosticCollector<>();
    ToolProvider.getSystemJavaCompiler()
        .getTask(
            null,
            null,
            found,
            Stream.concat(Stream.of("-proc:only"), Stream.of(options)).toList(),
            null,
            List.of(file))
        .call();
    return found.getDiagnostics().stream()
        .sorted(Comparator.comparing(each -> each.getLineNumber()))
        .map(
            each ->
                each.getKind()
                    + " at line "
                    + each.getLineNumber()
                    + ": "
                    + each.getMessage(Locale.ROOT)
                    + "\n")
        .collect(Collectors.joining());
  }

  @Test
  void eachMistakeIsReportedOnItsAnnotation() throws IOException {
    String report = compile("Wrong");
    if (Boolean.getBoolean("golden.update")) {
      Files.writeString(SOURCES.resolve("Wrong.expected.txt"), report);
    }

    assertThat(report)
        .isEqualToNormalizingNewlines(Files.readString(SOURCES.resolve("Wrong.expected.txt")));
  }

  @Test
  void whatMayBeRightIsLeftAlone() throws IOException {
    assertThat(compile("Sound")).isEmpty();
  }

  @Test
  void attributesNeedNotBeChecked() throws IOException {
    assertThat(compile("Wrong", "-Arowsieve.checkAttributes=false"))
        .contains("unexpected")
        .doesNotContain("no field named");
  }

  @Test
  void theKeywordInARepositoryGetsItsRemedy() throws IOException {
    assertThat(compile("Repository").lines())
        .singleElement()
        .asString()
        .startsWith("ERROR at line 5")
        .contains("@InMode(QueryMode.ALLOWED)");
  }
}
