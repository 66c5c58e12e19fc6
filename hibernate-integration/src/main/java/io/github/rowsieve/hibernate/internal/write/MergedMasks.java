package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.mask.WithheldValues;
import io.github.rowsieve.hibernate.internal.model.AttributeValues;
import io.github.rowsieve.hibernate.internal.model.Mask;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Objects;
import org.hibernate.Hibernate;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * Merges a copy that was loaded with masks, for someone who may see more. Its nulls are no changes.
 */
final class MergedMasks {
  private static final SessionSlot<MergedMasks> SLOT = new SessionSlot<>(MergedMasks::new);

  private final SessionAccess session;

  /** By the managed object, the values that the merge must leave it. */
  private final IdentityHashMap<Object, Map<Mask.Attribute, @Nullable Object>> kept =
      new IdentityHashMap<>();

  private MergedMasks(SessionAccess session) {
    this.session = session;
  }

  static MergedMasks of(SessionAccess session) {
    return SLOT.in(session);
  }

  void before(Object detached, Object target, EntityPersister entity) {
    Map<Mask.Attribute, @Nullable Object> own = new HashMap<>();
    for (Mask.Attribute attribute : session.guard().masks().of(entity)) {
      if (WithheldValues.valueOf(attribute, detached) != null) {
        WithheldValues.release(detached, attribute, session);
      } else if (WithheldValues.include(detached, attribute)) {
        // Hibernate is about to overwrite a lazy attribute, whose stored value must be known first.
        if (WithheldValues.valueOf(attribute, target)
            == LazyPropertyInitializer.UNFETCHED_PROPERTY) {
          Hibernate.initializeProperty(target, attribute.outermost().getAttributeName());
        }
        own.put(attribute, WithheldValues.valueOf(attribute, target));
      }
    }
    kept.put(target, own);
  }

  void after(Object target) {
    Map<Mask.Attribute, @Nullable Object> own =
        Objects.requireNonNullElse(kept.remove(target), Map.of());
    Map<AttributeMapping, @Nullable Object> parts = new HashMap<>();
    own.forEach((attribute, value) -> parts.put(attribute.mapping(), value));
    own.keySet().stream()
        .map(Mask.Attribute::outermost)
        .distinct()
        .forEach(
            attribute ->
                attribute.setValue(
                    target,
                    AttributeValues.with(attribute, attribute.getValue(target), parts, true)));
  }
}
