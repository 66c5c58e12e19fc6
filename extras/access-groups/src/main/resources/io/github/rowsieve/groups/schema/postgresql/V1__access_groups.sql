-- RowSieve access groups, schema version 1.
create table rs_kind (name varchar(100) primary key, switched_on boolean not null);
create table rs_user (id bigint primary key, name varchar(100) not null unique, blocked boolean not null);
create table rs_user_group (id bigint primary key, name varchar(100) not null unique, parent_id bigint,
  foreign key (parent_id) references rs_user_group (id));
create table rs_user_group_user (user_group_id bigint not null, user_id bigint not null, primary key (user_group_id, user_id),
  foreign key (user_group_id) references rs_user_group (id), foreign key (user_id) references rs_user (id));
create table rs_profile (id bigint primary key, name varchar(100) not null unique);
create table rs_profile_role (profile_id bigint not null, role_name varchar(255) not null, primary key (profile_id, role_name),
  foreign key (profile_id) references rs_profile (id));
create table rs_group (id bigint primary key, name varchar(100) not null unique, profile_id bigint not null,
  foreign key (profile_id) references rs_profile (id));
create table rs_group_user (group_id bigint not null, user_id bigint not null, primary key (group_id, user_id),
  foreign key (group_id) references rs_group (id), foreign key (user_id) references rs_user (id));
create table rs_group_user_group (group_id bigint not null, user_group_id bigint not null, primary key (group_id, user_group_id),
  foreign key (group_id) references rs_group (id), foreign key (user_group_id) references rs_user_group (id));
-- A limit's holder is a profile or an access group; all ids come from one counter.
create table rs_limit (id bigint primary key, holder_id bigint not null, kind varchar(100) not null, all_allowed boolean not null,
  unique (holder_id, kind));
create table rs_limit_value (limit_id bigint not null, value_id bigint not null, may_list boolean not null, may_read boolean not null,
  may_write boolean not null, primary key (limit_id, value_id), foreign key (limit_id) references rs_limit (id));

-- What rules read. Each change derives these from the tables above.
create table rs_grant (user_id bigint not null, role_name varchar(255) not null, group_id bigint not null,
  open_kinds varchar(4000) not null, primary key (user_id, role_name, group_id));
create table rs_exception (kind varchar(100) not null, action varchar(5) not null, group_id bigint not null, value_id bigint not null,
  primary key (kind, action, group_id, value_id));

-- Last, so that an installation that broke off is not taken for a whole one.
create table rs_settings (id integer primary key, schema_version integer not null, last_id bigint not null, restrictions_on boolean not null);
insert into rs_settings (id, schema_version, last_id, restrictions_on) values (1, 1, 0, true);
