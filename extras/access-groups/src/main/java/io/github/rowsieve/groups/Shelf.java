package io.github.rowsieve.groups;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The entities of one type, by id and by name. Names are one whatever their letter case. */
final class Shelf<T extends Stored.Named> {
  private final String what;
  private final Map<Long, T> byId = new HashMap<>();
  private final Map<String, T> byName = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

  private final Set<String> freed = new HashSet<>();

  Shelf(String what, List<T> items) {
    this.what = what;
    items.forEach(this::index);
  }

  private void index(T item) {
    byId.put(item.id, item);
    byName.put(item.name, item);
  }

  Collection<T> all() {
    return byName.values();
  }

  T get(long id) {
    return requireNonNull(byId.get(id));
  }

  T get(String name) {
    T item = find(name);
    if (item == null) {
      throw new ChangeRefusedException("There is no " + what + " named '" + name + "'.");
    }
    return item;
  }

  @Nullable T find(String name) {
    return byName.get(requireNonNull(name, "name").strip());
  }

  Set<Long> idsOf(Set<String> names) {
    return names.stream().map(name -> get(name).id).collect(Collectors.toSet());
  }

  Set<String> namesOf(Set<Long> ids) {
    return Collections.unmodifiableSet(
        ids.stream()
            .map(id -> get(id).name)
            .collect(Collectors.<String, Set<String>>toCollection(TreeSet::new)));
  }

  /** Gives a new or a known item its name. */
  void name(T item, String wanted) {
    String name = wanted.strip();
    T namesake = byName.get(name);
    if (name.isEmpty()
        || name.length() > Stored.Named.MAX_LENGTH
        || name.chars().anyMatch(Character::isISOControl)) {
      throw new ChangeRefusedException(
          "A name has 1 to " + Stored.Named.MAX_LENGTH + " characters, on one line.");
    } else if (namesake != null && namesake.id != item.id) {
      throw new ChangeRefusedException("The " + what + " '" + namesake.name + "' exists already.");
    }
    if (byId.containsKey(item.id)) {
      byName.remove(item.name);
      freed.add(item.name);
    }
    item.name = name;
    index(item);
  }

  void remove(T item) {
    byId.remove(item.id);
    byName.remove(item.name);
    freed.add(item.name);
  }

  /** Whether the database may still hold the name for an item that has given it up. */
  boolean wasFreed(String name) {
    return freed.contains(requireNonNull(name, "name").strip());
  }
}
