package io.github.rowsieve.spring;

import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Id;
import java.lang.reflect.AnnotatedElement;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.engine.spi.PersistentAttributeInterceptable;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.StringUtils;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.SerializationConfig;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.introspect.BeanPropertyDefinition;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.ser.BeanPropertyWriter;
import tools.jackson.databind.ser.ValueSerializerModifier;

/**
 * Gives Jackson a {@link ReferenceSerializer} for each class whose objects may stand for a
 * forbidden row.
 */
@SuppressWarnings("serial") // Modifiers are Serializable in name only.
final class JacksonReferences extends ValueSerializerModifier {
  private JacksonReferences() {}

  static JacksonModule module() {
    return new SimpleModule("RowSieve").setSerializerModifier(new JacksonReferences());
  }

  /** A proxy's own workings are no part of the entity. */
  @Override
  public List<BeanPropertyWriter> changeProperties(
      SerializationConfig config,
      BeanDescription.Supplier bean,
      List<BeanPropertyWriter> properties) {
    if (HibernateProxy.class.isAssignableFrom(bean.getBeanClass())) {
      properties.removeIf(property -> property.getType().hasRawClass(LazyInitializer.class));
    }
    return properties;
  }

  @Override
  @SuppressWarnings("unchecked") // It gets only objects of the bean's class.
  public ValueSerializer<?> modifySerializer(
      SerializationConfig config, BeanDescription.Supplier bean, ValueSerializer<?> standard) {
    Class<?> type = bean.getBeanClass();
    return HibernateProxy.class.isAssignableFrom(type)
            || PersistentAttributeInterceptable.class.isAssignableFrom(type)
        ? new ReferenceSerializer(
            (ValueSerializer<Object>) standard, idProperties(bean.get()), null)
        : standard;
  }

  /**
   * The id's attributes by their names in JSON. A mapping in XML is taken to call its id {@code
   * id}.
   */
  private static Map<String, String> idProperties(BeanDescription bean) {
    Set<String> attributes = new HashSet<>();
    ReflectionUtils.doWithFields(
        bean.getBeanClass(), field -> attributes.add(field.getName()), JacksonReferences::isId);
    ReflectionUtils.doWithMethods(
        bean.getBeanClass(),
        getter ->
            attributes.add(
                StringUtils.uncapitalizeAsProperty(getter.getName().replaceFirst("^get", ""))),
        JacksonReferences::isId);
    Map<String, String> properties = new LinkedHashMap<>();
    for (BeanPropertyDefinition property : bean.findProperties()) {
      if (property.couldSerialize()
          && (attributes.isEmpty() ? Set.of("id") : attributes)
              .contains(property.getInternalName())) {
        properties.put(property.getName(), property.getInternalName());
      }
    }
    return properties;
  }

  private static boolean isId(AnnotatedElement member) {
    return member.isAnnotationPresent(Id.class) || member.isAnnotationPresent(EmbeddedId.class);
  }
}
