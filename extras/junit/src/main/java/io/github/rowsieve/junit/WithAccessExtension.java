package io.github.rowsieve.junit;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.extension.DynamicTestInvocationContext;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.ReflectiveInvocationContext;
import org.junit.platform.commons.support.AnnotationSupport;

/** Surrounds each test with the access that its nearest {@link WithAccess} names. */
@SuppressWarnings("NullAway") // It does not follow nullable type arguments.
final class WithAccessExtension implements InvocationInterceptor {
  @Override
  public void interceptTestMethod(
      Invocation<Void> test, ReflectiveInvocationContext<Method> method, ExtensionContext context)
      throws Throwable {
    run(test, context);
  }

  @Override
  public void interceptTestTemplateMethod(
      Invocation<Void> test, ReflectiveInvocationContext<Method> method, ExtensionContext context)
      throws Throwable {
    run(test, context);
  }

  @Override
  public void interceptDynamicTest(
      Invocation<Void> test, DynamicTestInvocationContext dynamic, ExtensionContext context)
      throws Throwable {
    run(test, context);
  }

  private static void run(Invocation<Void> test, ExtensionContext context) throws Throwable {
    WithAccess wanted = nearest(context);
    UserAccess access = UserAccess.of(wanted.roles());
    for (String parameter : wanted.parameters()) {
      access = ParameterText.addTo(access, parameter);
    }
    List<Throwable> failures = new ArrayList<>();
    RowSieve.runAs(
        access,
        () -> {
          try {
            test.proceed();
          } catch (Throwable failure) {
            failures.add(failure);
          }
        });
    if (!failures.isEmpty()) {
      throw failures.get(0);
    }
  }

  private static WithAccess nearest(ExtensionContext context) {
    return AnnotationSupport.findAnnotation(context.getElement(), WithAccess.class)
        .orElseGet(() -> nearest(context.getParent().orElseThrow()));
  }
}
