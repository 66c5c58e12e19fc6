package io.github.rowsieve.internal.policy;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.StandardFields;
import io.github.rowsieve.internal.model.TableKind;
import io.github.rowsieve.internal.model.Vocabulary;
import io.github.rowsieve.internal.resolve.Subject;
import io.github.rowsieve.internal.rights.RoleDocument;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Problem;
import io.github.rowsieve.internal.text.Spaces;
import io.github.rowsieve.internal.text.Written;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Turns role files into the declarations that annotations would make. */
final class RoleImport {
  private final Declarations declared;
  private final Vocabulary vocabulary;
  private final Report report;
  private final ObjectMatcher matcher;

  /** By role, what its file says of each right on each entity. */
  private final Map<String, Map<EntityInfo, Map<Right, List<RoleDocument.Entry>>>> listed =
      new LinkedHashMap<>();

  private final Map<String, LostExceptions> lost = new HashMap<>();

  RoleImport(Declarations declared, Vocabulary vocabulary, Report report) {
    this.declared = declared;
    this.vocabulary = vocabulary;
    this.report = report;
    this.matcher = new ObjectMatcher(vocabulary, report);
    for (RoleDocument file : declared.files.values()) {
      Map<EntityInfo, Map<Right, List<RoleDocument.Entry>>> own = new LinkedHashMap<>();
      LostExceptions exceptions = new LostExceptions(vocabulary);
      lost.put(file.name(), exceptions);
      for (RoleDocument.Entry entry : file.entries()) {
        EntityInfo entity = matcher.match(entry);
        if (entity == null) {
          rightsOf(entry).forEach(right -> exceptions.add(entry, right));
        } else {
          Map<Right, List<RoleDocument.Entry>> rights =
              own.computeIfAbsent(entity, unused -> new EnumMap<>(Right.class));
          rightsOf(entry)
              .forEach(
                  right -> rights.computeIfAbsent(right, unused -> new ArrayList<>()).add(entry));
        }
      }
      listed.put(file.name(), own);
    }
    if (!matcher.unmatched().isEmpty()) {
      report.warn(
          "These objects of the role files match no entity, and are ignored: "
              + String.join(", ", matcher.unmatched()));
    }
  }

  /** Registers and constants have no Insert or Delete in 1C: Update covers them. */
  private static List<Right> rightsOf(RoleDocument.Entry entry) {
    TableKind kind = entry.table().kind();
    if (kind != null && kind.isWrittenAsASet() && entry.right() == Right.UPDATE) {
      return List.of(Right.INSERT, Right.UPDATE, Right.DELETE);
    } else if (kind != null && kind.isWrittenAsASet() && entry.right() == Right.EDIT) {
      return List.of(Right.INTERACTIVE_INSERT, Right.EDIT, Right.INTERACTIVE_DELETE);
    }
    return List.of(entry.right());
  }

  /** The entities that the files name, if only to withhold a right. */
  Set<EntityInfo> named() {
    return matcher.matched();
  }

  /** Takes the entities that a role with rights on new objects gets them on. */
  void declare(List<EntityInfo> newObjects) {
    listed.forEach(
        (role, entities) ->
            entities.forEach(
                (entity, rights) ->
                    rights.forEach((right, entries) -> declare(role, entity, right, entries))));
    for (RoleDocument file : declared.files.values()) {
      if (file.grantsUnlisted()) {
        report.warn(
            "The role "
                + file.name()
                + " has setForNewObjects, so it has every right on protected entities that its file does not withhold");
        grantNewObjects(file.name(), newObjects);
      }
    }
  }

  private void grantNewObjects(String role, List<EntityInfo> newObjects) {
    Map<String, List<Right>> doubtful = new TreeMap<>();
    for (EntityInfo entity : newObjects) {
      for (Right right : Right.values()) {
        if (!nearest(role, entity, right).isEmpty()) {
          continue;
        }
        if (requireNonNull(lost.get(role)).mayConcern(entity, right, matcher.matched())) {
          doubtful.computeIfAbsent(entity.name(), unused -> new ArrayList<>()).add(right);
          withhold(role, entity, right);
        } else {
          declared.add(Declaration.grant(role, entity.type(), right, ""));
        }
      }
    }
    if (!doubtful.isEmpty()) {
      report.warn(
          "The role "
              + role
              + " does not get "
              + doubtful
              + ": its file limits these rights on objects that match no entity, which these may be. Give each its exact @OneCName");
    }
  }

