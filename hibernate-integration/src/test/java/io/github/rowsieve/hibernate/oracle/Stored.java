package io.github.rowsieve.hibernate.oracle;

import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.oracle.Entities.Box;
import io.github.rowsieve.hibernate.oracle.Entities.Item;
import io.github.rowsieve.hibernate.oracle.Entities.Slot;
import io.github.rowsieve.hibernate.oracle.Mapping.Option;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.hibernate.Session;
import org.hibernate.SessionFactory;

/**
 * What the database holds, as facts.
 *
 * @param visible those that a database without the hidden items would hold too
 * @param hidden those that nothing may change
 * @param hiddenSlots by box, those that may only go with their box
 */
record Stored(List<String> visible, List<String> hidden, Map<Integer, List<String>> hiddenSlots) {

  /**
   * Reads through either unit. A reference that was nulled counts as lost unless {@code
   * nullsAreHidden}.
   */
  static Stored read(
      Units units, SessionFactory factory, Set<Integer> hiddenItems, boolean nullsAreHidden) {
    Stored stored = new Stored(new ArrayList<>(), new ArrayList<>(), new TreeMap<>());
    RowSieve.runPrivileged(
        () ->
            factory.inTransaction(
                session -> {
                  for (Item item :
                      session.createQuery("from Item order by num", Item.class).list()) {
                    if (!item.keepsSecret()) {
                      stored.hidden.add("item " + item.number() + " has lost its secret");
                    }
                    if (hiddenItems.contains(item.number())) {
                      stored.hidden.add(item.describe() + " version " + item.version());
                    } else {
                      stored.visible.add(item.describe());
                    }
                  }
                  for (int id = 0; id < Rows.BOXES; id++) {
                    Box box = session.find(units.entities.boxClass(), (long) id);
                    if (box != null) {
                      Item item = box.reference();
                      stored.visible.add(
                          "box "
                              + id
                              + box.note()
                              + " refers to "
                              + (item == null
                                  ? (nullsAreHidden ? "-" : "nothing")
                                  : hiddenItems.contains(item.number()) ? "-" : item.number()));
                      stored.readCollections(id, box, units.mapping, hiddenItems);
                    }
                  }
                }));
    if (units.mapping.has(Option.TENANTS)) {
      try (Session other = units.openForOtherTenant()) {
        other
            .createQuery("from Item", Item.class)
            .list()
            .forEach(item -> stored.hidden.add(item.describe()));
      }
    }
    return stored;
  }

  private void readCollections(int id, Box box, Mapping mapping, Set<Integer> hiddenItems) {
    List<Integer> held = new ArrayList<>(box.held().stream().map(Item::number).toList());
    if (!mapping.isOrdered()) {
      Collections.sort(held);
    }
    visible.add(
        "box "
            + id
            + " holds "
            + held.stream().filter(item -> !hiddenItems.contains(item)).toList());
    held.stream()
        .filter(hiddenItems::contains)
        .forEach(
            item ->
                hidden.add(
                    "box "
                        + id
                        + " holds "
                        + item
                        + (mapping.isOrdered() ? " at " + held.indexOf(item) : "")));
    hiddenSlots.put(id, new ArrayList<>());
    box.slots().stream()
        .sorted(Comparator.comparingInt(Slot::number))
        .forEach(
            slot ->
                (hiddenItems.contains(slot.item().number()) ? hiddenSlots.get(id) : visible)
                    .add("slot " + slot.number() + " has " + slot.item().number()));
  }
}
