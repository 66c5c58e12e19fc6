package io.github.rowsieve.quarkus.deployment.internal;

import io.github.rowsieve.InMode;
import io.github.rowsieve.annotations.Privileged;
import io.github.rowsieve.annotations.SafeMode;
import java.lang.annotation.Annotation;
import java.util.List;
import java.util.stream.Stream;
import org.jboss.jandex.ClassInfo;
import org.jboss.jandex.IndexView;
import org.jspecify.annotations.Nullable;

/** Tells from the build's index which classes ask for scopes, themselves or through a supertype. */
record ScopeRequests(IndexView index) {
  private static final List<Class<? extends Annotation>> ANNOTATIONS =
      List.of(Privileged.class, SafeMode.class, InMode.class);

  boolean areIn(@Nullable ClassInfo type) {
    return type != null
        && (ANNOTATIONS.stream().anyMatch(type::hasAnnotation)
            || Stream.concat(Stream.ofNullable(type.superName()), type.interfaceNames().stream())
                .anyMatch(parent -> areIn(index.getClassByName(parent))));
  }
}
