package io.github.rowsieve.internal.resolve;

import io.github.rowsieve.internal.text.MappedText;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Origin;
import io.github.rowsieve.internal.text.Quotes;
import io.github.rowsieve.internal.text.Spaces;
import io.github.rowsieve.internal.text.Written;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Strips one rule's comments and expands its template calls, as text. */
final class TemplateExpander {
  private static final int MAX_DEPTH = 32;
  private static final int MAX_CALLS = 100_000;

  /** The weight of all texts made on the way, which bounds time and memory. */
  private static final long MAX_WORK = 4L * MappedText.MAX_LENGTH;

  private static final Pattern NUMBERED = Pattern.compile("(?U)\\s*+\\(\\s*+([0-9]{1,6})\\s*+\\)");

  private final Map<String, Template> templates;
  private final Subject subject;
  private int depth;
  private int calls;
  private long work;

  /** Takes the role's templates by folded name. */
  TemplateExpander(Map<String, Template> templates, Subject subject) {
    this.templates = templates;
    this.subject = subject;
  }

  MappedText expand(Written rule) {
    String text = Comments.blank(Comments.blankOuterQuotes(rule.text()));
    return expandCalls(MappedText.of(text, new Origin(rule, 0, null)));
  }

  private MappedText expandCalls(MappedText source) {
    String text = source.text();
    Quotes quotes = new Quotes(text);
    MappedText.Builder out = new MappedText.Builder(source.originAt(0));
    int done = 0;
    int hash = quotes.indexOutside('#', 0);
    while (hash >= 0) {
      String word = Marker.wordAfter(text, hash);
      int end = hash + 1 + word.length();
      Template template = templates.get(Names.fold(word));
      String replacement = text.startsWith("##", hash) ? "" : subject.replace(word);
      if (template != null) {
        List<MappedText> arguments = new ArrayList<>();
        end = readArguments(source, quotes, end, arguments);
        out.append(source, done, hash).append(call(template, arguments, source, hash));
        done = end;
      } else if (!replacement.startsWith("#")) {
        out.append(source, done, hash).append(MappedText.of(replacement, source.originAt(hash)));
        done = end;
      }
      hash = quotes.indexOutside('#', end);
    }
    return done == 0 ? source : counted(out.append(source, done, text.length()).build());
  }

  private MappedText call(
      Template template, List<MappedText> arguments, MappedText source, int hash) {
    Origin place = source.originAt(hash);
    if (place.isWithin(template.written())) {
      throw source.mistake(hash, "the template '" + template.name() + "' calls itself", "");
    } else if (template.isAmbiguous()) {
      throw source.mistake(
          hash, "the role has two different templates named '" + template.name() + "'", "");
    } else if (depth == MAX_DEPTH || ++calls > MAX_CALLS) {
      throw source.mistake(
          hash,
          "templates call each other too deeply or too often",
          "The limits are " + MAX_DEPTH + " levels and " + MAX_CALLS + " calls.");
    } else if (arguments.size() < template.required()) {
      throw source.mistake(
          hash,
          "this call gives no argument for '" + template.parameters().get(arguments.size()) + "'",
          "");
    }
    while (arguments.size() < template.parameters().size()) {
      arguments.add(MappedText.of("", place));
    }
    depth++;
    MappedText expanded =
        expandCalls(counted(substitute(counted(template.body(place)), template, arguments)));
    depth--;
    return expanded;
  }

  /**
   * Puts arguments into a template's text, inside string literals too. Outside them an argument
   * loses its comments, which would otherwise swallow the rest of the template's line.
   */
  private MappedText substitute(MappedText body, Template template, List<MappedText> arguments) {
    String text = body.text();
    BitSet literals = new Quotes(text).literals();
    List<MappedText> asCode =
        arguments.stream().map(a -> counted(a).edited(Comments.blank(a.text()))).toList();
    List<MappedText> asText =
        arguments.stream().map(a -> a.edited(a.text().replaceAll("\\v", " "))).toList();
    List<String> names = template.parameters().stream().map(Names::fold).toList();
    MappedText.Builder out = new MappedText.Builder(body.originAt(0));
    int done = 0;
    for (int hash = text.indexOf('#'); hash >= 0; hash = text.indexOf('#', done)) {
      String word = Marker.wordAfter(text, hash);
      List<MappedText> given = literals.get(hash) ? asText : asCode;
      out.append(body, done, hash);
      done = hash + 1 + word.length();
      int index = names.indexOf(Names.fold(word));
      if (text.startsWith("##", hash)) {
        out.append(body, hash, done++);
      } else if (index >= 0) {
        out.append(given.get(index));
      } else if (Marker.named(word) == Marker.PARAMETER) {
        Matcher numbered = NUMBERED.matcher(text).region(done, text.length());
        int number = numbered.lookingAt() ? Integer.parseInt(numbered.group(1)) : 0;
        if (number == 0) {
          throw body.mistake(
              hash,
              "#" + word + " needs an argument's number, counted from 1",
              "Write #" + word + "(1).");
        } else if (number > arguments.size()) {
          throw body.mistake(hash, "the call gives no argument " + number, "");
        }
        out.append(given.get(number - 1));
        done = numbered.end();
      } else {
        String replacement = subject.replace(word);
        out.append(
            MappedText.of(
                literals.get(hash) ? replacement.replace("\"", "") : replacement,
                body.originAt(hash)));
      }
    }
    return out.append(body, done, text.length()).build();
  }

  /** Reads {@code ("a", "b")} if it follows, and returns the index after the call. */
  private static int readArguments(
      MappedText source, Quotes quotes, int from, List<MappedText> arguments) {
    String text = source.text();
    int i = Spaces.skip(text, from);
    if (!text.startsWith("(", i)) {
      return from;
    }
    i = Spaces.skip(text, i + 1);
    while (!text.startsWith(")", i)) {
      if (!arguments.isEmpty()) {
        if (!text.startsWith(",", i)) {
          throw source.mistake(
              i,
              "expected a comma or a closing bracket in this template call",
              "Double a quote that stands inside an argument.");
        }
        i = Spaces.skip(text, i + 1);
      }
      int end = quotes.argumentEnd(i);
      if (end < 0) {
        throw source.mistake(i, "a template's argument must stand in quotes", "");
      } else if (arguments.size() == Template.MAX_ARGUMENTS) {
        throw source.mistake(
            i, "a call may have at most " + Template.MAX_ARGUMENTS + " arguments", "");
      }
      arguments.add(Quotes.content(source, i));
      i = Spaces.skip(text, end);
    }
    return i + 1;
  }

  private MappedText counted(MappedText text) {
    work += text.weight();
    if (work > MAX_WORK) {
      throw MappedText.tooLong(text.originAt(0));
    }
    return text;
  }
}
