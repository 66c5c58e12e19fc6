package io.github.rowsieve.example;

import static io.github.rowsieve.annotations.Right.DELETE;
import static io.github.rowsieve.annotations.Right.INSERT;
import static io.github.rowsieve.annotations.Right.READ;
import static io.github.rowsieve.annotations.Right.UPDATE;

import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.FullRights;
import io.github.rowsieve.annotations.Require;
import jakarta.persistence.CascadeType;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hibernate.annotations.Filter;
import org.hibernate.annotations.FilterDef;
import org.hibernate.annotations.ParamDef;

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
