package io.github.rowsieve.internal.policy;

import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.Dimension;
import io.github.rowsieve.annotations.FullRights;
import io.github.rowsieve.annotations.HierarchyParent;
import io.github.rowsieve.annotations.MaskedField;
import io.github.rowsieve.annotations.OneCName;
import io.github.rowsieve.annotations.OtherFields;
import io.github.rowsieve.annotations.PredefinedRow;
import io.github.rowsieve.annotations.ReadOnlyField;
import io.github.rowsieve.annotations.Require;
import io.github.rowsieve.annotations.RestrictedField;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.annotations.RuleTemplate;
import io.github.rowsieve.annotations.TotalsOf;
import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.text.Problem;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads RowSieve's annotations from entities, their mapped superclasses, embeddables and packages.
 */
public final class AnnotationReader {
  private final Declarations declared;
  private final Report report;

  public AnnotationReader(Declarations declared, Report report) {
    this.declared = declared;
    this.report = report;
  }

  /**
   * Whether the class is totals, or an {@link Allow} or a {@link Require} names it or one that it
   * inherits from.
   */
  static boolean isAnnotated(Class<?> entity) {
    return entity.getDeclaredAnnotation(TotalsOf.class) != null
        || lineage(entity, null).stream()
            .anyMatch(
                type ->
                    type.getDeclaredAnnotationsByType(Allow.class).length
                            + type.getDeclaredAnnotationsByType(Require.class).length
                        > 0);
  }

  public void read(EntityInfo entity) {
    Class<?> type = entity.type();
    EntityInfo parent = entity.parent();
    OneCName name = type.getDeclaredAnnotation(OneCName.class);
    if (name != null) {
      declared.addName(type, "", name.value());
    }
    TotalsOf totals = type.getDeclaredAnnotation(TotalsOf.class);
    if (totals != null) {
      declared.addTotals(type, totals.value());
    }
    readEnums(entity.attributes());
    for (Class<?> holder : lineage(type, parent == null ? null : parent.type())) {
      if (holder != type && holder.getDeclaredAnnotation(TotalsOf.class) != null) {
        report.add(
            holder.getSimpleName(), new Problem("@TotalsOf belongs on the entity itself", ""));
      }
      for (PredefinedRow row : holder.getDeclaredAnnotationsByType(PredefinedRow.class)) {
        declared.addPredefined(type, row.name(), row.attribute(), row.key());
      }
      readShared(holder);
      readShared(holder.getPackage());
      for (Allow allow : holder.getDeclaredAnnotationsByType(Allow.class)) {
        if (allow.rights().length == 0) {
          report.add(entity.name(), new Problem("@Allow lists no right", ""));
        }
        if (!allow.after().isBlank() && !List.of(allow.rights()).contains(Right.UPDATE)) {
          report.add(
              entity.name(),
              new Problem(
                  "@Allow has a rule in 'after', but does not grant UPDATE",
                  "Add Right.UPDATE to its rights."));
        }
        forRoles(
            entity,
            allow.roles(),
            role ->
                Stream.of(allow.rights())
                    .flatMap(
                        right ->
                            right == Right.UPDATE
                                ? Declaration.update(role, type, allow.rule(), allow.after())
                                    .stream()
                                : Stream.of(Declaration.grant(role, type, right, allow.rule())))
                    .forEach(declared::add));
      }
      for (Require require : holder.getDeclaredAnnotationsByType(Require.class)) {
        if (require.rights().length == 0) {
          report.add(entity.name(), new Problem("@Require lists no right", ""));
        }
        for (Right right : require.rights()) {
          declared.add(
              Declaration.required(type, right, require.rule(), List.of(require.exceptRoles())));
        }
      }
      for (OtherFields other : holder.getDeclaredAnnotationsByType(OtherFields.class)) {
        forRoles(
            entity,
            other.roles(),
            role -> declared.add(Declaration.otherFields(role, type, other.rule())));
      }
      readMembers(entity, holder, entity.attributes(), "", null);
    }
    List<AttributeInfo> inherited = parent == null ? List.of() : parent.attributes();
    entity.attributes().stream()
        .filter(attribute -> !inherited.contains(attribute))
        .forEach(attribute -> readParts(entity, attribute, "", null));
  }

  private void readEnums(List<AttributeInfo> attributes) {
    for (AttributeInfo attribute : attributes) {
      Class<?> type = attribute.type().javaType();
      if (type.isEnum()) {
        readEnumName(type, "", type);
        Stream.of(type.getDeclaredFields())
            .filter(Field::isEnumConstant)
            .forEach(constant -> readEnumName(type, constant.getName(), constant));
      }
      readEnums(attribute.parts());
    }
  }

  private void readEnumName(Class<?> type, String constant, AnnotatedElement holder) {
    OneCName name = holder.getDeclaredAnnotation(OneCName.class);
    if (name != null) {
      declared.addName(type, constant, name.value());
    }
  }

