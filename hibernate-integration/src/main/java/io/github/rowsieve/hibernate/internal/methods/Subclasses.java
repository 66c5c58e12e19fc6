package io.github.rowsieve.hibernate.internal.methods;

import static java.util.Objects.requireNonNull;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.NamingStrategy;
import net.bytebuddy.description.method.MethodDescription;
import net.bytebuddy.description.modifier.SyntheticState;
import net.bytebuddy.description.modifier.Visibility;
import net.bytebuddy.dynamic.loading.ClassLoadingStrategy;
import net.bytebuddy.dynamic.scaffold.subclass.ConstructorStrategy;
import net.bytebuddy.implementation.MethodDelegation;
import net.bytebuddy.implementation.bind.annotation.Origin;
import net.bytebuddy.implementation.bind.annotation.RuntimeType;
import net.bytebuddy.implementation.bind.annotation.SuperCall;
import net.bytebuddy.implementation.bind.annotation.This;
import net.bytebuddy.matcher.ElementMatchers;
import org.jspecify.annotations.Nullable;

/** Makes plain objects whose annotated methods open their scopes. */
public final class Subclasses {
  private static final ClassValue<Class<?>> BY_TYPE =
      new ClassValue<>() {
        @Override
        protected Class<?> computeValue(Class<?> type) {
          return define(type);
        }
      };

  private Subclasses() {}

  /** Stands around each covered method of a subclass. */
  @RuntimeType
  public static @Nullable Object intercept(
      @This Object self, @Origin Method method, @SuperCall Callable<@Nullable Object> original)
      throws Exception {
    return DeclaredScopes.of(requireNonNull(self.getClass().getSuperclass()))
        .call(method, original::call);
  }

  public static <T> T create(Class<T> type, @Nullable Object[] arguments) {
    if (DeclaredScopes.of(type).isEmpty() || Modifier.isAbstract(type.getModifiers())) {
      throw new IllegalArgumentException(
          type.getName()
              + " must be a concrete class with @Privileged, @SafeMode or @InMode on it or on a method.");
    }
    List<Constructor<?>> fitting =
        Stream.of(BY_TYPE.get(type).getConstructors())
            .filter(constructor -> takes(constructor, arguments))
            .toList();
    if (fitting.size() != 1) {
      throw new IllegalArgumentException(
          type.getName()
              + " must have exactly one constructor, not private, that takes "
              + Stream.of(arguments)
                  .map(argument -> argument == null ? "null" : argument.getClass().getSimpleName())
                  .collect(Collectors.joining(", ", "(", ")"))
              + " with no conversion, but has "
              + fitting.size()
              + ".");
    }
    try {
      return type.cast(fitting.get(0).newInstance(arguments));
    } catch (ReflectiveOperationException e) {
      throw e.getCause() instanceof RuntimeException cause
          ? cause
          : new IllegalStateException("Could not create a " + type.getName(), e);
    }
  }

  private static boolean takes(Constructor<?> constructor, @Nullable Object[] arguments) {
    Class<?>[] types = constructor.getParameterTypes();
    return types.length == arguments.length
        && IntStream.range(0, types.length)
            .allMatch(
                i ->
                    arguments[i] == null
                        ? !types[i].isPrimitive()
                        : MethodType.methodType(types[i])
                            .wrap()
                            .returnType()
                            .isInstance(arguments[i]));
  }

  /** It joins the class's own package, so that it can override what is private to that. */
  private static Class<?> define(Class<?> type) {
    DeclaredScopes scopes = DeclaredScopes.of(type);
    try {
      return new ByteBuddy()
          .with(new NamingStrategy.SuffixingRandom("RowSieve"))
          .subclass(type, ConstructorStrategy.Default.IMITATE_SUPER_CLASS_OPENING)
          .modifiers(Visibility.PUBLIC, SyntheticState.SYNTHETIC)
          .method(
              method ->
                  method.asDefined() instanceof MethodDescription.ForLoadedMethod loaded
                      && scopes.covers(loaded.getLoadedMethod()))
          .intercept(
              MethodDelegation.withDefaultConfiguration()
                  .filter(ElementMatchers.named("intercept"))
                  .to(Subclasses.class))
          .make()
          .load(
              type.getClassLoader(),
              ClassLoadingStrategy.UsingLookup.of(
                  MethodHandles.privateLookupIn(type, MethodHandles.lookup())))
          .getLoaded();
    } catch (IllegalAccessException closed) {
      throw new IllegalArgumentException(
          "The module of " + type.getName() + " must open its package to RowSieve.", closed);
    }
  }
}
