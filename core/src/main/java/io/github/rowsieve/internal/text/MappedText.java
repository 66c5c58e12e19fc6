package io.github.rowsieve.internal.text;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Text assembled from pieces of rules and templates, which knows where each character came from.
 */
public final class MappedText {
  private final String text;
  private final NavigableMap<Integer, Origin> pieces;

  private MappedText(String text, NavigableMap<Integer, Origin> pieces) {
    this.text = text;
    this.pieces = pieces;
  }

  /** Text that stands at a place in a source, or in for what stands there. */
  public static MappedText of(String text, Origin origin) {
    return new MappedText(text, new TreeMap<>(Map.of(0, origin)));
  }

  public String text() {
    return text;
  }

  public Origin originAt(int offset) {
    Map.Entry<Integer, Origin> piece = pieces.floorEntry(offset);
    return piece.getValue().plus(offset - piece.getKey());
  }

  public MappedText slice(int start, int end) {
    return new Builder(originAt(start)).append(this, start, end).build();
  }

  public Mistake mistake(int offset, String message, String hint) {
    return new Mistake(new Problem(originAt(offset), message, hint));
  }

  /** Joins pieces. */
  public static final class Builder {
    private final StringBuilder text = new StringBuilder();
    private final NavigableMap<Integer, Origin> pieces = new TreeMap<>();

    /** Takes the place to blame if the text stays empty. */
    public Builder(Origin start) {
      pieces.put(0, start);
    }

    public Builder append(MappedText source) {
      return append(source, 0, source.text.length());
    }

    public Builder append(MappedText source, int start, int end) {
      if (start < end) {
        int shift = text.length() - start;
        pieces.put(text.length(), source.originAt(start));
        source
            .pieces
            .subMap(start, false, end, false)
            .forEach((at, origin) -> pieces.put(at + shift, origin));
        text.append(source.text, start, end);
      }
      return this;
    }

    public int length() {
      return text.length();
    }

    public MappedText build() {
      return new MappedText(text.toString(), new TreeMap<>(pieces));
    }
  }
}
