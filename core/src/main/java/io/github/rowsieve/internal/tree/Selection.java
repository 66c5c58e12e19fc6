package io.github.rowsieve.internal.tree;

import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.TypeTags;
import java.util.ArrayList;
import java.util.List;

/** Which of a collection parameter's values one IN takes, and in what form. */
public sealed interface Selection {
  Selection ALL = new All();

  List<?> of(List<?> values, String parameter);

  /** Every value as it is. */
  record All() implements Selection {
    @Override
    public List<?> of(List<?> values, String parameter) {
      return values;
    }
  }

  /** The references into one of the hierarchies that a composite may name. */
  record Of(EntityInfo root, TypeTags tags, List<EntityInfo> possible) implements Selection {
    @Override
    public List<?> of(List<?> values, String parameter) {
      return values.stream()
          .filter(
              value ->
                  value == null
                      || (!(value instanceof Class<?>)
                          && tags.rootOf(value, possible, parameter) == root))
          .toList();
    }
  }

  /** The tags of the values' types, or of the classes among them alone. */
  record Tags(TypeTags tags, boolean onlyClasses) implements Selection {
    @Override
    public List<?> of(List<?> values, String parameter) {
      List<Integer> found = new ArrayList<>();
      for (Object value : values) {
        if (value instanceof Class<?> type) {
          found.addAll(tags.ofClass(type, parameter));
        } else if (!onlyClasses) {
          found.add(tags.ofValue(value, parameter));
        }
      }
      return found;
    }
  }
}
