package io.github.rowsieve.hibernate.internal.result;

import io.github.rowsieve.hibernate.internal.access.RecentLoads;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.collection.PartialCollections;
import io.github.rowsieve.hibernate.internal.seam.CollectionMark;
import io.github.rowsieve.hibernate.internal.seam.ResultReaders;
import java.util.List;
import java.util.Map;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.spi.NavigablePath;
import org.hibernate.sql.results.graph.DomainResultAssembler;
import org.hibernate.sql.results.graph.collection.CollectionInitializer;
import org.hibernate.sql.results.jdbc.spi.RowProcessingState;
import org.jspecify.annotations.Nullable;

/** Changes Hibernate's readers for the collections that a rule may shorten. */
final class PartialCollectionReaders {
  private PartialCollectionReaders() {}

  /**
   * Builds a result as before, notes the collections that it is loading, and marks some as partial.
   */
  static <T> DomainResultAssembler<T> marking(
      DomainResultAssembler<T> result,
      List<CollectionInitializer<?>> collections,
      Map<NavigablePath, CollectionMark> marks) {
    return new ForwardingAssembler<>(result) {
      @Override
      public @Nullable T assemble(RowProcessingState row) {
        T value = standard.assemble(row);
        for (CollectionInitializer<?> initializer : collections) {
          PersistentCollection<?> collection = initializer.getCollectionInstance(row);
          SessionAccess session = SessionAccess.of(row.getSession());
          RecentLoads recent = session.recentLoads();
          if (collection != null && recent != null) {
            recent.addCollection(collection);
          }
          CollectionMark mark = marks.get(initializer.getNavigablePath());
          if (collection != null && mark != null && collection.isInitializing()) {
            PartialCollections.of(session)
                .mark(collection, initializer.getInitializingCollectionDescriptor(), mark);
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
  static void skipStoredIndexes(CollectionInitializer<?> list) {
    ResultReaders.wrapListIndex(
        list,
        index ->
            new ForwardingAssembler<>(index) {
              @Override
              public @Nullable Integer assemble(RowProcessingState row) {
                return PartialCollections.isPartial(list.getCollectionInstance(row))
                    ? null
                    : standard.assemble(row);
              }
            });
  }
}
