package io.github.rowsieve.rolefile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.Gson;
import io.github.rowsieve.RuleException;
import io.github.rowsieve.UserAccess;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** The cases of a folder of real roles, which the system property {@code test.roles} names. */
@EnabledIfSystemProperty(named = "test.roles", matches = ".+")
class RealRoleCasesTest {
  record Case(
      String file,
      String object,
      String right,
      List<String> fields,
      Map<String, Object> parameters,
      String outcome,
      Set<String> reads) {}

  @TestFactory
  Stream<DynamicTest> eachGivesItsOutcome() throws IOException {
    Path folder = Path.of(System.getProperty("test.roles"));
    Map<String, RoleFile> roles = new HashMap<>();
    List<Case> cases =
        Files.readAllLines(folder.resolve("cases.jsonl")).stream()
            .map(line -> new Gson().fromJson(line, Case.class))
            .toList();
    assertThat(cases).isNotEmpty();
    return cases.stream()
        .map(
            c ->
                DynamicTest.dynamicTest(
                    c.file() + " " + c.object() + " " + c.right(),
                    () ->
                        check(
                            c,
                            roles.computeIfAbsent(
                                c.file(), file -> RightsXml.read(below(folder, file))))));
  }

  /** By way of a URI, since a Cyrillic name needs no UTF-8 locale there. */
  private static Path below(Path folder, String file) {
    return Path.of(URI.create(URI.create(folder.toUri() + file).toASCIIString()));
  }

  private static void check(Case c, RoleFile role) {
    RoleRestriction restriction =
        role.restrictions().stream()
            .filter(
                r ->
                    r.object().equals(c.object())
                        && r.right().name().equalsIgnoreCase(c.right())
                        && r.fields().equals(c.fields()))
            .findFirst()
            .orElseThrow();
    UserAccess access = access(c.parameters());
    if (c.outcome().equals("error")) {
      assertThatThrownBy(() -> role.resolve(restriction, access), "%s", c)
          .isInstanceOf(RuleException.class)
          .hasMessageNotContaining("is not set");
      return;
    }
    ResolvedRule rule = role.resolve(restriction, access);
    assertThat(rule.isUnrestricted()).as("%s", c).isEqualTo(c.outcome().equals("unrestricted"));
    assertThat(rule.parameters()).isEqualTo(c.reads() == null ? Set.of() : c.reads());
  }

  private static UserAccess access(Map<String, Object> parameters) {
    UserAccess access = UserAccess.of();
    for (Map.Entry<String, Object> parameter : parameters.entrySet()) {
      access = access.with(parameter.getKey(), parameter.getValue());
    }
    return access;
  }
}
