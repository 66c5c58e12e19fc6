package io.github.rowsieve.hibernate.internal.methods;

import io.github.rowsieve.InMode;
import io.github.rowsieve.QueryMode;
import io.github.rowsieve.annotations.Privileged;
import io.github.rowsieve.annotations.SafeMode;
import io.github.rowsieve.hibernate.internal.scope.Scope;
import io.github.rowsieve.hibernate.internal.scope.Scopes;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The scopes that annotations ask for around the methods of one type.
 *
 * <p>An annotation on a method holds for its overrides. One on a class holds for all methods of
 * that class and its subclasses, and one on an interface for the methods that the interface has.
 */
public final class DeclaredScopes {
  private static final ClassValue<DeclaredScopes> BY_TYPE =
      new ClassValue<>() {
        @Override
        protected DeclaredScopes computeValue(Class<?> type) {
          return new DeclaredScopes(type);
        }
      };

  private static final Set<String> LIFECYCLE =
      Set.of("jakarta.annotation.PostConstruct", "jakarta.annotation.PreDestroy");

  private final Map<Signature, Request> requests = new HashMap<>();

  /** What one method asks for. */
  private record Request(
      @Nullable QueryMode mode, boolean privileged, boolean safe, String origin) {}

  private DeclaredScopes(Class<?> type) {
    List<Class<?>> hierarchy = Overrides.hierarchy(type);
    if (hierarchy.stream().noneMatch(DeclaredScopes::hasAnnotations)) {
      return;
    }
    Set<String> problems = new TreeSet<>();
    for (List<Method> overrides : Overrides.of(type)) {
      Method actual = overrides.get(0);
      List<AnnotatedElement> places = new ArrayList<>(overrides);
      if (!Modifier.isPrivate(actual.getModifiers()) && !Modifier.isStatic(actual.getModifiers())) {
        hierarchy.stream().filter(level -> reaches(level, overrides)).forEach(places::add);
      }
      if (places.stream().anyMatch(DeclaredScopes::isAnnotated)) {
        Request request = request(places, type.getName() + "." + actual.getName());
        overrides.forEach(method -> requests.put(Signature.of(method), request));
        obstacle(type, actual, places).ifPresent(problems::add);
      }
    }
    if (!problems.isEmpty()) {
      throw new IllegalArgumentException(
          "RowSieve cannot open the scopes that "
              + type.getName()
              + " asks for: "
              + String.join("; ", problems)
              + ". Only a call to a method that a subclass can override is intercepted.");
    }
  }

  public static DeclaredScopes of(Class<?> type) {
    return BY_TYPE.get(type);
  }

  public boolean isEmpty() {
    return requests.isEmpty();
  }

  public boolean covers(Method method) {
    return !requests.isEmpty() && requests.containsKey(Signature.of(method));
  }

  public <X extends Throwable> @Nullable Object call(
      Method method, Scopes.Block<@Nullable Object, X> rest) throws X {
    Request request = requests.get(Signature.of(method));
    if (request == null) {
      return rest.run();
    }
    QueryMode mode = request.mode();
    Scopes.Block<@Nullable Object, X> inMode =
        mode == null ? rest : () -> Scopes.current().call(Scope.inMode(mode), rest);
    return request.safe() || request.privileged()
        ? Scopes.current()
            .call(request.safe() ? Scope.safe() : Scope.privileged(request.origin()), inMode)
        : inMode.run();
  }

  private static boolean reaches(Class<?> level, List<Method> overrides) {
    return !Overrides.isObjects(overrides.get(0))
        && (!level.isInterface()
            || overrides.stream()
                .anyMatch(method -> method.getDeclaringClass().isAssignableFrom(level)));
  }

  /** Takes the places nearest first. */
  private static Request request(List<AnnotatedElement> places, String origin) {
    return new Request(
        places.stream()
            .map(place -> place.getDeclaredAnnotation(InMode.class))
            .filter(Objects::nonNull)
            .map(InMode::value)
            .findFirst()
            .orElse(null),
        places.stream().anyMatch(place -> place.isAnnotationPresent(Privileged.class)),
        places.stream().anyMatch(place -> place.isAnnotationPresent(SafeMode.class)),
        origin);
  }

  private static Optional<String> obstacle(
      Class<?> type, Method method, List<AnnotatedElement> places) {
    int modifiers = method.getModifiers();
    int barred = modifiers & (Modifier.PRIVATE | Modifier.STATIC | Modifier.FINAL);
    String name = "the method " + method.getName();
    if (Modifier.isFinal(type.getModifiers()) || (type.isSealed() && !type.isInterface())) {
      return Optional.of(
          type.isHidden()
              ? "it is a lambda"
              : "the class is " + (type.isSealed() ? "sealed" : "final"));
    } else if (isLifecycleCallback(method)
        && (isAnnotated(method)
            || places.stream().anyMatch(place -> place.isAnnotationPresent(SafeMode.class)))) {
      return Optional.of(name + " is a life-cycle callback, so call RowSieve in its body");
    } else if (barred != 0) {
      return Optional.of(name + " is " + Modifier.toString(barred));
    } else if ((modifiers & (Modifier.PUBLIC | Modifier.PROTECTED)) == 0
        && !method.getDeclaringClass().getPackageName().equals(type.getPackageName())) {
      return Optional.of(name + " is private to another package");
    }
    return places.stream()
        .filter(
            place ->
                place.isAnnotationPresent(Privileged.class)
                    && place.isAnnotationPresent(SafeMode.class))
        .findAny()
        .map(place -> name + " has both @Privileged and @SafeMode");
  }

  /** Containers ask about every class, including some whose optional dependencies are absent. */
  private static boolean hasAnnotations(Class<?> type) {
    try {
      return isAnnotated(type)
          || Stream.of(type.getDeclaredMethods()).anyMatch(DeclaredScopes::isAnnotated);
    } catch (NoClassDefFoundError unusable) {
      return false;
    }
  }

  private static boolean isLifecycleCallback(Method method) {
    return Stream.of(method.getAnnotations())
        .anyMatch(annotation -> LIFECYCLE.contains(annotation.annotationType().getName()));
  }

  private static boolean isAnnotated(AnnotatedElement place) {
    return place.isAnnotationPresent(Privileged.class)
        || place.isAnnotationPresent(SafeMode.class)
        || place.isAnnotationPresent(InMode.class);
  }
}
