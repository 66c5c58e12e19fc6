package io.github.rowsieve.example;

import static io.github.rowsieve.annotations.Right.DELETE;
import static io.github.rowsieve.annotations.Right.INSERT;
import static io.github.rowsieve.annotations.Right.READ;
import static io.github.rowsieve.annotations.Right.UPDATE;

import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.FullRights;
import io.github.rowsieve.annotations.MaskedField;
import io.github.rowsieve.annotations.ReadOnlyField;
import io.github.rowsieve.annotations.Require;
import jakarta.persistence.CascadeType;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hibernate.annotations.Filter;
import org.hibernate.annotations.FilterDef;
import org.hibernate.annotations.JdbcTypeCode;
import org.hibernate.annotations.ParamDef;
import org.hibernate.type.SqlTypes;

/** The sample entities of the manual's recipes. */
final class Recipes {
  private Recipes() {}

  @Entity(name = "Memo")
  @Allow(
      roles = "User",
      rights = {READ, INSERT, UPDATE, DELETE},
      rule = "author = &Me")
  static class Memo {
    @Id long id;
    long author;

    @OneToMany(cascade = CascadeType.ALL)
    @JoinColumn(name = "memo_id")
    List<Remark> remarks = new ArrayList<>();
  }

  @Entity(name = "Contract")
  @Require(rule = "tenant = &Tenant", exceptRoles = "Support")
  @Allow(
      roles = "User",
      rights = {READ, INSERT, UPDATE, DELETE})
  @FullRights(roles = "TenantAdmin")
  static class Contract {
    @Id long id;
    String tenant;
  }

  @Entity(name = "Project")
  @Allow(roles = "User", rule = "team IN (SELECT M.team FROM Membership AS M WHERE M.person = &Me)")
  static class Project {
    @Id long id;
    long team;
  }

  @Entity(name = "Membership")
  @Allow(
      roles = "TeamAdmin",
      rights = {READ, INSERT, DELETE})
  static class Membership {
    @Id long id;
    long team;
    long person;
  }

  @Entity(name = "Report")
  @Allow(roles = "User", rule = "author = &Me OR sharedWith = &Me")
  @Allow(
      roles = "User",
      rights = {INSERT, UPDATE, DELETE},
      rule = "author = &Me")
  static class Report {
    @Id long id;
    long author;
    @ElementCollection Set<Long> sharedWith = new HashSet<>();
  }

  @Entity(name = "Article")
  @Allow(roles = "Visitor", rule = "published")
  @Allow(
      roles = "User",
      rights = {READ, INSERT, UPDATE, DELETE},
      rule = "author = &Me")
  static class Article {
    @Id long id;
    long author;
    boolean published;
  }

  @Entity(name = "Attachment")
  @Allow(
      roles = "User",
      rights = {READ, INSERT, UPDATE, DELETE},
      rule = "READABLE(memo)")
  static class Attachment {
    @Id long id;

    @ManyToOne(fetch = FetchType.LAZY)
    Memo memo;
  }

  @Entity(name = "Remark")
  @Allow(
      roles = "User",
      rights = {READ, INSERT, UPDATE, DELETE},
      rule = "Ref IN (SELECT R.Value FROM Memo.remarks AS R WHERE READABLE(R.Ref))")
  static class Remark {
    @Id long id;
    String words;
  }

  @Entity(name = "Expense")
  @Allow(roles = "User", rule = "author = &Me")
  @Allow(
      roles = "User",
      rights = {INSERT, UPDATE, DELETE},
      rule = "author = &Me AND NOT approved")
  @Allow(
      roles = "Approver",
      rights = {READ, UPDATE})
  static class Expense {
    @Id long id;
    long author;
    int amount;
    boolean approved;
  }

  @Entity(name = "Customer")
  @Allow(
      roles = "User",
      rights = {READ, UPDATE})
  static class Customer {
    @Id long id;

    @ReadOnlyField(roles = "User")
    long manager;

    String name;

    @MaskedField(roles = "User", unless = "manager = &Me")
    String phone;
  }

  @Entity(name = "Profile")
  @Allow(
      roles = "User",
      rights = {READ, UPDATE},
      rule = "id = &Me")
  static class Profile {
    @Id long id;
    String nickname;

    @ReadOnlyField(roles = "User")
    int credit;
  }

  enum Stage {
    DRAFT,
    SUBMITTED,
    APPROVED
  }

  @Entity(name = "Claim")
  @Allow(roles = {"User", "Approver"})
  @Allow(
      roles = "User",
      rights = UPDATE,
      rule = "stage = VALUE(Enum.Stage.DRAFT)",
      after = "stage <> VALUE(Enum.Stage.APPROVED)")
  @Allow(
      roles = "Approver",
      rights = UPDATE,
      rule = "stage = VALUE(Enum.Stage.SUBMITTED)",
      after = "amount <= OLD(amount)")
  static class Claim {
    @Id long id;
    int amount;

    @Enumerated(EnumType.STRING)
    Stage stage;
  }

  @Entity(name = "Department")
  @Allow(roles = "User")
  static class Department {
    @Id long id;

    @ManyToOne(fetch = FetchType.LAZY)
    Department parent;
  }

  @Entity(name = "Budget")
  @Allow(roles = "User", rule = "department IN HIERARCHY (&MyDepartment)")
  static class Budget {
    @Id long id;

    @ManyToOne(fetch = FetchType.LAZY)
    Department department;
  }

  @Entity(name = "Sheet")
  @Allow(roles = "User", rule = "&Me IN viewers OR JSON_VALUE(settings, 'share.region') = &Region")
  static class Sheet {
    @Id long id;
    long[] viewers;

    @JdbcTypeCode(SqlTypes.JSON)
    String settings;
  }

  @Entity(name = "Invitation")
  @Allow(roles = "User", rule = "LOWER(email) = LOWER(&Email) AND expires > NOW()")
  static class Invitation {
    @Id long id;
    String email;
    Instant expires;
  }

  @Entity(name = "FilteredOrder")
  @FilterDef(name = "byRegion", parameters = @ParamDef(name = "region", type = String.class))
  @Filter(name = "byRegion", condition = "region = :region")
  static class FilteredOrder {
    @Id long id;
    String region;
  }

  @Entity(name = "SalesOrder")
  @Allow(
      roles = "User",
      rights = {READ, INSERT, UPDATE, DELETE},
      rule = "region = &Region")
  static class SalesOrder {
    @Id long id;
    String region;
  }
}
