package io.github.rowsieve.hibernate.support;

import org.hibernate.type.format.AbstractJsonFormatMapper;

/** The tests have no JSON library. Hibernate needs none for a document that is held as text. */
public final class JsonAsText extends AbstractJsonFormatMapper {
  @Override
  @SuppressWarnings("TypeParameterUnusedInFormals") // It is Hibernate's signature.
  protected <T> T fromString(CharSequence text, java.lang.reflect.Type type) {
    throw new UnsupportedOperationException();
  }

  @Override
  protected <T> String toString(T value, java.lang.reflect.Type type) {
    throw new UnsupportedOperationException();
  }
}
