package io.github.rowsieve.internal.rights;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Spaces;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * An XML element.
 *
 * @param name its local name, folded
 * @param line the line on which its content starts
 */
record Element(String name, int line, String text, List<Element> children) {
  private static final int MAX_DEPTH = 64;
  private static final int MAX_ELEMENTS = 2_000_000;
  private static final Pattern MERGE_MARKER =
      Pattern.compile("(?m)^(?:<{7}|>{7}|={7}|\\|{7})(?: |$)");

  /** Reads a whole document, and returns its root. */
  static Element parse(String document, String file) {
    Matcher marker = MERGE_MARKER.matcher(document);
    if (marker.find()) {
      throw Damage.at(
          file,
          Spaces.lineAt(document, marker.start()),
          "this is a merge marker, so a conflict was left unresolved");
    }
    int start = Spaces.skip(document, 0);
    if (start == document.length()) {
      throw Damage.at(file, 1, "the file is empty");
    }
    int skipped = Spaces.lineAt(document, start) - 1;
    // The JDK's own parser, since another on the class path may treat these switches differently.
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    // With no DTD these count only &amp; and its like, of which newer JDKs allow 100,000.
    factory.setProperty("jdk.xml.maxGeneralEntitySizeLimit", "0");
    factory.setProperty("jdk.xml.totalEntitySizeLimit", "0");
    try {
      String markup = withPlainSpaces(document.substring(start), file, skipped);
      return new Parse(factory.createXMLStreamReader(new StringReader(markup)), file, skipped)
          .root();
    } catch (XMLStreamException e) {
      int line = e.getLocation() == null ? 1 : Math.max(1, e.getLocation().getLineNumber());
      String reason =
          String.valueOf(e.getMessage())
              .replaceFirst("(?s)^.*?Message: ", "")
              .replaceFirst("\\.$", "");
      throw Damage.at(file, line + skipped, "the file is damaged or cut short: " + reason);
    }
  }

  /**
   * XML knows no non-breaking space inside a tag. A DTD is refused here, before the parser reads
   * it.
   */
  private static String withPlainSpaces(String document, String file, int skipped) {
    char[] plain = document.toCharArray();
    int open = document.indexOf('<');
    while (open >= 0) {
      String closing =
          document.startsWith("<!--", open)
              ? "-->"
              : document.startsWith("<![CDATA[", open) ? "]]>" : ">";
      if (closing.equals(">") && document.startsWith("<!", open)) {
        throw Damage.at(
            file,
            Spaces.lineAt(document, open) + skipped,
            "a role file may have no DTD (DOCTYPE) and no entities");
      }
      int close = document.indexOf(closing, open);
      for (int i = open; closing.equals(">") && i < close; i++) {
        plain[i] = plain[i] > 0x7F && Spaces.isSpace(plain[i]) ? ' ' : plain[i];
      }
      open = close < 0 ? -1 : document.indexOf('<', close);
    }
    return new String(plain, 0, Spaces.skipBack(document, plain.length));
  }

  List<Element> all(String childName) {
    String folded = Names.fold(childName);
    return children.stream().filter(child -> child.name.equals(folded)).toList();
  }

  /** One pass over a document. */
  private static final class Parse {
    private final XMLStreamReader reader;
    private final String file;
    private final int skippedLines;
    private int elements;

    Parse(XMLStreamReader reader, String file, int skippedLines) {
      this.reader = reader;
      this.file = file;
      this.skippedLines = skippedLines;
    }

    Element root() throws XMLStreamException {
      Element root = null;
      while (reader.hasNext()) {
        if (reader.next() == XMLStreamConstants.START_ELEMENT) {
          root = element(1);
        }
      }
      return requireNonNull(root);
    }

    private Element element(int depth) throws XMLStreamException {
      int line = reader.getLocation().getLineNumber() + skippedLines;
      if (depth > MAX_DEPTH || ++elements > MAX_ELEMENTS) {
        throw Damage.at(
            file,
            line,
            "the file is past the limit of "
                + MAX_ELEMENTS
                + " elements, nested "
                + MAX_DEPTH
                + " deep");
      }
      String name = Names.fold(reader.getLocalName());
      StringBuilder text = new StringBuilder();
      List<Element> children = new ArrayList<>();
      while (reader.next() != XMLStreamConstants.END_ELEMENT) {
        if (reader.isStartElement()) {
          children.add(element(depth + 1));
        } else if (reader.isCharacters() || reader.getEventType() == XMLStreamConstants.CDATA) {
          text.append(reader.getTextCharacters(), reader.getTextStart(), reader.getTextLength());
        }
      }
      boolean indentOnly = !children.isEmpty() && text.chars().allMatch(Spaces::isSpace);
      return new Element(name, line, indentOnly ? "" : text.toString(), List.copyOf(children));
    }
  }
}
