package io.github.rowsieve.internal.policy;

import io.github.rowsieve.internal.resolve.Template;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Problem;
import io.github.rowsieve.internal.text.Written;
import java.util.HashMap;
import java.util.Map;

/** Gives each role its templates. Its own, from code or from its file, hide shared ones. */
final class RoleTemplates {
  private RoleTemplates() {}

  /** By role, then by folded name. */
  static Map<String, Map<String, Template>> of(Declarations declared, Report report) {
    Map<String, Template> shared = new HashMap<>();
    Map<String, Map<String, Template>> byRole = new HashMap<>();
    declared.roles.forEach(role -> byRole.put(role, new HashMap<>()));
    byRole.put(Declaration.NO_ROLE, new HashMap<>());
    declared.files.forEach((role, file) -> byRole.put(role, new HashMap<>(file.templates())));
    for (Declarations.TemplateText text : declared.templates) {
      report.attempt(
          "Template " + text.header(),
          () -> {
            Template template = Template.of(text.header(), Written.inCode(text.text()));
            if (text.roles().isEmpty()) {
              add(shared, template);
            }
            for (String role : text.roles()) {
              Map<String, Template> own = byRole.get(role);
              if (own == null) {
                throw new Mistake(
                    new Problem(
                        "there is no role named '" + role + "'",
                        Names.suggest(role, declared.roles)));
              }
              add(own, template);
            }
          });
    }
    byRole.values().forEach(own -> shared.forEach(own::putIfAbsent));
    return byRole;
  }

  private static void add(Map<String, Template> templates, Template template) {
    if (!template.readsLike(
        templates.computeIfAbsent(Names.fold(template.name()), unused -> template))) {
      throw new Mistake(new Problem("it is declared twice, with different texts", ""));
    }
  }
}
