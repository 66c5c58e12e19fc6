<?xml version="1.0" encoding="UTF-8"?>
<!-- Lists the entities, which carry their own annotations. -->
<entity-mappings xmlns="https://jakarta.ee/xml/ns/persistence/orm" version="3.2">
  <entity class="io.github.rowsieve.groups.Stored$Settings" name="RsSettings"/>
  <entity class="io.github.rowsieve.groups.Stored$Kind" name="RsKind"/>
  <entity class="io.github.rowsieve.groups.Stored$User" name="RsUser"/>
  <entity class="io.github.rowsieve.groups.Stored$UserGroup" name="RsUserGroup"/>
  <entity class="io.github.rowsieve.groups.Stored$Profile" name="RsProfile"/>
  <entity class="io.github.rowsieve.groups.Stored$Group" name="RsGroup"/>
  <entity class="io.github.rowsieve.groups.Stored$Limit" name="RsLimit"/>
  <entity class="io.github.rowsieve.groups.Derived$Grant" name="RsGrant"/>
  <entity class="io.github.rowsieve.groups.Derived$Exceptional" name="RsExceptional"/>
</entity-mappings>
