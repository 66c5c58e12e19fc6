package io.github.rowsieve.internal.policy;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.internal.check.RuleChecker;
import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.TableName;
import io.github.rowsieve.internal.model.Vocabulary;
import io.github.rowsieve.internal.resolve.RuleText;
import io.github.rowsieve.internal.resolve.Subject;
import io.github.rowsieve.internal.resolve.Template;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Problem;
import io.github.rowsieve.internal.text.Written;
import io.github.rowsieve.internal.tree.CheckedRule;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The start-up checks. They go on after a problem, so that one run reports all of them. */
public final class PolicyChecker {
  private final Declarations declared = new Declarations();
  private final Map<Class<?>, EntityInfo> entities = new LinkedHashMap<>();
  private final Report report;
  private final Vocabulary vocabulary;

  /** Roles that end up with the same text share one checked rule, so it stands in the SQL once. */
  private final BoundedCache<List<Object>, CheckedRule> checkedByText = new BoundedCache<>(16_384);

  public PolicyChecker(Collection<EntityInfo> model, Declarations inCode, Report report) {
    this.report = report;
    AnnotationReader annotations = new AnnotationReader(declared, report);
    for (EntityInfo entity : model) {
      entities.put(entity.type(), entity);
      annotations.read(entity);
    }
    declared.addAll(inCode);
    vocabulary = vocabulary();
  }

  /**
   * Checks the policy and adds its problems to the report.
   *
   * @param compile takes each checked rule, and may throw a {@link Mistake} of its own
   */
  public CheckedPolicy check(boolean denyUnlisted, Consumer<CheckedRule> compile) {
    if (declared.roles.stream().anyMatch(String::isBlank)) {
      report.add("Roles", new Problem("a role's name is blank", ""));
    }
    Map<String, Map<String, Template>> templates = templatesByRole();
    Map<EntityInfo, List<Rule>> rules = new HashMap<>();
    for (Declaration declaration : declared.rules) {
      try {
        EntityInfo entity = entity(declaration.entity());
        checkPlace(declaration, entity);
        RuleText text =
            new RuleText(
                Written.inCode(declaration.rule()),
                requireNonNull(templates.get(declaration.role())),
                new Subject(vocabulary.tableName(entity), declaration.right()));
        Rule rule =
            new Rule(
                declaration,
                text,
                parsed ->
                    checkedByText.get(
                        List.of(entity, parsed.text().text().strip()),
                        unused -> RuleChecker.check(parsed, entity, vocabulary)));
        rule.checkAtStart(report, compile);
        rules.computeIfAbsent(entity, unused -> new ArrayList<>()).add(rule);
      } catch (Mistake mistake) {
        mistake.problems().forEach(problem -> report.add(declaration, problem));
      }
    }
    return new CheckedPolicy(declared, rules, denyUnlisted);
  }

  private EntityInfo entity(Class<?> type) {
    EntityInfo entity = entities.get(type);
    if (entity == null) {
      throw new Mistake(
          new Problem(type.getName() + " is not an entity of this persistence unit", ""));
    }
    return entity;
  }

  private void checkPlace(Declaration declaration, EntityInfo entity) {
    if (declaration.right().isInteractive() && !declaration.rule().isBlank()) {
      throw new Mistake(
          new Problem(
              "an interactive right cannot carry a rule", "Grant it in an @Allow of its own."));
    }
    if (declaration.kind() == Declaration.Kind.FIELD
        && entity.fields().stream().noneMatch(declaration::restricts)) {
      report.add(declaration, noAttribute(entity, declaration.field()));
    }
    if (declaration.kind() != Declaration.Kind.GRANT
        && declared.rules.stream()
            .noneMatch(
                grant ->
                    grant.kind() == Declaration.Kind.GRANT
                        && grant.right() == Right.READ
                        && grant.role().equals(declaration.role())
                        && (grant.entity().isAssignableFrom(entity.type())
                            || entity.type().isAssignableFrom(grant.entity())))) {
      report.add(
          declaration,
          new Problem(
              "a field rule never grants, and this role has no READ on " + entity,
              "Add an @Allow for the role, or check its spelling."));
    }
  }

  private static Problem noAttribute(EntityInfo entity, String path) {
    return new Problem(
        entity + " has no persistent attribute named '" + path + "'",
        Names.suggest(path, entity.fields()));
  }

  /** A role's own template hides a shared one of the same name. */
  private Map<String, Map<String, Template>> templatesByRole() {
    Map<String, Template> shared = new HashMap<>();
    Map<String, Map<String, Template>> byRole = new HashMap<>();
    declared.roles.forEach(role -> byRole.put(role, new HashMap<>()));
    for (Declarations.TemplateText text : declared.templates) {
      try {
        Template template = Template.of(text.header(), Written.inCode(text.text()));
        if (text.roles().isEmpty()) {
          addTemplate(shared, template);
        }
        for (String role : text.roles()) {
          Map<String, Template> own = byRole.get(role);
          if (own == null) {
            throw new Mistake(
                new Problem(
                    "there is no role named '" + role + "'", Names.suggest(role, declared.roles)));
          }
          addTemplate(own, template);
        }
      } catch (Mistake mistake) {
        report.add("Template " + text.header(), mistake.problems().get(0));
      }
    }
    byRole.values().forEach(own -> shared.forEach(own::putIfAbsent));
    return byRole;
  }

  private static void addTemplate(Map<String, Template> templates, Template template) {
    if (!template.readsLike(
        templates.computeIfAbsent(Names.fold(template.name()), unused -> template))) {
      throw new Mistake(new Problem("it is declared twice, with different texts", ""));
    }
  }

  private Vocabulary vocabulary() {
    Map<EntityInfo, TableName> entityNames = new HashMap<>();
    IdentityHashMap<AttributeInfo, String> attributeNames = new IdentityHashMap<>();
    for (Declarations.Name name : declared.names) {
      try {
        EntityInfo entity = entity(name.entity());
        TableName parsed = TableName.parse(name.name());
        if (name.path().isEmpty()) {
          entityNames.put(entity, parsed);
        } else {
          attributeNames.put(
              attribute(entity, name.path(), parsed.name(), attributeNames), parsed.name());
        }
      } catch (Mistake mistake) {
        report.add(name.entity().getSimpleName(), mistake.problems().get(0));
      }
    }
    return new Vocabulary(entities.values(), entityNames, attributeNames);
  }

  /** Finds the attribute that is to get a 1C name, which none of its siblings may have. */
  private static AttributeInfo attribute(
      EntityInfo entity, String path, String name, IdentityHashMap<AttributeInfo, String> taken) {
    List<AttributeInfo> siblings = entity.attributes();
    AttributeInfo found = null;
    for (String step : path.split("\\.", -1)) {
      siblings = found == null ? siblings : found.parts();
      found =
          siblings.stream()
              .filter(a -> a.name().equals(step))
              .findFirst()
              .orElseThrow(() -> new Mistake(noAttribute(entity, path)));
    }
    for (AttributeInfo sibling : siblings) {
      if (!sibling.equals(found)
          && (Names.same(sibling.name(), name)
              || Names.same(taken.getOrDefault(sibling, ""), name))) {
        throw new Mistake(
            new Problem(
                "the name '"
                    + name
                    + "' would mean both '"
                    + sibling.name()
                    + "' and '"
                    + path
                    + "'",
                ""));
      }
    }
    return requireNonNull(found);
  }
}
