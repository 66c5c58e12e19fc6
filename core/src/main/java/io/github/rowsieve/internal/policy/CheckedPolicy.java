package io.github.rowsieve.internal.policy;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.RuleException;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.internal.check.RuleChecker;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.Vocabulary;
import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.resolve.RuleText;
import io.github.rowsieve.internal.resolve.Subject;
import io.github.rowsieve.internal.resolve.Template;
import io.github.rowsieve.internal.rights.RoleDocument;
import io.github.rowsieve.internal.text.Names;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The policy after the start-up checks. It says what restricts a set of roles.
 *
 * <p>Grants and rules are inherited: for a row of a subclass, a role needs a grant on that class or
 * a superclass, and all of its rules on the way up must hold.
 */
public final class CheckedPolicy {
  private final Vocabulary vocabulary;
  private final Map<String, Map<String, Template>> templates;
  private final Set<String> roles;
  private final Set<String> fullRights;
  private final Set<String> administrators;
  private final Set<EntityInfo> guarded;
  private final Map<EntityInfo, List<Rule>> rules;
  private final Map<EntityInfo, Totals> totals;
  private final Map<EntityInfo, Set<String>> comparingRoles = new HashMap<>();
  private final BoundedCache<Demand, Restriction> declared = new BoundedCache<>(4096);

  /** A need, and the roles that are to meet it. */
  private record Demand(Need need, Set<String> roles) {}

  CheckedPolicy(
      Declarations declared,
      Set<EntityInfo> guarded,
      Map<EntityInfo, List<Rule>> rules,
      Map<EntityInfo, Totals> totals,
      Vocabulary vocabulary,
      Map<String, Map<String, Template>> templates) {
    this.vocabulary = vocabulary;
    this.templates = templates;
    this.roles = Set.copyOf(declared.roles);
    this.fullRights = Set.copyOf(declared.fullRights);
    this.administrators =
        declared.files.values().stream()
            .filter(RoleDocument::administration)
            .map(RoleDocument::name)
            .collect(Collectors.toSet());
    this.guarded = guarded;
    this.rules = rules;
    this.totals = totals;
    rules.forEach(
        (entity, own) ->
            own.stream()
                .map(Rule::declaration)
                .filter(Declaration::comparesRows)
                .forEach(
                    rule ->
                        entity.root().family().stream()
                            .filter(relative -> relative.isA(entity) || entity.isA(relative))
                            .forEach(
                                relative ->
                                    comparingRoles
                                        .computeIfAbsent(relative, unused -> new HashSet<>())
                                        .add(rule.role()))));
  }

  /** Whether the entity or one of its subclasses is protected. */
  public boolean guards(EntityInfo entity) {
    return entity.family().stream().anyMatch(this::protects);
  }

  /** Whether rows of exactly this class are protected. */
  public boolean protects(EntityInfo entity) {
    return guarded.contains(entity);
  }

  public Set<String> roles() {
    return roles;
  }

  public Vocabulary vocabulary() {
    return vocabulary;
  }

  /** A READ rule as a role would have it, which is no part of the policy. */
  public Rule draft(EntityInfo entity, String role, String rule) {
    requireKnown(Set.of(role));
    Declaration declaration = Declaration.grant(role, entity.type(), Right.READ, rule);
    RuleText text =
        new RuleText(
            declaration.rule(),
            requireNonNull(templates.get(role)),
            new Subject(vocabulary.tableName(entity), Right.READ, role));
    return new Rule(
        declaration, text, kept -> RuleChecker.check(text.parse(kept), entity, vocabulary));
  }

  List<Rule> declaredOn(EntityInfo entity) {
    return rules.getOrDefault(entity, List.of());
  }

  public void requireKnown(Set<String> userRoles) {
    for (String role : userRoles) {
      if (!roles.contains(role)) {
        throw new IllegalArgumentException(
            ("The policy has no role named '" + role + "'. " + Names.suggest(role, roles)).strip());
      }
    }
  }

  public boolean hasFullRights(Set<String> userRoles) {
    return !Collections.disjoint(fullRights, userRoles);
  }

  /** A role file may grant Administration with no right on any data. */
  public boolean hasAdministration(Set<String> userRoles) {
    return hasFullRights(userRoles) || !Collections.disjoint(administrators, userRoles);
  }

