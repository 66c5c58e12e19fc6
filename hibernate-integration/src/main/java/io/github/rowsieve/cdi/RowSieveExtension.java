package io.github.rowsieve.cdi;

import io.github.rowsieve.hibernate.internal.cdi.InScope;
import io.github.rowsieve.hibernate.internal.cdi.ScopeInterceptor;
import io.github.rowsieve.hibernate.internal.methods.DeclaredScopes;
import jakarta.enterprise.context.spi.CreationalContext;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.spi.BeforeBeanDiscovery;
import jakarta.enterprise.inject.spi.Extension;
import jakarta.enterprise.inject.spi.ProcessAnnotatedType;
import jakarta.enterprise.inject.spi.ProcessProducer;
import jakarta.enterprise.inject.spi.Producer;

/**
 * Makes {@code @Privileged}, {@code @SafeMode} and {@code @InMode} work on CDI beans. The container
 * finds it by itself, unless discovery is switched off.
 */
public class RowSieveExtension implements Extension {
  void addInterceptor(@Observes BeforeBeanDiscovery discovery) {
    discovery.addAnnotatedType(ScopeInterceptor.class, ScopeInterceptor.class.getName());
  }

  <T> void bind(@Observes ProcessAnnotatedType<T> event) {
    DeclaredScopes scopes = DeclaredScopes.of(event.getAnnotatedType().getJavaClass());
    if (!scopes.isEmpty()) {
      event
          .configureAnnotatedType()
          .filterMethods(method -> scopes.covers(method.getJavaMember()))
          .forEach(method -> method.add(new InScope.Literal()));
    }
  }

  /** CDI does not intercept what a producer returns. */
  <T, X> void checkProducts(@Observes ProcessProducer<T, X> event) {
    Producer<X> producer = event.getProducer();
    event
        .configureProducer()
        .produceWith(
            (CreationalContext<X> context) -> {
              X product = producer.produce(context);
              if (product != null
                  && !isGenerated(product.getClass())
                  && !DeclaredScopes.of(product.getClass()).isEmpty()) {
                throw new IllegalStateException(
                    product.getClass().getName()
                        + " asks for scopes, but CDI does not intercept what a producer returns. Make it a bean class, or create it with RowSieve.intercepted.");
              }
              return product;
            });
  }

  private static boolean isGenerated(Class<?> type) {
    return type.isSynthetic() && !type.isHidden();
  }
}
