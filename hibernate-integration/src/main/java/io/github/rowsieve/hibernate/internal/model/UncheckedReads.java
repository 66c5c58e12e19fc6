package io.github.rowsieve.hibernate.internal.model;

import io.github.rowsieve.annotations.ReadsUnchecked;
import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Declarations;
import io.github.rowsieve.internal.policy.Report;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Problem;
import java.lang.reflect.AnnotatedElement;
import java.util.List;
import java.util.Set;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EmbeddableMappingType;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** The entities and attributes whose SQL may read protected tables with no rule applied. */
public final class UncheckedReads {
  private final Set<Declarations.Attribute> declared;

  public UncheckedReads(Set<Declarations.Attribute> declared) {
    this.declared = Set.copyOf(declared);
  }

  /** Reports the declarations that name nothing. */
  public void check(Model model, Report report) {
    for (Declarations.Attribute each : declared) {
      EntityInfo entity =
          model.entities().stream()
              .filter(known -> known.type() == each.entity())
              .findFirst()
              .orElse(null);
      List<String> paths =
          entity == null
              ? List.of()
              : Model.leaves(model.persister(entity)).stream().map(Model::pathOf).toList();
      if (entity == null) {
        report.add(
            "readsUnchecked",
            new Problem(
                each.entity().getName() + " is not an entity of this persistence unit", ""));
      } else if (!each.path().isEmpty()
          && paths.stream().noneMatch(path -> AttributeInfo.isWithin(path, each.path()))) {
        report.add(
            "readsUnchecked",
            new Problem(
                entity + " has no persistent attribute named '" + each.path() + "'",
                Names.suggest(each.path(), paths)));
      }
    }
  }

  boolean include(EntityPersister entity) {
    return declared.contains(new Declarations.Attribute(entity.getMappedClass(), ""))
        || entity.getMappedClass().isAnnotationPresent(ReadsUnchecked.class);
  }

  /** A declaration on an embedded value holds for its parts. */
  boolean include(EntityPersister entity, AttributeMapping attribute) {
    AnnotatedElement member = memberOf(attribute);
    return (member != null && member.isAnnotationPresent(ReadsUnchecked.class))
        || declared.stream()
            .anyMatch(
                each ->
                    each.entity().isAssignableFrom(entity.getMappedClass())
                        && each.path().equals(Model.pathOf(attribute)))
        || (attribute.getDeclaringType() instanceof EmbeddableMappingType part
            && part.getEmbeddedValueMapping() instanceof AttributeMapping outer
            && include(entity, outer));
  }

  static @Nullable AnnotatedElement memberOf(AttributeMapping attribute) {
    return attribute.getPropertyAccess() != null
            && attribute.getPropertyAccess().getGetter().getMember()
                instanceof AnnotatedElement member
        ? member
        : null;
  }
}
