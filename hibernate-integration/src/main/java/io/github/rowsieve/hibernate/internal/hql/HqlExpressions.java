package io.github.rowsieve.hibernate.internal.hql;

import io.github.rowsieve.hibernate.internal.value.DatabaseProduct;
import io.github.rowsieve.hibernate.internal.value.FilterParameter;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Source;
import io.github.rowsieve.internal.tree.Subquery;
import io.github.rowsieve.internal.tree.Value;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Writes a rule's conditions and values as HQL. */
final class HqlExpressions {
  private final HqlText text;
  private final HqlWriter queries;

  /** Whether the value being written stands where nothing else types its parameters. */
  private boolean typing;

  HqlExpressions(HqlText text, HqlWriter queries) {
    this.text = text;
    this.queries = queries;
  }

  /** Where {@code positive}, unknown and false have the same effect, which allows simpler SQL. */
  String condition(Condition condition, boolean positive) {
    return typing(false, () -> test(condition, positive));
  }

  String typed(Value value) {
    return typing(true, () -> value(value));
  }

  private String typing(boolean on, Supplier<String> writer) {
    boolean before = typing;
    typing = on;
    String written = writer.get();
    typing = before;
    return written;
  }

  private String test(Condition condition, boolean positive) {
    text.countNode();
    if (condition instanceof Condition.Constant constant) {
      return constant.holds() ? "1 = 1" : "1 = 0";
    } else if (condition instanceof Condition.Junction junction) {
      return junction.operands().stream()
          .map(operand -> condition(operand, positive))
          .collect(Collectors.joining(junction.isAnd() ? " and " : " or ", "(", ")"));
    } else if (condition instanceof Condition.Not not) {
      return "not (" + condition(not.operand(), false) + ")";
    } else if (condition instanceof Condition.Compare compare) {
      return compare(compare, positive);
    } else if (condition instanceof Condition.IsNull isNull
        && isNull.value() instanceof Value.Id id
        && id.source().entity() != null
        && id.source().entity().simpleId() == null) {
      // Hibernate cannot translate every composite id as a whole.
      return IdColumns.FUNCTION + "(" + queries.alias(id.source()) + ", 0) is null";
    } else if (condition instanceof Condition.IsNull isNull) {
      return (isNull.value() instanceof Value.TypeOf type && !type.path().isEmpty()
              ? "type(" + path(type.source(), type.path()) + ")"
              : value(isNull.value()))
          + " is null";
    } else if (condition instanceof Condition.Like like) {
      Character escape = like.escape();
      String quoted =
          escape == null ? "" : " escape '" + escape.toString().replace("'", "''") + "'";
      return side(like.value(), like.pattern())
          + " like "
          + side(like.pattern(), like.value())
          + quoted;
    } else if (condition instanceof Condition.InElements in) {
      return value(in.value())
          + " in ("
          + text.marker(in.elements(), text.listPlace(in.value()))
          + ")";
    } else if (condition instanceof Condition.InQuery in) {
      return inQuery(in, positive);
    } else if (condition instanceof Condition.InHierarchy in) {
      return new HierarchySql(text, queries, this, in).write(positive);
    } else if (condition instanceof Condition.InArray in) {
      return new ContainerSql(text, this).inArray(in, positive);
    } else if (condition instanceof Condition.JsonEquals equal) {
      return new ContainerSql(text, this).jsonEquals(equal, positive);
    } else if (condition instanceof Condition.TypeIn in) {
      return typeIn(in, positive);
    } else if (condition instanceof Condition.MayRead readable) {
      return queries.readable(readable);
    }
    return "exists" + queries.query(((Condition.Exists) condition).query(), false);
  }

