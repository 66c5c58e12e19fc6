<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <!-- It has no parent, whose versions of JUnit and the drivers would reach those who import it. -->
  <groupId>io.github.rowsieve</groupId>
  <artifactId>rowsieve-bom</artifactId>
  <version>0.1.0-SNAPSHOT</version>
  <packaging>pom</packaging>

  <name>RowSieve bill of materials</name>
  <description>Gives all of RowSieve's artifacts one version</description>
  <url>https://github.com/rowsieve/rowsieve</url>

  <licenses>
    <license>
      <name>Apache-2.0</name>
      <url>https://www.apache.org/licenses/LICENSE-2.0</url>
    </license>
  </licenses>

  <developers>
    <developer>
      <name>The RowSieve authors</name>
      <url>https://github.com/rowsieve</url>
    </developer>
  </developers>

  <scm>
    <connection>scm:git:https://github.com/rowsieve/rowsieve.git</connection>
    <url>https://github.com/rowsieve/rowsieve</url>
  </scm>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>io.github.rowsieve</groupId>
        <artifactId>rowsieve-annotations</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.github.rowsieve</groupId>
        <artifactId>rowsieve-core</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.github.rowsieve</groupId>
        <artifactId>rowsieve-hibernate-integration</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.github.rowsieve</groupId>
        <artifactId>rowsieve-processor</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.github.rowsieve</groupId>
        <artifactId>rowsieve-access-groups</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.github.rowsieve</groupId>
        <artifactId>rowsieve-junit</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.github.rowsieve</groupId>
        <artifactId>rowsieve-quarkus</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.github.rowsieve</groupId>
        <artifactId>rowsieve-quarkus-deployment</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.github.rowsieve</groupId>
        <artifactId>rowsieve-spring-boot-starter</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-install-plugin</artifactId>
          <version>3.1.4</version>
        </plugin>
        <plugin>
          <groupId>com.diffplug.spotless</groupId>
          <artifactId>spotless-maven-plugin</artifactId>
          <version>3.5.1</version>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>
</project>
