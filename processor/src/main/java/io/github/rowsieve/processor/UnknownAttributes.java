package io.github.rowsieve.processor;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.annotations.OneCName;
import io.github.rowsieve.internal.model.StandardFields;
import io.github.rowsieve.internal.model.TableKind;
import io.github.rowsieve.internal.syntax.Expr;
import io.github.rowsieve.internal.syntax.ParsedRule;
import io.github.rowsieve.internal.syntax.Query;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Problem;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.TypeMirror;
import org.jspecify.annotations.Nullable;

/**
 * Finds the names, outside subqueries, that are sure to be no attribute of the table that they are
 * asked of.
 */
final class UnknownAttributes {
  private static final Set<String> TAKE_ONLY_VALUES =
      Set.of(
          "old", "lower", "json_value", "json_number", "upper", "readable", "isnull", "естьnull");

  private final ParsedRule rule;
  private final Attributes attributes;
  private final @Nullable TypeElement judged;
  private final Map<String, TypeElement> aliases = new HashMap<>();
  private final List<Problem> problems = new ArrayList<>();

  /**
   * A rule on a mapped superclass or an interface may use the attributes of the entities below it.
   */
  UnknownAttributes(ParsedRule rule, TypeElement holder, Attributes attributes) {
    this.rule = rule;
    this.attributes = attributes;
    this.judged = Attributes.isEntity(holder) ? holder : null;
    for (Query.From source : rule.from()) {
      Expr.Path table = source.table();
      Expr.Word alias = source.alias();
      boolean plain =
          table != null
              && (table.words().size() == 1
                  || (table.words().size() == 2
                      && TableKind.named(table.words().get(0).text()) != null));
      TypeElement entity = table != null && plain ? attributes.entity(table.last().text()) : null;
      if (entity != null && alias != null) {
        aliases.put(Names.fold(alias.text()), entity);
      }
    }
    Expr.Path head = rule.head();
    if (judged != null && (head != null || rule.from().isEmpty())) {
      aliases.put(
          Names.fold(head == null ? Attributes.entityName(judged) : head.last().text()), judged);
    }
  }

  List<Problem> find() {
    rule.from().forEach(source -> visit(source.on()));
    visit(rule.where());
    return problems;
  }

  private void visit(@Nullable Expr expr) {
    if (expr instanceof Expr.Path path) {
      check(path.words());
    } else if (expr != null) {
      operands(expr).forEach(this::visit);
    }
  }

  private static List<Expr> operands(Expr expr) {
    if (expr instanceof Expr.Logical logical) {
      return logical.operands();
    } else if (expr instanceof Expr.Not not) {
      return List.of(not.operand());
    } else if (expr instanceof Expr.Comparison comparison) {
      return List.of(comparison.left(), comparison.right());
    } else if (expr instanceof Expr.Arithmetic arithmetic) {
      return List.of(arithmetic.left(), arithmetic.right());
    } else if (expr instanceof Expr.Between between) {
      return List.of(between.value(), between.low(), between.high());
    } else if (expr instanceof Expr.IsNull isNull) {
      return List.of(isNull.operand());
    } else if (expr instanceof Expr.Like like) {
      return List.of(like.value(), like.pattern());
    } else if (expr instanceof Expr.InList in) {
      return Stream.concat(Stream.of(in.value()), in.items().stream()).toList();
    } else if (expr instanceof Expr.InHierarchy in) {
      return List.of(in.tops());
    } else if (expr instanceof Expr.InArray in) {
      return List.of(in.value(), in.array());
    } else if (expr instanceof Expr.InQuery in) {
      return List.of(in.value());
    }
    return expr instanceof Expr.Call call && TAKE_ONLY_VALUES.contains(Names.fold(call.name()))
        ? call.arguments()
        : List.of();
  }

  private void check(List<Expr.Word> words) {
    String first = words.get(0).text();
    TypeElement table = aliases.get(Names.fold(first));
    boolean isField = judged != null && find(judged, first) != null;
    if (table != null && !isField) {
      follow(table, words.subList(1, words.size()), true);
    } else if (table == null
        && judged != null
        && rule.from().isEmpty()
        && (isField || !mayBeTable(words))) {
      follow(judged, words, true);
    }
  }

  /** The judged row also answers to its full name and its 1C name, and constants need no FROM. */
  private boolean mayBeTable(List<Expr.Word> words) {
    String first = words.get(0).text();
    OneCName oneC = requireNonNull(judged).getAnnotation(OneCName.class);
    return (words.size() > 1 && TableKind.named(first) != null)
        || Names.same(first, Attributes.entityName(judged))
        || (oneC != null
            && Names.same(first, oneC.value().substring(oneC.value().indexOf('.') + 1)));
  }

  /** Past a reference, a name may be a subclass's attribute, so there only a near miss counts. */
  private void follow(TypeElement type, List<Expr.Word> words, boolean exactType) {
    if (words.isEmpty()) {
      return;
    }
    Expr.Word word = words.get(0);
    List<Expr.Word> rest = words.subList(1, words.size());
    TypeMirror held = find(type, word.text());
    TypeElement next = held == null ? null : Attributes.target(held);
    Set<String> known = attributes.of(type).keySet();
    if (next != null) {
      follow(next, rest, false);
    } else if (held == null
        && !StandardFields.isRef(word.text())
        && isLatin(word.text())
        && (exactType
            || (word.text().length() > 4
                && known.stream().anyMatch(name -> Names.isSlipFor(word.text(), name))))) {
      problems.add(
          new Problem(
              rule.text().originAt(word.at()),
              type.getSimpleName() + " has no field named '" + word.text() + "'",
              Names.suggest(word.text(), known)));
    }
  }

  /** Any other name is probably a 1C name, which a policy in code may give. */
  private static boolean isLatin(String name) {
    return name.chars().allMatch(c -> c < 128);
  }

  private @Nullable TypeMirror find(TypeElement type, String name) {
    return attributes.of(type).entrySet().stream()
        .filter(attribute -> StandardFields.same(attribute.getKey(), name))
        .map(Map.Entry::getValue)
        .findFirst()
        .orElse(null);
  }
}
