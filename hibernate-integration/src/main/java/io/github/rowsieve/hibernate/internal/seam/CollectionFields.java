package io.github.rowsieve.hibernate.internal.seam;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.hibernate.collection.spi.AbstractPersistentCollection;
import org.hibernate.collection.spi.PersistentArrayHolder;
import org.hibernate.collection.spi.PersistentCollection;
import org.jspecify.annotations.Nullable;

/** The state of Hibernate's persistent collections, which they keep private. */
public final class CollectionFields {
  private static final PrivateField INITIALIZED =
      PrivateField.of(AbstractPersistentCollection.class, "initialized");
  private static final PrivateField CACHED_SIZE =
      PrivateField.of(AbstractPersistentCollection.class, "cachedSize");

  /**
   * A mark must go along when the collection is detached or serialized. So it starts the value of
   * the field that names the factory to load from, which a loaded collection has no use for.
   */
  private static final PrivateField FACTORY_UUID =
      PrivateField.of(AbstractPersistentCollection.class, "sessionFactoryUuid");

  private static final PrivateField ARRAY = PrivateField.of(PersistentArrayHolder.class, "array");
  private static final List<CollectionMark> MARKS = List.of(CollectionMark.values());

  private CollectionFields() {}

  public static @Nullable CollectionMark markOf(PersistentCollection<?> collection) {
    if (FACTORY_UUID.get(collection) instanceof String text) {
      for (CollectionMark mark : MARKS) {
        if (text.startsWith(mark.prefix)) {
          return mark;
        }
      }
    }
    return null;
  }

  /** A mark is only ever replaced by a later kind. */
  public static void mark(PersistentCollection<?> collection, CollectionMark mark) {
    CollectionMark before = markOf(collection);
    if (before == null || before.compareTo(mark) < 0) {
      FACTORY_UUID.set(collection, mark.prefix + Objects.toString(unmarked(collection), ""));
    }
  }

  private static @Nullable Object unmarked(PersistentCollection<?> collection) {
    CollectionMark mark = markOf(collection);
    String text = (String) FACTORY_UUID.get(collection);
    return mark == null || text == null
        ? text
        : text.equals(mark.prefix) ? null : text.substring(mark.prefix.length());
  }

  public static void setArray(PersistentArrayHolder<?> holder, @Nullable Object array) {
    ARRAY.set(holder, array);
  }

  public static void forgetSize(PersistentCollection<?> collection) {
    CACHED_SIZE.set(collection, -1);
  }

  /** Takes a collection's elements and its mark out, and returns what puts them back. */
  public static Runnable unload(PersistentCollection<?> collection) {
    Map<PrivateField, @Nullable Object> contents = new HashMap<>();
    for (Class<?> type = collection.getClass();
        type != AbstractPersistentCollection.class;
        type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers())
            && (Collection.class.isAssignableFrom(field.getType())
                || Map.class.isAssignableFrom(field.getType()))) {
          PrivateField elements = new PrivateField(field);
          contents.put(elements, elements.get(collection));
          elements.set(collection, null);
        }
      }
    }
    contents.put(FACTORY_UUID, FACTORY_UUID.get(collection));
    FACTORY_UUID.set(collection, unmarked(collection));
    INITIALIZED.set(collection, false);
    return () -> {
      contents.forEach((field, value) -> field.set(collection, value));
      INITIALIZED.set(collection, true);
    };
  }
}
