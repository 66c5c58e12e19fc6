package io.github.rowsieve.internal.syntax;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.internal.text.MappedText;
import io.github.rowsieve.internal.text.Origin;
import io.github.rowsieve.internal.text.Written;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Printing a tree and parsing the text gives the same tree. */
class PrintAndParseTest {
  @Property(seed = "1", tries = 3000)
  void printThenParseReturnsTheSameTree(@ForAll Random random) {
    ParsedRule tree = new Trees(random).rule();
    String text = RulePrinter.print(tree);
    ParsedRule parsed = RuleSyntax.parseRule(mapped(text));
    assertThat(shape(parsed)).as(text).isEqualTo(shape(tree));
  }

  private static MappedText mapped(String text) {
    return MappedText.of(text, new Origin(Written.inCode(text), 0, null));
  }

  /** Records print all their components. Only positions may differ. */
  private static String shape(ParsedRule rule) {
    return (rule.head() + "" + rule.from() + rule.where()).replaceAll("at=\\d+", "");
  }

  /** Random trees of every kind of node. */
  private record Trees(Random random) {
    ParsedRule rule() {
      return new ParsedRule(
          mapped(""),
          maybe(this::path),
          random.nextBoolean() ? from(2) : List.of(),
          expr(4),
          Set.of());
    }

    Expr expr(int depth) {
      Supplier<Expr> sub = () -> expr(depth - 1);
      return switch (random.nextInt(depth <= 0 ? 5 : 21)) {
        case 0 -> path();
        case 1 -> new Expr.Literal(0, BigDecimal.valueOf(random.nextInt(1000), random.nextInt(3)));
        case 2 ->
            new Expr.Literal(
                0, this.<Object>oneOf(true, false, null, "", "\"", "«ё» 'a' // #If", "😀\"\""));
        case 3 -> new Expr.Parameter(0, oneOf("Me", "Всё", "Select"));
        case 4 -> new Expr.Undefined(0);
        case 5 -> new Expr.Logical(0, random.nextBoolean(), some(2, sub));
        case 6 -> new Expr.Not(0, sub.get());
        case 7 ->
            new Expr.Comparison(0, oneOf("=", "<>", "<", "<=", ">", ">="), sub.get(), sub.get());
        case 8, 9 -> new Expr.Arithmetic(0, oneOf("+", "-", "*", "/"), sub.get(), sub.get());
        case 10 -> new Expr.Negative(0, sub.get());
        case 11 -> new Expr.IsNull(0, sub.get());
        case 12 -> new Expr.Between(0, sub.get(), sub.get(), sub.get());
        case 13 -> new Expr.Like(0, sub.get(), sub.get(), maybe(sub));
        case 14 -> new Expr.Refs(0, sub.get(), path());
        case 15 -> new Expr.InList(0, sub.get(), some(1, sub));
        case 16 ->
            new Expr.InQuery(
                0,
                random.nextBoolean() ? sub.get() : new Expr.Tuple(0, some(2, sub)),
                query(depth - 1));
        case 17 -> new Expr.Subquery(0, query(depth - 1));
        case 18 ->
            new Expr.Case(
                0, maybe(sub), some(1, () -> new Expr.When(sub.get(), sub.get())), maybe(sub));
        case 19 ->
            new Expr.Cast(
                0, sub.get(), path(), some(0, () -> random.nextInt(20)), some(0, this::word));
        default -> {
          List<Expr> arguments = some(0, sub);
          yield new Expr.Call(
              0,
              oneOf("COUNT", "ЕстьNULL"),
              !arguments.isEmpty() && random.nextBoolean(),
              arguments);
        }
      };
    }

    Query query(int depth) {
      List<Query.Select> selects = new ArrayList<>(List.of(select(depth, false)));
      if (random.nextInt(4) == 0) {
        selects.add(select(depth, random.nextBoolean()));
      }
      return new Query(
          0, selects, some(0, () -> new Query.Order(expr(depth - 1), random.nextBoolean())));
    }

    Query.Select select(int depth, boolean unionAll) {
      Supplier<Expr> sub = () -> expr(depth - 1);
      return new Query.Select(
          0,
          unionAll,
          random.nextBoolean(),
          maybe(() -> random.nextInt(5)),
          some(1, () -> new Query.Column(sub.get(), maybe(this::word))),
          random.nextInt(5) == 0 ? List.of() : from(depth - 1),
          maybe(sub),
          some(0, sub),
          maybe(sub));
    }

    List<Query.From> from(int depth) {
      List<Query.From> from = new ArrayList<>(List.of(source(depth, Query.JoinKind.CROSS)));
      from.addAll(some(0, () -> source(depth, oneOf(Query.JoinKind.values()))));
      return from;
    }

    Query.From source(int depth, Query.JoinKind join) {
      boolean derived = depth > 0 && random.nextInt(4) == 0;
      boolean joined = join != Query.JoinKind.CROSS;
      return new Query.From(
          0,
          join,
          derived ? null : path(),
          derived ? query(depth - 1) : null,
          maybe(this::word),
          joined && depth > 0
              ? some(0, () -> source(depth - 2, oneOf(Query.JoinKind.INNER, Query.JoinKind.LEFT)))
              : List.of(),
          joined ? expr(depth - 1) : null);
    }

    Expr.Path path() {
      List<Expr.Word> words =
          new ArrayList<>(
              List.of(new Expr.Word(0, oneOf("a", "Ёлка", "_1", "Ссылка", "Group", "End"))));
      words.addAll(some(0, this::word));
      return new Expr.Path(words);
    }

    Expr.Word word() {
      return new Expr.Word(0, oneOf("b", "Счёт", "Ссылка", "In", "Выбор", "Order"));
    }

    <T> List<T> some(int least, Supplier<T> item) {
      return Stream.generate(item).limit(least + random.nextInt(3 - Math.min(least, 1))).toList();
    }

    <T> T maybe(Supplier<T> item) {
      return random.nextBoolean() ? item.get() : null;
    }

    @SafeVarargs
    final <T> T oneOf(T... items) {
      return items[random.nextInt(items.length)];
    }
  }
}
