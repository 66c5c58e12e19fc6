package io.github.rowsieve.hibernate.internal.hql;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.value.ArrayLiterals;
import io.github.rowsieve.hibernate.internal.value.DatabaseProduct;
import io.github.rowsieve.hibernate.internal.value.FilterParameter;
import io.github.rowsieve.hibernate.internal.value.JsonText;
import io.github.rowsieve.internal.model.ValueType;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Problem;
import io.github.rowsieve.internal.tree.Argument;
import io.github.rowsieve.internal.tree.Condition;
import io.github.rowsieve.internal.tree.Value;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.type.BasicPluralType;

/**
 * Writes the tests of array and JSON columns, which HQL has in no form that all databases and their
 * indexes take.
 */
final class ContainerSql {
  private final HqlText text;
  private final HqlExpressions expressions;

  ContainerSql(HqlText text, HqlExpressions expressions) {
    this.text = text;
    this.expressions = expressions;
    if (text.product() == DatabaseProduct.OTHER) {
      throw new Mistake(
          new Problem(
              "array and JSON columns in a rule take H2, PostgreSQL, MariaDB or MySQL",
              "Keep the values in a table of their own."));
    }
  }

  String inArray(Condition.InArray in, boolean positive) {
    String found =
        in.value() instanceof Value.Bound bound ? overlap(in, bound.argument()) : holds(in);
    if (positive) {
      return found;
    }
    Condition unknown =
        in.value() instanceof Value.Bound bound
            ? Condition.or(
                Condition.isNull(
                    new Value.Bound(
                        new Argument.Derived(bound.argument(), new ArrayLiterals.HasNull()),
                        ValueType.BOOLEAN)),
                Condition.flag(new Argument.Derived(bound.argument(), new ArrayLiterals.HasNull())))
            : Condition.isNull(in.value());
    return "case when "
        + found
        + " then 1 when not ("
        + expressions.condition(unknown, false)
        + ") then 0 end = 1";
  }

  private String overlap(Condition.InArray in, Argument sought) {
    ArrayLiterals literals =
        new ArrayLiterals(
            ((BasicPluralType<?, ?>) requireNonNull(in.type().storage())).getElementType(),
            text.product());
    String array = expressions.typed(in.array());
    Value.Bound values = new Value.Bound(new Argument.Derived(sought, literals), literals.type());
    return switch (text.product()) {
      case POSTGRESQL ->
          expressions.holds(
              "? && ?", List.of(array, text.typedMarker(values, FilterParameter.Place.COMPARED)));
      case MARIADB ->
          text.isMariaDb()
              ? overlapInMariaDb(array, expressions.typed(values))
              : expressions.holds("json_overlaps(?,?)", List.of(array, expressions.typed(values)));
      default ->
          expressions.holds(
              "exists(select 1 from unnest(cast(? as varchar) format json) rls_e(e) where array_contains(cast(? as varchar array),%s))"
                  .formatted(textInH2("rls_e.e")),
              List.of(expressions.typed(values), array));
    };
  }

  /**
   * MariaDB's JSON_OVERLAPS compares texts as they are written, and a letter may be written with an
   * escape.
   */
  private String overlapInMariaDb(String array, String values) {
    String rows = "json_table(?,'$[*]' columns(e longtext character set utf8mb4 path '$'))";
    return expressions.holds(
        "exists(select 1 from %1$s rls_e,%1$s rls_f where cast(rls_e.e as binary)=cast(rls_f.e as binary))"
            .formatted(rows),
        List.of(array, values));
  }

  private String holds(Condition.InArray in) {
    List<String> both = List.of(expressions.typed(in.array()), expressions.typed(in.value()));
    Class<?> element =
        ((BasicPluralType<?, ?>) requireNonNull(in.type().storage()))
            .getElementType()
            .getMappedJavaType()
            .getJavaTypeClass();
    // As texts, 7 and 7.00 would differ.
    return expressions.holds(
        Number.class.isAssignableFrom(element) ? holdsNumber() : holdsText(), both);
  }

