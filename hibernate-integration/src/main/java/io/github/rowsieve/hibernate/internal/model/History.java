package io.github.rowsieve.hibernate.internal.model;

import io.github.rowsieve.hibernate.internal.sql.RuleTables;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.sql.Template;
import org.jspecify.annotations.Nullable;

/**
 * One of Envers' entities that tells the past of protected rows.
 *
 * @param subjects the protected rows that each of its rows speaks of, all of which must be readable
 */
public record History(EntityPersister persister, List<Subject> subjects) {
  /**
   * A protected entity that the history speaks of.
   *
   * @param fields those that any use of the history reads; null where the history has the entity's
   *     own columns
   * @param positions where the columns with its id stand in the history's key
   * @param deletions the history in which its deletions are recorded, if there is one
   */
  public record Subject(
      EntityPersister entity,
      @Nullable Set<String> fields,
      List<Integer> positions,
      @Nullable Deletions deletions) {}

  /**
   * A table with an entity's id, a revision and a kind of change, and the kinds that are a delete
   * and an insert.
   */
  public record Deletions(
      String table,
      List<String> id,
      String revision,
      int revisionPosition,
      String kind,
      int deleted,
      int inserted) {}

  /**
   * From a row of one of the history's tables, which has these key columns, to a subject's row as
   * it is now.
   */
  public static Reach reach(Subject subject, List<String> key) {
    List<String> id = Reaches.templates(subject.positions().stream().map(key::get).toList());
    Deletions deletions = subject.deletions();
    return new Reach(
        subject.entity(),
        Reach.Role.HISTORY,
        List.of(Reaches.byId(subject.entity(), id)),
        deletions == null
            ? ""
            : notDeletedSince(deletions, id, key.get(deletions.revisionPosition())),
        true);
  }

  /**
   * A new row may take the id of a deleted one, and must not inherit its history. A bulk delete is
   * not recorded, and shows only in the later insert.
   */
  private static String notDeletedSince(Deletions deletions, List<String> id, String revision) {
    String alias = RuleTables.ALIAS + "d";
    String same =
        IntStream.range(0, id.size())
            .mapToObj(i -> alias + "." + deletions.id().get(i) + "=" + id.get(i))
            .collect(Collectors.joining(" and "));
    String later = alias + "." + deletions.revision();
    String own = Template.TEMPLATE + "." + revision;
    String kind = alias + "." + deletions.kind();
    return "not exists(select 1 from %s %s where %s and %s>=%s and (%s=%s or %s=%s and %s>%s))"
        .formatted(
            deletions.table(),
            alias,
            same,
            later,
            own,
            kind,
            deletions.deleted(),
            kind,
            deletions.inserted(),
            later,
            own);
  }
}
