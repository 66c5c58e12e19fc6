package io.github.rowsieve.spring;

import io.github.rowsieve.hibernate.MethodScopes;
import io.github.rowsieve.hibernate.RowSieve;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.Objects;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopInfrastructureBean;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.data.domain.Page;
import org.springframework.data.repository.Repository;
import org.springframework.util.ClassUtils;

/**
 * Opens the scopes that beans' annotations ask for, and translates the violations that leave a
 * proxy. It has no order, so it comes after Spring's own proxies exist.
 */
final class BeanAdvice implements BeanPostProcessor {
  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    if (bean instanceof AopInfrastructureBean) {
      return bean;
    }
    Advised proxy = bean instanceof Advised advised && !advised.isFrozen() ? advised : null;
    if (proxy != null && bean instanceof Repository) {
      // A repository's last advice runs the query and proceeds no further.
      proxy.addAdvice(0, (MethodInterceptor) BeanAdvice::paging);
      proxy.addAdvice(0, scopes(MethodScopes.of(proxy.getProxiedInterfaces()[0])));
    } else {
      Class<?> type = ClassUtils.getUserClass(AopProxyUtils.ultimateTargetClass(bean));
      MethodScopes scopes = MethodScopes.of(type);
      if (!scopes.isEmpty() && proxy == null) {
        return postProcessAfterInitialization(proxyOf(bean, type), name);
      } else if (!scopes.isEmpty() && proxy != null) {
        // Innermost, so that method security and the application's aspects gain no privilege.
        proxy.addAdvice(scopes(scopes));
      }
    }
    if (proxy != null) {
      proxy.addAdvice(0, (MethodInterceptor) BeanAdvice::translating);
    }
    return bean;
  }

  private static Object proxyOf(Object bean, Class<?> type) {
    ProxyFactory factory = new ProxyFactory(bean);
    factory.setProxyTargetClass(true);
    return factory.getProxy(type.getClassLoader());
  }

  private static MethodInterceptor scopes(MethodScopes scopes) {
    return call -> scopes.call(call.getMethod(), call::proceed);
  }

  /** A specification's fluent query may make a page of any method's result. */
  private static @Nullable Object paging(MethodInvocation call) throws Throwable {
    if (!call.getMethod().getReturnType().isAssignableFrom(Page.class)) {
      return call.proceed();
    }
    try {
      return RowSieve.<@Nullable Object>callPaging(() -> proceedUnchecked(call));
    } catch (UndeclaredThrowableException checked) {
      throw checked.getUndeclaredThrowable();
    }
  }

  private static @Nullable Object proceedUnchecked(MethodInvocation call) {
    try {
      return call.proceed();
    } catch (RuntimeException | Error unchecked) {
      throw unchecked;
    } catch (Throwable checked) {
      throw new UndeclaredThrowableException(checked);
    }
  }

  private static @Nullable Object translating(MethodInvocation call) throws Throwable {
    try {
      return call.proceed();
    } catch (RuntimeException failure) {
      throw Objects.requireNonNullElse(Violations.translate(failure), failure);
    }
  }
}
