package io.github.rowsieve.rolefile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.github.rowsieve.RuleException;
import io.github.rowsieve.UserAccess;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Role files as people save them, and as they get damaged. */
class RightsXmlTest {
  private static final String CLEAN =
      RoleXml.role(
          "#Свой(\"Автор\")", "Свой(Поле)", "// чей\nГДЕ #Поле = &Пользователь\nИ Имя <> \"Ёж\"");
  private static final String RESOLVED = "WHERE Автор = &Пользователь AND Имя <> \"Ёж\"";

  @TempDir Path folder;

  private String refusal(byte[] content) {
    Path file = RoleXml.save(folder, content);
    return catchThrowableOfType(RuleException.class, () -> RightsXml.read(file))
        .getMessage()
        .replace(file.toString(), "FILE");
  }

  private String refusal(String xml) {
    return refusal(xml.getBytes(StandardCharsets.UTF_8));
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, false, UTF-8", "UTF-8, true, UTF-8", "UTF-8, false, windows-1251",
        "UTF-8, true, UTF-16",
    "UTF-16LE, true, UTF-16", "UTF-16LE, false, UTF-8", "UTF-16BE, true, UTF-8",
        "UTF-16BE, false, UTF-16",
    "UTF-32LE, true, UTF-8", "windows-1251, false, windows-1251", "windows-1251, false, UTF-8",
        "IBM866, false, cp866"
  })
  void theEncodingMakesNoDifference(String encoding, boolean mark, String declared) {
    for (String lineEnd : List.of("\n", "\r\n", "\r")) {
      String xml = (mark ? "\uFEFF" : "") + CLEAN.replace("UTF-8", declared).replace("\n", lineEnd);
      RoleFile role = RightsXml.read(RoleXml.save(folder, xml.getBytes(Charset.forName(encoding))));
      assertThat(role.restrictions().get(0).object()).isEqualTo("Catalog.Товары");
      assertThat(RoleXml.first(role)).hasToString(RESOLVED);
    }
  }

  @Test
  void norDoSpacesLetterCaseOrUnknownElements() {
    for (String xml :
        List.of(
            CLEAN.replace(' ', '\u00A0'),
            "\n\n" + CLEAN + "\u00A0\n",
            CLEAN
                .replace("<name>Read", "<name> READ ")
                .replace("true", "True")
                .replace("object>", "Object>"),
            CLEAN.replace(
                "<object>",
                "<new><a>b</a></new><!-- <!DOCTYPE --><object><right><name>Fly</name><value>true</value></right>"))) {
      assertThat(RoleXml.first(RoleXml.read(folder, xml))).hasToString(RESOLVED);
    }
  }

  @Test
  void restrictionsOfGrantedRightsComeInFileOrder() {
    RoleFile role =
        RoleXml.read(
            folder,
            CLEAN.replace(
                "</object>",
                """
        <right><name>Delete</name><value>false</value>
          <restrictionByCondition><condition>a</condition></restrictionByCondition></right>
        <right><name>Update</name><value>true</value>
          <restrictionByCondition><field>Ref</field><field>Код</field><condition/></restrictionByCondition>
          <restrictionByCondition><condition><![CDATA[a < 1]]></condition></restrictionByCondition></right>
        </object>"""));
    assertThat(role.restrictions())
        .map(Object::toString)
        .containsExactly(
            "Catalog.Товары, READ", "Catalog.Товары, UPDATE [Ref, Код]", "Catalog.Товары, UPDATE");
    assertThat(role.resolve(role.restrictions().get(1), UserAccess.of()).isUnrestricted()).isTrue();
    assertThat(role.restrictions().get(2).text()).isEqualTo("a < 1");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Roles/Clerk/Ext/Rights.xml",
        "src/Roles/Clerk/Rights.rights",
        "Role.Clerk.Rights.xml",
        "Clerk.xml"
      })
  void theRoleIsNamedByItsPath(String path) throws IOException {
    Files.createDirectories(folder.resolve(path).getParent());
    assertThat(RightsXml.read(Files.writeString(folder.resolve(path), CLEAN)).name())
        .isEqualTo("Clerk");
  }

  @Test
  void aFileCutShortAnywhereIsRefusedWithItsLine() {
    byte[] whole = CLEAN.strip().getBytes(StandardCharsets.UTF_8);
    for (int length = 0; length < whole.length; length++) {
      assertThat(refusal(Arrays.copyOf(whole, length))).startsWith("The role file FILE, line ");
    }
    assertThat(refusal(CLEAN.substring(0, CLEAN.indexOf("</value>"))))
        .contains("FILE, line 8", "cut short");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      <object>                | ~<<<<<<< HEAD~<object>           | line 5: this is a merge marker
      И Имя                   | =======~И Имя                    | line 17: this is a merge marker
      <value>true             | <value>yes                       | line 8: <value> must be true or false
      </value>                | </value><value>false</value>     | line 8: <value> is given twice
      <name>Read</name>       | <!-- -->                         | line 6: this <right> has no <name>
      restrictionByCondition> | restriction>                     | line 10: this restriction is out of place
      condition>              | conditon>                        | line 9: this restriction has no <condition>
      Rights                  | MetaDataObject                   | line 2: this is no role's rights file
      &amp;                   | &                                | line 16: the file is damaged
      &amp;                   | &secret;                         | line 16: the file is damaged
      """)
  void damageIsRefusedWithItsLine(String clean, String damaged, String message) {
    assertThat(refusal(CLEAN.replace(clean, damaged.replace('~', '\n'))))
        .contains("FILE, " + message);
  }

  @Test
  void bytesThatAreNoKnownTextAreRefused() {
    assertThat(refusal(CLEAN.getBytes(Charset.forName("IBM866"))))
        .contains("line 5: the file is not in UTF-8");
    byte[] broken = CLEAN.getBytes(StandardCharsets.UTF_8);
    broken[CLEAN.indexOf("Товары") + 1] = 'x';
    assertThat(refusal(broken)).contains("line 5: these bytes are not UTF-8");
  }

  @Test
  void aDtdIsRefusedAndNothingIsFetched() throws IOException {
    Path secret = Files.writeString(folder.resolve("secret.txt"), "hidden");
    for (String dtd :
        List.of(
            "<!DOCTYPE Rights>",
            "<!DOCTYPE Rights [<!ENTITY x SYSTEM \"" + secret.toUri() + "\">]>")) {
      assertThat(refusal(CLEAN.replace("<Rights ", dtd + "<Rights ").replace("Автор", "&x;")))
          .isEqualTo(
              "The role file FILE, line 2: a role file may have no DTD (DOCTYPE) and no entities.");
    }
  }

  @Test
  void filesPastTheLimitsAreRefused() {
    assertThat(refusal(CLEAN + " ".repeat(32 << 20))).contains("larger than the limit of 32 MB");
    assertThat(refusal(CLEAN.replace("<object>", "<a>".repeat(100_000))))
        .contains("nested 64 deep");
    assertThatThrownBy(() -> RightsXml.read(folder.resolve("none.xml")))
        .isInstanceOf(RuleException.class)
        .hasMessageContaining("does not exist");
    assertThatThrownBy(() -> RightsXml.read(folder))
        .isInstanceOf(RuleException.class)
        .hasMessageContaining("is a folder");
  }
}
