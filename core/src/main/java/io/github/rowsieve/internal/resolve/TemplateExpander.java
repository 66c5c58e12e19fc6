package io.github.rowsieve.internal.resolve;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.internal.model.TableName;
import io.github.rowsieve.internal.text.MappedText;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Origin;
import io.github.rowsieve.internal.text.Quotes;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Strips a rule's comments and expands its template calls, as text. */
public final class TemplateExpander {
  private static final int MAX_DEPTH = 32;
  private static final int MAX_LENGTH = 16_000_000;
  private static final int MAX_CALLS = 100_000;
  private static final Pattern NUMBERED = Pattern.compile("\\s*\\(\\s*(\\d{1,6})\\s*\\)");

  private final Map<String, Template> templates;
  private final TableName table;
  private final Right right;
  private final Deque<Template> active = new ArrayDeque<>();
  private int calls;

  /** Takes the role's templates by folded name, and what the rule is for. */
  public TemplateExpander(Map<String, Template> templates, TableName table, Right right) {
    this.templates = templates;
    this.table = table;
    this.right = right;
  }

  public MappedText expand(String rule) {
    return expandCalls(withoutComments(new Origin("", rule, 0, null)));
  }

  /** Fails on a {@code #} that is left in a chosen text. Unchosen branches may hold any. */
  public void refuseLeftovers(MappedText resolved) {
    int hash = Quotes.indexOutside(resolved.text(), '#', 0);
    if (hash < 0) {
      return;
    }
    String word = Marker.wordAfter(resolved.text(), hash);
    if (Marker.named(word) == Marker.PARAMETER) {
      throw resolved.mistake(hash, "#" + word + " may stand only inside a template", "");
    }
    List<String> known = new ArrayList<>(Marker.words());
    templates.values().forEach(template -> known.add(template.name()));
    throw resolved.mistake(
        hash, "this role has no template named '" + word + "'", Names.suggest(word, known));
  }

  /** Blanks comments out, so that positions stay as written. */
  private static MappedText withoutComments(Origin origin) {
    String text = origin.text();
    char[] blanked = text.toCharArray();
    int i = Quotes.indexOutside(text, '/', 0);
    while (i >= 0) {
      int end = i + 1;
      if (text.startsWith("//", i)) {
        end = text.indexOf('\n', i) < 0 ? text.length() : text.indexOf('\n', i);
        Arrays.fill(blanked, i, end, ' ');
      }
      i = Quotes.indexOutside(text, '/', end);
    }
    return MappedText.of(new String(blanked), origin);
  }

  private MappedText expandCalls(MappedText source) {
    String text = source.text();
    MappedText.Builder out = new MappedText.Builder(source.originAt(0));
    int done = 0;
    for (int hash = Quotes.indexOutside(text, '#', 0);
        hash >= 0;
        hash = Quotes.indexOutside(text, '#', done)) {
      out.append(source, done, hash);
      String word = Marker.wordAfter(text, hash);
      done = hash + 1 + word.length();
      Template template = templates.get(Names.fold(word));
      if (template != null) {
        List<MappedText> arguments = new ArrayList<>();
        done = readArguments(source, done, arguments);
        out.append(call(template, arguments, source, hash));
      } else if (!text.startsWith("##", hash)) {
        out.append(predefinedOrSame(source, hash, word));
      }
      checkLength(out, source, hash);
    }
    return out.append(source, done, text.length()).build();
  }

  private MappedText call(
      Template template, List<MappedText> arguments, MappedText source, int hash) {
    if (active.contains(template)) {
      throw source.mistake(hash, "the template '" + template.name() + "' calls itself", "");
    } else if (active.size() == MAX_DEPTH || ++calls > MAX_CALLS) {
      throw source.mistake(hash, "templates call each other too deeply or too often", "");
    } else if (arguments.size() < template.parameters().size()) {
      throw source.mistake(
          hash,
          "this call gives no argument for '" + template.parameters().get(arguments.size()) + "'",
          "");
    }
    MappedText body =
        withoutComments(
            new Origin("template " + template.name(), template.text(), 0, source.originAt(hash)));
    active.push(template);
    try {
      return expandCalls(substitute(body, template, arguments));
    } finally {
      active.pop();
    }
  }

  /** Puts arguments into a template's text, inside string literals too. */
  private MappedText substitute(MappedText body, Template template, List<MappedText> arguments) {
    String text = body.text();
    List<String> names = template.parameters().stream().map(Names::fold).toList();
    MappedText.Builder out = new MappedText.Builder(body.originAt(0));
    int done = 0;
    for (int hash = text.indexOf('#'); hash >= 0; hash = text.indexOf('#', done)) {
      out.append(body, done, hash);
      String word = Marker.wordAfter(text, hash);
      done = hash + 1 + word.length();
      int index = names.indexOf(Names.fold(word));
      if (text.startsWith("##", hash)) {
        out.append(body, hash, done++);
      } else if (index >= 0) {
        out.append(arguments.get(index));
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
        out.append(arguments.get(number - 1));
        done = numbered.end();
      } else {
        out.append(predefinedOrSame(body, hash, word));
      }
      checkLength(out, body, hash);
    }
    return out.append(body, done, text.length()).build();
  }

  private MappedText predefinedOrSame(MappedText source, int hash, String word) {
    Marker marker = Marker.named(word);
    boolean russian = marker != null && marker.isRussian(word);
    String text = "#" + word;
    if (marker == Marker.CURRENT_TABLE) {
      text = table.full(russian);
    } else if (marker == Marker.CURRENT_TABLE_NAME) {
      text = '"' + table.full(russian) + '"';
    } else if (marker == Marker.CURRENT_RIGHT_NAME) {
      text = '"' + rightName(russian) + '"';
    }
    return MappedText.of(text, source.originAt(hash));
  }

  private String rightName(boolean russian) {
    return switch (right) {
      case INSERT -> russian ? "Добавление" : "Insert";
      case UPDATE -> russian ? "Изменение" : "Update";
      case DELETE -> russian ? "Удаление" : "Delete";
      default -> russian ? "Чтение" : "Read";
    };
  }

  /** Reads {@code ("a", "b")} if it follows, and returns the index after the call. */
  private static int readArguments(MappedText source, int from, List<MappedText> arguments) {
    String text = source.text();
    int i = skipSpace(text, from);
    if (!text.startsWith("(", i)) {
      return from;
    }
    i = skipSpace(text, i + 1);
    while (!text.startsWith(")", i)) {
      if (!arguments.isEmpty()) {
        if (!text.startsWith(",", i)) {
          throw source.mistake(
              i,
              "expected a comma or a closing bracket in this template call",
              "Double a quote that stands inside an argument.");
        }
        i = skipSpace(text, i + 1);
      }
      int end = i < text.length() && Quotes.opens(text.charAt(i)) ? Quotes.end(text, i, true) : -1;
      if (end < 0) {
        throw source.mistake(i, "a template's argument must stand in quotes", "");
      }
      arguments.add(Quotes.content(source, i, end));
      i = skipSpace(text, end);
    }
    return i + 1;
  }

  private static int skipSpace(String text, int from) {
    int i = from;
    while (i < text.length()
        && (Character.isWhitespace(text.charAt(i)) || Character.isSpaceChar(text.charAt(i)))) {
      i++;
    }
    return i;
  }

  private static void checkLength(MappedText.Builder out, MappedText source, int at) {
    if (out.length() > MAX_LENGTH) {
      throw source.mistake(at, "the rule expands to more than " + MAX_LENGTH + " characters", "");
    }
  }
}
