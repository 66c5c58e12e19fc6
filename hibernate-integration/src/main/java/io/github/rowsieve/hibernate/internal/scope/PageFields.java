package io.github.rowsieve.hibernate.internal.scope;

import io.github.rowsieve.QueryMode;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Need;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The fields that a page's query used. Its count uses fewer, so under field rules it would count
 * rows that no page shows.
 */
public final class PageFields {
  private final Map<EntityInfo, Set<String>> used = new HashMap<>();
  private @Nullable QueryMode mode;

  /**
   * Takes what a query needs of the entities that it names; of each, its first occurrence counts.
   */
  public void remember(List<Need> needs, QueryMode queryMode) {
    mode = queryMode;
    used.clear();
    needs.forEach(need -> used.putIfAbsent(need.entity(), need.fields()));
  }

  /**
   * The mode of the page's query, whose keyword or hint its count may have lost; null before it has
   * run.
   */
  public @Nullable QueryMode mode() {
    return mode;
  }

  /** A count's needs, with those fields added. */
  public List<Need> addedTo(List<Need> needs) {
    Map<EntityInfo, Set<String>> rest = new HashMap<>(used);
    List<Need> widened = new ArrayList<>();
    for (Need need : needs) {
      Set<String> fields = new TreeSet<>(need.fields());
      fields.addAll(Objects.requireNonNullElse(rest.remove(need.entity()), Set.of()));
      widened.add(new Need(need.entity(), need.right(), fields));
    }
    return widened;
  }
}
