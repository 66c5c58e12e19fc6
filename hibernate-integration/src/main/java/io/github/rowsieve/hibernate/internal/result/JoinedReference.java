package io.github.rowsieve.hibernate.internal.result;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.judge.RowJudge;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.seam.JoinedFetch;
import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.hibernate.internal.seam.ResultReaders;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hibernate.EntityFilterException;
import org.hibernate.FetchNotFoundException;
import org.hibernate.Hibernate;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.sql.results.graph.AssemblerCreationState;
import org.hibernate.sql.results.graph.DomainResult;
import org.hibernate.sql.results.graph.DomainResultAssembler;
import org.hibernate.sql.results.graph.Fetch;
import org.hibernate.sql.results.graph.Initializer;
import org.hibernate.sql.results.graph.InitializerData;
import org.hibernate.sql.results.graph.InitializerParent;
import org.hibernate.sql.results.graph.entity.EntityInitializer;
import org.hibernate.sql.results.graph.entity.EntityResultGraphNode;
import org.hibernate.sql.results.jdbc.spi.RowProcessingState;
import org.jspecify.annotations.Nullable;

/**
 * Reads a to-one that is fetched by a join. Where the filter has kept the row out of the join,
 * Hibernate would null the reference or fail the owner; this gives a proxy with the id instead.
 */
final class JoinedReference implements JoinedFetch.Steps {
  private static final SessionSlot<Set<AttributeMapping>> TRUSTED =
      new SessionSlot<>(session -> new HashSet<>());

  private final EntityInitializer<?> initializer;
  private final JoinedFetch.Reader reader;
  private final AttributeMapping attribute;
  private final EntityPersister entity;
  private final @Nullable DomainResultAssembler<?> key;
  private final int idPosition;

  /** Whether a filter of the application applies to the target. */
  private final boolean filteredByMapping;

  /** Takes the node of the result graph, and the same as a joined fetch. */
  static EntityInitializer<?> create(
      EntityResultGraphNode node,
      JoinedFetch fetch,
      InitializerParent<?> parent,
      AssemblerCreationState state) {
    EntityInitializer<?> initializer = fetch.newReader(parent, state);
    ((JoinedFetch.Reader) initializer)
        .setSteps(new JoinedReference(initializer, node, fetch, state));
    return initializer;
  }

  private JoinedReference(
      EntityInitializer<?> initializer,
      EntityResultGraphNode node,
      JoinedFetch fetch,
      AssemblerCreationState state) {
    DomainResult<?> keyResult = fetch.key();
    filteredByMapping = fetch.isFiltered();
    this.initializer = initializer;
    reader = (JoinedFetch.Reader) initializer;
    attribute = (AttributeMapping) ((Fetch) node).getFetchedMapping();
    entity = initializer.getEntityDescriptor();
    key =
        keyResult != null && Model.holdsTargetId(attribute)
            ? keyResult.createResultAssembler(initializer, state)
            : null;
    idPosition = firstColumn(ResultReaders.idOf(node));
  }

  private static int firstColumn(@Nullable Fetch fetch) {
    BitSet positions = new BitSet();
    if (fetch != null) {
      fetch.collectValueIndexesToCache(positions);
    }
    return positions.nextSetBit(0);
  }

  /** A proxy must not be filled from a row that is all nulls. */
  @Override
  public void resolveInstance(@Nullable Object instance, InitializerData data) {
    boolean hasRow =
        idPosition < 0
            ? instance == null
                || Hibernate.isInitialized(instance)
                || !RowJudge.of(session(data)).isRestricted(entity)
            : data.getRowProcessingState().getJdbcValue(idPosition) != null;
    if (instance != null && hasRow) {
      reader.resolveInstanceAsUsual(instance, data);
    } else {
      clear(data, instance);
    }
  }

  @Override
  public void initializeInstanceFromParent(Object owner, InitializerData data) {
    Object instance = attribute.getValue(owner);
    try {
      if (instance != null) {
        session(data)
            .refusals()
            .expecting(
                () -> {
                  reader.initializeInstanceFromParentAsUsual(owner, data);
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
  public void setMissing(InitializerData data) {
    SessionAccess session = session(data);
    Object id = RowJudge.of(session).isRestricted(entity) ? hiddenId(data, session) : null;
    if (id == null && !filteredByMapping && session.guard().selectedKeys().contains(attribute)) {
      clear(data, null);
    } else if (id == null) {
      reader.setMissingAsUsual(data);
    } else {
      clear(data, ForbiddenReferences.to(entity, id, session));
    }
  }

  private void clear(InitializerData data, @Nullable Object instance) {
    try {
      reader.setMissingAsUsual(data);
    } catch (FetchNotFoundException | EntityFilterException expected) {
      // Hibernate resets the row's state, which is private to it, before it complains of the key.
    }
    data.setInstance(instance);
    if (instance != null && initializer.isPartOfKey()) {
      // An id with a missing part counts as no id, and its row as no row.
      data.setState(Initializer.State.INITIALIZED);
    }
  }

  /** The id of the row that the join missed, or null if there is no such row. */
  private @Nullable Object hiddenId(InitializerData data, SessionAccess session) {
    if (key != null && key.getInitializer() != null) {
      // Hibernate may find the row missing before it has come to the parts of a composite key.
      key.getInitializer().resolveKey(data.getRowProcessingState());
      key.getInitializer().resolveInstance(data.getRowProcessingState());
    }
    Object id =
        key != null
            ? key.assemble(data.getRowProcessingState())
            : storedId(data.getRowProcessingState(), session);
    if (id == null || filteredByMapping) {
      return id == null
              || RowJudge.of(session).forbidden(entity, List.of(id), session.authority()).isEmpty()
              || !RowJudge.of(session).exists(entity, id)
          ? null
          : id;
    }
    // A schema may lack a constraint that its mapping declares. So that is trusted only once it has
    // been right.
    Set<AttributeMapping> trusted = TRUSTED.in(session);
    if (!trusted.contains(attribute) && !RowJudge.of(session).exists(entity, id)) {
      return null;
    }
    if (isConstrained()) {
      trusted.add(attribute);
    }
    return id;
  }

  /** Whether a stored key is sure to have a row that Hibernate would load. */
  private boolean isConstrained() {
    return key != null
        && ((EntityAssociationMapping) attribute).getForeignKeyDescriptor().hasConstraint()
        && !Mappings.hasNotFoundAction(attribute)
        && !entity.hasWhereRestrictions()
        && Mappings.rowStates(entity) == null;
  }

  /** The owner's row does not hold the id, as with an inverse one-to-one, so it takes a query. */
  private @Nullable Object storedId(RowProcessingState row, SessionAccess session) {
    if (session.guard().masks().on(attribute) != null) {
      return null;
    }
    EntityInitializer<?> owner = initializer.findOwningEntityInitializer();
    if (owner != null && owner.getEntityIdentifier(row) == null) {
      // An id with a reference in it is put together only along with its object.
      owner.resolveInstance(row);
    }
    Object ownerId = owner == null ? null : owner.getEntityIdentifier(row);
    if (owner != null
        && ownerId == null
        && owner.getData(row).getState() == Initializer.State.MISSING) {
      return null;
    } else if (owner == null || ownerId == null) {
      throw session
          .refusals()
          .of(
              Denial.UNSUPPORTED,
              "fetching " + attribute.getAttributeName() + " by a join",
              session.guard().wholeObject(entity),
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

  private static SessionAccess session(InitializerData data) {
    return SessionAccess.of(data.getRowProcessingState().getSession());
  }
}
