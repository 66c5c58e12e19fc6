package io.github.rowsieve.internal.policy;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.internal.check.RuleChecker;
import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.Vocabulary;
import io.github.rowsieve.internal.resolve.RuleText;
import io.github.rowsieve.internal.resolve.Subject;
import io.github.rowsieve.internal.resolve.Template;
import io.github.rowsieve.internal.syntax.ParsedRule;
import io.github.rowsieve.internal.text.MappedText;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Problem;
import io.github.rowsieve.internal.tree.CheckedRule;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** The start-up checks. They go on after a problem, so that one run reports all of them. */
public final class PolicyChecker {
  private static final int MAX_SHARED_TEXT = 1000;

  private final Declarations declared = new Declarations();
  private final Provider provider;
  private final Entities entities;
  private final Report report;
  private final Vocabulary vocabulary;
  private final ReadableCycles cycles = new ReadableCycles();
  private final Set<CheckedRule> translated = new HashSet<>();

  /** By the entity that rules read, the names of the entities that they are on. */
  private final Map<EntityInfo, Set<String>> readers = new LinkedHashMap<>();

  /** Roles that end up with the same text share one checked rule, so it stands in the SQL once. */
  private final BoundedCache<List<Object>, CheckedRule> checkedByText = new BoundedCache<>(16_384);

  private final BoundedCache<String, ParsedRule> parsedByText = new BoundedCache<>(256);

  public PolicyChecker(Provider provider, Declarations given, Report report) {
    this.provider = provider;
    this.report = report;
    this.entities = new Entities(provider.entities());
    AnnotationReader annotations = new AnnotationReader(declared, report);
    entities.all().forEach(annotations::read);
    declared.addAll(given);
    vocabulary = VocabularyBuilder.build(entities, provider, declared, report);
  }

  /**
   * Checks the policy and adds its problems to the report.
   *
   * @param protectedAnyway the entities to protect even if no role names them
   */
  public CheckedPolicy check(Predicate<EntityInfo> protectedAnyway) {
    if (declared.roles.stream().anyMatch(String::isBlank)) {
      report.add("Roles", new Problem("a role's name is blank", ""));
    }
    Map<EntityInfo, Totals> totals = totals();
    RoleImport files = new RoleImport(declared, vocabulary, report);
    Set<Class<?>> withRules =
        declared.rules.stream().map(Declaration::entity).collect(Collectors.toSet());
    Set<EntityInfo> guarded = new LinkedHashSet<>();
    entities.all().stream()
        .filter(
            entity ->
                protectedAnyway.test(entity)
                    || withRules.contains(entity.type())
                    || files.named().contains(entity)
                    || totals.containsKey(entity))
        .forEach(entity -> guarded.addAll(entity.family()));
    files.declare(guarded.stream().filter(entity -> !totals.containsKey(entity)).toList());
    Map<String, Map<String, Template>> templates = RoleTemplates.of(declared, report);
    Map<EntityInfo, List<Rule>> rules = rules(totals, templates);
    cycles.report(report);
    warnOfOpen(guarded);
    return new CheckedPolicy(declared, guarded, rules, totals, vocabulary, templates);
  }

  private Map<EntityInfo, Totals> totals() {
    Map<EntityInfo, Totals> totals = new HashMap<>();
    for (Declarations.TotalsLink link : declared.totals) {
      report.attempt(
          link.totals().getSimpleName(),
          () -> {
            EntityInfo entity = entities.of(link.totals());
            EntityInfo movements = entities.of(link.movements());
            if (totals.containsKey(entity)
                || declared.totals.stream().anyMatch(other -> other.totals() == link.movements())) {
              throw new Mistake(
                  new Problem(
                      "totals belong to one register, which is not totals itself",
                      "Name the entity that holds the movements."));
            }
            totals.put(entity, Totals.of(entity, movements, vocabulary, provider::storedAlike));
            cycles.add(entity, Set.of(movements));
          });
    }
    return totals;
  }

  private Map<EntityInfo, List<Rule>> rules(
      Map<EntityInfo, Totals> totals, Map<String, Map<String, Template>> templates) {
    Map<EntityInfo, List<Rule>> rules = new HashMap<>();
    for (Declaration declaration : declared.rules) {
      try {
        // A role file names one entity, and must not grant the others of its class.
        for (EntityInfo entity :
            declaration.imported() == null
                ? entities.allOf(declaration.entity())
                : List.of(entities.of(declaration.entity()))) {
          if (declaration.right() == Right.READ && totals.containsKey(entity)) {
            throw new Mistake(
                new Problem(
                    "totals take READ over from their movements, and have none of their own",
                    "Declare it on the movements."));
          }
          if (declaration.kind() == Declaration.Kind.MASK
              && totals.values().stream()
                  .anyMatch(link -> link.movements().root() == entity.root())) {
            throw new Mistake(
                new Problem(
                    "the totals of " + entity + " would show what the mask hides",
                    "Restrict the field with @RestrictedField, which totals take over."));
          }
          checkPlace(declaration, entity);
          Subject subject =
              Objects.requireNonNullElse(
                  declaration.imported(),
                  new Subject(vocabulary.tableName(entity), declaration.right()));
          RuleText text =
              new RuleText(
                  declaration.rule(),
                  requireNonNull(templates.get(declaration.role())),
                  subject.in(declaration.role()));
          Rule rule = new Rule(declaration, text, kept -> checked(text, kept, entity));
          rule.checkAtStart(report, checked -> compile(declaration, checked));
          rules.computeIfAbsent(entity, unused -> new ArrayList<>()).add(rule);
        }
      } catch (Mistake mistake) {
        mistake.problems().forEach(problem -> report.add(declaration, problem));
      }
    }
    return rules;
  }

