package io.github.rowsieve.hibernate.internal.proxy;

import static net.bytebuddy.matcher.ElementMatchers.isDeclaredBy;
import static net.bytebuddy.matcher.ElementMatchers.named;
import static net.bytebuddy.matcher.ElementMatchers.not;
import static net.bytebuddy.matcher.ElementMatchers.takesArguments;

import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.dynamic.DynamicType;
import net.bytebuddy.dynamic.loading.ClassLoadingStrategy;
import net.bytebuddy.dynamic.scaffold.TypeValidation;
import net.bytebuddy.dynamic.scaffold.subclass.ConstructorStrategy;
import net.bytebuddy.implementation.MethodCall;
import net.bytebuddy.implementation.bytecode.assign.Assigner;
import org.jspecify.annotations.Nullable;

/**
 * Completes an abstract class, so that each method of an interface that the class does not declare
 * goes to its field {@code target}. Unlike {@link Forwarding} it makes direct calls, and unlike
 * code written by hand it fits whichever methods the interface has in this version of Hibernate.
 */
public final class Delegation<T> {
  private final Constructor<? extends T> constructor;

  /** Takes a lookup from the class's own package. The class has one constructor. */
  public Delegation(MethodHandles.Lookup lookup, Class<T> partial, Class<?> forwarded) {
    DynamicType.Builder<T> builder =
        new ByteBuddy()
            .with(TypeValidation.DISABLED)
            .subclass(partial, ConstructorStrategy.Default.IMITATE_SUPER_CLASS_OPENING);
    for (Method method : forwarded.getMethods()) {
      if (!Modifier.isStatic(method.getModifiers())) {
        builder =
            builder
                .method(
                    named(method.getName())
                        .and(takesArguments(method.getParameterTypes()))
                        .and(not(isDeclaredBy(partial))))
                .intercept(
                    MethodCall.invoke(method)
                        .onField("target")
                        .withAllArguments()
                        .withAssigner(Assigner.DEFAULT, Assigner.Typing.DYNAMIC));
      }
    }
    Class<? extends T> complete =
        builder
            .make()
            .load(partial.getClassLoader(), ClassLoadingStrategy.UsingLookup.of(lookup))
            .getLoaded();
    try {
      constructor = complete.getConstructor(complete.getConstructors()[0].getParameterTypes());
    } catch (NoSuchMethodException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Takes the arguments of the class's constructor. */
  public T create(@Nullable Object... arguments) {
    return Reflection.create(constructor, arguments);
  }
}
