package io.github.rowsieve.hibernate.internal.access;

import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.PersistenceContext;

/**
 * What a session has loaded since it last entered or left a read-only privileged block, so that the
 * next one need not go through the whole session.
 */
public final class RecentLoads {
  private static final int SLACK = 1000;

  private final SessionAccess session;
  private final int flushes;
  private final List<Object> objects = new ArrayList<>();
  private final Set<PersistentCollection<?>> collections =
      Collections.newSetFromMap(new IdentityHashMap<>(4));
  private boolean complete = true;
  private boolean dependOnReader;

  RecentLoads(SessionAccess session) {
    this.session = session;
    this.flushes = session.activity().flushCount();
  }

  public void add(Object object) {
    if (hasRoom()) {
      objects.add(object);
    }
  }

  /** Takes a collection that is being loaded, or has been asked for its size. */
  public void addCollection(PersistentCollection<?> collection) {
    if (hasRoom()) {
      collections.add(collection);
    }
  }

  /** It must not keep what a session that is cleared again and again has let go. */
  private boolean hasRoom() {
    PersistenceContext context = session.session().getPersistenceContextInternal();
    if (objects.size() + collections.size()
        > 2 * (context.getNumberOfManagedEntities() + context.getCollectionEntriesSize()) + SLACK) {
      missSome();
    }
    return complete;
  }

  /** Notes a load that may bring in more than it tells. */
  public void missSome() {
    complete = false;
    objects.clear();
    collections.clear();
  }

  /** A flush may replace collections. */
  public boolean isComplete() {
    return complete && flushes == session.activity().flushCount();
  }

  public List<Object> objects() {
    return objects;
  }

  public Set<PersistentCollection<?>> collections() {
    return collections;
  }

  /** Whether the session holds objects, new or not, whose values depend on who reads them. */
  public boolean holdsValuesForReader() {
    return dependOnReader;
  }

  public void noteValuesForReader() {
    dependOnReader = true;
  }
}