  private String compare(Condition.Compare compare, boolean positive) {
    String operator = compare.operator();
    if (compare.left().equals(Value.NULL) || compare.right().equals(Value.NULL)) {
      return "nullif(1, 1) = 1";
    } else if (positive && compare.left() instanceof Value.Lookup lookup) {
      return exists(lookup, new Condition.Compare(operator, lookup.result(), compare.right()));
    } else if (positive && compare.right() instanceof Value.Lookup lookup) {
      return exists(lookup, new Condition.Compare(operator, compare.left(), lookup.result()));
    }
    Value left = compare.left();
    Value right = compare.right();
    String test = side(left, right) + " " + operator + " " + side(right, left);
    boolean swapped = UncollatedText.needsHelp(left);
    Value loose = swapped ? left : right;
    Value column = swapped ? right : left;
    if (!positive || !operator.equals("=") || beside(loose, List.of(column)).equals(loose)) {
      return test;
    }
    // The exact test names the column on both sides, so no index could serve it alone.
    String converted = sql(UncollatedText.CONVERTIBLE, List.of(loose), String.class);
    return "(" + value(column) + " = " + converted + " and " + test + ")";
  }

  /** One side of a comparison. */
  private String side(Value value, Value other) {
    // Beside a date column, PostgreSQL would take an uncast time for a date and drop its hours.
    return value instanceof Value.Bound bound
            && !(other instanceof Value.Bound)
            && !isComputedDate(bound)
        ? text.marker(bound, FilterParameter.Place.COMPARED)
        : value(beside(value, List.of(other)));
  }

  private static boolean isComputedDate(Value.Bound bound) {
    return bound.type().is(ValueType.Kind.DATE) && bound.type().storage() == null;
  }

  /** A value that must take the character set of the first of the others that has one. */
  private Value beside(Value value, List<Value> others) {
    if (text.product() != DatabaseProduct.MARIADB || !UncollatedText.needsHelp(value)) {
      return value;
    }
    return others.stream()
        .filter(other -> !Value.isConstant(other) && !UncollatedText.is(other))
        .findFirst()
        .<Value>map(other -> new Value.Call(Value.Function.TEXT_LIKE, List.of(value, other), null))
        .orElse(value);
  }

  /** Only inside the query can such text be fitted to the column. */
  private boolean seeksLooseText(Condition.InQuery in) {
    return text.product() == DatabaseProduct.MARIADB
        && in.values().stream().anyMatch(UncollatedText::needsHelp)
        && in.query().selects().stream()
            .allMatch(
                select ->
                    select.top() == null
                        && select.groupBy().isEmpty()
                        && select.having().equals(Condition.TRUE)
                        && select.columns().stream().allMatch(Value.Column.class::isInstance));
  }

  /** The query, with each column fit to meet the value that is sought in it. */
  private Subquery meeting(Condition.InQuery in) {
    return new Subquery(
        in.query().selects().stream()
            .map(
                select ->
                    select.withColumns(
                        IntStream.range(0, in.values().size())
                            .mapToObj(
                                i -> beside(select.columns().get(i), List.of(in.values().get(i))))
                            .toList()))
            .toList());
  }

  /**
   * MariaDB returns wrong rows where it makes a semi-join of an IN that has a subquery on its left.
   */
  private String inQuery(Condition.InQuery in, boolean positive) {
    if (positive && in.values().size() == 1 && in.values().get(0) instanceof Value.Lookup lookup) {
      return exists(lookup, new Condition.InQuery(List.of(lookup.result()), in.query()));
    }
    String values = HqlText.list(in.values(), this::value);
    if ((in.values().size() > 1 && values.contains("(select ") && !text.takesSubqueryInTuple())
        || seeksLooseText(in)
        || (positive && text.prefersProbes() && TupleIn.seeksKey(in))) {
      return condition(TupleIn.asExists(in, positive), positive);
    }
    String test =
        (in.values().size() == 1 ? values : "(" + values + ")")
            + " in "
            + queries.query(meeting(in), false);
    if (!values.contains("(select ")) {
      return test;
    }
    text.countCopyOf(test);
    return "case when "
        + test
        + " then 1 "
        + (positive ? "else 0" : "when not (" + test + ") then 0")
        + " end = 1";
  }

