package io.github.rowsieve.sample;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The demo, under a real Weld container. */
class DemoTest {

  @Test
  void eachPracticePrintsItsRuleItsOutcomesAndItsSql() {
    ByteArrayOutputStream output = new ByteArrayOutputStream();
    Demo.run(new PrintStream(output, true, StandardCharsets.UTF_8));

    List<String> practices =
        Stream.of(output.toString(StandardCharsets.UTF_8).split("=== ", -1)).skip(1).toList();
    assertThat(practices)
        .extracting(text -> text.charAt(0))
        .containsExactly('1', '2', '3', '4', '5', '6', '7', '8');
    assertThat(practices)
        .allSatisfy(
            text ->
                assertThat(text)
                    .containsPattern("(READ|UPDATE) on \\w+")
                    .contains("    => ", "    SQL: select"));
    assertThat(practices.get(0))
        .contains(
            "=> Furniture, Stationery, Desk" + System.lineSeparator(),
            "=> Access denied: READ on Item");
    assertThat(practices.get(6))
        .containsSubsequence(
            "from SalesByPartner",
            "=> Sample North 1990.00",
            "the rules need partner, which these totals lack",
            "from SalesMovement",
            "=> Desk 1800.00, Notebook 190.00",
            "from SalesByItem",
            "=> Desk 2700.00, Notebook 190.00");
    assertThat(practices.get(7))
        .containsSubsequence(
            "=> Access denied: INSERT on Payable",
            "=> 0 0",
            "posts IN-1",
            "=> saved",
            "=> 1 1800.00",
            "=> Access denied: READ on Invoice",
            "=> 1 1800.00",
            "unposts",
            "=> saved",
            "=> 0 0");
    assertThat(practices.get(4)).contains("=> saved", "=> Access denied: UPDATE on Invoice");
  }
}
