package io.github.rowsieve.hibernate.internal.explain;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.RuleException;
import io.github.rowsieve.explain.PolicyReview;
import io.github.rowsieve.explain.Requirement;
import io.github.rowsieve.explain.RoleExplanation;
import io.github.rowsieve.explain.RuleExplanation;
import io.github.rowsieve.explain.Truth;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.CompiledPolicy;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.rows.RowQueries;
import io.github.rowsieve.internal.check.RuleChecker;
import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.CheckedPolicy;
import io.github.rowsieve.internal.policy.Declaration;
import io.github.rowsieve.internal.policy.Dissection;
import io.github.rowsieve.internal.policy.Need;
import io.github.rowsieve.internal.policy.Restriction;
import io.github.rowsieve.internal.policy.Rule;
import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.syntax.ParsedRule;
import io.github.rowsieve.internal.syntax.RulePrinter;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.tree.CheckedRule;
import java.lang.reflect.Array;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.exception.DataException;
import org.hibernate.proxy.HibernateProxy;
import org.jspecify.annotations.Nullable;

/**
 * Describes what each of a user's roles says about a need, and about one row if the caller may
 * learn that.
 */
public final class Requirements {
  private static final int MAX_LISTED = 10;

  private final SessionAccess session;
  private final Guard guard;
  private final Authority user;
  private final CompiledPolicy rules;
  private final Parameters parameters;
  private final @Nullable Object shownRow;
  private final Map<String, String> storedValues = new TreeMap<>();

  /** Takes the id of the row whose results and values are shown, if any. */
  public Requirements(SessionAccess session, Authority user, @Nullable Object shownRow) {
    this.session = session;
    this.guard = session.guard();
    this.user = user;
    this.rules = guard.rules(user);
    this.parameters = session.parameters(user);
    this.shownRow = shownRow;
  }

  /** The row's values of the fields that the rules so far described use. */
  Map<String, String> storedValues() {
    return Collections.unmodifiableMap(storedValues);
  }

  public Requirement of(Need need) {
    List<RoleExplanation> roles =
        rules.policy().guards(need.entity())
            ? Stream.concat(
                    mandatory(need), user.roles().stream().sorted().map(role -> role(need, role)))
                .toList()
            : List.of();
    Truth result = result(need, () -> rules.policy().restriction(need, user.roles(), parameters));
    return new Requirement(
        need.entity().type(),
        need.right(),
        need.fields().stream().sorted().toList(),
        result,
        roles);
  }

  private Stream<RoleExplanation> mandatory(Need need) {
    CheckedPolicy policy = rules.policy();
    List<RuleExplanation> explained =
        policy.mandatoryRules(need, user.roles()).stream()
            .filter(rule -> !need.isUnmasked() && isOnShownRow(need, rule))
            .map(rule -> rule(need, rule))
            .toList();
    return explained.isEmpty()
        ? Stream.empty()
        : Stream.of(
            new RoleExplanation(
                PolicyReview.MANDATORY,
                false,
                result(need, () -> policy.mandatoryRestriction(need, user.roles(), parameters)),
                explained));
  }

  /** Whether it is a mandatory rule that forbids a row. */
  boolean failsMandatory(Need need) {
    return result(need, () -> rules.policy().mandatoryRestriction(need, user.roles(), parameters))
        == Truth.FALSE;
  }

  private RoleExplanation role(Need need, String role) {
    CheckedPolicy policy = rules.policy();
    List<RuleExplanation> explained =
        policy.rulesBehind(need, role).stream()
            .filter(
                rule ->
                    (!rule.declaration().rule().text().isBlank()
                            || rule.declaration().hasExceptions())
                        && isOnShownRow(need, rule))
            .map(rule -> rule(need, rule))
            .toList();
    Truth result =
        result(need, () -> policy.restrictionOfRole(need, role, user.roles(), parameters));
    // A grant on a sibling class is none for this row.
    boolean grants =
        policy.grants(need.entity(), need.right(), Set.of(role))
            && !(explained.isEmpty() && result == Truth.FALSE);
    return new RoleExplanation(role, grants, result, explained);
  }

  private boolean isOnShownRow(Need need, Rule rule) {
    EntityInfo own = guard.model().entity(rule.declaration().entity());
    return shownRow == null
        || own == need.entity()
        || !own.isA(need.entity())
        || passes(need, new Restriction.OfType(own.family()));
  }

  RuleExplanation rule(Need need, Rule rule) {
    Declaration declared = rule.declaration();
    String written = declared.rule().text();
    ParsedRule parsed = null;
    try {
      parsed = rule.parse(parameters);
      if (declared.hasExceptions() && written.isBlank()) {
        return new RuleExplanation(
            declared.target(),
            written,
            "FALSE",
            "",
            Map.of(),
            shownRow == null ? Truth.NOT_SHOWN : Truth.FALSE,
            List.of(),
            "");
      } else if (declared.kind() == Declaration.Kind.AFTER && parsed != null) {
        // Only a change can be held to it.
        return new RuleExplanation(
            declared.target(),
            written,
            RulePrinter.print(parsed),
            "",
            Map.of(),
            Truth.NOT_SHOWN,
            List.of(),
            "");
      } else if (parsed == null) {
        return new RuleExplanation(
            declared.target(),
            written,
            "",
            "",
            Map.of(),
            shownRow == null ? Truth.NOT_SHOWN : Truth.TRUE,
            List.of(),
            "");
      }
      return resolved(need, declared, parsed);
    } catch (Mistake | RuleException failure) {
      RuleException worded =
          failure instanceof Mistake mistake
              ? mistake.about(declared.target())
              : (RuleException) failure;
      String resolved = parsed == null ? "" : RulePrinter.print(parsed);
      return new RuleExplanation(
          declared.target(),
          written,
          resolved,
          "",
          Map.of(),
          Truth.NOT_SHOWN,
          List.of(),
          String.valueOf(worded.getMessage()));
    }
  }

