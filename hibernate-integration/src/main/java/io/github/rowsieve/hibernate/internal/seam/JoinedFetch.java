package io.github.rowsieve.hibernate.internal.seam;

import static net.bytebuddy.matcher.ElementMatchers.is;
import static net.bytebuddy.matcher.ElementMatchers.named;
import static net.bytebuddy.matcher.ElementMatchers.not;
import static net.bytebuddy.matcher.ElementMatchers.takesArguments;

import io.github.rowsieve.hibernate.internal.proxy.Reflection;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.description.modifier.Visibility;
import net.bytebuddy.dynamic.DynamicType;
import net.bytebuddy.dynamic.loading.ClassLoadingStrategy;
import net.bytebuddy.dynamic.scaffold.subclass.ConstructorStrategy;
import net.bytebuddy.implementation.FieldAccessor;
import net.bytebuddy.implementation.MethodCall;
import net.bytebuddy.implementation.bytecode.assign.Assigner;
import org.hibernate.annotations.NotFoundAction;
import org.hibernate.sql.results.graph.AssemblerCreationState;
import org.hibernate.sql.results.graph.DomainResult;
import org.hibernate.sql.results.graph.Fetch;
import org.hibernate.sql.results.graph.FetchParent;
import org.hibernate.sql.results.graph.InitializerData;
import org.hibernate.sql.results.graph.InitializerParent;
import org.hibernate.sql.results.graph.entity.EntityInitializer;
import org.hibernate.sql.results.graph.entity.EntityResultGraphNode;
import org.hibernate.sql.results.graph.entity.internal.EntityFetchJoinedImpl;
import org.hibernate.sql.results.graph.entity.internal.EntityInitializerImpl;
import org.hibernate.sql.results.graph.entity.internal.EntityResultImpl;
import org.hibernate.sql.results.jdbc.spi.RowProcessingState;
import org.jspecify.annotations.Nullable;

/**
 * The reader of a to-one that is fetched by a join, with some steps replaced. That takes a subclass
 * of Hibernate's reader, which is generated because its constructor differs between versions.
 */
public final class JoinedFetch {
  private static final @Nullable Method CHANGESET =
      HibernateVersion.since74(EntityResultImpl.class, "getAuditChangesetIdResult");
  private static final Constructor<?> READER = readerConstructor();

  private final OpenFetch fetch;
  private final EntityFetchJoinedImpl original;

  /** The steps of reading that can be replaced. */
  public interface Steps {
    /** The owner is loaded already, and holds the instance. */
    void resolveInstance(@Nullable Object instance, InitializerData data);

    /** The query cache has kept only the owner's id, and the owner has been loaded by it. */
    void initializeInstanceFromParent(Object owner, InitializerData data);

    /** The join has found no row. */
    void setMissing(InitializerData data);
  }

  /** The reader, with Hibernate's own steps under other names. */
  public interface Reader {
    void setSteps(Steps steps);

    void resolveInstanceAsUsual(@Nullable Object instance, InitializerData data);

    void initializeInstanceFromParentAsUsual(Object owner, InitializerData data);

    void setMissingAsUsual(InitializerData data);
  }

  /** Opens up the fetch's protected state. */
  private static final class OpenFetch extends EntityFetchJoinedImpl {
    OpenFetch(EntityFetchJoinedImpl original) {
      super(original);
    }

    @Nullable DomainResult<?> key() {
      return getKeyResult();
    }

    boolean filtered() {
      return isAffectedByFilter();
    }

    Object[] arguments(
        EntityFetchJoinedImpl original, InitializerParent<?> parent, AssemblerCreationState state) {
      EntityResultImpl<?> entity = original.getEntityResult();
      List<@Nullable Object> arguments =
          new ArrayList<>(
              Arrays.asList(
                  original,
                  getSourceAlias(),
                  entity.getIdentifierFetch(),
                  entity.getDiscriminatorFetch(),
                  getKeyResult(),
                  entity.getRowIdResult()));
      if (CHANGESET != null) {
        arguments.add(Reflection.invoke(CHANGESET, entity));
      }
      Collections.addAll(
          arguments, getNotFoundAction(), isAffectedByFilter(), parent, false, state);
      return arguments.toArray();
    }
  }

  private JoinedFetch(EntityFetchJoinedImpl original) {
    this.original = original;
    this.fetch = new OpenFetch(original);
  }

  /** Null for any other node of a result graph. */
  public static @Nullable JoinedFetch of(FetchParent node) {
    return node instanceof EntityFetchJoinedImpl joined ? new JoinedFetch(joined) : null;
  }

  /** What reads the foreign key in the owner's row, if the statement selects that. */
  public @Nullable DomainResult<?> key() {
    return fetch.key();
  }

  public boolean isFiltered() {
    return fetch.filtered();
  }

  /** The result is a {@link Reader} too, and needs its steps before it reads. */
  public EntityInitializer<?> newReader(InitializerParent<?> parent, AssemblerCreationState state) {
    return (EntityInitializer<?>)
        Reflection.create(READER, fetch.arguments(original, parent, state));
  }

  private static Constructor<?> readerConstructor() {
    DynamicType.Builder<?> builder =
        new ByteBuddy()
            .subclass(
                EntityInitializerImpl.class, ConstructorStrategy.Default.IMITATE_SUPER_CLASS_PUBLIC)
            .name(JoinedFetch.class.getName() + "Reader")
            .implement(Reader.class)
            .defineField("steps", Steps.class, Visibility.PRIVATE)
            .method(named("setSteps"))
            .intercept(FieldAccessor.ofField("steps"));
    try {
      for (Method step : Steps.class.getMethods()) {
        Class<?>[] parameters = step.getParameterTypes();
        parameters[parameters.length - 1] = EntityInitializerImpl.EntityInitializerData.class;
        Method usual = EntityInitializerImpl.class.getDeclaredMethod(step.getName(), parameters);
        builder =
            builder
                .method(is(usual))
                .intercept(MethodCall.invoke(step).onField("steps").withAllArguments())
                .method(named(step.getName() + "AsUsual"))
                .intercept(
                    MethodCall.invoke(usual)
                        .onSuper()
                        .withAllArguments()
                        .withAssigner(Assigner.DEFAULT, Assigner.Typing.DYNAMIC));
      }
      // Hibernate asserts that a missing row has no instance, and a step may give it one.
      builder =
          builder
              .method(
                  named("getResolvedInstance").and(not(takesArguments(RowProcessingState.class))))
              .intercept(
                  MethodCall.invoke(InitializerData.class.getMethod("getInstance")).onArgument(0));
      List<Class<?>> parameters =
          new ArrayList<>(
              List.of(EntityResultGraphNode.class, String.class, Fetch.class, Fetch.class));
      parameters.addAll(Collections.nCopies(CHANGESET == null ? 2 : 3, DomainResult.class));
      Collections.addAll(
          parameters,
          NotFoundAction.class,
          boolean.class,
          InitializerParent.class,
          boolean.class,
          AssemblerCreationState.class);
      return builder
          .make()
          .load(
              JoinedFetch.class.getClassLoader(),
              ClassLoadingStrategy.UsingLookup.of(MethodHandles.lookup()))
          .getLoaded()
          .getConstructor(parameters.toArray(Class<?>[]::new));
    } catch (NoSuchMethodException e) {
      throw new NoSuchMethodError(e.getMessage());
    }
  }
}