  /** What a role's file says of an entity, or else of its nearest superclass. */
  private List<RoleDocument.Entry> nearest(String role, @Nullable EntityInfo entity, Right right) {
    if (entity == null) {
      return List.of();
    }
    List<RoleDocument.Entry> own =
        listed.getOrDefault(role, Map.of()).getOrDefault(entity, Map.of()).get(right);
    return own != null ? own : nearest(role, entity.parent(), right);
  }

  private void declare(
      String role, EntityInfo entity, Right right, List<RoleDocument.Entry> entries) {
    if (!entries.stream().allMatch(RoleDocument.Entry::granted)) {
      withhold(role, entity, right);
      return;
    }
    Grant grant = new Grant(role, entity, right, entries.get(0).subject());
    List<RoleDocument.Limit> limits =
        entries.stream().flatMap(entry -> entry.limits().stream()).toList();
    // Only Read has rules for fields; any other right's restriction holds for the whole row.
    boolean byField =
        right == Right.READ && limits.stream().anyMatch(limit -> !limit.fields().isEmpty());
    List<Written> others =
        limits.stream()
            .filter(limit -> !byField || limit.fields().isEmpty())
            .map(RoleDocument.Limit::condition)
            .toList();
    declared.add(Declaration.grant(role, entity.type(), right, ""));
    others.forEach(
        rule ->
            declared.add(
                grant.of(
                    byField ? Declaration.Kind.OTHER_FIELDS : Declaration.Kind.GRANT, "", rule)));
    if (byField) {
      limits.forEach(
          limit ->
              limit.fields().forEach(field -> restrict(grant, field, limit.condition(), others)));
    }
  }

  /** A subclass would inherit the grant that the file gives on its superclass. */
  private void withhold(String role, EntityInfo entity, Right right) {
    for (EntityInfo above = entity.parent();
        above != null && !right.isInteractive();
        above = above.parent()) {
      List<RoleDocument.Entry> entries = nearest(role, above, right);
      if (entries.isEmpty()
          ? requireNonNull(declared.files.get(role)).grantsUnlisted()
          : entries.stream().allMatch(RoleDocument.Entry::granted)) {
        declared.add(Declaration.grant(role, entity.type(), right, "WHERE FALSE"));
      }
    }
  }

  private record Grant(String role, EntityInfo entity, Right right, Subject subject) {
    Declaration of(Declaration.Kind kind, String field, Written rule) {
      return new Declaration(kind, role, entity.type(), right, field, rule, subject);
    }
  }

  private void restrict(Grant grant, String field, Written rule, List<Written> others) {
    List<AttributeInfo> steps = steps(grant.entity(), field);
    if (steps.isEmpty() && Spaces.isBlank(rule.text())) {
      report.warn(
          "The role files exempt the field "
              + field
              + " of "
              + grant.entity()
              + " from a restriction, but it matches no attribute");
    } else if (steps.isEmpty()) {
      report.add(
          grant.of(Declaration.Kind.FIELD, field, rule),
          new Problem(
              "the restriction in "
                  + rule.file()
                  + ", line "
                  + rule.firstLine()
                  + ", is for a field that matches no attribute",
              (Names.suggest(field, vocabulary.attributeNames(grant.entity().attributes()))
                      + " Name the attribute with @OneCName.")
                  .strip()));
    } else {
      String path = steps.stream().map(AttributeInfo::name).collect(Collectors.joining("."));
      declared.add(grant.of(Declaration.Kind.FIELD, path, rule));
      // A collection is one field here, and its other parts are still under the other fields' rule.
      if (steps.size() < field.split("\\.", -1).length) {
        others.forEach(other -> declared.add(grant.of(Declaration.Kind.FIELD, path, other)));
      }
    }
  }

  /**
   * The attributes along a field's name, as far as a collection; none if there is no such field.
   */
  private List<AttributeInfo> steps(EntityInfo entity, String field) {
    List<AttributeInfo> steps = new ArrayList<>();
    List<AttributeInfo> siblings = entity.attributes();
    for (String word : field.split("\\.", -1)) {
      AttributeInfo step = vocabulary.attribute(siblings, word);
      if (step == null) {
        AttributeInfo id = entity.simpleId();
        return id != null && StandardFields.isRef(field) ? List.of(id) : List.of();
      }
      steps.add(step);
      if (step.form() == AttributeInfo.Form.COLLECTION) {
        break;
      }
      siblings = step.parts();
    }
    return steps;
  }
}
