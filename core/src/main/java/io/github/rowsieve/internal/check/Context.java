package io.github.rowsieve.internal.check;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.TableKind;
import io.github.rowsieve.internal.model.Vocabulary;
import io.github.rowsieve.internal.syntax.Expr;
import io.github.rowsieve.internal.text.MappedText;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Problem;
import io.github.rowsieve.internal.tree.Source;
import io.github.rowsieve.internal.tree.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** What the parts of the checker share while they read one rule. */
final class Context {
  /** Paths through composites branch at each step. */
  private static final int MAX_STEPS = 100_000;

  final MappedText text;
  final Vocabulary vocabulary;
  final Set<EntityInfo> reads = new LinkedHashSet<>();
  final Set<EntityInfo> readable = new LinkedHashSet<>();
  final Set<String> judgedFields = new LinkedHashSet<>();
  final Source judged;
  boolean readsClock;
  final Set<String> old = new LinkedHashSet<>();
  final Types types = new Types(this);
  final Encodings encodings = new Encodings(this);
  final Constants constants = new Constants(this);
  final DateFunctions dates = new DateFunctions(this);
  final Paths paths = new Paths(this);
  final Values values = new Values(this);
  final Functions functions = new Functions(this);
  final NamedValues namedValues = new NamedValues(this);
  final Composites composites = new Composites(this);
  final Conditions conditions = new Conditions(this);
  final Comparisons comparisons = new Comparisons(this);
  final Memberships memberships = new Memberships(this);
  final Queries queries = new Queries(this);
  final Sources sources = new Sources(this);
  private final Map<List<Object>, Source> looked = new HashMap<>();
  private int steps;

  Context(MappedText text, EntityInfo entity, Vocabulary vocabulary) {
    this.text = text;
    this.judged = new Source(entity, null);
    this.vocabulary = vocabulary;
  }

  /** The row for a lookup. One id gets one row, so that equal paths give equal values. */
  Source rowOf(Value id, EntityInfo entity) {
    reads.add(entity);
    return looked.computeIfAbsent(List.of(id, entity), unused -> new Source(entity, null));
  }

  /** Notes that a field is read. Of a register's judged row, only dimensions may be. */
  void use(Source source, String field, int at) {
    if (source != judged) {
      return;
    }
    judgedFields.add(field);
    Set<String> dimensions = vocabulary.dimensions(requireNonNull(source.entity()));
    if (!dimensions.isEmpty()
        && dimensions.stream().noneMatch(path -> AttributeInfo.isWithin(field, path))) {
      throw mistake(
          at,
          "'"
              + field
              + "' is not a dimension of "
              + source.entity()
              + ", whose rules may use only those",
          "Its dimensions are " + String.join(", ", dimensions) + ".");
    }
  }

  void countStep(int at) {
    if (++steps > MAX_STEPS) {
      throw mistake(
          at,
          "the rule's paths reach too many tables",
          "Narrow references of several types with CAST.");
    }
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
