package io.github.rowsieve.hibernate;

import io.github.rowsieve.hibernate.internal.methods.DeclaredScopes;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/**
 * What {@code @Privileged}, {@code @SafeMode} and {@code @InMode} ask for the methods of one type.
 * It is for writing an interceptor for a framework that RowSieve has none for.
 */
public final class MethodScopes {
  private final DeclaredScopes declared;

  private MethodScopes(DeclaredScopes declared) {
    this.declared = declared;
  }

  /** The rest of an intercepted call. */
  @FunctionalInterface
  public interface Proceeding<X extends Throwable> {
    /** Calls the method, and returns its result. */
    @Nullable Object proceed() throws X;
  }

  /**
   * Reads the annotations of a type and its supertypes.
   *
   * @throws IllegalArgumentException if they cover a method that cannot be intercepted
   */
  public static MethodScopes of(Class<?> type) {
    return new MethodScopes(DeclaredScopes.of(type));
  }

  /** Whether no method asks for a scope. */
  public boolean isEmpty() {
    return declared.isEmpty();
  }

  /** Whether a method of the type, or of one of its supertypes, asks for a scope. */
  public boolean covers(Method method) {
    return declared.covers(method);
  }

  /** Proceeds within the scopes that a method asks for. */
  @SuppressWarnings("NullAway") // It does not follow nullable type arguments.
  public <X extends Throwable> @Nullable Object call(Method method, Proceeding<X> rest) throws X {
    return declared.call(method, rest::proceed);
  }
}
