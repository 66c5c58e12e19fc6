package io.github.rowsieve.hibernate.internal.explain;

import io.github.rowsieve.explain.PolicyReview;
import io.github.rowsieve.explain.PolicyReview.Warning;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.model.TableIndexes;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.sql.SqlName;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.CheckedPolicy;
import io.github.rowsieve.internal.policy.Search;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.engine.jdbc.connections.spi.JdbcConnectionAccess;
import org.hibernate.engine.jdbc.spi.JdbcServices;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.SelectableMapping;

/** Holds the columns that rules search on against the database's indexes. */
public final class MissingIndexes {
  private final Model model;
  private final Connection connection;
  private final Map<String, Optional<TableIndexes>> indexes = new HashMap<>();
  private final Map<Lack, Set<String>> restricted = new LinkedHashMap<>();

  private record Lack(EntityInfo entity, String table, String column) {}

  private MissingIndexes(Model model, Connection connection) {
    this.model = model;
    this.connection = connection;
  }

  public static List<Warning> of(Guard guard, CheckedPolicy policy) {
    JdbcServices services = guard.factory().getJdbcServices();
    JdbcConnectionAccess access = services.getBootstrapJdbcConnectionAccess();
    try {
      Connection connection = access.obtainConnection();
      try {
        MissingIndexes finder = new MissingIndexes(guard.model(), connection);
        for (Search search : Search.of(policy)) {
          finder.check(search);
        }

        return finder.warnings();
      } finally {
        access.releaseConnection(connection);
      }
    } catch (SQLException e) {
      throw services.getSqlExceptionHelper().convert(e, "Could not read the database's indexes");
    }
  }

  private List<Warning> warnings() {
    List<Warning> warnings = new ArrayList<>();
    restricted.forEach(
        (lack, entities) ->
            warnings.add(
                new Warning(
                    PolicyReview.Kind.MISSING_INDEX,
                    lack.entity().name(),
                    "Rules on "
                        + String.join(", ", entities)
                        + " search on "
                        + lack.table()
                        + "."
                        + lack.column()
                        + ", which has no index.",
                    "create index "
                        + SqlName.keyOf(lack.table())
                        + "_"
                        + SqlName.keyOf(lack.column())
                        + " on "
                        + lack.table()
                        + " ("
                        + lack.column()
                        + ")")));
    return warnings;
  }

  private void check(Search search) throws SQLException {
    List<SelectableMapping> columns = columnsOf(search.entity(), search.paths());
    Set<String> searched =
        Stream.concat(columns.stream(), columnsOf(search.entity(), search.fixed()).stream())
            .map(column -> SqlName.keyOf(column.getSelectionExpression()))
            .collect(Collectors.toSet());
    for (SelectableMapping column : columns) {
      String name = SqlName.keyOf(column.getSelectionExpression());
      boolean selective =
          !column.isFormula()
              && column.getJdbcMapping().getMappedJavaType().getJavaTypeClass() != Boolean.class;
      Optional<TableIndexes> known =
          selective ? indexesOf(column.getContainingTableExpression()) : Optional.empty();
      if (known.isPresent() && !known.get().serve(name, searched)) {
        restricted
            .computeIfAbsent(lack(search.entity(), column), unused -> new TreeSet<>())
            .add(search.ruleOn().name());
      }
    }
  }

  /** The classes of a hierarchy may share a column, and one index serves them all. */
  private Lack lack(EntityInfo entity, SelectableMapping column) {
    Lack lack =
        new Lack(entity, column.getContainingTableExpression(), column.getSelectionExpression());
    return restricted.keySet().stream()
        .filter(known -> known.table().equals(lack.table()) && known.column().equals(lack.column()))
        .findFirst()
        .orElse(lack);
  }

  private List<SelectableMapping> columnsOf(EntityInfo entity, Set<String> paths) {
    List<SelectableMapping> columns = new ArrayList<>();
    for (String path : paths) {
      ModelPart part = model.persister(entity).findByPath(path);
      ModelPart stored =
          part instanceof EntityAssociationMapping reference
              ? reference.getForeignKeyDescriptor().getKeyPart()
              : part;
      stored.forEachSelectable((i, column) -> columns.add(column));
    }
    return columns;
  }

  private Optional<TableIndexes> indexesOf(String table) throws SQLException {
    Optional<TableIndexes> known = indexes.get(table);
    if (known == null) {
      known = Optional.ofNullable(TableIndexes.read(table, connection));
      indexes.put(table, known);
    }
    return known;
  }
}