  /** Whether this is reading totals, which are under the rules of their movements. */
  public boolean takesOver(Need need) {
    return totals(need.entity(), need.right()) != null;
  }

  /** Those movements, or null. */
  public @Nullable EntityInfo movementsOf(Need need) {
    Totals link = totals(need.entity(), need.right());
    return link == null ? null : link.movements();
  }

  @Nullable Totals totals(EntityInfo entity, Right right) {
    return right == Right.READ ? totals.get(entity) : null;
  }

  /** The entity whose grants count: for reading totals, their movements. */
  private EntityInfo grantor(EntityInfo entity, Right right) {
    Totals link = totals(entity, right);
    return link == null ? entity : link.movements();
  }

  /** Whether some row could pass, whatever the rules say. */
  public boolean grants(EntityInfo entity, Right right, Set<String> userRoles) {
    return hasFullRights(userRoles)
        || concreteTypes(grantor(entity, right))
            .anyMatch(
                type ->
                    !protects(type)
                        || userRoles.stream()
                            .anyMatch(role -> isGranted(rulesOf(type, role, right))));
  }

  /** The roles that grant a right on the entity or a subclass, for messages. */
  public Set<String> rolesThatGrant(EntityInfo entity, Right right) {
    return roles.stream()
        .filter(
            role ->
                grantor(entity, right).family().stream()
                    .anyMatch(type -> isGranted(rulesOf(type, role, right))))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  /**
   * What rows must meet, with no conditional rule left in it.
   *
   * @throws RuleException if a parameter that the preprocessor needs is unset, or chooses a wrong
   *     branch
   */
  public Restriction restriction(Need need, Set<String> userRoles, Parameters parameters) {
    return new Resolution(this, userRoles, parameters).of(need);
  }

  /** What one of the user's roles allows. READABLE in it still asks all of them. */
  public Restriction restrictionOfRole(
      Need need, String role, Set<String> userRoles, Parameters parameters) {
    return new Resolution(this, userRoles, parameters)
        .of(
            need,
            grantor ->
                Restriction.all(
                    Stream.of(
                        granted(grantor, Set.of(role)),
                        need.isUnmasked() ? unmasked(need, Set.of(role)) : Restriction.NONE)));
  }

  /**
   * Whether one of the roles has a read-only field or a rule for the changed row, on some class of
   * the rows.
   */
  public boolean comparesRows(EntityInfo entity, Set<String> userRoles) {
    Set<String> comparing = comparingRoles.get(entity);
    return comparing != null
        && !Collections.disjoint(comparing, userRoles)
        && !hasFullRights(userRoles);
  }

  /** Whether one of the roles has a rule for the changed row, on some class of the rows. */
  public boolean pairsRules(EntityInfo entity, Set<String> userRoles) {
    return concreteTypes(entity)
        .flatMap(
            type -> userRoles.stream().flatMap(role -> rulesOf(type, role, Right.UPDATE).stream()))
        .anyMatch(rule -> rule.declaration().storedOnly());
  }

  /** Those of the roles that grant UPDATE on rows of exactly this class. */
  public List<UpdateGrant> updateGrants(
      EntityInfo type, Set<String> userRoles, Parameters parameters) {
    Need need = Need.of(type, Right.UPDATE);
    List<UpdateGrant> grants = new ArrayList<>();
    for (String role : new TreeSet<>(userRoles)) {
      List<Rule> own = rulesOf(type, role, Right.UPDATE);
      Function<Predicate<Declaration>, Restriction> resolved =
          applies -> linked(need, all(own, applies), userRoles, parameters);
      Map<String, Restriction> unlocked = new TreeMap<>();
      type.fields().stream()
          .filter(field -> own.stream().anyMatch(rule -> rule.declaration().locks(field)))
          .forEach(field -> unlocked.put(field, resolved.apply(rule -> rule.locks(field))));
      if (isGranted(own)) {
        grants.add(
            new UpdateGrant(
                resolved.apply(rule -> rule.grants(Right.UPDATE)),
                unlocked,
                resolved.apply(
                    rule ->
                        rule.kind() == Declaration.Kind.AFTER
                            || (rule.grants(Right.UPDATE) && !rule.storedOnly())),
                own.stream().anyMatch(rule -> rule.declaration().storedOnly())));
      }
    }
    return grants;
  }

  /** What the mandatory rules alone allow the user. */
  public Restriction mandatoryRestriction(Need need, Set<String> userRoles, Parameters parameters) {
    return new Resolution(this, userRoles, parameters)
        .of(need, grantor -> mandatory(grantor, userRoles));
  }

  /** The mandatory rules that bind the roles for a need, on any class of the rows. */
  public List<Rule> mandatoryRules(Need need, Set<String> userRoles) {
    return concreteTypes(grantor(need.entity(), need.right()))
        .flatMap(type -> mandatoryOn(type, need.right(), userRoles))
        .distinct()
        .toList();
  }

  /** Whether the roles may read every row of every entity. */
  public boolean hidesNothingFrom(Set<String> userRoles) {
    return hasFullRights(userRoles)
        && rules.values().stream()
            .flatMap(List::stream)
            .noneMatch(rule -> rule.declaration().binds(Right.READ, userRoles));
  }

  /** One rule as it restricts the user, whether or not it is declared. */
  public Restriction linked(
      Need need, Restriction rule, Set<String> userRoles, Parameters parameters) {
    return new Resolution(this, userRoles, parameters).of(need, grantor -> rule);
  }

  /** The grants and field rules of one role that a need triggers, on any class of the rows. */
  public List<Rule> rulesBehind(Need asked, String role) {
    Totals link = totals(asked.entity(), asked.right());
    Need need = link == null ? asked : link.ofMovements(asked);
    Set<Rule> found = new LinkedHashSet<>();
    for (EntityInfo type :
        hasFullRights(Set.of(role))
            ? List.<EntityInfo>of()
            : concreteTypes(need.entity()).toList()) {
      List<Rule> own = rulesOf(type, role, need.right());
      List<String> used = type.fields().stream().filter(need.fields()::contains).toList();
      if (isGranted(own)) {
        own.stream()
            .filter(
                rule ->
                    rule.declaration().kind() == Declaration.Kind.GRANT
                        || rule.declaration().kind() == Declaration.Kind.AFTER
                        || used.stream().anyMatch(rule.declaration()::locks)
                        || (asked.isUnmasked()
                            && used.stream().anyMatch(rule.declaration()::masks)))
            .forEach(found::add);
        (used.isEmpty() ? type.fields() : used)
            .forEach(
                field ->
                    own.stream()
                        .filter(rule -> onField(own, field).test(rule.declaration()))
                        .forEach(found::add));
      }
    }
    return List.copyOf(found);
  }

  /** The same where it is one for all parameter values, and otherwise null. */
  public @Nullable Restriction fixedRestriction(Need need, Set<String> userRoles) {
    try {
      return restriction(
          need,
          userRoles,
          name -> {
            throw Parameters.unset(name);
          });
    } catch (RuleException needsParameters) {
      return null;
    }
  }

  /** The mandatory rules and those of the roles, as they are declared. */
  Restriction declared(Need need, Set<String> userRoles) {
    return declared.get(
        new Demand(need, userRoles),
        unused ->
            need.isUnmasked()
                ? unmasked(need, userRoles)
                : Restriction.all(Stream.of(mandatory(need, userRoles), granted(need, userRoles))));
  }

  /** The rules of the roles alone. */
  Restriction granted(Need need, Set<String> userRoles) {
    List<String> ordered = userRoles.stream().sorted().toList();
    return hasFullRights(userRoles)
        ? Restriction.NONE
        : byType(
            need.entity(),
            type ->
                protects(type)
                    ? Restriction.any(ordered.stream().map(role -> restriction(type, need, role)))
                    : Restriction.NONE);
  }

  private Restriction unmasked(Need need, Set<String> userRoles) {
    return hasFullRights(userRoles)
        ? Restriction.NONE
        : byType(need.entity(), type -> unmasked(type, need, userRoles));
  }

  /**
   * A role shows a field only in the rows that it may read. Where all roles read the same rows, the
   * row's own filter has seen to that.
   */
  private Restriction unmasked(EntityInfo type, Need need, Set<String> userRoles) {
    List<String> readers =
        userRoles.stream()
            .sorted()
            .filter(role -> isGranted(rulesOf(type, role, Right.READ)))
            .toList();
    if (readers.stream().allMatch(role -> exceptions(type, need, role).equals(Restriction.NONE))) {
      return Restriction.NONE;
    }
    boolean alike =
        readers.stream().map(role -> restriction(type, need, role)).distinct().count() == 1;
    return Restriction.any(
        readers.stream()
            .map(
                role ->
                    Restriction.all(
                        Stream.of(
                            alike ? Restriction.NONE : restriction(type, need, role),
                            exceptions(type, need, role)))));
  }

  /** The rows that a role's masks on the fields leave out. */
  private Restriction exceptions(EntityInfo type, Need need, String role) {
    return all(
        rulesOf(type, role, Right.READ), rule -> need.fields().stream().anyMatch(rule::masks));
  }

  /** By entity, the masks that are declared on it. */
  public Map<EntityInfo, List<Declaration>> masks() {
    Map<EntityInfo, List<Declaration>> masks = new HashMap<>();
    rules.forEach(
        (entity, own) ->
            own.stream()
                .map(Rule::declaration)
                .filter(rule -> rule.kind() == Declaration.Kind.MASK)
                .forEach(
                    rule -> masks.computeIfAbsent(entity, unused -> new ArrayList<>()).add(rule)));
    return masks;
  }

  private Restriction mandatory(Need need, Set<String> userRoles) {
    return byType(
        need.entity(),
        type -> Restriction.all(mandatoryOn(type, need.right(), userRoles).map(Rule::restriction)));
  }

  private Stream<Rule> mandatoryOn(EntityInfo type, Right right, Set<String> userRoles) {
    return rulesOf(type, Declaration.NO_ROLE, right).stream()
        .filter(rule -> rule.declaration().binds(right, userRoles));
  }

  /** Holds each row to the restriction of its own class. */
  private static Restriction byType(EntityInfo entity, Function<EntityInfo, Restriction> ofType) {
    Map<Restriction, List<EntityInfo>> byType =
        concreteTypes(entity)
            .collect(Collectors.groupingBy(ofType, LinkedHashMap::new, Collectors.toList()));
    if (byType.size() == 1) {
      return byType.keySet().iterator().next();
    }
    return Restriction.any(
        byType.entrySet().stream()
            .map(
                e -> Restriction.all(Stream.of(new Restriction.OfType(e.getValue()), e.getKey()))));
  }

  private Restriction restriction(EntityInfo type, Need need, String role) {
    List<Rule> own = rulesOf(type, role, need.right());
    if (!isGranted(own)) {
      return Restriction.TOTAL;
    }
    Restriction row = all(own, declared -> declared.kind() == Declaration.Kind.GRANT);
    List<String> used = type.fields().stream().filter(need.fields()::contains).toList();
    Restriction fields =
        used.isEmpty()
            ? Restriction.any(type.fields().stream().map(field -> fieldRestriction(own, field)))
            : Restriction.all(used.stream().map(field -> fieldRestriction(own, field)));
    return Restriction.all(
        Stream.of(row, fields, all(own, rule -> used.stream().anyMatch(rule::locks))));
  }

  private static Restriction fieldRestriction(List<Rule> own, String field) {
    return all(own, onField(own, field));
  }

  private static Predicate<Declaration> onField(List<Rule> own, String field) {
    boolean hasOwnRule = own.stream().anyMatch(rule -> rule.declaration().restricts(field));
    return declared ->
        hasOwnRule ? declared.restricts(field) : declared.kind() == Declaration.Kind.OTHER_FIELDS;
  }

  private static Restriction all(List<Rule> own, Predicate<Declaration> applies) {
    return Restriction.all(
        own.stream().filter(rule -> applies.test(rule.declaration())).map(Rule::restriction));
  }

  private static boolean isGranted(List<Rule> own) {
    return own.stream().anyMatch(rule -> rule.declaration().kind() == Declaration.Kind.GRANT);
  }

  List<Rule> rulesOf(EntityInfo type, String role, Right right) {
    List<Rule> found = new ArrayList<>();
    for (EntityInfo level = type; level != null; level = level.parent()) {
      found.addAll(
          0,
          rules.getOrDefault(level, List.of()).stream()
              .filter(
                  rule ->
                      rule.declaration().role().equals(role) && rule.declaration().right() == right)
              .toList());
    }
    return found;
  }

  private static Stream<EntityInfo> concreteTypes(EntityInfo entity) {
    List<EntityInfo> concrete =
        entity.family().stream()
            .filter(type -> !Modifier.isAbstract(type.type().getModifiers()))
            .toList();
    return (concrete.isEmpty() ? entity.family() : concrete).stream();
  }
}
