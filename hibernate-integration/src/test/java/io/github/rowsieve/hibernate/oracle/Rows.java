package io.github.rowsieve.hibernate.oracle;

import io.github.rowsieve.hibernate.oracle.Entities.Box;
import io.github.rowsieve.hibernate.oracle.Entities.Item;
import io.github.rowsieve.hibernate.oracle.Mapping.Option;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.hibernate.Session;

/**
 * The rows that a sequence starts from. Boxes lead only to the first items, so the others can be
 * deleted.
 */
final class Rows {
  static final int ITEMS = 9;
  static final int LINKED_ITEMS = 6;
  static final int BOXES = 3;

  /** The first item on which a mask or a read-only field holds. */
  static final int FIRST_GUARDED_FIELDS = 1;

  private final Set<Integer> hidden = new TreeSet<>();
  private final int[] quantities = new int[ITEMS];
  private final List<Integer> references = new ArrayList<>();
  private final List<List<Integer>> held = new ArrayList<>();
  private final List<List<Integer>> slots = new ArrayList<>();

  Rows(Mapping mapping, Random random) {
    for (int item = 0; item < ITEMS; item++) {
      quantities[item] = random.nextInt(5);
      if (item > 1 && item != LINKED_ITEMS && random.nextBoolean()) {
        hidden.add(item);
      }
    }
    for (int box = 0; box < BOXES; box++) {
      references.add(random.nextInt(LINKED_ITEMS));
      int home = box;
      held.add(
          some(random).stream()
              .filter(item -> !mapping.holdsAlone() || item % BOXES == home)
              .toList());
      slots.add(some(random));
    }
  }

  private static List<Integer> some(Random random) {
    List<Integer> items = new ArrayList<>(IntStream.range(0, LINKED_ITEMS).boxed().toList());
    Collections.shuffle(items, random);
    return items.subList(0, random.nextInt(LINKED_ITEMS));
  }

  /** The items that the narrow user may not see. */
  Set<Integer> hidden() {
    return hidden;
  }

  int quantity(int item) {
    return quantities[item];
  }

  List<Integer> heldBy(int box) {
    return held.get(box);
  }

  List<Integer> slotsOf(int box) {
    return slots.get(box);
  }

  void store(Units units) {
    store(units, Set.of(), false);
  }

  /** Stores them, less some items and all that leads to those, and less the masked secrets. */
  void storeAsSeen(Units units, Set<Integer> absent) {
    store(units, absent, units.mapping.has(Option.MASK));
  }

  private void store(Units units, Set<Integer> absent, boolean masks) {
    units.empty();
    Entities entities = units.entities;
    units.plain.inTransaction(
        session -> {
          Map<Integer, Item> items = new HashMap<>();
          IntStream.range(0, ITEMS)
              .filter(number -> !absent.contains(number))
              .forEach(number -> items.put(number, item(units, number)));
          items.forEach(
              (number, item) ->
                  item.setSecret(
                      masks && number >= FIRST_GUARDED_FIELDS ? null : "secret" + number));
          items.values().forEach(session::persist);
          for (int id = 0; id < BOXES; id++) {
            Box box = entities.newBox(id);
            box.refer(items.get(references.get(id)));
            held.get(id).stream()
                .filter(items::containsKey)
                .forEach(item -> box.hold(items.get(item)));
            for (int item : slots.get(id)) {
              if (items.containsKey(item)) {
                box.addSlot(id * 10 + item, items.get(item));
              }
            }
            session.persist(box);
          }
          permits(units).forEach(session::persist);
        });
    if (units.mapping.has(Option.TENANTS)) {
      try (Session other = units.openForOtherTenant()) {
        Item item = entities.newItem(99);
        item.setName("of the other tenant");
        item.give(1);
        other.inTransaction(
            transaction ->
                Stream.of(
                        item,
                        entities.newPermit(10, 1, 2, null),
                        entities.newPermit(11, 1, 3, null))
                    .forEach(other::persist));
      }
    }
  }

  /** They give owner 1 to person 1, and all three to person 9: one by one, or through a tree. */
  private static List<Object> permits(Units units) {
    Entities entities = units.entities;
    List<Object> permits = new ArrayList<>();
    if (units.mapping.rule() == Mapping.Rule.HIERARCHY) {
      long[][] chain = {{9, 3}, {0, 2}, {1, 0}, {0, 0}, {0, 1}};
      for (int id = 0; id < chain.length; id++) {
        permits.add(
            entities.newPermit(
                id, chain[id][0], chain[id][1], id == 0 ? null : permits.get(id - 1)));
      }
    } else {
      permits.add(entities.newPermit(0, 1, 1, null));
      LongStream.rangeClosed(1, 3)
          .forEach(owner -> permits.add(entities.newPermit(owner, 9, owner, null)));
    }
    return permits;
  }

  private Item item(Units units, int number) {
    Item item = units.entities.newItem(number);
    item.setName((hidden.contains(number) ? "SECRET" : "item") + number);
    item.setQuantity(quantities[number]);
    if (hidden.contains(number)) {
      item.give(2, 2L);
    } else if (units.mapping.rule() == Mapping.Rule.OWNER_OR_MEMBER && number % 3 == 0) {
      item.give(2, 1L, 2L);
    } else {
      item.give(1, 3L);
    }
    return item;
  }
}