  /** EXISTS, unlike a scalar subquery, lets the database start from the other table's index. */
  private String exists(Value.Lookup lookup, Condition condition) {
    return "exists(select 1"
        + queries.rowOf(lookup.target(), lookup.key())
        + " and "
        + condition(condition, true)
        + ")";
  }

  private String typeIn(Condition.TypeIn in, boolean positive) {
    if (in.tag().equals(Value.NULL)) {
      return "nullif(1, 1) = 1";
    } else if (in.tag() instanceof Value.TypeOf type && !type.path().isEmpty()) {
      List<EntityInfo> stored = type.possible().stream().filter(in.types()::contains).toList();
      if (!stored.isEmpty()) {
        return text.typeIn(path(type.source(), type.path()), stored);
      }
    } else if (positive && in.tag() instanceof Value.Lookup lookup) {
      return exists(lookup, new Condition.TypeIn(lookup.result(), in.types()));
    }
    return value(in.tag())
        + " in ("
        + HqlText.list(in.types(), type -> String.valueOf(type.tag()))
        + ")";
  }

  String value(Value value) {
    text.countNode();
    if (value instanceof Value.Column column) {
      return path(column.source(), column.path());
    } else if (value instanceof Value.ForeignKey key) {
      return "fk(" + path(key.source(), key.path()) + ")";
    } else if (value instanceof Value.AnyKey key) {
      return "id(" + path(key.source(), key.path()) + ")";
    } else if (value instanceof Value.Id id) {
      return "id(" + queries.alias(id.source()) + ")";
    } else if (value instanceof Value.TypeOf type) {
      return type.possible().stream()
          .map(
              entity ->
                  " when "
                      + text.typeIn(path(type.source(), type.path()), List.of(entity))
                      + " then "
                      + entity.tag())
          .collect(Collectors.joining("", "case", " end"));
    } else if (value instanceof Value.Lookup lookup) {
      return "(select "
          + value(lookup.result())
          + queries.rowOf(lookup.target(), lookup.key())
          + ")";
    } else if (value instanceof Value.Literal literal) {
      return literal.value() instanceof BigDecimal number
          ? number(number)
          : String.valueOf(literal.value());
    } else if (value instanceof Value.Bound bound) {
      if (isComputedDate(bound)) {
        return "cast(" + text.marker(bound, FilterParameter.Place.COMPARED) + " as LocalDateTime)";
      }
      return typing ? text.typedMarker(bound) : text.marker(bound, FilterParameter.Place.ALONE);
    } else if (value instanceof Value.Rezoned time) {
      String template = new ZoneSql(text.product()).template(time);
      int uses = (int) template.chars().filter(c -> c == '?').count();
      return "cast("
          + sql(template, Collections.nCopies(uses, time.value()))
          + " as LocalDateTime)";
    } else if (value instanceof Value.Arithmetic arithmetic) {
      // 1C divides decimals, even where both sides are whole.
      String operator =
          arithmetic.operator().equals("/") ? "* 1.000000bd /" : arithmetic.operator();
      return "("
          + value(arithmetic.left())
          + " "
          + operator
          + " "
          + value(arithmetic.right())
          + ")";
    } else if (value instanceof Value.Call call) {
      return call(call);
    } else if (value instanceof Value.Aggregate aggregate) {
      Value argument = aggregate.argument();
      return word(aggregate.fold())
          + "("
          + (aggregate.distinct() ? "distinct " : "")
          + (argument == null ? "*" : value(argument))
          + ")";
    } else if (value instanceof Value.Case choice) {
      List<Value> results = UncollatedText.sources(choice);
      return choice.branches().stream()
          .map(
              when ->
                  " when "
                      + condition(when.condition(), true)
                      + " then "
                      + value(beside(when.result(), results)))
          .collect(
              Collectors.joining(
                  "",
                  "case",
                  choice.otherwise().equals(Value.NULL)
                      ? " end"
                      : " else " + value(beside(choice.otherwise(), results)) + " end"));
    } else if (value instanceof Value.JsonAt json) {
      String template = new ContainerSql(text, this).template(json);
      return sql(
          template,
          Collections.nCopies(
              (int) template.chars().filter(c -> c == '?').count(), json.document()),
          json.isNumber() ? BigDecimal.class : String.class);
    } else if (value instanceof Value.Rounded rounded) {
      return "round(" + typed(rounded.value()) + ", " + rounded.scale() + ")";
    }
    return queries.query(((Value.Scalar) value).query(), false);
  }

