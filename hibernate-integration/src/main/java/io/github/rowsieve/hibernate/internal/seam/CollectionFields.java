package io.github.rowsieve.hibernate.internal.seam;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.hibernate.collection.spi.AbstractPersistentCollection;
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

  private static final String MARK = "partial:";

  private CollectionFields() {}

  public static boolean isMarked(PersistentCollection<?> collection) {
    return FACTORY_UUID.get(collection) instanceof String text && text.startsWith(MARK);
  }

  public static void mark(PersistentCollection<?> collection) {
    if (!isMarked(collection)) {
      FACTORY_UUID.set(collection, MARK + Objects.toString(FACTORY_UUID.get(collection), ""));
    }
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
    if (FACTORY_UUID.get(collection) instanceof String text && text.startsWith(MARK)) {
      FACTORY_UUID.set(collection, text.equals(MARK) ? null : text.substring(MARK.length()));
    }
    INITIALIZED.set(collection, false);
    return () -> {
      contents.forEach((field, value) -> field.set(collection, value));
      INITIALIZED.set(collection, true);
    };
  }
}
