package io.github.rowsieve.hibernate.internal.result;

import java.util.function.BiConsumer;
import org.hibernate.sql.results.graph.DomainResultAssembler;
import org.hibernate.sql.results.graph.Initializer;
import org.hibernate.sql.results.jdbc.spi.RowProcessingState;
import org.hibernate.type.descriptor.java.JavaType;
import org.jspecify.annotations.Nullable;

/** Reads a value as another assembler does. */
abstract class ForwardingAssembler<T> implements DomainResultAssembler<T> {
  final DomainResultAssembler<T> standard;

  ForwardingAssembler(DomainResultAssembler<T> standard) {
    this.standard = standard;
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
