package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.collection.StoredElements;
import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.hibernate.internal.seam.SqlParameter;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import org.hibernate.engine.jdbc.spi.JdbcCoordinator;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.collection.mutation.CollectionMutationTarget;
import org.hibernate.sql.exec.spi.JdbcParameterBinding;
import org.hibernate.type.descriptor.jdbc.JdbcType;

/**
 * The rows of a partial collection of values. They have no ids, so where Hibernate would delete all
 * rows of the owner, this deletes the loaded ones by their columns.
 */
final class LoadedValueRows {
  private final SessionAccess session;
  private final CollectionPersister persister;
  private final PluralAttributeMapping attribute;
  private final Object key;
  private final Object snapshot;

  LoadedValueRows(
      SessionAccess session, CollectionPersister persister, Object key, Object snapshot) {
    this.session = session;
    this.persister = persister;
    this.attribute = persister.getAttributeMapping();
    this.key = key;
    this.snapshot = snapshot;
  }

  /** False where the mapping has its own idea of which rows a delete reaches, or how. */
  boolean canBeDeleted() {
    return attribute.getSoftDeleteMapping() == null
        && !Mappings.keepsHistory(attribute)
        && !attribute.hasWhereRestrictions()
        && ((CollectionMutationTarget) persister)
                .getCollectionTableMapping()
                .getDeleteDetails()
                .getCustomSql()
            == null;
  }

  /**
   * Returns false if that deleted more rows or fewer, as when columns that SQL cannot compare tell
   * them apart.
   */
  boolean delete() {
    SharedSessionContractImplementor hibernate = session.session();
    hibernate.getJdbcCoordinator().executeBatch();
    boolean isMap = attribute.getIndexDescriptor() != null;
    long deleted = 0;
    for (Object loaded :
        isMap ? ((Map<?, ?>) snapshot).keySet() : StoredElements.elementsOf(snapshot)) {
      deleted +=
          delete(isMap ? attribute.getIndexDescriptor() : attribute.getElementDescriptor(), loaded);
    }
    return deleted == StoredElements.countOf(snapshot);
  }

  private int delete(ModelPart part, Object value) {
    SharedSessionContractImplementor hibernate = session.session();
    StringJoiner sql =
        new StringJoiner(" and ", "delete from " + persister.getTableName() + " where ", "");
    List<JdbcParameterBinding> values = new ArrayList<>();
    ModelPart.JdbcValueConsumer equal =
        (index, jdbcValue, column) -> {
          if (isComparable(column)) {
            sql.add(
                column.getSelectionExpression()
                    + (jdbcValue == null
                        ? " is null"
                        : "=" + Objects.requireNonNullElse(column.getWriteExpression(), "?")));
            if (jdbcValue != null) {
              values.add(SqlParameter.binding(column.getJdbcMapping(), jdbcValue));
            }
          }
        };
    attribute.getKeyDescriptor().getKeyPart().breakDownJdbcValues(key, equal, hibernate);
    part.breakDownJdbcValues(value, equal, hibernate);
    return execute(sql.toString(), values);
  }

  private static boolean isComparable(SelectableMapping column) {
    JdbcType type = column.getJdbcMapping().getJdbcType();
    return !column.isFormula()
        && column.isInsertable()
        && type.isComparable()
        && !type.isFloat()
        && !type.isLob()
        && !type.isJson()
        && !type.isXml();
  }

  @SuppressWarnings("unchecked") // Hibernate's binders are raw.
  private int execute(String sql, List<JdbcParameterBinding> values) {
    JdbcCoordinator jdbc = session.session().getJdbcCoordinator();

    PreparedStatement statement = jdbc.getStatementPreparer().prepareStatement(sql);
    try {
      for (int i = 0; i < values.size(); i++) {
        values
            .get(i)
            .getBindType()
            .getJdbcValueBinder()
            .bind(statement, values.get(i).getBindValue(), i + 1, session.session());
      }
      return jdbc.getResultSetReturn().executeUpdate(statement, sql);
    } catch (SQLException e) {
      throw session
          .session()
          .getJdbcServices()
          .getSqlExceptionHelper()
          .convert(e, "Could not delete a collection's row", sql);
    } finally {
      jdbc.getLogicalConnection().getResourceRegistry().release(statement);
      jdbc.afterStatementExecution();
    }
  }
}
