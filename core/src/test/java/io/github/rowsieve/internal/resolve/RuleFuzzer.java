package io.github.rowsieve.internal.resolve;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.internal.model.TableName;
import io.github.rowsieve.internal.syntax.ParsedRule;
import io.github.rowsieve.internal.syntax.RulePrinter;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Written;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Jazzer's target. An input is a rule, then the texts of the templates A, B and C, parted by
 * {@code @}. It may be refused, and may not fail in any other way.
 */
public final class RuleFuzzer {
  private RuleFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    List<String> texts = List.of(new String(input, StandardCharsets.UTF_8).split("@", 4));
    List<String> headers = List.of("A", "B(X, Y)", "C");
    Map<String, Template> templates = new HashMap<>();
    for (int i = 1; i < texts.size(); i++) {
      Template template = Template.of(headers.get(i - 1), Written.inCode(texts.get(i)));
      templates.put(Names.fold(template.name()), template);
    }

    Subject subject = new Subject(TableName.parse("Catalog.T"), Right.READ);
    Map<String, Object> values = Map.of("On", true, "Off", false, "S", "a,b", "N", 1);
    ParsedRule parsed;
    try {
      RuleText text = new RuleText(Written.inCode(texts.get(0)), templates, subject);
      text.allChoices(8).forEach(text::isProse);
      parsed = text.parse(text.choose(values::get));
    } catch (Mistake mistake) {
      // Wording the RuleException is part of what must not fail.
      requireNonNull(mistake.about("Rule").getMessage());
      return;
    }
    if (parsed != null) {
      requireNonNull(RulePrinter.print(parsed));
    }
  }
}