  private String holdsNumber() {
    return switch (text.product()) {
      case POSTGRESQL -> "cast(? as numeric[])@>array[cast(? as numeric)]";
      case MARIADB ->
          text.isMariaDb()
              ? "exists(select 1 from json_table(?,'$[*]' columns(e bigint path '$')) rls_e where rls_e.e=?)"
              : "json_overlaps(?,json_array(?))";
      default -> "array_contains(cast(? as decfloat array),cast(? as decfloat))";
    };
  }

  private String holdsText() {
    return switch (text.product()) {
      case POSTGRESQL -> "cast(? as text[])@>array[cast(? as text)]";
      case MARIADB ->
          text.isMariaDb()
              ? "exists(select 1 from json_table(?,'$[*]' columns(e longtext character set utf8mb4 path '$')) rls_e where cast(rls_e.e as binary)=cast(convert(? using utf8mb4) as binary))"
              : "json_overlaps(?,json_array(?))";
      default -> "array_contains(cast(? as varchar array),cast(? as varchar))";
    };
  }

  /** A containment test beside the comparison lets a GIN index find the rows. */
  String jsonEquals(Condition.JsonEquals equal, boolean positive) {
    String exact =
        expressions.condition(
            new Condition.Compare("=", equal.at(), new Value.Bound(equal.text(), ValueType.STRING)),
            positive);
    if (!positive || text.product() != DatabaseProduct.POSTGRESQL) {
      return exact;
    }
    return Stream.of(false, true)
        .map(
            bare ->
                expressions.holds(
                    "cast(? as jsonb)@>cast(? as jsonb)",
                    List.of(
                        expressions.typed(equal.at().document()),
                        expressions.typed(
                            new Value.Bound(
                                new Argument.Derived(
                                    equal.text(), new JsonText(equal.at().path(), bare)),
                                ValueType.STRING)))))
        .collect(Collectors.joining(" or ", "((", ") and " + exact + ")"));
  }

  /**
   * SQL in which each {@code ?} stands for the document. The path's names have no character that
   * would need quoting.
   */
  String template(Value.JsonAt json) {
    String quoted =
        json.path().stream().map(name -> ".\"" + name + "\"").collect(Collectors.joining());
    return switch (text.product()) {
      case POSTGRESQL -> {
        String at =
            json.path().stream()
                .map(name -> "->'" + name + "'")
                .collect(Collectors.joining("", "(cast(? as jsonb)", ")"));
        yield json.isNumber()
            ? "case when jsonb_typeof(%1$s)='number' then cast(%1$s as numeric) end".formatted(at)
            : "case when jsonb_typeof(%1$s) in ('string','number','boolean') then %1$s#>>'{}' end"
                .formatted(at);
      }
      case MARIADB -> {
        String at = "json_extract(?,'$" + quoted + "')";
        yield json.isNumber()
            ? "case when json_type(%1$s) in ('INTEGER','UNSIGNED INTEGER','DOUBLE','DECIMAL') then cast(json_unquote(%1$s) as decimal(65,25)) end"
                .formatted(at)
            : "case when json_type(%1$s) not in ('OBJECT','ARRAY','NULL') then json_unquote(%1$s) end"
                .formatted(at);
      }
      default -> {
        String at = "(?)" + quoted;
        yield json.isNumber()
            ? "case when regexp_like(cast(%1$s as varchar),'^[-0-9]') then cast(cast(%1$s as varchar) as decfloat) end"
                .formatted(at)
            : textInH2(at);
      }
    };
  }

  private static String textInH2(String json) {
    return "case when left(%1$s,1)='\"' then stringdecode(substring(%1$s,2,length(%1$s)-2)) when left(%1$s,1) not in ('{','[','n') then %1$s end"
        .formatted("cast(" + json + " as varchar)");
  }
}
