package io.github.rowsieve.benchmarks;

import io.github.rowsieve.Policy;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.List;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.description.annotation.AnnotationDescription;
import net.bytebuddy.dynamic.DynamicType;
import net.bytebuddy.dynamic.loading.ClassLoadingStrategy;

/**
 * 500 entities of ten columns under 100 roles. Each entity is named by ten roles, which have three
 * different rules among them: two on its own columns and one through a link table.
 */
final class GeneratedModel {
  private static final int ENTITIES = 500;
  private static final int ROLES = 100;
  private static final int ROLES_PER_ENTITY = 10;
  private static final List<String> RULES =
      List.of("owner = &Me", "amount < 1000 AND owner IN (&Team)", Rule.linkRule("ManagerLink"));

  final List<Class<?>> entities = new ArrayList<>(List.of(Link.Manager.class));

  GeneratedModel() {
    for (int i = 0; i < ENTITIES; i++) {
      DynamicType.Builder<?> type =
          new ByteBuddy()
              .subclass(Object.class)
              .name(GeneratedModel.class.getPackageName() + ".Sample" + i)
              .annotateType(AnnotationDescription.Builder.ofType(Entity.class).build())
              .defineField("id", long.class)
              .annotateField(AnnotationDescription.Builder.ofType(Id.class).build())
              .defineField("parent", entities.get(i / 50))
              .annotateField(
                  AnnotationDescription.Builder.ofType(ManyToOne.class)
                      .define("fetch", FetchType.LAZY)
                      .build());
      for (String column : List.of("owner", "partner", "amount", "number")) {
        type = type.defineField(column, long.class);
      }
      for (String column : List.of("title", "code", "note", "status")) {
        type = type.defineField(column, String.class);
      }
      entities.add(
          type.make()
              .load(
                  getClass().getClassLoader(),
                  ClassLoadingStrategy.UsingLookup.of(MethodHandles.lookup()))
              .getLoaded());
    }
  }

  Policy policy() {
    Policy.Builder policy = Policy.builder();
    for (int i = 1; i <= ENTITIES; i++) {
      for (int j = 0; j < ROLES_PER_ENTITY; j++) {
        policy.allow(
            "Role" + (i + j * ROLES_PER_ENTITY) % ROLES,
            entities.get(i),
            RULES.get(j % RULES.size()));
      }
    }
    return policy.build();
  }
}