  private RuleExplanation resolved(Need need, Declaration declared, ParsedRule parsed) {
    CheckedPolicy policy = rules.policy();
    EntityInfo entity = guard.model().entity(declared.entity());
    Function<ParsedRule, CheckedRule> checker =
        text -> RuleChecker.check(text, entity, policy.vocabulary());
    Function<CheckedRule, Restriction> linked =
        rule -> policy.linked(need, new Restriction.Checked(rule), user.roles(), parameters);
    CheckedRule checked = checker.apply(parsed);
    Restriction restriction = linked.apply(checked);
    Map<String, String> values = new TreeMap<>();
    parsed.parameters().forEach(name -> values.put(name, text(parameters.get(name))));
    Truth result = Truth.NOT_SHOWN;
    List<RuleExplanation.ConditionResult> conditions = List.of();
    if (shownRow != null && !(restriction instanceof Restriction.Lacking)) {
      Dissection parts = new Dissection(parsed, checker, part -> passes(need, linked.apply(part)));
      result = truth(need, restriction);
      result = result == Truth.FALSE ? parts.falseOrUnknown() : result;
      conditions = parts.conditions();
      checked
          .uses()
          .fields()
          .forEach(field -> noteStored(entity.isA(need.entity()) ? entity : need.entity(), field));
    }
    return new RuleExplanation(
        declared.target(),
        declared.rule().text(),
        RulePrinter.print(parsed),
        sql(need, restriction),
        Collections.unmodifiableMap(values),
        result,
        conditions,
        "");
  }

  private String sql(Need need, Restriction restriction) {
    CompiledFilter filter = rules.compileOnce(need, restriction);
    return filter == null ? "" : filter.sqlOn("t");
  }

  private Truth result(Need need, Supplier<Restriction> restriction) {
    try {
      return shownRow == null ? Truth.NOT_SHOWN : truth(need, restriction.get());
    } catch (RuleException toldWithItsRule) {
      return Truth.NOT_SHOWN;
    }
  }

  private Truth truth(Need need, Restriction restriction) {
    try {
      return passes(need, restriction) ? Truth.TRUE : Truth.FALSE;
    } catch (Dissection.Unanswered failure) {
      return Truth.ERROR;
    }
  }

  private boolean passes(Need need, Restriction restriction) {
    CompiledFilter filter = rules.compileOnce(need, restriction);
    if (filter == null || restriction.equals(Restriction.TOTAL)) {
      return filter == null;
    }
    RowQueries.Test test = new RowQueries.Test();
    test.add(filter, need, parameters);
    try {
      return !Savepoints.around(
              session.session(),
              () ->
                  guard
                      .rows()
                      .passing(
                          session.session(),
                          guard.model().persister(need.entity()),
                          List.of(requireNonNull(shownRow)),
                          test,
                          RowQueries.Rows.STORED))
          .isEmpty();
    } catch (DataException failure) {
      throw new Dissection.Unanswered(failure);
    }
  }

  private void noteStored(EntityInfo entity, String field) {
    AttributeInfo attribute = entity.attribute(field);
    boolean reference = attribute != null && attribute.form() == AttributeInfo.Form.KEYED_REFERENCE;
    if (attribute != null
        && (reference || attribute.form() == AttributeInfo.Form.BASIC)
        && !storedValues.containsKey(field)) {
      storedValues.put(
          field,
          text(
              guard
                  .rows()
                  .value(
                      session.session(),
                      guard.model().persister(entity),
                      field,
                      reference,
                      requireNonNull(shownRow))));
    }
  }

  /** An entity's own {@code toString} could load it, or show its fields. */
  private String text(@Nullable Object value) {
    if (value != null && value.getClass().isArray()) {
      return text(
          IntStream.range(0, Array.getLength(value)).mapToObj(i -> Array.get(value, i)).toList());
    } else if (value instanceof List<?> values) {
      return values.stream()
          .limit(MAX_LISTED)
          .map(this::text)
          .collect(
              Collectors.joining(
                  ", ",
                  "[",
                  values.size() > MAX_LISTED ? ", ... " + values.size() + " in all]" : "]"));
    } else if (value != null
        && (value instanceof HibernateProxy
            || guard.factory().getMappingMetamodel().isEntityClass(value.getClass()))) {
      return Hibernate.getClassLazy(value).getSimpleName()
          + " "
          + guard.factory().getPersistenceUnitUtil().getIdentifier(value);
    }
    return value instanceof String string ? '"' + string + '"' : String.valueOf(value);
  }
}
