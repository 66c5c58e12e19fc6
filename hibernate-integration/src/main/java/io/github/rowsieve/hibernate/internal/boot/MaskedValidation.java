package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.mask.MaskedRows;
import io.github.rowsieve.hibernate.internal.mask.WithheldValues;
import io.github.rowsieve.hibernate.internal.model.Mask;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.internal.model.AttributeInfo;
import jakarta.validation.ConstraintViolation;
import jakarta.validation.ConstraintViolationException;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.event.spi.PreCollectionUpdateEvent;
import org.hibernate.event.spi.PreCollectionUpdateEventListener;
import org.hibernate.event.spi.PreDeleteEvent;
import org.hibernate.event.spi.PreDeleteEventListener;
import org.hibernate.event.spi.PreUpdateEvent;
import org.hibernate.event.spi.PreUpdateEventListener;
import org.hibernate.event.spi.PreUpsertEvent;
import org.hibernate.event.spi.PreUpsertEventListener;
import org.hibernate.persister.entity.EntityPersister;

/**
 * Keeps Hibernate's listener for Bean Validation from refusing a null that stands for a masked
 * value. It loads only beside that listener.
 */
final class MaskedValidation
    implements PreUpdateEventListener,
        PreUpsertEventListener,
        PreDeleteEventListener,
        PreCollectionUpdateEventListener {
  private final Object standard;
  private final Guard guard;

  MaskedValidation(Object standard, Guard guard) {
    this.standard = standard;
    this.guard = guard;
  }

  @Override
  public boolean onPreUpdate(PreUpdateEvent event) {
    return validate(
        event.getSession(), () -> ((PreUpdateEventListener) standard).onPreUpdate(event));
  }

  @Override
  public boolean onPreUpsert(PreUpsertEvent event) {
    return validate(
        event.getSession(), () -> ((PreUpsertEventListener) standard).onPreUpsert(event));
  }

  @Override
  public boolean onPreDelete(PreDeleteEvent event) {
    return validate(
        event.getSession(), () -> ((PreDeleteEventListener) standard).onPreDelete(event));
  }

  @Override
  public void onPreUpdateCollection(PreCollectionUpdateEvent event) {
    // This event may have no session. If the user has cleared a field, the row's own update finds
    // that.
    except(
        violation -> maskedAt(violation, guard).findAny().isPresent(),
        () -> {
          ((PreCollectionUpdateEventListener) standard).onPreUpdateCollection(event);
          return false;
        });
  }

  /** Returns whether the write is vetoed. */
  private static boolean validate(
      SharedSessionContractImplementor session, BooleanSupplier validation) {
    return except(violation -> isOfMask(violation, SessionAccess.of(session)), validation);
  }

  private static boolean except(
      Predicate<ConstraintViolation<?>> ignored, BooleanSupplier validation) {
    try {
      return validation.getAsBoolean();
    } catch (ConstraintViolationException failure) {
      Set<ConstraintViolation<?>> rest =
          failure.getConstraintViolations().stream()
              .filter(ignored.negate())
              .collect(Collectors.toSet());
      if (rest.isEmpty()) {
        return false;
      }
      throw rest.size() == failure.getConstraintViolations().size()
          ? failure
          : new ConstraintViolationException(rest);
    }
  }

  private static boolean isOfMask(ConstraintViolation<?> violation, SessionAccess session) {
    Object object = violation.getRootBean();
    EntityPersister entity = session.session().getEntityPersister(null, object);
    Object id = entity.getIdentifier(object, session.session());
    return id != null
        && maskedAt(violation, session.guard())
            .anyMatch(
                attribute ->
                    WithheldValues.include(object, attribute)
                        || !new MaskedRows(session)
                            .hiding(entity, attribute.mask(), List.of(id), session.author())
                            .isEmpty());
  }

  /** The masked attributes at or within a null that a constraint refuses. */
  private static Stream<Mask.Attribute> maskedAt(ConstraintViolation<?> violation, Guard guard) {
    EntityPersister entity =
        guard.factory().getMappingMetamodel().findEntityDescriptor(violation.getRootBeanClass());
    return entity == null || violation.getInvalidValue() != null
        ? Stream.empty()
        : guard.masks().of(entity).stream()
            .filter(
                attribute ->
                    AttributeInfo.isWithin(
                        attribute.path(), violation.getPropertyPath().toString()));
  }
}
