package io.github.rowsieve.hibernate.internal.boot;

import static net.bytebuddy.matcher.ElementMatchers.isProtected;
import static net.bytebuddy.matcher.ElementMatchers.isPublic;
import static net.bytebuddy.matcher.ElementMatchers.named;

import io.github.rowsieve.hibernate.internal.bulk.BulkInterceptor;
import io.github.rowsieve.hibernate.internal.load.CheckedCache;
import io.github.rowsieve.hibernate.internal.load.CheckedCollectionCache;
import io.github.rowsieve.hibernate.internal.load.CollectionInterceptor;
import io.github.rowsieve.hibernate.internal.load.LoadInterceptor;
import io.github.rowsieve.hibernate.internal.load.SubselectInterceptor;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.proxy.Reflection;
import io.github.rowsieve.hibernate.internal.query.BookkeepingInterceptor;
import io.github.rowsieve.hibernate.internal.seam.Seam;
import io.github.rowsieve.hibernate.internal.seam.StandardServices;
import io.github.rowsieve.hibernate.internal.write.MaskInterceptor;
import io.github.rowsieve.hibernate.internal.write.MaskedHistory;
import io.github.rowsieve.hibernate.internal.write.RemovalInterceptor;
import io.github.rowsieve.hibernate.internal.write.WriteInterceptor;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Set;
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
import org.hibernate.persister.spi.PersisterClassResolver;
import org.hibernate.persister.spi.PersisterFactory;
import org.hibernate.service.spi.ServiceRegistryImplementor;
import org.jspecify.annotations.Nullable;

/** Creates persisters. Once an entity is protected, they are subclasses with interceptors. */
@SuppressWarnings("serial") // Services are Serializable in name only.
public final class GuardedPersisters implements PersisterFactory {
  private static final ClassValue<Class<?>> OPEN_ENTITIES =
      subclasses(BookkeepingInterceptor.class, BulkInterceptor.class, MaskedHistory.class);
  private static final ClassValue<Class<?>> GUARDED_ENTITIES =
      subclasses(
          BookkeepingInterceptor.class,
          BulkInterceptor.class,
          LoadInterceptor.class,
          WriteInterceptor.class,
          MaskInterceptor.class);
  private static final ClassValue<Class<?>> COLLECTIONS =
      subclasses(CollectionInterceptor.class, SubselectInterceptor.class, RemovalInterceptor.class);

  /** Their protected namesakes are their own steps. */
  private static final Set<String> ONLY_PUBLIC = Set.of("initializeLazyProperty");

  private final ServiceRegistryImplementor services;
  private final PersisterFactory standard;

  public GuardedPersisters(ServiceRegistryImplementor services) {
    this.services = services;
    this.standard = StandardServices.persisters(services);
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
    EntityDataAccess shared =
        cache != null
            ? CheckedCache.ofComputed(cache, mapping.getRootClass().getEntityName())
            : cache;
    Class<?> type =
        (guarded ? GUARDED_ENTITIES : OPEN_ENTITIES)
            .get(
                services
                    .requireService(PersisterClassResolver.class)
                    .getEntityPersisterClass(mapping));
    return (EntityPersister)
        create(
            type,
            StandardServices.ENTITY_PERSISTER_PARAMETERS,
            mapping,
            shared == null || !guarded ? shared : CheckedCache.of(shared, mapping.getEntityName()),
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
            StandardServices.COLLECTION_PERSISTER_PARAMETERS,
            mapping,
            cache == null ? null : CheckedCollectionCache.of(cache, mapping.getRole()),
            context);
  }

  private static Object create(
      Class<?> type, List<Class<?>> signature, @Nullable Object... arguments) {
    try {
      return Reflection.create(type.getConstructor(signature.toArray(Class<?>[]::new)), arguments);
    } catch (NoSuchMethodException e) {
      throw new MappingException("Could not create a " + type.getSuperclass().getName(), e);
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
              Seam.requireMethod(persister, method.getName());
              builder =
                  builder
                      .method(
                          named(method.getName())
                              .and(
                                  ONLY_PUBLIC.contains(method.getName())
                                      ? isPublic()
                                      : isPublic().or(isProtected())))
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
