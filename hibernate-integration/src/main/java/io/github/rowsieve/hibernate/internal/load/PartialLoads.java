package io.github.rowsieve.hibernate.internal.load;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.model.PrivateField;
import io.github.rowsieve.hibernate.internal.session.PartialCollections;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import java.util.List;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.sql.results.graph.DomainResultAssembler;
import org.hibernate.sql.results.graph.collection.CollectionInitializer;
import org.hibernate.sql.results.graph.collection.internal.ListInitializer;
import org.hibernate.sql.results.jdbc.spi.RowProcessingState;
import org.jspecify.annotations.Nullable;

/** Changes Hibernate's readers for the collections that a rule may shorten. */
final class PartialLoads {
  private PartialLoads() {}

  /** Builds a result as before, and marks the collections that it is loading as partial. */
  static <T> DomainResultAssembler<T> marking(
      DomainResultAssembler<T> result, List<CollectionInitializer<?>> collections) {
    return new ForwardingAssembler<>(result) {
      @Override
      public @Nullable T assemble(RowProcessingState row) {
        T value = standard.assemble(row);
        for (CollectionInitializer<?> initializer : collections) {
          PersistentCollection<?> collection = initializer.getCollectionInstance(row);
          if (collection != null && collection.isInitializing()) {
            SessionGuard.of(row.getSession())
                .partials()
                .mark(collection, initializer.getInitializingCollectionDescriptor());
          }
        }
        return value;
      }
    };
  }

  /**
   * Meeting a loaded list again, Hibernate looks each row's element up by its stored index. That is
   * not its place in a list whose gaps have been closed, so there the row is given no index.
   */
  @SuppressWarnings("unchecked") // The field's own type.
  static void skipStoredIndexes(ListInitializer list) {
    PrivateField.LIST_INDEX.set(
        list,
        new ForwardingAssembler<>(
            (DomainResultAssembler<Integer>) requireNonNull(PrivateField.LIST_INDEX.get(list))) {
          @Override
          public @Nullable Integer assemble(RowProcessingState row) {
            return PartialCollections.isPartial(list.getCollectionInstance(row))
                ? null
                : standard.assemble(row);
          }
        });
  }
}
