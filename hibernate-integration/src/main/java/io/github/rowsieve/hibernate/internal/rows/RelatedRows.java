package io.github.rowsieve.hibernate.internal.rows;

import io.github.rowsieve.hibernate.internal.hql.IdColumns;
import io.github.rowsieve.hibernate.internal.model.DatabaseCascades;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.rows.RowQueries.Rows;
import io.github.rowsieve.hibernate.internal.rows.RowQueries.Test;
import java.util.List;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;

/** The guard's questions about what stored rows lead to, whether the user may see that or not. */
public final class RelatedRows {
  private final RowQueries queries;

  RelatedRows(RowQueries queries) {
    this.queries = queries;
  }

  /** The ids of the rows that an association of one owner leads to. */
  public List<Object> of(
      SharedSessionContractImplementor session,
      EntityPersister owner,
      String path,
      Object ownerId) {
    ModelPart attribute = owner.findByPath(path);
    EntityMappingType target =
        ((EntityValuedModelPart)
                (attribute instanceof PluralAttributeMapping plural
                    ? plural.getElementDescriptor()
                    : attribute))
            .getEntityMappingType();
    return idsOf(
        session,
        target,
        owner.getEntityName() + " r join r." + path + " t",
        owner.getIdentifierMapping(),
        List.of(ownerId),
        Rows.STORED);
  }

  /** The ids of {@code t}, for the rows of {@code r} that have one of the keys. */
  private List<Object> idsOf(
      SharedSessionContractImplementor session,
      EntityMappingType target,
      String from,
      ModelPart key,
      List<?> keys,
      Rows rows) {
    String hql = "select distinct " + IdColumns.select("t", target) + " from " + from;
    return IdColumns.ids(queries.run(session, hql, key, keys, new Test(), rows), target, session);
  }

  /** The ids of the rows whose one-to-many holds any of the elements. */
  public List<Object> owners(
      SharedSessionContractImplementor session,
      CollectionPersister collection,
      List<?> elementIds) {
    EntityPersister elements = collection.getElementPersister();
    EntityPersister owner = collection.getOwnerEntityPersister();
    String from =
        elements.getEntityName()
            + " r join "
            + owner.getEntityName()
            + " t on r member of t."
            + Model.pathOf(collection.getAttributeMapping());
    return idsOf(session, owner, from, elements.getIdentifierMapping(), elementIds, Rows.STORED);
  }

  /** The ids of the rows that the database deletes or changes with a parent. */
  public List<Object> dependents(
      SharedSessionContractImplementor session,
      EntityPersister parent,
      DatabaseCascades.Dependent dependent,
      EntityPersister child,
      Object parentId) {
    String children = child.getEntityName() + " t on ";
    String refers = dependent.attribute() + " = r";
    String joined;
    if (dependent.fromParent()) {
      joined = "r." + dependent.attribute() + " t";
    } else if (dependent.within() == null) {
      joined = children + "t." + refers;
    } else {
      joined = children + "1 = 1 join t." + dependent.within() + " e on e." + refers;
    }
    return idsOf(
        session,
        child,
        parent.getEntityName() + " r join " + joined,
        parent.getIdentifierMapping(),
        List.of(parentId),
        Rows.REACHED);
  }

  /**
   * The ids of the rows whose attribute has a value; for a to-one, the value of its foreign key.
   */
  public List<Object> having(
      SharedSessionContractImplementor session, EntityPersister entity, String path, Object value) {
    ModelPart attribute = entity.findByPath(path);
    ModelPart key =
        attribute instanceof EntityAssociationMapping toOne
            ? toOne.getForeignKeyDescriptor().getKeyPart()
            : attribute;
    return IdColumns.ids(
        queries.run(
            session, RowQueries.selectIds(entity), key, List.of(value), new Test(), Rows.VISIBLE),
        entity,
        session);
  }
}
