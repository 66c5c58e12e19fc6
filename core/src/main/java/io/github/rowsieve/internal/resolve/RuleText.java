package io.github.rowsieve.internal.resolve;

import io.github.rowsieve.internal.syntax.ParsedRule;
import io.github.rowsieve.internal.syntax.RuleSyntax;
import io.github.rowsieve.internal.text.MappedText;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Quotes;
import io.github.rowsieve.internal.text.Spaces;
import io.github.rowsieve.internal.text.Written;
import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One rule on its way from text to a syntax tree: templates, then the preprocessor, then the
 * parser. Each method may throw a {@link Mistake}.
 */
public final class RuleText {
  private static final int MAX_PROSE = 1000;
  private static final Pattern ERROR_PROSE =
      Pattern.compile("(?iuU)\\s*+(?:(?:error|ошибка)\\s*+:|\\w[\\w\\s]*+:(?!\\w))");
  private static final Pattern SIGN_OF_A_RULE = Pattern.compile("(?iuU)[&#=<>]|\\b(where|где)\\b");

  private final Written written;
  private final Map<String, Template> templates;
  private final Subject subject;
  private final boolean hasBranches;

  /** Real templates expand to a megabyte for each rule, of which a user takes a few lines. */
  private volatile SoftReference<Preprocessor> expanded = new SoftReference<>(null);

  /** Takes the role's templates by folded name. */
  public RuleText(Written written, Map<String, Template> templates, Subject subject) {
    this.written = written;
    this.templates = templates;
    this.subject = subject;
    this.hasBranches = preprocessor().hasBranches();
  }

  private Preprocessor preprocessor() {
    Preprocessor ready = expanded.get();
    if (ready == null) {
      ready = new Preprocessor(new TemplateExpander(templates, subject).expand(written));
      expanded = new SoftReference<>(ready);
    }
    return ready;
  }

  public boolean hasBranches() {
    return hasBranches;
  }

  /** The numbers of the branches that the parameters choose. */
  public List<Integer> choose(Parameters parameters) {
    return hasBranches
        ? preprocessor().choose(condition -> condition.holds(parameters))
        : List.of(0);
  }

  /** Every choice that some parameter values might give; none if there are more than the limit. */
  public List<List<Integer>> allChoices(int limit) {
    return preprocessor().allChoices(limit);
  }

  /** Parses what a choice keeps; null if that is nothing. */
  public @Nullable ParsedRule parse(List<Integer> chosen) {
    MappedText kept = kept(chosen);
    return kept == null ? null : parse(kept);
  }

  /** The text that a choice keeps; null if that is nothing. */
  public @Nullable MappedText kept(List<Integer> chosen) {
    Preprocessor preprocessor = preprocessor();
    List<MappedText> pieces = preprocessor.pieces(chosen);
    MappedText prose = prose(pieces);
    if (prose != null) {
      String message = Spaces.strip(prose.text()).replaceAll("(?U)\\s+", " ");
      throw prose.mistake(
          Spaces.skip(prose.text(), 0),
          message.substring(0, Math.min(message.length(), MAX_PROSE)),
          "");
    }
    return pieces.isEmpty() ? null : preprocessor.join(pieces);
  }

  /** Real roles keep messages for people in branches that should never be chosen. */
  public boolean isProse(List<Integer> chosen) {
    return prose(preprocessor().pieces(chosen)) != null;
  }

  private @Nullable MappedText prose(List<MappedText> pieces) {
    for (MappedText piece : pieces) {
      if (ERROR_PROSE.matcher(piece.text()).lookingAt()) {
        return piece;
      }
    }
    if (!hasBranches
        || pieces.isEmpty()
        || pieces.stream().anyMatch(piece -> SIGN_OF_A_RULE.matcher(piece.text()).find())) {
      return null;
    }
    MappedText whole = preprocessor().join(pieces);
    try {
      parse(whole);
      return null;
    } catch (Mistake notARule) {
      return whole;
    }
  }

  /** A {@code #} may not be left in a chosen text. Unchosen branches may hold any. */
  public ParsedRule parse(MappedText resolved) {
    int hash = new Quotes(resolved.text()).indexOutside('#', 0);
    if (hash < 0) {
      return RuleSyntax.parseRule(resolved);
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
}
