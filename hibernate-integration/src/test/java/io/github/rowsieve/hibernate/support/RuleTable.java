package io.github.rowsieve.hibernate.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;

/** Tries many rules on one persistence unit, each as a role of its own. */
public final class RuleTable {
  private RuleTable() {}

  /** Each line has a rule, a bar, and the ids that it allows. */
  public static Stream<DynamicTest> of(
      Database db, Class<?> entity, UnaryOperator<UserAccess> parameters, String table) {
    List<String[]> lines = table.lines().map(line -> line.split("\\|", -1)).toList();
    Policy.Builder policy = Policy.builder();
    IntStream.range(0, lines.size()).forEach(i -> policy.allow("R" + i, entity, lines.get(i)[0]));
    db.start(policy);
    String query = "select allowed id from " + entity.getSimpleName() + " order by id";
    return IntStream.range(0, lines.size())
        .mapToObj(
            i ->
                dynamicTest(
                    lines.get(i)[0].strip(),
                    () ->
                        assertThat(db.rows(parameters.apply(UserAccess.of("R" + i)), query))
                            .as(lines.get(i)[0].strip())
                            .isEqualTo(lines.get(i)[1].strip())));
  }
}
