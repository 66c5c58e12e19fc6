package io.github.rowsieve.hibernate.internal.load;

import static net.bytebuddy.matcher.ElementMatchers.isPublic;
import static net.bytebuddy.matcher.ElementMatchers.named;

import io.github.rowsieve.hibernate.internal.session.Guard;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.dynamic.DynamicType;
import net.bytebuddy.dynamic.loading.ClassLoadingStrategy;
import net.bytebuddy.dynamic.loading.MultipleParentClassLoader;
import net.bytebuddy.dynamic.scaffold.subclass.ConstructorStrategy;
import net.bytebuddy.implementation.MethodDelegation;
import org.hibernate.MappingException;
import org.hibernate.cache.spi.access.CollectionDataAccess;
import org.hibernate.cache.spi.access.EntityDataAccess;
import org.hibernate.cache.spi.access.NaturalIdDataAccess;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.metamodel.spi.RuntimeModelCreationContext;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.persister.internal.PersisterFactoryImpl;
import org.hibernate.persister.spi.PersisterClassResolver;
import org.hibernate.persister.spi.PersisterFactory;
import org.hibernate.service.spi.ServiceRegistryImplementor;
import org.jspecify.annotations.Nullable;

/**
 * Creates persisters. Those of protected entities and their collections are intercepted subclasses.
 */
@SuppressWarnings("serial") // Services are Serializable in name only.
public final class GuardedPersisters implements PersisterFactory {
  private static final ClassValue<Class<?>> INTERCEPTED =
      new ClassValue<>() {
        @Override
        protected Class<?> computeValue(Class<?> persister) {
          return EntityPersister.class.isAssignableFrom(persister)
              ? subclass(persister, LoadInterceptor.class, "load", "loadByUniqueKey", "multiLoad")
              : subclass(
                  persister,
                  CollectionInterceptor.class,
                  "getSize",
                  "elementExists",
                  "indexExists",
                  "getElementByIndex",
                  "remove");
        }
      };

  private final ServiceRegistryImplementor services;
  private final PersisterFactoryImpl standard = new PersisterFactoryImpl();

  public GuardedPersisters(ServiceRegistryImplementor services) {
    this.services = services;
    standard.injectServices(services);
  }

  @Override
  public EntityPersister createEntityPersister(
      PersistentClass mapping,
      @Nullable EntityDataAccess cache,
      NaturalIdDataAccess naturalIds,
      RuntimeModelCreationContext context) {
    if (!Guard.of(context.getSessionFactory()).guards(mapping.getEntityName())) {
      return standard.createEntityPersister(mapping, cache, naturalIds, context);
    }
    Class<?> type =
        INTERCEPTED.get(
            services.requireService(PersisterClassResolver.class).getEntityPersisterClass(mapping));
    return (EntityPersister)
        create(
            type,
            PersisterFactoryImpl.ENTITY_PERSISTER_CONSTRUCTOR_ARGS,
            mapping,
            cache == null ? null : LoadInterceptor.checking(cache, mapping.getEntityName()),
            naturalIds,
            context);
  }

  /**
   * What one user sees of a collection is not what the next may, so it stays out of the shared
   * cache.
   */
  @Override
  public CollectionPersister createCollectionPersister(
      org.hibernate.mapping.Collection mapping,
      @Nullable CollectionDataAccess cache,
      RuntimeModelCreationContext context) {
    Guard guard = Guard.of(context.getSessionFactory());
    boolean guardedElements = guard.guards(entityName(mapping.getElement()));
    if (!guardedElements && !guard.guards(mapping.getOwnerEntityName())) {
      return standard.createCollectionPersister(mapping, cache, context);
    }
    Class<?> type =
        INTERCEPTED.get(
            services
                .requireService(PersisterClassResolver.class)
                .getCollectionPersisterClass(mapping));
    return (CollectionPersister)
        create(
            type,
            PersisterFactoryImpl.COLLECTION_PERSISTER_CONSTRUCTOR_ARGS,
            mapping,
            guardedElements ? null : cache,
            context);
  }

  /** The entity that a collection's element or key refers to; empty if it is a value. */
  public static String entityName(org.hibernate.mapping.Value value) {
    return value instanceof org.hibernate.mapping.ToOne toOne
        ? toOne.getReferencedEntityName()
        : value instanceof org.hibernate.mapping.OneToMany oneToMany
            ? oneToMany.getReferencedEntityName()
            : "";
  }

  private static Object create(Class<?> type, Class<?>[] signature, @Nullable Object... arguments) {
    try {
      return type.getConstructor(signature).newInstance(arguments);
    } catch (ReflectiveOperationException e) {
      throw e.getCause() instanceof RuntimeException cause
          ? cause
          : new MappingException("Could not create a " + type.getSuperclass().getName(), e);
    }
  }

  private static Class<?> subclass(Class<?> persister, Class<?> interceptor, String... methods) {
    DynamicType.Builder<?> builder =
        new ByteBuddy().subclass(persister, ConstructorStrategy.Default.IMITATE_SUPER_CLASS_PUBLIC);
    for (String method : methods) {
      builder =
          builder
              .method(named(method).and(isPublic()))
              .intercept(
                  MethodDelegation.withDefaultConfiguration()
                      .filter(named(method))
                      .to(interceptor));
    }
    ClassLoader loader =
        new MultipleParentClassLoader.Builder().append(persister, interceptor).build();
    return builder.make().load(loader, ClassLoadingStrategy.Default.WRAPPER).getLoaded();
  }
}
