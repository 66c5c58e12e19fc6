package io.github.rowsieve.rolefile;

import io.github.rowsieve.UserAccess;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** Writes role files for tests, as Designer does. */
final class RoleXml {
  private RoleXml() {}

  /** A role that reads Catalog.Товары under a rule, with templates as name, text, name, ... */
  static String role(String rule, String... templates) {
    StringBuilder xml =
        new StringBuilder(
            """
        <?xml version="1.0" encoding="UTF-8"?>
        <Rights xmlns="http://v8.1c.ru/8.2/roles">
          <setForNewObjects>false</setForNewObjects>
          <object>
            <name>Catalog.Товары</name>
            <right>
              <name>Read</name>
              <value>true</value>
              <restrictionByCondition>
                <condition>%s</condition>
              </restrictionByCondition>
            </right>
          </object>
        """
                .formatted(escaped(rule)));
    for (int i = 0; i < templates.length; i += 2) {
      xml.append("  <restrictionTemplate><name>" + templates[i] + "</name>\n");
      xml.append(
          "    <condition>" + escaped(templates[i + 1]) + "</condition></restrictionTemplate>\n");
    }
    return xml + "</Rights>\n";
  }

  private static String escaped(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }

  static Path save(Path folder, byte[] content) {
    try {
      return Files.write(
          Files.createDirectories(folder.resolve("Roles/Clerk/Ext")).resolve("Rights.xml"),
          content);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static RoleFile read(Path folder, String xml) {
    return RightsXml.read(save(folder, xml.getBytes(StandardCharsets.UTF_8)));
  }

  static ResolvedRule first(RoleFile role) {
    UserAccess access =
        UserAccess.of()
            .with("On", true)
            .with("Off", false)
            .with("Kinds", ",Склады,")
            .with("Nobody", null);
    return role.resolve(role.restrictions().get(0), access);
  }
}
