package io.github.rowsieve.benchmarks;

import com.google.gson.Gson;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.rolefile.ResolvedRule;
import io.github.rowsieve.rolefile.RightsXml;
import io.github.rowsieve.rolefile.RoleFile;
import io.github.rowsieve.rolefile.RoleRestriction;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Reads the largest role file of a folder of real roles and resolves all its restrictions, as it is
 * and with every template ten times as long.
 */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 5, time = 2)
@Measurement(iterations = 10, time = 2)
@Fork(value = 1, jvmArgsAppend = "-Xmx256m")
@SuppressWarnings("NullAway.Init") // JMH calls the set-up first.
public class RoleFileBenchmark {
  private static final Pattern TEMPLATE =
      Pattern.compile("(?s)(<restrictionTemplate>.*?<condition>)(.*?)(?=</condition>)");

  @Param({"1", "10"})
  public int size;

  private Path copy;
  private List<Case> cases;

  /** A line of the folder's {@code cases.jsonl}. */
  private record Case(
      String file,
      String object,
      String right,
      List<String> fields,
      Map<String, @Nullable Object> parameters,
      String outcome) {
    boolean isFor(RoleRestriction restriction) {
      return restriction.object().equals(object)
          && restriction.right().name().equalsIgnoreCase(right)
          && restriction.fields().equals(fields);
    }

    UserAccess access() {
      UserAccess access = UserAccess.of();
      for (Map.Entry<String, @Nullable Object> parameter : parameters.entrySet()) {
        access = access.with(parameter.getKey(), parameter.getValue());
      }
      return access;
    }
  }

  @Setup
  public void prepare() throws IOException {
    Path folder = Path.of(System.getProperty("test.roles", ""));
    if (!Files.exists(folder.resolve("cases.jsonl"))) {
      throw new IllegalStateException("Name a folder of real roles with -Dtest.roles.");
    }
    List<Case> all =
        Files.readAllLines(folder.resolve("cases.jsonl")).stream()
            .map(line -> new Gson().fromJson(line, Case.class))
            .toList();
    String largest = "";
    for (String file : all.stream().map(Case::file).distinct().toList()) {
      String text =
          Files.readString(Path.of(URI.create(URI.create(folder.toUri() + file).toASCIIString())));
      if (text.length() > largest.length()) {
        largest = text;
        cases =
            all.stream()
                .filter(one -> one.file().equals(file) && one.outcome().equals("rule"))
                .toList();
      }
    }
    copy = Files.writeString(Files.createTempFile("Rights", ".xml"), lengthened(largest));
    System.out.println(
        Files.size(copy)
            + " bytes, "
            + RightsXml.read(copy).restrictions().size()
            + " restrictions");
  }

  /** The copies stand in a branch that is expanded and scanned like any other, but never chosen. */
  private String lengthened(String xml) {
    return TEMPLATE
        .matcher(xml)
        .replaceAll(
            found ->
                Matcher.quoteReplacement(
                    found.group(1)
                        + ("#If FALSE #Then\n" + found.group(2) + "\n#EndIf\n").repeat(size - 1)
                        + found.group(2)));
  }

  @TearDown
  public void delete() throws IOException {
    Files.delete(copy);
  }

  @Benchmark
  public List<ResolvedRule> readAndResolve() {
    RoleFile role = RightsXml.read(copy);
    return role.restrictions().stream()
        .map(
            restriction ->
                role.resolve(
                    restriction,
                    cases.stream()
                        .filter(one -> one.isFor(restriction))
                        .findFirst()
                        .orElse(cases.get(0))
                        .access()))
        .toList();
  }
}
