package io.github.rowsieve.internal.check;

import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.TableKind;
import io.github.rowsieve.internal.model.Vocabulary;
import io.github.rowsieve.internal.syntax.Expr;
import io.github.rowsieve.internal.text.MappedText;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Problem;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** What the parts of the checker share while they read one rule. */
final class Context {
  final MappedText text;
  final Vocabulary vocabulary;
  final Set<EntityInfo> reads = new HashSet<>();
  final Types types = new Types(this);
  final Paths paths = new Paths(this);
  final Values values = new Values(this);
  final Functions functions = new Functions(this);
  final Conditions conditions = new Conditions(this);
  final Queries queries = new Queries(this);

  Context(MappedText text, Vocabulary vocabulary) {
    this.text = text;
    this.vocabulary = vocabulary;
  }

  Mistake mistake(int at, String message) {
    return text.mistake(at, message, "");
  }

  Mistake mistake(int at, String message, String hint) {
    return text.mistake(at, message, hint);
  }

  /** Checks each item and reports the problems of all, not only the first. */
  static <T, R> List<R> each(List<T> items, Function<T, R> check) {
    List<R> results = new ArrayList<>();
    List<Problem> problems = new ArrayList<>();
    for (T item : items) {
      try {
        results.add(check.apply(item));
      } catch (Mistake mistake) {
        problems.addAll(mistake.problems());
      }
    }
    if (!problems.isEmpty()) {
      throw new Mistake(problems);
    }
    return results;
  }

  /** The entities that {@code [Kind.]Name} may stand for. */
  List<EntityInfo> candidates(List<Expr.Word> words) {
    TableKind kind = words.size() == 2 ? TableKind.named(words.get(0).text()) : null;
    return words.size() == 1 || kind != null
        ? vocabulary.entities(kind, words.get(words.size() - 1).text())
        : List.of();
  }

  /** The one entity that {@code [Kind.]Name} stands for. */
  EntityInfo entity(List<Expr.Word> words) {
    List<EntityInfo> found = candidates(words);
    if (found.size() == 1) {
      return found.get(0);
    }
    Expr.Word last = words.get(words.size() - 1);
    String name = new Expr.Path(words).text();
    if (!found.isEmpty()) {
      throw mistake(
          last.at(),
          "'" + name + "' may mean any of " + found,
          "Put the table's kind before its name.");
    } else if (words.size() > 1 && !candidates(words.subList(0, words.size() - 1)).isEmpty()) {
      throw mistake(
          last.at(),
          "'"
              + last.text()
              + "' is a virtual table or a tabular section, which a rule cannot use as a source",
          "Read the register itself, or reach the lines by a path.");
    }
    List<EntityInfo> otherKind = vocabulary.entities(null, last.text());
    throw mistake(
        otherKind.isEmpty() ? last.at() : words.get(0).at(),
        "there is no entity named '" + name + "'",
        otherKind.isEmpty()
            ? Names.suggest(last.text(), vocabulary.entityNames())
            : "Did you mean '" + vocabulary.tableName(otherKind.get(0)).full(false) + "'?");
  }
}
