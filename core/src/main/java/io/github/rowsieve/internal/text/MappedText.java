package io.github.rowsieve.internal.text;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Text assembled from pieces of rules and templates, which knows where each character came from.
 */
public final class MappedText {
  public static final int MAX_LENGTH = 16_000_000;

  /** What the origin of one piece costs in memory, in characters. */
  private static final int PIECE_WEIGHT = 24;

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

  /** Another text of the same length, whose characters came from the same places. */
  public MappedText edited(String other) {
    return new MappedText(other, pieces);
  }

  /** The memory that it takes, in characters. */
  public long weight() {
    return text.length() + (long) PIECE_WEIGHT * pieces.size();
  }

  public static Mistake tooLong(Origin place) {
    return new Mistake(
        new Problem(
            place,
            "the rule expands to more than the limit of " + MAX_LENGTH + " characters",
            "Text counts again for each template that it passes through, and so does each argument put in."));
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
        if (end - start > MAX_LENGTH - text.length() || pieces.size() > MAX_LENGTH / PIECE_WEIGHT) {
          throw tooLong(source.originAt(start));
        }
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

    /** The builder may not be used after this. */
    public MappedText build() {
      return new MappedText(text.toString(), pieces);
    }
  }
}
