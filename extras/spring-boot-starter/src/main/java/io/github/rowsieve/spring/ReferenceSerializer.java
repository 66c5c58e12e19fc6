package io.github.rowsieve.spring;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.hibernate.RowSieve;
import java.util.Iterator;
import java.util.Map;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.DirectFieldAccessor;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonToken;
import tools.jackson.core.type.WritableTypeId;
import tools.jackson.databind.BeanProperty;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.jsonFormatVisitors.JsonFormatVisitorWrapper;
import tools.jackson.databind.jsontype.TypeSerializer;
import tools.jackson.databind.ser.BeanPropertyWriter;
import tools.jackson.databind.ser.PropertyWriter;
import tools.jackson.databind.util.NameTransformer;

/**
 * Writes an unreadable reference as an object that has only its id, and any other as Jackson would.
 */
final class ReferenceSerializer extends ValueSerializer<Object> {
  private final ValueSerializer<Object> standard;

  /** The id's attributes by their names in JSON. */
  private final Map<String, String> id;

  /** Set where the properties go into the owner's object. */
  private final @Nullable NameTransformer unwrapping;

  ReferenceSerializer(
      ValueSerializer<Object> standard,
      Map<String, String> id,
      @Nullable NameTransformer unwrapping) {
    this.standard = standard;
    this.id = id;
    this.unwrapping = unwrapping;
  }

  @Override
  public void serialize(Object reference, JsonGenerator json, SerializationContext context) {
    if (!wroteAsUsual(reference, () -> standard.serialize(reference, json, context))) {
      if (unwrapping == null) {
        json.writeStartObject(reference);
      }
      writeId(reference, json, context);
      if (unwrapping == null) {
        json.writeEndObject();
      }
    }
  }

  @Override
  public void serializeWithType(
      Object reference, JsonGenerator json, SerializationContext context, TypeSerializer types) {
    if (!wroteAsUsual(
        reference, () -> standard.serializeWithType(reference, json, context, types))) {
      LazyInitializer proxy = HibernateProxy.extractLazyInitializer(reference);
      String name =
          types
              .getTypeIdResolver()
              .idFromValueAndType(
                  context, null, proxy == null ? reference.getClass() : proxy.getPersistentClass());
      WritableTypeId type =
          types.writeTypePrefix(
              json, context, types.typeId(reference, JsonToken.START_OBJECT, name));
      writeId(reference, json, context);
      types.writeTypeSuffix(json, context, type);
    }
  }

  /**
   * Jackson's module for Hibernate decides for itself whether to load a reference, and does so
   * before it writes.
   */
  private boolean wroteAsUsual(Object reference, Runnable write) {
    if (!isHibernateModule() && RowSieve.isUnreadable(reference)) {
      return false;
    }
    try {
      write.run();
      return true;
    } catch (AccessViolationException denied) {
      if (isHibernateModule() && RowSieve.isUnreadable(reference)) {
        return false;
      }
      throw denied;
    }
  }

  private boolean isHibernateModule() {
    return standard.getClass().getName().startsWith("tools.jackson.datatype.hibernate");
  }

  private void writeId(Object reference, JsonGenerator json, SerializationContext context) {
    LazyInitializer proxy = HibernateProxy.extractLazyInitializer(reference);
    id.forEach(
        (property, attribute) -> {
          String name = unwrapping == null ? property : unwrapping.transform(property);
          // An enhanced object has its id in its own fields, and an @IdClass has a field for each
          // part.
          Object value =
              proxy != null && id.size() == 1
                  ? proxy.getInternalIdentifier()
                  : new DirectFieldAccessor(
                          proxy == null ? reference : proxy.getInternalIdentifier())
                      .getPropertyValue(attribute);
          ValueSerializer<Object> own = serializerOf(name);
          json.writeName(name);
          if (own == null || value == null) {
            context.writeValue(json, value);
          } else {
            own.serialize(value, json, context);
          }
        });
  }

  private @Nullable ValueSerializer<Object> serializerOf(String name) {
    for (Iterator<PropertyWriter> properties = standard.properties(); properties.hasNext(); ) {
      if (properties.next() instanceof BeanPropertyWriter property
          && property.getName().equals(name)) {
        return property.getSerializer();
      }
    }
    return null;
  }

  @Override
  public void resolve(SerializationContext context) {
    standard.resolve(context);
  }

  @Override
  @SuppressWarnings("unchecked") // It is for the same class.
  public ValueSerializer<?> createContextual(
      SerializationContext context, @Nullable BeanProperty property) {
    return new ReferenceSerializer(
        (ValueSerializer<Object>) standard.createContextual(context, property), id, unwrapping);
  }

  @Override
  public ValueSerializer<Object> unwrappingSerializer(@Nullable NameTransformer names) {
    return new ReferenceSerializer(
        standard.unwrappingSerializer(names), id, names == null ? NameTransformer.NOP : names);
  }

  @Override
  public boolean isUnwrappingSerializer() {
    return standard.isUnwrappingSerializer();
  }

  @Override
  public boolean usesObjectId() {
    return standard.usesObjectId();
  }

  @Override
  public Iterator<PropertyWriter> properties() {
    return standard.properties();
  }

  @Override
  public ValueSerializer<?> getDelegatee() {
    return standard;
  }

  @Override
  public boolean isEmpty(SerializationContext context, Object reference) {
    boolean[] empty = {false};
    return wroteAsUsual(reference, () -> empty[0] = standard.isEmpty(context, reference))
        && empty[0];
  }

  @Override
  public void acceptJsonFormatVisitor(JsonFormatVisitorWrapper visitor, JavaType type) {
    standard.acceptJsonFormatVisitor(visitor, type);
  }
}
