package io.github.rowsieve.internal.syntax;

import io.github.rowsieve.internal.syntax.generated.RuleLexer;
import io.github.rowsieve.internal.syntax.generated.RuleParser;
import io.github.rowsieve.internal.text.MappedText;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Quotes;
import io.github.rowsieve.internal.text.Spaces;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.antlr.v4.runtime.BaseErrorListener;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.ListTokenSource;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.RecognitionException;
import org.antlr.v4.runtime.Recognizer;
import org.antlr.v4.runtime.Token;
import org.jspecify.annotations.Nullable;

/** Runs the generated parser, and words its errors for rule authors. */
public final class RuleSyntax {
  /**
   * In grammar rules, six or more to a pair of brackets. It keeps every later stage off the stack
   * limit.
   */
  private static final int MAX_DEPTH = 600;

  private static final int MAX_BRACKETS = 90;
  private static final int MAX_TOKENS = 200_000;

  private RuleSyntax() {}

  public static ParsedRule parseRule(MappedText text) {
    return new TreeBuilder(text).rule(parser(text).restriction());
  }

  /** Parses the condition of an {@code #If}. */
  public static Expr parseCondition(MappedText text) {
    return new TreeBuilder(text).expr(parser(text).directiveCondition().expr());
  }

  /** What the lexer reads. It has the text's length, so names and literals are read from that. */
  private static String masked(String text) {
    char[] masked = new char[text.length()];
    Quotes quotes = new Quotes(text);
    int i = 0;
    while (i < masked.length) {
      int end = quotes.literalEnd(i);
      if (end < 0) {
        masked[i] = masked(text.charAt(i));
        i++;
      } else {
        Arrays.fill(masked, i, end, '_');
        masked[i] = '"';
        masked[end - 1] = '"';
        i = end;
      }
    }
    return new String(masked);
  }

  private static char masked(char c) {
    if (c == 'ё' || c == 'Ё') {
      return 'е';
    }
    return Spaces.isSpace(c) ? ' ' : c == '"' || Character.isSurrogate(c) ? '?' : c;
  }

  /** The parser looks ahead by recursion, so brackets are counted before it starts. */
  private static List<Token> tokens(MappedText text) {
    RuleLexer lexer = new RuleLexer(CharStreams.fromString(masked(text.text())));
    List<Token> tokens = new ArrayList<>();
    int depth = 0;
    Token token;
    do {
      token = lexer.nextToken();
      tokens.add(token);
      depth += token.getType() == RuleLexer.OPEN ? 1 : token.getType() == RuleLexer.CLOSE ? -1 : 0;
      if (depth > MAX_BRACKETS) {
        throw tooDeep(text, token);
      } else if (tokens.size() > MAX_TOKENS) {
        throw text.mistake(
            token.getStartIndex(),
            "the rule has more than the limit of " + MAX_TOKENS + " words and signs",
            "Pass a long list as a parameter.");
      }
    } while (token.getType() != Token.EOF);
    return tokens;
  }

  private static Mistake tooDeep(MappedText text, Token token) {
    return text.mistake(
        token.getStartIndex(),
        "the rule is nested too deeply",
        "The limit is " + MAX_BRACKETS + " brackets, and fewer among subqueries.");
  }

  private static RuleParser parser(MappedText text) {
    RuleParser parser =
        new RuleParser(new CommonTokenStream(new ListTokenSource(tokens(text)))) {
          @Override
          public void enterRule(ParserRuleContext context, int state, int ruleIndex) {
            super.enterRule(context, state, ruleIndex);
            if (context.depth() > MAX_DEPTH) {
              throw tooDeep(text, getCurrentToken());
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
      return text.mistake(
          Spaces.skipBack(text.text(), text.text().length()), "the rule ends too early", hint);
    }
    int at = token.getStartIndex();
    String word = text.text().substring(at, token.getStopIndex() + 1);
    if (token.getType() == RuleLexer.STRAY && Quotes.opens(word.charAt(0))) {
      return text.mistake(
          at, "this string is never closed", "Double a quote that stands inside a string.");
    }
    String before =
        Names.fold(text.text().substring(Math.max(0, at - 100), at)).replaceAll("(?U)[\\s(]+$", "");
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
