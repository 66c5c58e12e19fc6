package io.github.rowsieve.hibernate.internal.sql;

/** One token of SQL text, and where it stands. A quoted name's text is without its quotes. */
public record Token(Kind kind, String text, int start, int end) {
  /** Numbers count as words, and a marker as a symbol. */
  public enum Kind {
    WORD,
    QUOTED_NAME,
    STRING,
    SYMBOL
  }

  /** Whether it is this keyword or symbol. */
  public boolean is(String wanted) {
    return (kind == Kind.WORD || kind == Kind.SYMBOL) && text.equalsIgnoreCase(wanted);
  }

  boolean isName() {
    return kind == Kind.WORD || kind == Kind.QUOTED_NAME;
  }

  boolean isLike(Token other) {
    return kind == other.kind
        && (kind == Kind.WORD ? text.equalsIgnoreCase(other.text) : text.equals(other.text));
  }
}