  private CheckedRule checked(RuleText rule, MappedText kept, EntityInfo entity) {
    return checkedByText.get(
        List.of(entity, kept.text().strip()),
        unused -> RuleChecker.check(parsed(rule, kept), entity, vocabulary));
  }

  /** Many entities have the same short rule. A mistake is still reported where this one stands. */
  private ParsedRule parsed(RuleText rule, MappedText kept) {
    return kept.text().length() > MAX_SHARED_TEXT
        ? rule.parse(kept)
        : parsedByText.get(kept.text(), unused -> rule.parse(kept)).in(kept);
  }

  private void compile(Declaration declaration, CheckedRule rule) {
    if (!rule.uses().old().isEmpty() && declaration.kind() != Declaration.Kind.AFTER) {
      throw new Mistake(
          new Problem(
              "OLD may stand only in the rule for the changed row",
              "Move the condition into 'after' of an @Allow that grants UPDATE."));
    }
    if (!translated.contains(rule)) {
      provider.compile(rule);
      translated.add(rule);
    }
    rule.uses()
        .reads()
        .forEach(
            read ->
                readers.computeIfAbsent(read, unused -> new TreeSet<>()).add(rule.entity().name()));
    if (declaration.right() == Right.READ && declaration.kind() != Declaration.Kind.MASK) {
      cycles.add(rule.entity(), rule.uses().readable());
    } else if (declaration.right() == Right.UPDATE && rule.joinsItself()) {
      report.warn(
          "UPDATE rules on "
              + rule.entity()
              + " join the row to itself. Both sides are the same row, before and after the change, so comparing them forbids no change");
    }
  }

  private void checkPlace(Declaration declaration, EntityInfo entity) {
    if (declaration.isMandatory() && declaration.right().isInteractive()) {
      throw new Mistake(
          new Problem(
              "an interactive right cannot carry a rule",
              "List only READ, INSERT, UPDATE and DELETE."));
    } else if (declaration.isMandatory() && declaration.rule().text().isBlank()) {
      throw new Mistake(
          new Problem(
              "a mandatory rule is empty",
              "Write its condition. To protect the entity alone, use an @Allow."));
    } else if (declaration.right().isInteractive() && !declaration.rule().text().isBlank()) {
      throw new Mistake(
          new Problem(
              "an interactive right cannot carry a rule", "Grant it in an @Allow of its own."));
    }
    if (declaration.kind() == Declaration.Kind.FIELD || declaration.hasExceptions()) {
      checkField(declaration, entity);
    }
    if (declaration.kind() != Declaration.Kind.GRANT
        && !declaration.isMandatory()
        && declared.rules.stream()
            .noneMatch(
                grant ->
                    grant.grants(declaration.right())
                        && grant.role().equals(declaration.role())
                        && (grant.entity().isAssignableFrom(entity.type())
                            || entity.type().isAssignableFrom(grant.entity())))) {
      report.add(
          declaration,
          new Problem(
              "a field rule never grants, and this role has no "
                  + declaration.right()
                  + " on "
                  + entity,
              "Check the role's spelling, or add an @Allow for it. For an inherited attribute, annotate an overriding getter in just the entities that the role may use."));
    }
  }

  private void checkField(Declaration declaration, EntityInfo entity) {
    List<String> fields =
        entity.fields().stream()
            .filter(field -> AttributeInfo.isWithin(field, declaration.field()))
            .toList();
    if (fields.isEmpty()) {
      report.add(declaration, Entities.noAttribute(entity, declaration.field()));
    }
    for (String field :
        declaration.kind() == Declaration.Kind.READ_ONLY ? fields : List.<String>of()) {
      if (!provider.tellsChangeOf(entity, field)) {
        report.add(
            declaration,
            new Problem(
                "RowSieve cannot tell when '" + field + "' changes",
                "A read-only field is a basic attribute, a many-to-one or one-to-one on the owning side, or a collection without mappedBy. It is no id, version, Blob or Clob."));
      }
    }
  }

  private void warnOfOpen(Set<EntityInfo> guarded) {
    readers.forEach(
        (read, names) -> {
          if (!guarded.contains(read)) {
            report.warn(
                "Rules on "
                    + String.join(", ", names)
                    + " read "
                    + read
                    + ", which no role protects: whoever can write it can grant themselves access");
          }
        });
    List<String> open =
        entities.all().stream()
            .filter(
                entity ->
                    !guarded.contains(entity) && !Modifier.isAbstract(entity.type().getModifiers()))
            .map(EntityInfo::name)
            .toList();
    if (!declared.files.isEmpty() && !open.isEmpty()) {
      report.warn(
          "No role names these entities, so they are open to all: "
              + String.join(", ", open)
              + ". To close them, as 1C would, set rowsieve.unlisted_entities=deny");
    }
  }
}
