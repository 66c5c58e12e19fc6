package io.github.rowsieve.hibernate.internal.load;

import static net.bytebuddy.matcher.ElementMatchers.isPublic;
import static net.bytebuddy.matcher.ElementMatchers.named;

import io.github.rowsieve.hibernate.internal.bulk.BulkInterceptor;
import io.github.rowsieve.hibernate.internal.session.Guard;
import java.lang.reflect.Method;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.description.modifier.SyntheticState;
import net.bytebuddy.description.modifier.Visibility;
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

/** Creates persisters. Once an entity is protected, they are subclasses with interceptors. */
@SuppressWarnings("serial") // Services are Serializable in name only.
public final class GuardedPersisters implements PersisterFactory {
  private static final ClassValue<Class<?>> OPEN_ENTITIES = subclasses(BulkInterceptor.class);
  private static final ClassValue<Class<?>> GUARDED_ENTITIES =
      subclasses(BulkInterceptor.class, LoadInterceptor.class);
  private static final ClassValue<Class<?>> COLLECTIONS = subclasses(CollectionInterceptor.class);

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
    Guard guard = Guard.of(context.getSessionFactory());
    if (!guard.isActive()) {
      return standard.createEntityPersister(mapping, cache, naturalIds, context);
    }
    boolean guarded = guard.guards(mapping.getEntityName());
    Class<?> type =
        (guarded ? GUARDED_ENTITIES : OPEN_ENTITIES)
            .get(
                services
                    .requireService(PersisterClassResolver.class)
                    .getEntityPersisterClass(mapping));
    return (EntityPersister)
        create(
            type,
            PersisterFactoryImpl.ENTITY_PERSISTER_CONSTRUCTOR_ARGS,
            mapping,
            cache == null || !guarded ? cache : CheckedCache.of(cache, mapping.getEntityName()),
            naturalIds,
            context);
  }

  @Override
  public CollectionPersister createCollectionPersister(
      org.hibernate.mapping.Collection mapping,
      @Nullable CollectionDataAccess cache,
      RuntimeModelCreationContext context) {
    Guard guard = Guard.of(context.getSessionFactory());
    // A query can shorten any collection, by a join from its elements.
    if (!guard.isActive()) {
      return standard.createCollectionPersister(mapping, cache, context);
    }
    Class<?> type =
        COLLECTIONS.get(
            services
                .requireService(PersisterClassResolver.class)
                .getCollectionPersisterClass(mapping));
    return (CollectionPersister)
        create(
            type,
            PersisterFactoryImpl.COLLECTION_PERSISTER_CONSTRUCTOR_ARGS,
            mapping,
            cache == null ? null : CollectionInterceptor.wholeOnly(cache, mapping.getRole()),
            context);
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

  /**
   * Each public method of an interceptor stands around the persister's methods of the same name.
   */
  private static ClassValue<Class<?>> subclasses(Class<?>... interceptors) {
    return new ClassValue<>() {
      @Override
      protected Class<?> computeValue(Class<?> persister) {
        DynamicType.Builder<?> builder =
            new ByteBuddy()
                .subclass(persister, ConstructorStrategy.Default.IMITATE_SUPER_CLASS_PUBLIC)
                .modifiers(Visibility.PUBLIC, SyntheticState.SYNTHETIC);
        for (Class<?> interceptor : interceptors) {
          for (Method method : interceptor.getMethods()) {
            if (method.getDeclaringClass() == interceptor) {
              builder =
                  builder
                      .method(named(method.getName()).and(isPublic()))
                      .intercept(
                          MethodDelegation.withDefaultConfiguration()
                              .filter(named(method.getName()))
                              .to(interceptor));
            }
          }
        }
        ClassLoader loader =
            new MultipleParentClassLoader.Builder().append(persister).append(interceptors).build();
        return builder.make().load(loader, ClassLoadingStrategy.Default.WRAPPER).getLoaded();
      }
    };
  }
}
