package io.github.rowsieve.hibernate.internal.load;

import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import java.util.List;
import java.util.function.BiConsumer;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.sql.results.graph.DomainResultAssembler;
import org.hibernate.sql.results.graph.Initializer;
import org.hibernate.sql.results.graph.collection.CollectionInitializer;
import org.hibernate.sql.results.jdbc.spi.RowProcessingState;
import org.hibernate.type.descriptor.java.JavaType;
import org.jspecify.annotations.Nullable;

/** Builds a result as Hibernate does, and marks the collections that it is loading as partial. */
record PartialMarking<T>(
    DomainResultAssembler<T> standard, List<CollectionInitializer<?>> collections)
    implements DomainResultAssembler<T> {
  @Override
  public @Nullable T assemble(RowProcessingState row) {
    T result = standard.assemble(row);
    for (CollectionInitializer<?> initializer : collections) {
      PersistentCollection<?> collection = initializer.getCollectionInstance(row);
      if (collection != null && collection.isInitializing()) {
        SessionGuard.of(row.getSession())
            .partials()
            .mark(collection, initializer.getInitializingCollectionDescriptor());
      }
    }
    return result;
  }

  @Override
  public JavaType<T> getAssembledJavaType() {
    return standard.getAssembledJavaType();
  }

  @Override
  public void resolveState(RowProcessingState row) {
    standard.resolveState(row);
  }

  @Override
  public @Nullable Initializer<?> getInitializer() {
    return standard.getInitializer();
  }

  @Override
  public <X> void forEachResultAssembler(BiConsumer<Initializer<?>, X> consumer, X argument) {
    standard.forEachResultAssembler(consumer, argument);
  }
}
