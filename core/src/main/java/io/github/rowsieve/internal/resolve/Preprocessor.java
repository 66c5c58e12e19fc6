package io.github.rowsieve.internal.resolve;

import io.github.rowsieve.internal.text.MappedText;
import io.github.rowsieve.internal.text.Origin;
import io.github.rowsieve.internal.text.Quotes;
import io.github.rowsieve.internal.text.Spaces;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * An expanded rule cut at its {@code #If} directives. Choosing branches yields the text to parse.
 */
final class Preprocessor {
  private static final int MAX_DEPTH = 100;
  private static final int MAX_BRANCHES = 100_000;

  private final List<Branch> branches = new ArrayList<>();
  private final Branch whole;
  private final Origin start;

  /** A stretch of text that is taken or left as a whole. They are numbered in text order. */
  private final class Branch {
    private final int number = branches.size();
    private final @Nullable IfCondition condition;
    private final List<Part> parts = new ArrayList<>();

    private Branch(@Nullable IfCondition condition) {
      this.condition = condition;
    }
  }

  /** Text, followed by the branches of one {@code #If}, or by none. */
  private record Part(MappedText text, List<Branch> choice) {}

  /** An {@code #If} that is still open while the text is read. */
  private record Open(int at, Branch parent, List<Branch> choice) {}

  Preprocessor(MappedText source) {
    start = source.originAt(0);
    whole = branch(null);
    String text = source.text();
    Quotes quotes = new Quotes(text);
    Deque<Open> open = new ArrayDeque<>();
    Branch current = whole;
    int done = 0;
    for (int hash = nextDirective(text, quotes, 0);
        hash >= 0;
        hash = nextDirective(text, quotes, done)) {
      if (branches.size() > MAX_BRANCHES) {
        throw source.mistake(
            hash, "the rule has more than the limit of " + MAX_BRANCHES + " branches", "");
      }
      String word = Marker.wordAfter(text, hash);
      Marker marker = Marker.named(word);
      List<Branch> opened = new ArrayList<>();
      current.parts.add(new Part(source.slice(done, hash), opened));
      done = hash + 1 + word.length();
      if (marker == Marker.IF) {
        if (open.size() == MAX_DEPTH) {
          throw source.mistake(
              hash, "#" + word + " is nested too deeply", "The limit is " + MAX_DEPTH + " levels.");
        }
        open.push(new Open(hash, current, opened));
      } else if (open.isEmpty() || marker == Marker.THEN) {
        throw source.mistake(hash, "#" + word + " has no #If before it", "");
      } else if (marker != Marker.END_IF && current.condition == null) {
        throw source.mistake(hash, "#" + word + " may not follow #Else", "");
      }
      if (marker == Marker.END_IF) {
        if (current.condition != null) {
          open.element().choice().add(branch(null));
        }
        current = open.pop().parent();
        continue;
      }
      IfCondition condition = null;
      if (marker != Marker.ELSE) {
        int then = nextDirective(text, quotes, done);
        if (then < 0 || Marker.named(Marker.wordAfter(text, then)) != Marker.THEN) {
          throw source.mistake(hash, "#" + word + " has no #Then", "Then is written with # too.");
        }
        condition = new IfCondition(source.slice(done, then));
        done = then + 1 + Marker.wordAfter(text, then).length();
      }
      current = branch(condition);
      open.element().choice().add(current);
    }
    if (!open.isEmpty()) {
      throw source.mistake(open.element().at(), "this #If has no #EndIf", "");
    }
    whole.parts.add(new Part(source.slice(done, text.length()), List.of()));
  }

  private Branch branch(@Nullable IfCondition condition) {
    Branch branch = new Branch(condition);
    branches.add(branch);
    return branch;
  }

  private static int nextDirective(String text, Quotes quotes, int from) {
    for (int hash = quotes.indexOutside('#', from);
        hash >= 0;
        hash = quotes.indexOutside('#', hash + 1)) {
      Marker marker = Marker.named(Marker.wordAfter(text, hash));
      if (marker != null && marker != Marker.PARAMETER) {
        return hash;
      }
    }
    return -1;
  }

  boolean hasBranches() {
    return whole.parts.size() > 1;
  }

  /** The branches that are taken, in text order. Only conditions that are reached are tested. */
  List<Integer> choose(Predicate<IfCondition> test) {
    List<Integer> chosen = new ArrayList<>();
    choose(whole, test, chosen);
    return chosen;
  }

  private static void choose(Branch branch, Predicate<IfCondition> test, List<Integer> chosen) {
    chosen.add(branch.number);
    for (Part part : branch.parts) {
      for (Branch candidate : part.choice()) {
        if (candidate.condition == null || test.test(candidate.condition)) {
          choose(candidate, test, chosen);
          break;
        }
      }
    }
  }

  /** Every choice that some parameter values might give; none if there are more than the limit. */
  List<List<Integer>> allChoices(int limit) {
    List<List<Integer>> choices = new ArrayList<>();
    Deque<Map<String, Boolean>> untried = new ArrayDeque<>();
    untried.add(new HashMap<>());
    while (!untried.isEmpty()) {
      if (choices.size() + untried.size() > limit) {
        return List.of();
      }
      Map<String, Boolean> outcomes = untried.remove();
      choices.add(
          choose(
              condition -> {
                Boolean known = condition.constantOutcome();
                if (known == null
                    && !outcomes.containsKey(condition.key())
                    && untried.size() <= limit) {
                  Map<String, Boolean> other = new HashMap<>(outcomes);
                  other.put(condition.key(), false);
                  untried.add(other);
                }
                return known != null
                    ? known
                    : outcomes.computeIfAbsent(condition.key(), unused -> true);
              }));
    }
    return choices;
  }

  /** The pieces of text that a choice keeps, blank ones left out. */
  List<MappedText> pieces(List<Integer> chosen) {
    List<MappedText> pieces = new ArrayList<>();
    collect(chosen.iterator(), pieces);
    return pieces;
  }

  private void collect(Iterator<Integer> chosen, List<MappedText> pieces) {
    for (Part part : branches.get(chosen.next()).parts) {
      if (!Spaces.isBlank(part.text().text())) {
        pieces.add(part.text());
      }
      if (!part.choice().isEmpty()) {
        collect(chosen, pieces);
      }
    }
  }

  MappedText join(List<MappedText> pieces) {
    MappedText.Builder out = new MappedText.Builder(start);
    for (MappedText piece : pieces) {
      // A directive separates words even where no space stands beside it.
      out.append(piece).append(MappedText.of(" ", piece.originAt(piece.text().length())));
    }
    return out.build();
  }
}
