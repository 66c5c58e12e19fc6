package io.github.rowsieve.internal.rights;

import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Spaces;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns a file's bytes into text. Editors change a file's encoding and leave its declaration. */
final class Decoding {
  private static final Charset WINDOWS_1251 = Charset.forName("windows-1251");
  private static final Pattern DECLARED =
      Pattern.compile("(?i)\\s*+<\\?xml[^>]*?encoding\\s*+=\\s*+[\"']([\\w.-]++)");

  private Decoding() {}

  static String decode(byte[] bytes, String file) {
    Charset wide = wide(bytes);
    CharBuffer text = CharBuffer.allocate(bytes.length);
    if (!decodes(bytes, wide != null ? wide : StandardCharsets.UTF_8, text)) {
      int line = Spaces.lineAt(text, text.length());
      if (wide != null || isMostlyUtf8(bytes)) {
        throw Damage.at(
            file,
            line,
            "these bytes are not "
                + (wide != null ? wide : "UTF-8")
                + " text, so the file is damaged or cut short");
      }
      Charset declared = declared(bytes);
      if (!decodes(bytes, declared != null ? declared : WINDOWS_1251, text)
          || (declared == null && !looksRussian(text))) {
        throw Damage.at(
            file,
            line,
            "the file is not in UTF-8, UTF-16, windows-1251 or the encoding that it declares");
      }
    }
    return text.toString();
  }

  /** Leaves in the buffer what could be decoded. */
  private static boolean decodes(byte[] bytes, Charset charset, CharBuffer text) {
    text.clear();
    boolean whole = charset.newDecoder().decode(ByteBuffer.wrap(bytes), text, true).isUnderflow();
    text.flip();
    return whole;
  }

  /** The encoding that a byte-order mark or the zero bytes of a first ASCII character show. */
  private static @Nullable Charset wide(byte[] bytes) {
    if (bytes.length < 4) {
      return null;
    } else if (bytes[0] == 0 && bytes[1] == 0) {
      return Charset.forName("UTF-32BE");
    } else if (bytes[2] == 0 && bytes[3] == 0) {
      return Charset.forName("UTF-32LE");
    } else if (bytes[0] == 0 || (bytes[0] == (byte) 0xFE && bytes[1] == (byte) 0xFF)) {
      return StandardCharsets.UTF_16BE;
    }
    return bytes[1] == 0 || (bytes[0] == (byte) 0xFF && bytes[1] == (byte) 0xFE)
        ? StandardCharsets.UTF_16LE
        : null;
  }

  /** One-byte Cyrillic is seldom valid UTF-8 by chance, while damaged UTF-8 mostly is. */
  private static boolean isMostlyUtf8(byte[] bytes) {
    String lenient = new String(bytes, StandardCharsets.UTF_8);
    long bad = lenient.chars().filter(c -> c == 0xFFFD).count();
    return lenient.charAt(0) == 0xFEFF || lenient.chars().filter(c -> c > 0x7F).count() > 2 * bad;
  }

  private static @Nullable Charset declared(byte[] bytes) {
    Matcher declaration =
        DECLARED.matcher(
            new String(bytes, 0, Math.min(bytes.length, 200), StandardCharsets.ISO_8859_1));
    try {
      return declaration.lookingAt() && !Names.fold(declaration.group(1)).startsWith("utf")
          ? Charset.forName(declaration.group(1))
          : null;
    } catch (IllegalArgumentException unknown) {
      return null;
    }
  }

  /**
   * Read as windows-1251, other Cyrillic code pages give stray signs, and names that match nothing.
   */
  private static boolean looksRussian(CharBuffer text) {
    long stray = text.chars().filter(c -> "ЂЃ‚ѓ†‡‰Љ‹ЊЌЋЏђљ›њќћџЎўЈ¤¦Ґ¬®Ї".indexOf(c) >= 0).count();
    return stray * 10 <= text.chars().filter(c -> c > 0x7F).count();
  }
}
