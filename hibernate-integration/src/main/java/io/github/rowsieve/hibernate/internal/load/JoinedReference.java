package io.github.rowsieve.hibernate.internal.load;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.session.Denial;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import java.util.BitSet;
import java.util.List;
import org.hibernate.EntityFilterException;
import org.hibernate.FetchNotFoundException;
import org.hibernate.Hibernate;
import org.hibernate.annotations.NotFoundAction;
import org.hibernate.metamodel.mapping.internal.ToOneAttributeMapping;
import org.hibernate.sql.results.graph.AssemblerCreationState;
import org.hibernate.sql.results.graph.DomainResult;
import org.hibernate.sql.results.graph.DomainResultAssembler;
import org.hibernate.sql.results.graph.Fetch;
import org.hibernate.sql.results.graph.InitializerParent;
import org.hibernate.sql.results.graph.entity.EntityInitializer;
import org.hibernate.sql.results.graph.entity.internal.EntityFetchJoinedImpl;
import org.hibernate.sql.results.graph.entity.internal.EntityInitializerImpl;
import org.hibernate.sql.results.jdbc.spi.RowProcessingState;
import org.jspecify.annotations.Nullable;

/**
 * Reads a to-one that is fetched by a join. Where the filter has kept the row out of the join,
 * Hibernate would null the reference or fail the owner; this gives a proxy with the id instead.
 */
final class JoinedReference extends EntityInitializerImpl {
  private final ToOneAttributeMapping attribute;
  private final @Nullable DomainResultAssembler<?> key;
  private final int idPosition;

  /** Opens up the fetch's protected state. */
  private static final class OpenFetch extends EntityFetchJoinedImpl {
    OpenFetch(EntityFetchJoinedImpl original) {
      super(original);
    }

    JoinedReference initializer(
        EntityFetchJoinedImpl original, InitializerParent<?> parent, AssemblerCreationState state) {
      return new JoinedReference(
          original,
          getSourceAlias(),
          getKeyResult(),
          getNotFoundAction(),
          isAffectedByFilter(),
          parent,
          state);
    }
  }

  static JoinedReference create(
      EntityFetchJoinedImpl fetch, InitializerParent<?> parent, AssemblerCreationState state) {
    return new OpenFetch(fetch).initializer(fetch, parent, state);
  }

  private JoinedReference(
      EntityFetchJoinedImpl fetch,
      String alias,
      @Nullable DomainResult<?> keyResult,
      @Nullable NotFoundAction notFound,
      boolean affectedByFilter,
      InitializerParent<?> parent,
      AssemblerCreationState state) {
    super(
        fetch,
        alias,
        fetch.getEntityResult().getIdentifierFetch(),
        fetch.getEntityResult().getDiscriminatorFetch(),
        keyResult,
        fetch.getEntityResult().getRowIdResult(),
        fetch.getEntityResult().getAuditChangesetIdResult(),
        notFound,
        affectedByFilter,
        parent,
        false,
        state);
    attribute = (ToOneAttributeMapping) fetch.getFetchedMapping();
    key =
        keyResult != null && Model.holdsTargetId(attribute)
            ? keyResult.createResultAssembler(this, state)
            : null;
    idPosition = firstColumn(fetch.getEntityResult().getIdentifierFetch());
  }

  private static int firstColumn(@Nullable Fetch fetch) {
    BitSet positions = new BitSet();
    if (fetch != null) {
      fetch.collectValueIndexesToCache(positions);
    }
    return positions.nextSetBit(0);
  }

  /** The owner is loaded already. Its proxy must not be filled from a row that is all nulls. */
  @Override
  public void resolveInstance(@Nullable Object instance, EntityInitializerData data) {
    boolean hasRow =
        idPosition < 0
            ? instance == null
                || Hibernate.isInitialized(instance)
                || !session(data).reads().isRestricted(getEntityDescriptor())
            : data.getRowProcessingState().getJdbcValue(idPosition) != null;
    if (instance != null && hasRow) {
      super.resolveInstance(instance, data);
    } else {
      clear(data, instance);
    }
  }

  /** The query cache has kept only the owner's id, and the owner has been loaded by it. */
  @Override
  public void initializeInstanceFromParent(Object owner, EntityInitializerData data) {
    Object instance = attribute.getValue(owner);
    try {
      if (instance != null) {
        session(data)
            .refusals()
            .expecting(
                () -> {
                  super.initializeInstanceFromParent(owner, data);
                  return true;
                });
        return;
      }
    } catch (AccessViolationException forbidden) {
      // It stays a proxy.
    }
    clear(data, instance);
  }

  @Override
  protected void setMissing(EntityInitializerData data) {
    SessionGuard session = session(data);
    Object id =
        session.reads().isRestricted(getEntityDescriptor()) ? hiddenId(data, session) : null;
    if (id == null) {
      super.setMissing(data);
    } else {
      clear(data, ForbiddenReferences.to(getEntityDescriptor(), id, session));
    }
  }

  private void clear(EntityInitializerData data, @Nullable Object instance) {
    try {
      super.setMissing(data);
    } catch (FetchNotFoundException | EntityFilterException expected) {
      // Hibernate resets the row's state, which is private to it, before it complains of the key.
    }
    data.setInstance(instance);
    if (instance != null && isPartOfKey()) {
      // An id with a missing part counts as no id, and its row as no row.
      data.setState(State.INITIALIZED);
    }
  }

  @Override
  public Object getResolvedInstance(EntityInitializerData data) {
    return data.getInstance();
  }

  /** The id of the row that the join missed, or null if there is no such row. */
  private @Nullable Object hiddenId(EntityInitializerData data, SessionGuard session) {
    Object id =
        key != null
            ? key.assemble(data.getRowProcessingState())
            : storedId(data.getRowProcessingState(), session);
    boolean surelyExists =
        key != null
            && !attribute.hasNotFoundAction()
            && !getEntityDescriptor().hasWhereRestrictions()
            && getEntityDescriptor().getSoftDeleteMapping() == null;
    return id == null || surelyExists || session.reads().exists(getEntityDescriptor(), id)
        ? id
        : null;
  }

  /** The owner's row does not hold the id, as with an inverse one-to-one, so it takes a query. */
  private @Nullable Object storedId(RowProcessingState row, SessionGuard session) {
    EntityInitializer<?> owner = findOwningEntityInitializer();
    Object ownerId = owner == null ? null : owner.getEntityIdentifier(row);
    if (owner == null || ownerId == null) {
      throw session
          .refusals()
          .of(
              Denial.UNSUPPORTED,
              "fetching " + attribute.getAttributeName() + " by a join",
              session.guard().wholeObject(getEntityDescriptor()),
              session.authority());
    }
    List<Object> ids =
        session
            .guard()
            .rows()
            .related()
            .of(
                session.session(),
                attribute.findContainingEntityMapping().getEntityPersister(),
                Model.pathOf(attribute),
                ownerId);
    return ids.isEmpty() ? null : ids.get(0);
  }

  private static SessionGuard session(EntityInitializerData data) {
    return SessionGuard.of(data.getRowProcessingState().getSession());
  }
}
