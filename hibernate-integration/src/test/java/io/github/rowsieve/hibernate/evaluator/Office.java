package io.github.rowsieve.hibernate.evaluator;

import static net.jqwik.api.Arbitraries.integers;
import static net.jqwik.api.Combinators.combine;

import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.RandomDistribution;
import org.hibernate.annotations.CacheConcurrencyStrategy;

/** Generated rows for the oracles. Values are few and often null, so that conditions meet them. */
record Office(List<Row> depts, List<Row> staff) {
  @Entity(name = "Dept")
  static class Dept {
    @Id Integer id;
    Integer owner;
    Integer grade;
    Integer pay;

    @ManyToOne(fetch = FetchType.LAZY)
    Dept parent;
  }

  @Entity(name = "Staff")
  @org.hibernate.annotations.Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  static class Staff {
    @Id Integer id;
    Integer owner;
    Integer grade;
    Integer pay;

    @ManyToOne(fetch = FetchType.LAZY)
    Dept dept;

    @Override
    public String toString() {
      return id + ":" + pay;
    }
  }

  /** A row of either table. Only staff have a department. */
  record Row(int id, Integer owner, Integer grade, Integer pay, Row dept) {
    Integer get(String field) {
      return switch (field) {
        case "owner" -> owner;
        case "grade" -> grade;
        case "pay" -> pay;
        case "dept.grade" -> dept == null ? null : dept.grade;
        default -> throw new IllegalArgumentException(field);
      };
    }
  }

  static Database database() {
    return new Database(em -> {}, Dept.class, Staff.class);
  }

  static Arbitrary<Integer> values() {
    return integers()
        .between(0, 4)
        .withDistribution(RandomDistribution.uniform())
        .map(value -> value == 0 ? null : value);
  }

  static Arbitrary<Office> any() {
    return rows(1, 4, List.of())
        .flatMap(depts -> rows(11, 6, depts).map(staff -> new Office(depts, staff)));
  }

  private static Arbitrary<List<Row>> rows(int firstId, int most, List<Row> depts) {
    return combine(values(), values(), values(), values())
        .as(
            (owner, grade, pay, dept) ->
                new Row(
                    0,
                    owner,
                    grade,
                    pay,
                    dept == null || depts.isEmpty() ? null : depts.get(dept % depts.size())))
        .list()
        .ofMaxSize(most)
        .withSizeDistribution(RandomDistribution.uniform())
        .map(
            rows ->
                IntStream.range(0, rows.size())
                    .mapToObj(
                        i ->
                            new Row(
                                firstId + i,
                                rows.get(i).owner,
                                rows.get(i).grade,
                                rows.get(i).pay,
                                rows.get(i).dept))
                    .toList());
  }

  /** A department's pay doubles as its parent's id, which gives chains, forks and cycles. */
  Row parentOf(Row dept) {
    return depts.stream().filter(each -> Objects.equals(each.id, dept.pay)).findAny().orElse(null);
  }

  void store(EntityManager em) {
    for (Row row : depts) {
      Dept dept = new Dept();
      dept.id = row.id;
      dept.owner = row.owner;
      dept.grade = row.grade;
      dept.pay = row.pay;
      em.persist(dept);
    }
    for (Row row : depts) {
      Row parent = parentOf(row);
      em.find(Dept.class, row.id).parent = parent == null ? null : em.find(Dept.class, parent.id);
    }
    for (Row row : staff) {
      Staff person = new Staff();
      person.id = row.id;
      person.owner = row.owner;
      person.grade = row.grade;
      person.pay = row.pay;
      person.dept = row.dept == null ? null : em.find(Dept.class, row.dept.id);
      em.persist(person);
    }
  }
}