  /** SQL of RowSieve's own making, with a value for each {@code ?}. */
  private String sql(String template, List<Value> values) {
    text.countCopyOf(template);
    return "sql('" + template.replace("'", "''") + "', " + HqlText.list(values, this::typed) + ")";
  }

  private String sql(String template, List<Value> values, Class<?> type) {
    return "cast(%s(%s) as %s)".formatted(HqlCompiler.AS_IS, sql(template, values), type.getName());
  }

  /** A condition in SQL of RowSieve's own making, with a piece of HQL for each {@code ?}. */
  String holds(String template, List<String> pieces) {
    text.countCopyOf(template);
    return "cast(%s(sql('%s', %s)) as Integer) = 1"
        .formatted(HqlCompiler.CONDITION, template.replace("'", "''"), String.join(", ", pieces));
  }

  private String path(Source source, String path) {
    return queries.alias(source) + (path.isEmpty() ? "" : "." + path);
  }

  private String call(Value.Call call) {
    if (call.function() == Value.Function.NOW) {
      return "cast(sql('"
          + new ZoneSql(text.product()).now().replace("'", "''")
          + "') as LocalDateTime)";
    }
    Value first = call.arguments().get(0);
    return switch (call.function()) {
      case TEXT_LIKE ->
          sql(
              UncollatedText.LIKE_COLUMN,
              List.of(call.arguments().get(1), first, first, first),
              String.class);
      case UUID_OF_TEXT -> sql("cast(? as uuid)", List.of(first), UUID.class);
      case UUID_OF_BYTES ->
          sql(
              text.product() == DatabaseProduct.POSTGRESQL
                  ? "cast(encode(?,'hex') as uuid)"
                  : "cast(? as uuid)",
              List.of(first),
              UUID.class);
      // Hibernate's own cast would impose the connection's collation on MariaDB.
      case AS_TEXT ->
          text.product() == DatabaseProduct.MARIADB
              ? sql("json_unquote(json_quote(concat(?)))", List.of(first), String.class)
              : "cast(" + typed(first) + " as String)";
      default -> portable(call);
    };
  }

  private String portable(Value.Call call) {
    List<String> arguments =
        call.arguments().stream()
            .map(argument -> value(beside(argument, UncollatedText.sources(call))))
            .toList();
    String unit = call.unit() == null ? "" : word(call.unit()).replace('_', ' ');
    return switch (call.function()) {
      case DATE_PART -> {
        String part = "extract(" + unit + " from " + arguments.get(0) + ")";
        yield "cast("
            + (call.unit() == Value.Unit.SECOND ? "floor(" + part + ")" : part)
            + " as Integer)";
      }
      case START_OF_PERIOD -> "trunc(" + arguments.get(0) + ", " + unit + ")";
      case DATE_ADD ->
          "timestampadd(" + unit + ", " + arguments.get(1) + ", " + arguments.get(0) + ")";
      case DATE_DIFFERENCE ->
          "cast(timestampdiff(" + unit + ", " + String.join(", ", arguments) + ") as Long)";
      case WITH_TIME -> "cast(" + arguments.get(0) + " as LocalDateTime)";
      case NUMBER_OF_TEXT -> "cast(" + arguments.get(0) + " as BigDecimal(65, 25))";
      default -> word(call.function()) + "(" + String.join(", ", arguments) + ")";
    };
  }

  private static String number(BigDecimal number) {
    return number.toPlainString() + (number.scale() == 0 && number.precision() <= 9 ? "" : "bd");
  }

  private static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }
}