  private void readShared(AnnotatedElement holder) {
    for (RuleTemplate template : holder.getDeclaredAnnotationsByType(RuleTemplate.class)) {
      declared.addTemplate(template.name(), template.text(), List.of(template.roles()));
    }
    for (FullRights full : holder.getDeclaredAnnotationsByType(FullRights.class)) {
      Stream.of(full.roles()).forEach(declared::addFullRights);
    }
  }

  /** A collection is one field, so a rule on a part of its elements restricts all of it. */
  private void readParts(
      EntityInfo entity, AttributeInfo attribute, String prefix, @Nullable String collection) {
    if (attribute.parts().isEmpty()) {
      return;
    }
    String path = prefix + attribute.name();
    String field =
        collection == null && attribute.form() == AttributeInfo.Form.COLLECTION ? path : collection;
    for (Class<?> holder : lineage(attribute.type().javaType(), null)) {
      if (holder.getDeclaredAnnotationsByType(Allow.class).length
              + holder.getDeclaredAnnotationsByType(OtherFields.class).length
              + holder.getDeclaredAnnotationsByType(Require.class).length
          > 0) {
        report.add(
            holder.getSimpleName(),
            new Problem(
                "@Require, @Allow and @OtherFields belong on an entity, not on an embeddable", ""));
      }
      readMembers(entity, holder, attribute.parts(), path + ".", field);
    }
    attribute.parts().forEach(part -> readParts(entity, part, path + ".", field));
  }

  private void readMembers(
      EntityInfo entity,
      Class<?> holder,
      List<AttributeInfo> attributes,
      String prefix,
      @Nullable String collection) {
    List<AccessibleObject> members = new ArrayList<>(List.of(holder.getDeclaredFields()));
    members.addAll(List.of(holder.getDeclaredMethods()));
    for (AccessibleObject member : members) {
      RestrictedField[] rules = member.getDeclaredAnnotationsByType(RestrictedField.class);
      OneCName name = member.getDeclaredAnnotation(OneCName.class);
      boolean isDimension = member.isAnnotationPresent(Dimension.class);
      ReadOnlyField[] locks = member.getDeclaredAnnotationsByType(ReadOnlyField.class);
      MaskedField[] masks = member.getDeclaredAnnotationsByType(MaskedField.class);
      if (rules.length + locks.length + masks.length == 0
          && name == null
          && !isDimension
          && !member.isAnnotationPresent(HierarchyParent.class)) {
        continue;
      }
      String path = prefix + attributeName((Member) member, attributes);
      if (name != null) {
        declared.addName(entity.type(), path, name.value());
      }
      if (member.isAnnotationPresent(HierarchyParent.class)) {
        declared.addParent(entity.type(), path);
      }
      if (isDimension) {
        declared.addDimension(entity.type(), collection == null ? path : collection);
      }
      for (MaskedField mask : masks) {
        forRoles(
            entity,
            mask.roles(),
            role ->
                declared.add(
                    Declaration.masked(
                        role,
                        entity.type(),
                        collection == null ? path : collection,
                        mask.unless())));
      }
      for (ReadOnlyField lock : locks) {
        forRoles(
            entity,
            lock.roles(),
            role ->
                declared.add(
                    Declaration.readOnly(
                        role,
                        entity.type(),
                        collection == null ? path : collection,
                        lock.unless())));
      }
      for (RestrictedField rule : rules) {
        forRoles(
            entity,
            rule.roles(),
            role ->
                declared.add(
                    Declaration.field(
                        role, entity.type(), collection == null ? path : collection, rule.rule())));
      }
    }
  }

  private static String attributeName(Member member, List<AttributeInfo> attributes) {
    String name = member.getName();
    String property = member instanceof Method ? name.replaceFirst("^(get|is)", "") : name;
    return Stream.<Predicate<String>>of(name::equals, property::equalsIgnoreCase)
        .flatMap(match -> attributes.stream().map(AttributeInfo::name).filter(match))
        .findFirst()
        .orElse(name);
  }

  private void forRoles(EntityInfo entity, String[] roles, Consumer<String> declare) {
    if (roles.length == 0) {
      report.add(entity.name(), new Problem("an annotation lists no role", ""));
    }
    Stream.of(roles).forEach(declare);
  }

  /** A class with its superclasses and interfaces, less those that the parent entity has too. */
  private static Set<Class<?>> lineage(@Nullable Class<?> type, @Nullable Class<?> parent) {
    Set<Class<?>> lineage = new LinkedHashSet<>();
    if (type != null
        && type != Object.class
        && (parent == null || !type.isAssignableFrom(parent))) {
      lineage.add(type);
      lineage.addAll(lineage(type.getSuperclass(), parent));
      Stream.of(type.getInterfaces())
          .forEach(implemented -> lineage.addAll(lineage(implemented, parent)));
    }
    return lineage;
  }
}
