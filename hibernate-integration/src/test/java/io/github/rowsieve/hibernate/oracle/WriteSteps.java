package io.github.rowsieve.hibernate.oracle;

import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.oracle.Entities.Box;
import io.github.rowsieve.hibernate.oracle.Entities.Item;
import io.github.rowsieve.hibernate.oracle.Entities.Slot;
import io.github.rowsieve.hibernate.oracle.Mapping.Holding;
import io.github.rowsieve.hibernate.oracle.Run.Step;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.hibernate.Hibernate;
import org.hibernate.ReplicationMode;

/** Generates the steps that change objects and collections. */
final class WriteSteps {
  private WriteSteps() {}

  /** Takes a number that no other step of the sequence has. */
  static List<Step> candidates(Mapping mapping, Random random, int fresh) {
    int item = random.nextInt(Rows.ITEMS);
    int linked = random.nextInt(Rows.LINKED_ITEMS);
    int loose = Rows.LINKED_ITEMS + random.nextInt(Rows.ITEMS - Rows.LINKED_ITEMS);
    int box = mapping.holdsAlone() ? linked % Rows.BOXES : random.nextInt(Rows.BOXES);
    long owner = random.nextInt(3) == 0 ? 3 : 1;
    Map<String, BiConsumer<Run, Box>> slotChanges = slotChanges(box, fresh);
    String slotChange = List.copyOf(slotChanges.keySet()).get(random.nextInt(slotChanges.size()));
    return List.of(
        onItem("change", item, (run, found) -> found.setQuantity(fresh % 5)),
        onItem(
            "change in a block",
            item,
            (run, found) -> RowSieve.runPrivileged(() -> found.setName("item" + fresh))),
        onItem(
            "give to " + owner,
            item,
            (run, found) -> {
              run.mustBeRefusedIf(owner == 3 && run.isNarrow());
              found.give(owner);
              run.session.flush();
            }),
        onItem(
            "merge",
            item,
            (run, found) -> {
              found.describe();
              run.forget();
              found.setName("item" + fresh);
              run.session.merge(found);
            }),
        onItem("remove", loose, (run, found) -> run.session.remove(found)),
        new Step(
            "insert for " + owner,
            run -> {
              Item added = run.entities.newItem(fresh);
              added.setName("item" + fresh);
              added.give(owner);
              run.mustBeRefusedIf(owner == 3 && run.isNarrow());
              run.session.persist(added);
              run.session.flush();
              return "";
            }),
        onBox("note", box, (run, found) -> found.setNote("n" + fresh)),
        onBox(
            "refer to " + linked + " from",
            box,
            (run, found) -> found.refer(run.item(run.rows.hidden().contains(linked) ? 0 : linked))),
        onHeld(
            "put " + linked + " in or out of",
            box,
            (run, found) -> {
              Item toggled = run.rows.hidden().contains(linked) ? null : run.item(linked);
              Item present =
                  found.held().stream()
                      .filter(each -> each.number() == linked)
                      .findFirst()
                      .orElse(null);
              if (toggled != null && present != null) {
                found.release(present);
              } else if (toggled != null) {
                found.hold(toggled);
              }
            }),
        onHeld("empty", box, (run, found) -> found.releaseAll()),
        onHeld("replace the items of", box, (run, found) -> found.replaceHeld()),
        onHeld(
            "merge",
            box,
            (run, found) -> {
              Hibernate.initialize(found.holding());
              run.forget();
              found.setNote("n" + fresh);
              if (mapping.holding() != Holding.MAPPED_BY) {
                found.held().stream()
                    .min(Comparator.comparingInt(Item::number))
                    .ifPresent(found::release);
              }
              run.session.merge(found);
            }),
        onBox("replicate", box, (run, found) -> replicate(run, found, box)),
        onBox("remove", box, (run, found) -> remove(run, found, box)),
        onBox("add a slot to", box, (run, found) -> found.addSlot(fresh, run.item(0))),
        onBox("drop a slot of", box, (run, found) -> dropSlot(found)),
        new Step(
            "fetch the slots of " + box + " with their items, then " + slotChange,
            run -> {
              run.forget();
              Box found =
                  (Box)
                      run.allowed(
                              "select b from Box b join fetch b.slots s join fetch s.item where b.id = "
                                  + box)
                          .getSingleResultOrNull();
              if (found == null) {
                return "no box";
              }
              slotChanges.get(slotChange).accept(run, found);
              run.session.flush();
              return found.slots().size();
            }));
  }

  /** What is done to a collection of slots that a rule may have shortened. */
  private static Map<String, BiConsumer<Run, Box>> slotChanges(int id, int fresh) {
    return new TreeMap<>(
        Map.of(
            "nothing", (run, box) -> {},
            "add one", (run, box) -> box.addSlot(fresh, run.item(0)),
            "add two in turn",
                (run, box) -> {
                  box.addSlot(fresh, run.item(0));
                  run.session.flush();
                  box.addSlot(fresh + 100, run.item(1));
                },
            "drop one", (run, box) -> dropSlot(box),
            "clear them", (run, box) -> box.slots().clear(),
            "replace them", (run, box) -> box.replaceSlots(),
            "remove the box", (run, box) -> remove(run, box, id),
            "merge it with one less",
                (run, box) -> {
                  run.forget();
                  dropSlot(box);
                  run.session.merge(box);
                }));
  }

  private static void dropSlot(Box box) {
    box.slots().stream()
        .filter(slot -> Run.isReadable(slot.item()))
        .min(Comparator.comparingInt(Slot::number))
        .ifPresent(slot -> box.slots().remove(slot));
  }

  private static void remove(Run run, Box box, int id) {
    run.mustBeRefusedIf(run.hidesAny(run.rows.heldBy(id)));
    box.releaseAll();
    run.session.remove(box);
    run.session.flush();
  }

  @SuppressWarnings({"deprecation", "removal"})
  private static void replicate(Run run, Box box, int id) {
    run.forget();
    Box copy = run.box(id);
    Hibernate.initialize(copy.holding());
    Hibernate.initialize(copy.slots());
    run.forget();
    run.mustBeRefusedIf(
        run.mapping.holding() != Holding.MAPPED_BY && run.hidesAny(run.rows.heldBy(id)));
    copy.setNote(box.note() + "r");
    run.session.replicate(copy, ReplicationMode.OVERWRITE);
    run.forget();
  }

  private static Step onItem(String name, int number, BiConsumer<Run, Item> change) {
    return new Step(
        name + " item " + number,
        run -> {
          Item item = run.item(number);
          if (item != null) {
            change.accept(run, item);
          }
          return item != null;
        });
  }

  private static Step onBox(String name, int id, BiConsumer<Run, Box> change) {
    return new Step(
        name + " box " + id,
        run -> {
          Box box = run.box(id);
          if (box != null) {
            change.accept(run, box);
          }
          return box != null;
        });
  }

  /** Only a list or an array may refuse a change for the sake of its hidden elements. */
  private static Step onHeld(String name, int id, BiConsumer<Run, Box> change) {
    return onBox(
        name,
        id,
        (run, box) -> {
          boolean indexed = run.mapping.isOrdered();
          run.mayBeRefusedIf(indexed && run.hidesAny(run.rows.heldBy(id)));
          change.accept(run, box);
          if (indexed) {
            run.session.flush();
          }
        });
  }
}
