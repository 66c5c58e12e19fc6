package io.github.rowsieve.hibernate.internal.seam;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.function.UnaryOperator;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.results.graph.DomainResult;
import org.hibernate.sql.results.graph.DomainResultAssembler;
import org.hibernate.sql.results.graph.Fetch;
import org.hibernate.sql.results.graph.Initializer;
import org.hibernate.sql.results.graph.collection.internal.ArrayInitializer;
import org.hibernate.sql.results.graph.collection.internal.ListInitializer;
import org.hibernate.sql.results.graph.entity.AbstractEntityResultGraphNode;
import org.hibernate.sql.results.graph.entity.EntityResultGraphNode;
import org.hibernate.sql.results.graph.entity.internal.EntityDelayedFetchInitializer;
import org.hibernate.sql.results.graph.entity.internal.EntityFetchJoinedImpl;
import org.hibernate.sql.results.graph.entity.internal.EntitySelectFetchInitializer;
import org.hibernate.sql.results.jdbc.internal.StandardJdbcValuesMapping;
import org.hibernate.sql.results.jdbc.spi.JdbcValuesMapping;
import org.jspecify.annotations.Nullable;

/** The readers that Hibernate builds objects with, which it calls initializers and assemblers. */
public final class ResultReaders {
  private static final PrivateField LIST_INDEX =
      PrivateField.of(ListInitializer.class, "listIndexAssembler");
  private static final PrivateField ARRAY_INDEX =
      PrivateField.of(ArrayInitializer.class, "listIndexAssembler");
  private static final @Nullable Class<?> JOINED_ANY =
      HibernateVersion.SINCE_7_4
          ? HibernateVersion.requireClass(
              "org.hibernate.sql.results.graph.entity.internal.JoinedDiscriminatedEntityInitializer")
          : null;

  private ResultReaders() {}

  public static JdbcValuesMapping mappingOf(SelectStatement statement) {
    return new StandardJdbcValuesMapping(
        statement.getQuerySpec().getSelectClause().getSqlSelections(),
        statement.getDomainResultDescriptors());
  }

  /**
   * A mapping that builds its readers from wrapped results, and shows everyone else the originals.
   */
  public static JdbcValuesMapping wrappingResults(
      JdbcValuesMapping plain, UnaryOperator<DomainResult<?>> wrapper) {
    return new StandardJdbcValuesMapping(
        plain.getSqlSelections(), plain.getDomainResults().stream().map(wrapper).toList()) {
      @Override
      public List<DomainResult<?>> getDomainResults() {
        return plain.getDomainResults();
      }
    };
  }

  /** The part of an entity's result that reads its id; none where a loader knows the id already. */
  public static @Nullable Fetch idOf(EntityResultGraphNode entity) {
    Object result =
        entity instanceof EntityFetchJoinedImpl joined ? joined.getEntityResult() : entity;
    return result instanceof AbstractEntityResultGraphNode node ? node.getIdentifierFetch() : null;
  }

  /** Whether it reads an {@code @Any} from joins, as Hibernate does from 7.4 on. */
  public static boolean readsJoinedAny(Initializer<?> reader) {
    return JOINED_ANY != null && JOINED_ANY.isInstance(reader);
  }

  /** Whether it loads an eager reference by a select of its own. */
  public static boolean selectsEagerly(Initializer<?> reader) {
    return reader instanceof EntitySelectFetchInitializer;
  }

  public static boolean makesProxy(Initializer<?> reader) {
    return reader instanceof EntityDelayedFetchInitializer;
  }

  public static boolean readsList(Initializer<?> reader) {
    return reader instanceof ListInitializer || reader instanceof ArrayInitializer;
  }

  /** Wraps what reads the stored index of a list's element. */
  @SuppressWarnings("unchecked") // The field's own type.
  public static void wrapListIndex(
      Initializer<?> list, UnaryOperator<DomainResultAssembler<Integer>> wrapper) {
    PrivateField index = list instanceof ListInitializer ? LIST_INDEX : ARRAY_INDEX;
    index.set(
        list, wrapper.apply((DomainResultAssembler<Integer>) requireNonNull(index.get(list))));
  }
}
