package io.github.rowsieve.hibernate.oracle;

import java.util.Collection;
import java.util.List;

/**
 * What every generated mapping offers. An item is protected. A box refers to one item, holds
 * several, and has slots that each refer to one.
 */
public interface Entities {
  /** A protected row. */
  interface Item {
    int number();

    String name();

    /** Everything but its version. */
    String describe();

    int version();

    void setName(String name);

    void setQuantity(int quantity);

    String secret();

    /** Also writes a copy that no mask covers, so that a lost secret shows. */
    void setSecret(String secret);

    boolean keepsSecret();

    void setSeal(String seal);

    void advance(int stages);

    /** Makes it the owner's, and nobody else's but for the members. */
    void give(long owner, Long... members);
  }

  /** An open row, or a protected one that every user may change. */
  interface Box {
    String note();

    void setNote(String note);

    /** How many items its formula counts, if it has one. */
    int stocked();

    Item reference();

    void refer(Item item);

    /** The collection as Hibernate has it. */
    Object holding();

    Collection<Item> held();

    void hold(Item item);

    void release(Item item);

    void releaseAll();

    /** Puts a plain copy in place of the collection. */
    void replaceHeld();

    Collection<Slot> slots();

    void addSlot(int number, Item item);

    /** The same for the slots, where the mapping allows that. */
    void replaceSlots();
  }

  /** A row of a box's own. */
  interface Slot {
    int number();

    Item item();
  }

  List<Class<?>> classes();

  Class<? extends Item> itemClass();

  Class<? extends Box> boxClass();

  Object id(int number);

  /** Even numbers are of the subclass, if there is one. */
  Item newItem(int number);

  Box newBox(long id);

  /** The parent is another permit, or null. */
  Object newPermit(long id, long person, long department, Object parent);
}
