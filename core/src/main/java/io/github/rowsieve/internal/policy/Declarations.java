package io.github.rowsieve.internal.policy;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.annotations.OneCName;
import io.github.rowsieve.internal.resolve.Parameters;
import io.github.rowsieve.internal.rights.RoleDocument;
import io.github.rowsieve.internal.rights.RoleLocations;
import io.github.rowsieve.internal.text.Names;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A policy as declared, by annotations, in code or in files, before anything in it is checked. */
public final class Declarations {
  final Set<String> roles = new LinkedHashSet<>();
  final Set<String> fullRights = new LinkedHashSet<>();
  final Set<Declaration> rules = new LinkedHashSet<>();
  final Set<TemplateText> templates = new LinkedHashSet<>();
  final Set<Name> names = new LinkedHashSet<>();
  final Set<Row> predefined = new LinkedHashSet<>();
  final Set<Attribute> dimensions = new LinkedHashSet<>();
  final Set<Attribute> parents = new LinkedHashSet<>();
  final Set<TotalsLink> totals = new LinkedHashSet<>();
  private final Set<Attribute> unchecked = new LinkedHashSet<>();
  final Map<String, RoleDocument> files = new LinkedHashMap<>();
  final Map<String, @Nullable Object> options = new HashMap<>();

  /** What a policy that was built in code is, beside its public type. */
  public interface Holder {
    Declarations declarations();
  }

  /** A template; with no roles it belongs to all. */
  record TemplateText(String header, String text, List<String> roles) {}

  /** The 1C name of an attribute or enum constant, or with an empty path of the class. */
  record Name(Class<?> type, String path, String name) {}

  /** A predefined row; with an empty attribute, the key is its id. */
  record Row(Class<?> entity, String name, String attribute, Object key) {}

  /** An attribute, or with an empty path the entity itself. */
  public record Attribute(Class<?> entity, String path) {}

  record TotalsLink(Class<?> totals, Class<?> movements) {}

  public void addRole(String role) {
    roles.add(requireNonNull(role, "role"));
  }

  public void addFullRights(String role) {
    addRole(role);
    fullRights.add(role);
  }

  public void add(Declaration declaration) {
    if (!declaration.isMandatory()) {
      addRole(declaration.role());
    }
    declaration.exempt().forEach(this::addRole);
    rules.add(declaration);
  }

  public void addTemplate(String header, String text, List<String> owners) {
    templates.add(
        new TemplateText(requireNonNull(header, "name"), requireNonNull(text, "text"), owners));
  }

  public void addName(Class<?> type, String path, String name) {
    names.add(
        new Name(
            requireNonNull(type, "entity"),
            requireNonNull(path, "attribute"),
            requireNonNull(name, "name")));
  }

  public void addPredefined(Class<?> entity, String name, String attribute, Object key) {
    predefined.add(
        new Row(
            requireNonNull(entity, "entity"),
            requireNonNull(name, "name"),
            requireNonNull(attribute, "attribute"),
            requireNonNull(key, "key")));
  }

  public void addDimension(Class<?> entity, String path) {
    dimensions.add(
        new Attribute(requireNonNull(entity, "entity"), requireNonNull(path, "attribute")));
  }

  public void addParent(Class<?> entity, String path) {
    parents.add(new Attribute(requireNonNull(entity, "entity"), requireNonNull(path, "attribute")));
  }

  public void addTotals(Class<?> entity, Class<?> movements) {
    totals.add(
        new TotalsLink(requireNonNull(entity, "totals"), requireNonNull(movements, "movements")));
  }

  public void addUnchecked(Class<?> entity, String path) {
    unchecked.add(
        new Attribute(requireNonNull(entity, "entity"), requireNonNull(path, "attribute")));
  }

  /** The mappings whose SQL is declared, in code, to read with no rule applied. */
  public Set<Attribute> unchecked() {
    return Collections.unmodifiableSet(unchecked);
  }

  public void addFile(RoleDocument file) {
    addRole(file.name());
    RoleDocument namesake = files.put(file.name(), file);
    if (namesake != null && !namesake.file().equals(file.file())) {
      throw RoleLocations.namesakes(namesake, file);
    }
  }

  public boolean hasFiles() {
    return !files.isEmpty();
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
    predefined.addAll(other.predefined);
    dimensions.addAll(other.dimensions);
    parents.addAll(other.parents);
    totals.addAll(other.totals);
    unchecked.addAll(other.unchecked);
    other.files.values().forEach(this::addFile);
    options.putAll(other.options);
  }

  /** The classes that it takes for entities. */
  public Set<Class<?>> entities() {
    return Stream.<Stream<Class<?>>>of(
            rules.stream().map(Declaration::entity),
            names.stream().<Class<?>>map(Name::type).filter(type -> !type.isEnum()),
            predefined.stream().map(Row::entity),
            dimensions.stream().map(Attribute::entity),
            parents.stream().map(Attribute::entity),
            unchecked.stream().map(Attribute::entity),
            totals.stream().flatMap(link -> Stream.of(link.totals(), link.movements())))
        .flatMap(types -> types)
        .collect(Collectors.toUnmodifiableSet());
  }

  /** A copy with all roles, and with nothing on entities but these. */
  public Declarations about(Predicate<Class<?>> entities) {
    Declarations part = new Declarations();
    part.addAll(this);
    part.rules.removeIf(rule -> !entities.test(rule.entity()));
    part.names.removeIf(name -> !name.type().isEnum() && !entities.test(name.type()));
    part.predefined.removeIf(row -> !entities.test(row.entity()));
    part.dimensions.removeIf(dimension -> !entities.test(dimension.entity()));
    part.parents.removeIf(parent -> !entities.test(parent.entity()));
    part.unchecked.removeIf(mapping -> !entities.test(mapping.entity()));
    part.totals.removeIf(link -> !entities.test(link.totals()));
    return part;
  }

  /** The first values of the functional options, by folded name. */
  public Map<String, @Nullable Object> options() {
    return Collections.unmodifiableMap(options);
  }

  /**
   * Tells, before there is a model, whether the policy may protect a class that has a name in
   * queries. It errs towards yes.
   */
  public BiPredicate<Class<?>, String> mayProtect() {
    Set<Class<?>> named = new HashSet<>();
    rules.forEach(rule -> named.add(rule.entity()));
    totals.forEach(link -> named.add(link.totals()));
    Set<String> objects = new HashSet<>();
    files
        .values()
        .forEach(
            file -> file.entries().forEach(entry -> objects.add(Names.fold(entry.table().name()))));
    Predicate<String> inFiles =
        name -> objects.contains(Names.fold(name.substring(name.indexOf('.') + 1)));
    names.stream()
        .filter(name -> name.path().isEmpty() && inFiles.test(name.name()))
        .forEach(name -> named.add(name.type()));
    return (type, queryName) -> {
      OneCName own = type.getDeclaredAnnotation(OneCName.class);
      return named.contains(type)
          || AnnotationReader.isAnnotated(type)
          || objects.contains(Names.fold(queryName))
          || (own != null && inFiles.test(own.value()));
    };
  }
}
