package io.github.rowsieve.groups;

import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The rule templates. Their subqueries do not depend on the judged row, so the database works the
 * user's values out once for each statement.
 */
final class Templates {
  private static final String NAMES =
      "Kind1, Field1, Kind2?, Field2?, Kind3?, Field3?, Kind4?, Field4?, Kind5?, Field5?, Surplus?)";
  private static final String ARGUMENTS =
      """
      "#Kind1", "#Field1", "#Kind2", "#Field2", "#Kind3", "#Field3", "#Kind4", "#Field4", "#Kind5", "#Field5", "#Surplus")
      """;

  static final String PAIRS = "(" + NAMES;
  static final String ACTION_AND_PAIRS = "(Action, " + NAMES;

  static final String BY_VALUES =
      "#If #CurrentAccessRightName = \"Read\" #Then #RsInOneGroup(\"READ\", "
          + ARGUMENTS
          + "#Else #RsInOneGroup(\"WRITE\", "
          + ARGUMENTS
          + "#EndIf";

  static final String LISTED_BY_VALUES = "#RsInOneGroup(\"LIST\", " + ARGUMENTS;

  /** A surplus argument would be ignored, and its kind would then restrict nothing. */
  static final String IN_ONE_GROUP =
      """
      #If "#Surplus" <> "" #Then Error: these templates take at most five kinds. #Else
      TRUE IN (SELECT TOP 1 TRUE FROM RsGrant AS RsHeld
        WHERE RsHeld.fact.userId = &AccessUser AND RsHeld.fact.role = #CurrentRoleName
          AND #RsKindAllows("#Action", "#Kind1", "#Field1")
          #If "#Kind2" <> "" #Then AND #RsKindAllows("#Action", "#Kind2", "#Field2") #EndIf
          #If "#Kind3" <> "" #Then AND #RsKindAllows("#Action", "#Kind3", "#Field3") #EndIf
          #If "#Kind4" <> "" #Then AND #RsKindAllows("#Action", "#Kind4", "#Field4") #EndIf
          #If "#Kind5" <> "" #Then AND #RsKindAllows("#Action", "#Kind5", "#Field5") #EndIf)
      #EndIf""";

  static final String KIND_ALLOWS =
      """
      CASE WHEN (RsHeld.fact.groupId, ISNULL(ID(#CurrentTable.#Field), -1)) IN (
          SELECT RsValue.fact.groupId, RsValue.fact.valueId FROM RsGrant AS RsOwn
          JOIN RsExceptional AS RsValue ON RsValue.fact.groupId = RsOwn.fact.groupId
          WHERE RsOwn.fact.userId = &AccessUser AND RsOwn.fact.role = #CurrentRoleName
            AND RsValue.fact.kind = "#Kind" AND RsValue.fact.action = "#Action") THEN 1 ELSE 0 END
      <> CASE WHEN RsHeld.openKinds LIKE "%|#Kind|%" THEN 1 ELSE 0 END""";

  private static final Pattern CALL = Pattern.compile("(?iu)#(?:Listed)?ByValues\\s*\\(([^)]*)\\)");
  private static final Pattern PAIR = Pattern.compile("\"([^\"]*)\"\\s*,\\s*\"[^\"]*\"");

  private Templates() {}

  /** The kinds that a rule's own text names. */
  static Stream<String> kindsIn(String rule) {
    return CALL.matcher(rule.replaceAll("//.*", ""))
        .results()
        .flatMap(call -> PAIR.matcher(call.group(1)).results())
        .map(pair -> pair.group(1));
  }
}
