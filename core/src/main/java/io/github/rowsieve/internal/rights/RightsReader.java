package io.github.rowsieve.internal.rights;

import io.github.rowsieve.RuleException;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.internal.resolve.Template;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Spaces;
import io.github.rowsieve.internal.text.Written;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads one role file. Unknown rights and elements are skipped, unless that would drop a
 * restriction.
 */
public final class RightsReader {
  private static final int MAX_MEGABYTES = 32;
  private static final Map<String, Right> RIGHTS =
      Map.ofEntries(
          Map.entry("read", Right.READ),
          Map.entry("чтение", Right.READ),
          Map.entry("insert", Right.INSERT),
          Map.entry("добавление", Right.INSERT),
          Map.entry("update", Right.UPDATE),
          Map.entry("изменение", Right.UPDATE),
          Map.entry("delete", Right.DELETE),
          Map.entry("удаление", Right.DELETE),
          Map.entry("view", Right.VIEW),
          Map.entry("просмотр", Right.VIEW),
          Map.entry("edit", Right.EDIT),
          Map.entry("редактирование", Right.EDIT),
          Map.entry("interactiveinsert", Right.INTERACTIVE_INSERT),
          Map.entry("интерактивноедобавление", Right.INTERACTIVE_INSERT),
          Map.entry("interactivedelete", Right.INTERACTIVE_DELETE),
          Map.entry("интерактивноеудаление", Right.INTERACTIVE_DELETE));

  private final String file;
  private final List<RoleDocument.Entry> entries = new ArrayList<>();
  private boolean administration;

  private RightsReader(String file) {
    this.file = file;
  }

  /** Throws a {@link RuleException} if the file cannot be read or is damaged. */
  public static RoleDocument read(Path path) {
    String file =
        path.getFileSystem().equals(FileSystems.getDefault())
            ? path.toString()
            : path.toUri().toString();
    if (Files.isDirectory(path)) {
      throw Damage.of(file, "is a folder. Name the Rights.xml or Rights.rights in it");
    }
    try (InputStream in = Files.newInputStream(path)) {
      return read(in, RoleNames.of(path), file);
    } catch (IOException e) {
      throw Damage.unreadable(file, e);
    }
  }

  static RoleDocument read(InputStream in, String role, String file) throws IOException {
    byte[] bytes = in.readNBytes((MAX_MEGABYTES << 20) + 1);
    if (bytes.length > MAX_MEGABYTES << 20) {
      throw Damage.of(file, "is larger than the limit of " + MAX_MEGABYTES + " MB");
    }
    return new RightsReader(file).role(role, Element.parse(Decoding.decode(bytes, file), file));
  }

  private RoleDocument role(String name, Element root) {
    if (!root.name().equals("rights")) {
      throw Damage.at(
          file,
          root.line(),
          "this is no role's rights file, which starts with <Rights>. Take Ext/Rights.xml or Rights.rights");
    }
    refuseStrays(root, List.of());
    root.all("object").forEach(this::object);
    Map<String, Template> templates = new HashMap<>();
    for (Element element : root.all("restrictionTemplate")) {
      try {
        Template template = Template.of(name(element), condition(element));
        templates.merge(Names.fold(template.name()), template, Template::beside);
      } catch (Mistake uncallable) {
        // No rule can call it by that name, and one that tries is refused.
      }
    }
    return new RoleDocument(
        name,
        file,
        flag(root, "setForNewObjects"),
        administration,
        List.copyOf(entries),
        templates);
  }

  /** A restriction outside its right, or a condition outside its restriction, would be lost. */
  private void refuseStrays(Element parent, List<String> above) {
    for (Element child : parent.children()) {
      boolean stray =
          switch (child.name()) {
            case "restrictionbycondition" -> !above.equals(List.of("object", "right"));
            case "condition" ->
                above.contains("object") && !parent.name().equals("restrictionbycondition");
            default -> false;
          };
      if (stray) {
        throw Damage.at(
            file,
            child.line(),
            "this restriction is out of place. It belongs in <object>, <right>, <restrictionByCondition>, <condition>");
      }
      refuseStrays(child, Stream.concat(above.stream(), Stream.of(child.name())).toList());
    }
  }

  private void object(Element object) {
    String name = name(object);
    if (name.contains("?") || name.indexOf('\uFFFD') >= 0) {
      throw Damage.at(
          file,
          object.line(),
          "the name " + name + " has lost its letters. Save the file again as UTF-8");
    }
    for (Element element : object.all("right")) {
      String word = Names.fold(name(element));
      Right right = RIGHTS.get(word);
      if (right != null) {
        entries.add(
            new RoleDocument.Entry(
                name,
                right,
                flag(element, "value"),
                element.all("restrictionByCondition").stream().map(this::limit).toList()));
      } else if (word.equals("administration") && Names.fold(name).startsWith("configuration")) {
        administration = flag(element, "value");
      }
    }
  }

  private RoleDocument.Limit limit(Element restriction) {
    if (restriction.all("condition").isEmpty()
        && (!Spaces.isBlank(restriction.text())
            || restriction.children().size() > restriction.all("field").size())) {
      throw Damage.at(file, restriction.line(), "this restriction has no <condition>");
    }
    return new RoleDocument.Limit(
        restriction.all("field").stream()
            .map(field -> Spaces.strip(field.text()))
            .filter(field -> !field.isEmpty())
            .toList(),
        condition(restriction));
  }

  private Written condition(Element holder) {
    Element condition = only(holder, "condition");
    return condition == null
        ? new Written("", "", file, holder.line())
        : new Written("", condition.text(), file, condition.line());
  }

  private String name(Element holder) {
    Element name = only(holder, "name");
    if (name == null || Spaces.isBlank(name.text())) {
      throw Damage.at(file, holder.line(), "this <" + holder.name() + "> has no <name>");
    }
    return Spaces.strip(name.text());
  }

  private boolean flag(Element holder, String name) {
    Element flag = only(holder, name);
    return flag != null
        && switch (Names.fold(Spaces.strip(flag.text()))) {
          case "true", "1", "истина" -> true;
          case "false", "0", "ложь" -> false;
          default -> throw Damage.at(file, flag.line(), "<" + name + "> must be true or false");
        };
  }

  private @Nullable Element only(Element holder, String name) {
    List<Element> found = holder.all(name);
    if (found.size() > 1) {
      throw Damage.at(file, found.get(1).line(), "<" + name + "> is given twice");
    } else if (found.size() == 1 && !found.get(0).children().isEmpty()) {
      throw Damage.at(
          file, found.get(0).line(), "<" + name + "> may hold only text. Write < as &lt;");
    }
    return found.isEmpty() ? null : found.get(0);
  }
}
