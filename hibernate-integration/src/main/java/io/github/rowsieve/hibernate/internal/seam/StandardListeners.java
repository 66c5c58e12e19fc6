package io.github.rowsieve.hibernate.internal.seam;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import org.hibernate.event.internal.DefaultAutoFlushEventListener;
import org.hibernate.event.internal.DefaultDeleteEventListener;
import org.hibernate.event.internal.DefaultFlushEventListener;
import org.hibernate.event.internal.DefaultLoadEventListener;
import org.hibernate.event.internal.DefaultMergeEventListener;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.EventType;
import org.hibernate.event.spi.LoadEvent;
import org.hibernate.event.spi.MergeContext;
import org.hibernate.event.spi.MergeEvent;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** Hibernate's own event listeners, for subclasses that add to what they do. */
public final class StandardListeners {
  private static final Map<EventType<?>, Class<?>> CLASSES =
      Map.of(
          EventType.LOAD,
          DefaultLoadEventListener.class,
          EventType.FLUSH,
          DefaultFlushEventListener.class,
          EventType.AUTO_FLUSH,
          DefaultAutoFlushEventListener.class,
          EventType.MERGE,
          DefaultMergeEventListener.class,
          EventType.DELETE,
          DefaultDeleteEventListener.class);

  private StandardListeners() {}

  /** The class of Hibernate's own listener, for one of the events below. */
  public static Class<?> classOf(EventType<?> type) {
    return requireNonNull(CLASSES.get(type));
  }

  /** Loads by id. */
  public abstract static class Load extends DefaultLoadEventListener {
    protected Load() {}

    protected final @Nullable EntityPersister entityOf(LoadEvent event) {
      return getPersister(event);
    }
  }

  /** Removes an object. */
  public abstract static class Delete extends DefaultDeleteEventListener {
    protected Delete() {}
  }

  /** Flushes when asked to, or before a commit. */
  public abstract static class Flush extends DefaultFlushEventListener {
    protected Flush() {}

    /** Surrounds the part of the flush that writes. */
    protected abstract void write(EventSource session, Runnable writes);

    @Override
    protected final void performExecutions(EventSource session) {
      write(session, () -> super.performExecutions(session));
    }
  }

  /** Flushes before a query. */
  public abstract static class AutoFlush extends DefaultAutoFlushEventListener {
    protected AutoFlush() {}

    /** Surrounds the part of the flush that writes. */
    protected abstract void write(EventSource session, Runnable writes);

    @Override
    protected final void performExecutions(EventSource session) {
      write(session, () -> super.performExecutions(session));
    }
  }

  /** Merges an object. */
  public abstract static class Merge extends DefaultMergeEventListener {
    protected Merge() {}

    /** A detached object's associations have been merged, and its own state is about to be. */
    protected abstract void afterCascade(
        EventSource session, EntityPersister persister, Object detached, MergeContext copies);

    protected abstract void afterMerge(MergeEvent event);

    @Override
    protected final void cascadeOnMerge(
        EventSource session, EntityPersister persister, Object detached, MergeContext copies) {
      super.cascadeOnMerge(session, persister, detached, copies);
      afterCascade(session, persister, detached, copies);
    }

    @Override
    protected final void entityIsDetached(
        MergeEvent event, Object copiedId, Object originalId, MergeContext copies) {
      super.entityIsDetached(event, copiedId, originalId, copies);
      afterMerge(event);
    }
  }
}
