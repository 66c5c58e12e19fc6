package io.github.rowsieve.hibernate.evaluator;

import static java.util.stream.Collectors.groupingBy;
import static net.jqwik.api.Combinators.combine;

import io.github.rowsieve.hibernate.evaluator.Office.Row;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.EntityManager;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;

/** A query on the {@link Office}, as text and as loops over lists. */
record GeneratedQuery(Shape shape, Condition onStaff, Condition onDept) {
  /**
   * {@code $s} and {@code $d} stand for the conditions. Each text is HQL, and all but ENTITY also
   * SQL.
   */
  enum Shape {
    IDS("select s.id from Staff s where $s"),
    PAYS("select s.id, s.pay from Staff s where $s"),
    ENTITY("select s from Staff s where $s"),
    COUNT("select count(*) from Staff s where $s"),
    SUMS("select s.grade, sum(s.pay) from Staff s where $s group by s.grade"),
    PAGE("select s.id from Staff s where $s order by s.id limit 2 offset 1"),
    /** Its limit and offset are given through the API. */
    PAGE_BY_API("select s.id from Staff s where $s order by s.id limit 2 offset 1"),
    FIRST("select s.id from Staff s where $s order by s.id limit 2"),
    GRADES("select distinct s.grade from Staff s where $s"),
    HAVING("select s.grade from Staff s where $s group by s.grade having count(*) = 1"),
    RAREST(
        "select coalesce(s.grade, 0) from Staff s where $s group by s.grade order by count(*), coalesce(s.grade, 0) limit 1"),
    UNMATCHED(
        "select s.id from Staff s left join Dept d on d.id = s.dept.id and $d where $s and d.id is null"),
    BY_DEPT(
        "select s.id from Staff s left join Dept d on d.id = s.dept.id and $d where $s order by coalesce(d.id, 0), s.id limit 2"),
    INNER("select s.id, d.id from Staff s join Dept d on d.id = s.dept.id where $s and $d"),
    LEFT("select s.id, d.id from Staff s left join Dept d on d.id = s.dept.id and $d where $s"),
    RIGHT("select s.id, d.id from Staff s right join Dept d on d.id = s.dept.id and $s where $d"),
    EXISTS(
        "select d.id from Dept d where $d and exists (select 1 from Staff s where s.dept.id = d.id and $s)"),
    NOT_EXISTS(
        "select d.id from Dept d where $d and not exists (select 1 from Staff s where s.dept.id = d.id and $s)"),
    SCALAR(
        "select d.id, (select count(*) from Staff s where s.dept.id = d.id and $s) from Dept d where $d"),
    UNION("select s.grade from Staff s where $s union select d.grade from Dept d where $d");

    private final String text;

    Shape(String text) {
      this.text = text;
    }
  }

  static Arbitrary<GeneratedQuery> any() {
    return combine(Arbitraries.of(Shape.class), Condition.inQueries(), Condition.inQueries())
        .as(GeneratedQuery::new);
  }

  String hql() {
    return shape.text.replace("$s", onStaff.on("s")).replace("$d", onDept.on("d"));
  }

  jakarta.persistence.Query in(EntityManager em) {
    return shape == Shape.PAGE_BY_API
        ? em.createQuery(hql().replace(" limit 2 offset 1", "")).setFirstResult(1).setMaxResults(2)
        : em.createQuery(hql());
  }

  /** Whether a hidden row that meets its table's condition can be irrelevant to the result. */
  boolean mayPassOverRows() {
    return readsDepts() || shape.text.contains("limit");
  }

  String sql() {
    return hql().replace("select s from", "select s.id, s.pay from").replace("dept.id", "dept_id");
  }

  boolean readsDepts() {
    return shape.text.contains("Dept");
  }

  boolean readsPay() {
    return shape == Shape.ENTITY || hql().contains("s.pay");
  }

  /** The rows that meet their own table's condition. No other can make mode ALL throw. */
  Office candidates(Office office) {
    return new Office(
        office.depts().stream()
            .filter(row -> readsDepts() && onDept.holds(row, null, office))
            .toList(),
        office.staff().stream().filter(row -> onStaff.holds(row, null, office)).toList());
  }

  /** The result on some rows, as sorted text. */
  List<String> evaluate(Office office) {
    List<Row> staff = candidates(office).staff();
    List<Row> depts = candidates(office).depts();
    Stream<?> rows =
        switch (shape) {
          case IDS -> staff.stream().map(Row::id);
          case PAYS, ENTITY -> staff.stream().map(s -> s.id() + ":" + s.pay());
          case COUNT -> Stream.of(staff.size());
          case SUMS ->
              staff.stream().collect(groupingBy(s -> String.valueOf(s.grade()))).entrySet().stream()
                  .map(
                      group ->
                          group.getKey()
                              + ":"
                              + group.getValue().stream()
                                  .map(Row::pay)
                                  .filter(Objects::nonNull)
                                  .reduce(Integer::sum)
                                  .orElse(null));
          case PAGE, PAGE_BY_API -> staff.stream().map(Row::id).skip(1).limit(2);
          case FIRST -> staff.stream().map(Row::id).limit(2);
          case GRADES -> staff.stream().map(Row::grade).distinct();
          case HAVING -> staff.stream().map(Row::grade).filter(grade -> peers(grade, staff) == 1);
          case RAREST ->
              staff.stream()
                  .sorted(
                      Comparator.comparing((Row s) -> peers(s.grade(), staff))
                          .thenComparing(GeneratedQuery::gradeOrZero))
                  .map(GeneratedQuery::gradeOrZero)
                  .limit(1);
          case UNMATCHED -> staff.stream().filter(s -> !isIn(s, depts)).map(Row::id);
          case BY_DEPT ->
              staff.stream()
                  .sorted(Comparator.comparing(s -> isIn(s, depts) ? s.dept().id() : 0))
                  .map(Row::id)
                  .limit(2);
          case INNER ->
              staff.stream().filter(s -> isIn(s, depts)).map(s -> s.id() + ":" + s.dept().id());
          case LEFT ->
              staff.stream().map(s -> s.id() + ":" + (isIn(s, depts) ? s.dept().id() : "null"));
          case RIGHT ->
              depts.stream()
                  .flatMap(
                      d ->
                          members(d, staff).isEmpty()
                              ? Stream.of("null:" + d.id())
                              : members(d, staff).stream().map(s -> s.id() + ":" + d.id()));
          case EXISTS -> depts.stream().filter(d -> !members(d, staff).isEmpty()).map(Row::id);
          case NOT_EXISTS -> depts.stream().filter(d -> members(d, staff).isEmpty()).map(Row::id);
          case SCALAR -> depts.stream().map(d -> d.id() + ":" + members(d, staff).size());
          case UNION -> Stream.concat(staff.stream(), depts.stream()).map(Row::grade).distinct();
        };
    return rows.map(String::valueOf).sorted().toList();
  }

  static List<String> sorted(List<?> rows) {
    return rows.stream().map(row -> Database.text(Collections.singleton(row))).sorted().toList();
  }

  private static long peers(Integer grade, List<Row> staff) {
    return staff.stream().filter(person -> Objects.equals(grade, person.grade())).count();
  }

  private static int gradeOrZero(Row person) {
    return Objects.requireNonNullElse(person.grade(), 0);
  }

  private static boolean isIn(Row person, List<Row> depts) {
    return person.dept() != null && depts.contains(person.dept());
  }

  private static List<Row> members(Row dept, List<Row> staff) {
    return staff.stream().filter(person -> dept.equals(person.dept())).toList();
  }

  @Override
  public String toString() {
    return hql();
  }
}
