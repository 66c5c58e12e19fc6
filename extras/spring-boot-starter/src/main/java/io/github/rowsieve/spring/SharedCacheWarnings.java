package io.github.rowsieve.spring;

import io.github.rowsieve.annotations.Privileged;
import io.github.rowsieve.hibernate.RowSieve;
import jakarta.persistence.EntityManagerFactory;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.data.repository.Repository;
import org.springframework.data.repository.core.support.RepositoryFactoryBeanSupport;
import org.springframework.util.ClassUtils;

/** Warns of each method whose cache would serve one user's protected rows to another. */
final class SharedCacheWarnings implements SmartInitializingSingleton {
  private static final Log LOG = LogFactory.getLog("io.github.rowsieve");

  private final ConfigurableListableBeanFactory beans;

  SharedCacheWarnings(ConfigurableListableBeanFactory beans) {
    this.beans = beans;
  }

  @Override
  public void afterSingletonsInstantiated() {
    CacheInterceptor caching = beans.getBeanProvider(CacheInterceptor.class).getIfUnique();
    CacheOperationSource source = caching == null ? null : caching.getCacheOperationSource();
    if (caching == null || source == null) {
      return;
    }
    Collection<EntityManagerFactory> factories = FactoriesCheck.factoriesIn(beans).values();
    Predicate<Class<?>> isProtected =
        type -> factories.stream().anyMatch(factory -> RowSieve.isProtected(factory, type));
    Set<String> shared = new TreeSet<>();
    for (String name : beans.getBeanNamesForType(Object.class, false, false)) {
      Class<?> type = beans.containsSingleton(name) ? userType(name) : null;
      if (type == null || !source.isCandidateClass(type)) {
        continue;
      }
      Class<?> domain = ResolvableType.forClass(Repository.class, type).resolveGeneric(0);
      for (Method method : type.getMethods()) {
        Collection<CacheOperation> operations = source.getCacheOperations(method, type);
        if (operations != null
            && operations.stream().anyMatch(operation -> isShared(operation, caching))
            && !isPrivileged(method, type)
            && ((domain != null && isProtected.test(domain))
                || holds(ResolvableType.forMethodReturnType(method, type), isProtected, 0))) {
          shared.add(type.getSimpleName() + "." + method.getName());
        }
      }
    }
    shared.forEach(
        method ->
            LOG.warn(
                method
                    + " caches what it reads of a protected entity under a key that leaves out the user, so one user's rows are served to another. Use keyGenerator = \""
                    + AccessKeys.NAME
                    + "\"."));
  }

  /** Null for a bean that has no proxy, and so no cache. */
  private @Nullable Class<?> userType(String name) {
    Object singleton = beans.getSingleton(name);
    if (singleton instanceof RepositoryFactoryBeanSupport<?, ?, ?> repository) {
      return repository.getObjectType();
    }
    return singleton instanceof Advised
        ? ClassUtils.getUserClass(AopProxyUtils.ultimateTargetClass(singleton))
        : null;
  }

  private static boolean isShared(CacheOperation operation, CacheInterceptor caching) {
    boolean byAccess =
        operation.getKey().isEmpty()
            && (operation.getKeyGenerator().isEmpty()
                ? caching.getKeyGenerator() instanceof AccessKeys
                : operation.getKeyGenerator().equals(AccessKeys.NAME));
    return !byAccess && !(operation instanceof CacheEvictOperation);
  }

  /** Its result is the same for every user. */
  private static boolean isPrivileged(Method method, Class<?> type) {
    return AnnotatedElementUtils.hasAnnotation(method, Privileged.class)
        || AnnotatedElementUtils.hasAnnotation(type, Privileged.class);
  }

  private static boolean holds(ResolvableType type, Predicate<Class<?>> isProtected, int depth) {
    // A type such as Enum<E> is its own argument.
    return depth < 4
        && (isProtected.test(type.toClass())
            || (type.isArray() && holds(type.getComponentType(), isProtected, depth + 1))
            || Stream.of(type.getGenerics())
                .anyMatch(argument -> holds(argument, isProtected, depth + 1)));
  }
}
