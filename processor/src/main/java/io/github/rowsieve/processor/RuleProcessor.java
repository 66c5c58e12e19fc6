package io.github.rowsieve.processor;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.internal.model.TableName;
import io.github.rowsieve.internal.resolve.RuleText;
import io.github.rowsieve.internal.resolve.Subject;
import io.github.rowsieve.internal.resolve.Template;
import io.github.rowsieve.internal.syntax.ParsedRule;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Problem;
import io.github.rowsieve.internal.text.Written;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import javax.annotation.processing.AbstractProcessor;
import javax.annotation.processing.RoundEnvironment;
import javax.annotation.processing.SupportedAnnotationTypes;
import javax.annotation.processing.SupportedOptions;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.Element;
import javax.lang.model.element.TypeElement;
import javax.tools.Diagnostic;

/**
 * Reports syntax errors and unknown attributes in rules, on the annotation that holds them. What
 * depends on code or on other jars, such as a template that it cannot see, is left to start-up.
 */
@SupportedAnnotationTypes("io.github.rowsieve.annotations.*")
@SupportedOptions(RuleProcessor.CHECK_ATTRIBUTES)
public final class RuleProcessor extends AbstractProcessor {
  static final String CHECK_ATTRIBUTES = "rowsieve.checkAttributes";
  private static final int MAX_OUTCOMES = 256;
  private static final Pattern CALL = Pattern.compile("(?U)#(\\w+)");
  private static final Set<String> WITH_RULES =
      Set.of("Allow", "RestrictedField", "OtherFields", "Require", "ReadOnlyField", "MaskedField");

  private static final List<String> RULES = List.of("rule", "after", "unless");

  private final List<OwnedTemplate> templates = new ArrayList<>();

  private record OwnedTemplate(Template template, List<String> roles) {}

  /** For the compiler's service loader. */
  public RuleProcessor() {}

  @Override
  public SourceVersion getSupportedSourceVersion() {
    return SourceVersion.latestSupported();
  }

  @Override
  public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
    Set<Element> annotated = new LinkedHashSet<>();
    annotations.forEach(annotation -> annotated.addAll(round.getElementsAnnotatedWith(annotation)));
    List<Use> uses =
        annotated.stream()
            .flatMap(element -> Use.on(element, processingEnv.getElementUtils()))
            .toList();
    Attributes attributes = new Attributes(processingEnv, round.getRootElements());
    uses.stream().filter(use -> use.name().equals("RuleTemplate")).forEach(this::addTemplate);
    uses.stream()
        .filter(use -> WITH_RULES.contains(use.name()))
        .forEach(
            use ->
                RULES.stream()
                    .filter(name -> use.value(name) != null)
                    .forEach(name -> check(use, name, attributes)));
    return false;
  }

  private void addTemplate(Use use) {
    try {
      templates.add(
          new OwnedTemplate(
              Template.of(use.text("name"), Written.inCode(use.text("text"))), use.texts("roles")));
    } catch (Mistake mistake) {
      mistake.problems().forEach(problem -> report(use, "name", problem));
    }
  }

  private void check(Use use, String name, Attributes attributes) {
    Set<Problem> problems = new LinkedHashSet<>();
    List<String> rights =
        use.value("rights") != null ? use.texts("rights") : List.of(Right.READ.name());
    // A mandatory rule is of no role, and sees only the templates that are for all.
    for (String role : use.name().equals("Require") ? List.of("") : use.texts("roles")) {
      rights.forEach(
          right ->
              problems.addAll(
                  problemsOf(use, use.text(name), role, Right.valueOf(right), attributes)));
    }
    problems.forEach(problem -> report(use, name, problem));
  }

  /** As at start-up, a branch is blamed only if every outcome that takes it is wrong. */
  private List<Problem> problemsOf(
      Use use, String rule, String role, Right right, Attributes attributes) {
    if (right.isInteractive() && !rule.isBlank()) {
      return List.of(
          new Problem(
              "an interactive right cannot carry a rule", "Grant it in an @Allow of its own."));
    }
    Map<String, Template> visible = templatesOf(role);
    if (mayCallUnseen(rule, visible, new HashSet<>())) {
      return List.of();
    }
    try {
      RuleText text =
          new RuleText(
              Written.inCode(rule),
              visible,
              new Subject(new TableName(null, Attributes.entityName(use.type())), right));
      List<List<Integer>> choices = text.allChoices(MAX_OUTCOMES);
      Set<Integer> sound = new HashSet<>();
      Map<List<Integer>, List<Problem>> failures = new LinkedHashMap<>();
      for (List<Integer> chosen : choices) {
        List<Problem> problems =
            choices.size() > 1 && text.isProse(chosen)
                ? null
                : problemsOf(text, chosen, use, attributes);
        if (problems != null && problems.isEmpty()) {
          sound.addAll(chosen);
        } else if (problems != null) {
          failures.put(chosen, problems);
        }
      }
      failures.keySet().removeIf(sound::containsAll);
      return failures.values().stream().flatMap(List::stream).toList();
    } catch (Mistake mistake) {
      return mistake.problems();
    }
  }

  private List<Problem> problemsOf(
      RuleText text, List<Integer> chosen, Use use, Attributes attributes) {
    try {
      ParsedRule rule = text.parse(chosen);
      return rule == null || "false".equals(processingEnv.getOptions().get(CHECK_ATTRIBUTES))
          ? List.of()
          : new UnknownAttributes(rule, use.type(), attributes).find();
    } catch (Mistake mistake) {
      return mistake.problems();
    }
  }

  /**
   * The set holds the templates that have been looked into, and after a {@code #} their parameters.
   */
  private static boolean mayCallUnseen(
      String text, Map<String, Template> visible, Set<String> followed) {
    return CALL.matcher(text)
        .results()
        .map(call -> Names.fold(call.group(1)))
        .anyMatch(
            word -> {
              Template called = visible.get(word);
              return called == null
                  ? !Template.isBuiltIn(word) && !followed.contains("#" + word)
                  : followed.add(word)
                      && mayCallUnseen(called.text(), visible, withParameters(followed, called));
            });
  }

  private static Set<String> withParameters(Set<String> followed, Template template) {
    template.parameters().forEach(parameter -> followed.add("#" + Names.fold(parameter)));
    return followed;
  }

  private Map<String, Template> templatesOf(String role) {
    Map<String, Template> visible = new HashMap<>();
    for (OwnedTemplate owned : templates) {
      if (owned.roles().contains(role)) {
        visible.put(Names.fold(owned.template().name()), owned.template());
      } else if (owned.roles().isEmpty()) {
        visible.putIfAbsent(Names.fold(owned.template().name()), owned.template());
      }
    }
    return visible;
  }

  private void report(Use use, String attribute, Problem problem) {
    String message = problem.render("@" + use.name());
    boolean placed;
    try {
      placed = SourcePlaces.report(processingEnv, use, message);
    } catch (IllegalArgumentException | LinkageError notJavac) {
      placed = false;
    }
    if (!placed) {
      processingEnv
          .getMessager()
          .printMessage(
              Diagnostic.Kind.ERROR, message, use.element(), use.mirror(), use.value(attribute));
    }
  }
}
