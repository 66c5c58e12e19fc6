package io.github.rowsieve.internal.policy;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.Policy;
import io.github.rowsieve.internal.resolve.Parameters;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A policy as declared, by annotations or in code, before anything in it is checked. */
public final class Declarations implements Policy {
  final Set<String> roles = new LinkedHashSet<>();
  final Set<String> fullRights = new LinkedHashSet<>();
  final Set<Declaration> rules = new LinkedHashSet<>();
  final Set<TemplateText> templates = new LinkedHashSet<>();
  final Set<Name> names = new LinkedHashSet<>();
  final Map<String, @Nullable Object> options = new HashMap<>();

  /** A template; with no roles it belongs to all. */
  record TemplateText(String header, String text, List<String> roles) {}

  /** The 1C name of an attribute, or with an empty path of the entity. */
  record Name(Class<?> entity, String path, String name) {}

  public void addRole(String role) {
    roles.add(requireNonNull(role, "role"));
  }

  public void addFullRights(String role) {
    addRole(role);
    fullRights.add(role);
  }

  public void add(Declaration declaration) {
    addRole(declaration.role());
    rules.add(declaration);
  }

  public void addTemplate(String header, String text, List<String> owners) {
    templates.add(
        new TemplateText(requireNonNull(header, "name"), requireNonNull(text, "text"), owners));
  }

  public void addName(Class<?> entity, String path, String name) {
    names.add(new Name(entity, path, name));
  }

  public void addOption(String name, @Nullable Object value) {
    options.put(Parameters.key(name), Parameters.immutable(value));
  }

  public void addAll(Declarations other) {
    roles.addAll(other.roles);
    fullRights.addAll(other.fullRights);
    rules.addAll(other.rules);
    templates.addAll(other.templates);
    names.addAll(other.names);
    options.putAll(other.options);
  }

  /** The first values of the functional options, by folded name. */
  public Map<String, @Nullable Object> options() {
    return Collections.unmodifiableMap(options);
  }

  /** Whether a role names this very class. */
  public boolean names(Class<?> entity) {
    return rules.stream().anyMatch(rule -> rule.entity() == entity);
  }
}
