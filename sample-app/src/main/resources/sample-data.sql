-- Sample data. Every name is made up.
insert into app_user (id, name) values (1, 'Manager A'), (2, 'Manager B');
insert into Item (id, code, name, price, isFolder, parent_id) values (1, 'F-1', 'Furniture', null, true, null), (2, 'F-2', 'Stationery', null, true, null);
insert into Item (id, code, name, price, isFolder, parent_id) values (3, 'I-1', 'Desk', 900, false, 1), (4, 'I-2', 'Chair', 500, false, 1), (5, 'I-3', 'Notebook', 90, false, 2), (6, 'I-4', 'Stapler', 120, false, 2);
-- The notebook has become cheaper than 100, and the stapler dearer.
insert into Price (id, item_id, valid_from, amount) values (1, 3, '2026-01-01', 900), (2, 4, '2026-01-01', 500), (3, 5, '2026-01-01', 150), (4, 5, '2026-06-01', 90), (5, 6, '2026-01-01', 80), (6, 6, '2026-06-01', 120);
insert into Partner (id, name, isFolder) values (1, 'Suppliers', true), (2, 'Sample North', false), (3, 'Sample South', false), (4, 'Sample West', false);
insert into MainPartner (id, value_id) values (1, 2);
insert into Invoice (id, number, issued, partner_id, total) values (1, 'IN-1', '2026-02-10', 2, 1800), (2, 'IN-2', '2026-05-10', 3, 500), (3, 'IN-3', '2026-08-10', 2, 270), (4, 'IN-4', '2026-09-10', 4, 120);
insert into Sale (id, number, partner_id) values (1, 'SA-1', 3), (2, 'SA-2', 2);
insert into SalesMovement (id, recorder_id, partner_id, item_id, amount) values (1, 1, 3, 3, 900), (2, 2, 2, 3, 1800), (3, 2, 2, 5, 190);
insert into ManagerPartner (id, manager_id, partner_id) values (1, 1, 2), (2, 2, 3);
-- One date for everybody, and an earlier one for manager A.
insert into EditBan (id, user_id, banned_until) values (1, null, '2026-06-30'), (2, 1, '2026-03-31');
insert into UseRls (id, switched_on) values (1, true);
