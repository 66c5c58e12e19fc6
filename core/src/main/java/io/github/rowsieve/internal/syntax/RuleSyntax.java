package io.github.rowsieve.internal.syntax;

import io.github.rowsieve.internal.syntax.generated.RuleLexer;
import io.github.rowsieve.internal.syntax.generated.RuleParser;
import io.github.rowsieve.internal.text.MappedText;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Quotes;
import org.antlr.v4.runtime.BaseErrorListener;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.RecognitionException;
import org.antlr.v4.runtime.Recognizer;
import org.antlr.v4.runtime.Token;
import org.jspecify.annotations.Nullable;

/** Runs the generated parser, and words its errors for rule authors. */
public final class RuleSyntax {
  /**
   * In grammar rules, about ten to a pair of brackets. It keeps every later stage off the stack
   * limit.
   */
  private static final int MAX_DEPTH = 600;

  private RuleSyntax() {}

  public static ParsedRule parseRule(MappedText text) {
    return new TreeBuilder(text).rule(parser(text).restriction());
  }

  /** Parses the condition of an {@code #If}. */
  public static Expr parseCondition(MappedText text) {
    return new TreeBuilder(text).expr(parser(text).directiveCondition().expr());
  }

  private static RuleParser parser(MappedText text) {
    // Same-length replacements keep token offsets equal to string offsets; literals are read from
    // the original.
    char[] folded = text.text().replace('ё', 'е').replace('Ё', 'Е').toCharArray();
    for (int i = 0; i < folded.length; i++) {
      folded[i] = Character.isSurrogate(folded[i]) ? '?' : folded[i];
    }
    RuleParser parser =
        new RuleParser(
            new CommonTokenStream(new RuleLexer(CharStreams.fromString(new String(folded))))) {
          @Override
          public void enterRule(ParserRuleContext context, int state, int ruleIndex) {
            super.enterRule(context, state, ruleIndex);
            if (context.depth() > MAX_DEPTH) {
              throw text.mistake(
                  getCurrentToken().getStartIndex(), "the rule is nested too deeply", "");
            }
          }
        };
    parser.removeErrorListeners();
    parser.addErrorListener(
        new BaseErrorListener() {
          @Override
          public void syntaxError(
              Recognizer<?, ?> recognizer,
              Object symbol,
              int line,
              int column,
              String message,
              @Nullable RecognitionException cause) {
            throw unexpected(text, (Token) symbol, parser);
          }
        });
    return parser;
  }

  private static Mistake unexpected(MappedText text, Token token, RuleParser parser) {
    String hint = parser.isExpectedToken(RuleLexer.CLOSE) ? "Is a closing bracket missing?" : "";
    if (token.getType() == Token.EOF) {
      return text.mistake(text.text().stripTrailing().length(), "the rule ends too early", hint);
    }
    int at = token.getStartIndex();
    String word = text.text().substring(at, token.getStopIndex() + 1);
    if (token.getType() == RuleLexer.STRAY && Quotes.opens(word.charAt(0))) {
      return text.mistake(
          at, "this string is never closed", "Double a quote that stands inside a string.");
    }
    String before = Names.fold(text.text().substring(0, at)).replaceAll("[\\s(]+$", "");
    if (before.endsWith("exists")) {
      return text.mistake(
          at, "unexpected '" + word + "'", "Write EXISTS as TRUE IN (SELECT TRUE FROM ...).");
    } else if (token.getType() == RuleLexer.PARAMETER && before.matches("(?s).*\\s(in|в)")) {
      return text.mistake(at, "unexpected '" + word + "'", "Write IN (" + word + ").");
    } else if (parser.isExpectedToken(RuleLexer.ON) && !parser.isExpectedToken(RuleLexer.BY)) {
      return text.mistake(
          at,
          "unexpected '" + word + "'",
          "A join names an entity and needs ON. A path needs no join.");
    }
    hint =
        switch (word) {
          case "=" -> "Equality is a single =.";
          case "!" -> "Write <> for 'not equal', and NOT for negation.";
          case "|" -> "Write OR.";
          case "&" -> "A parameter is written &Name. To join conditions, write AND.";
          case ":", "?" -> "A parameter is written &Name.";
          default ->
              Names.isName(word)
                      && token.getType() != RuleLexer.IDENTIFIER
                      && parser.isExpectedToken(RuleLexer.IDENTIFIER)
                  ? "It is a keyword. If you mean a field, put its table's name and a dot before it."
                  : "";
        };
    return text.mistake(at, "unexpected '" + word + "'", hint);
  }
}
