-- What the driver gets for each call of TestTheSQLIsAsRecorded, with the bound values below each statement.

-- Create
BEGIN;
UPDATE `posts` SET `id` = `id` WHERE 1=0;
SELECT 0,`holder`.`id` FROM `posts` `holder` WHERE `holder`.`slug` = ? UNION ALL SELECT 0,`post_translations`.`post_id` FROM `post_translations` CROSS JOIN `posts` `holder` WHERE `post_translations`.`slug` = ? AND `holder`.`id` = `post_translations`.`post_id` UNION ALL SELECT 0,`posts_slug_history`.`owner_id` FROM `posts_slug_history` CROSS JOIN `posts` `holder` WHERE `posts_slug_history`.`slug` = ? AND `posts_slug_history`.`field` = ? AND `holder`.`id` = `posts_slug_history`.`owner_id`;
  -- 'one', 'one', 'one', 'slug'
INSERT INTO `posts` (`list_id`,`title`,`slug`,`position`,`status`,`published_at`,`created_at`,`updated_at`,`deleted_at`) VALUES (?,?,?,COALESCE((SELECT `posts`.`position` + 1 FROM `posts` WHERE `posts`.`list_id` = ? AND `posts`.`deleted_at` IS NULL AND `posts`.`position` >= ? AND `posts`.`position` <> ? ORDER BY `posts`.`list_id` DESC,`posts`.`position` DESC LIMIT 1), ?),?,?,?,?,?) RETURNING `id`,`position`;
  -- 1, 'One', 'one', 1, 0, 9223372036854775807, 0, '', NULL, 2026-03-01T10:00:00Z, 2026-03-01T10:00:00Z, NULL
COMMIT;

-- Create a slice, in two lists
BEGIN;
UPDATE `posts` SET `id` = `id` WHERE 1=0;
SELECT 0 + sought.row_index,`holder`.`id` FROM (SELECT 0 AS row_index,`slug` FROM `posts` WHERE 1=0 UNION ALL VALUES (0,?),(1,?),(2,?)) sought CROSS JOIN `posts` `holder` WHERE `holder`.`slug` = `sought`.`slug` UNION ALL SELECT 0 + sought.row_index,`post_translations`.`post_id` FROM (SELECT 0 AS row_index,`slug` FROM `posts` WHERE 1=0 UNION ALL VALUES (0,?),(1,?),(2,?)) sought CROSS JOIN `post_translations` CROSS JOIN `posts` `holder` WHERE `post_translations`.`slug` = `sought`.`slug` AND `holder`.`id` = `post_translations`.`post_id` UNION ALL SELECT 0 + sought.row_index,`posts_slug_history`.`owner_id` FROM (SELECT 0 AS row_index,`slug` FROM `posts` WHERE 1=0 UNION ALL VALUES (0,?),(1,?),(2,?)) sought CROSS JOIN `posts_slug_history` CROSS JOIN `posts` `holder` WHERE `posts_slug_history`.`slug` = `sought`.`slug` AND `posts_slug_history`.`field` = ? AND `holder`.`id` = `posts_slug_history`.`owner_id`;
  -- 'twin', 'twin-1', 'far', 'twin', 'twin-1', 'far', 'twin', 'twin-1', 'far', 'slug'
SELECT lists.row_index, (SELECT `posts`.`position` FROM `posts` WHERE `posts`.`list_id` = `lists`.`list_id` AND `posts`.`deleted_at` IS NULL AND `posts`.`position` IS NOT NULL ORDER BY `posts`.`list_id` DESC,`posts`.`position` DESC LIMIT 1) FROM (SELECT 0 AS row_index,`list_id`,`position` FROM `posts` WHERE 1=0 UNION ALL VALUES (0,?,?),(1,?,?)) lists;
  -- 1, 0, 2, 0
INSERT INTO `posts` (`list_id`,`title`,`slug`,`position`,`status`,`published_at`,`created_at`,`updated_at`,`deleted_at`) VALUES (?,?,?,?,?,?,?,?,?),(?,?,?,?,?,?,?,?,?),(?,?,?,?,?,?,?,?,?) RETURNING `id`;
  -- 1, 'Twin', 'twin', 1, '', NULL, 2026-03-01T10:01:00Z, 2026-03-01T10:01:00Z, NULL, 1, 'Twin', 'twin-1', 2, '', NULL, 2026-03-01T10:01:00Z, 2026-03-01T10:01:00Z, NULL, 2, 'Far', 'far', 0, '', NULL, 2026-03-01T10:01:00Z, 2026-03-01T10:01:00Z, NULL
COMMIT;

-- Create with a taken title
BEGIN;
UPDATE `posts` SET `id` = `id` WHERE 1=0;
SELECT 0,`holder`.`id` FROM `posts` `holder` WHERE `holder`.`slug` = ? UNION ALL SELECT 0,`post_translations`.`post_id` FROM `post_translations` CROSS JOIN `posts` `holder` WHERE `post_translations`.`slug` = ? AND `holder`.`id` = `post_translations`.`post_id` UNION ALL SELECT 0,`posts_slug_history`.`owner_id` FROM `posts_slug_history` CROSS JOIN `posts` `holder` WHERE `posts_slug_history`.`slug` = ? AND `posts_slug_history`.`field` = ? AND `holder`.`id` = `posts_slug_history`.`owner_id`;
  -- 'one', 'one', 'one', 'slug'
SELECT 0 + sought.row_index,`holder`.`id` FROM (SELECT 0 AS row_index,`slug` FROM `posts` WHERE 1=0 UNION ALL VALUES (0,?) …) sought CROSS JOIN `posts` `holder` WHERE `holder`.`slug` = `sought`.`slug` UNION ALL SELECT 0 + sought.row_index,`post_translations`.`post_id` FROM (SELECT 0 AS row_index,`slug` FROM `posts` WHERE 1=0 UNION ALL VALUES (0,?) …) sought CROSS JOIN `post_translations` CROSS JOIN `posts` `holder` WHERE `post_translations`.`slug` = `sought`.`slug` AND `holder`.`id` = `post_translations`.`post_id` UNION ALL SELECT 0 + sought.row_index,`posts_slug_history`.`owner_id` FROM (SELECT 0 AS row_index,`slug` FROM `posts` WHERE 1=0 UNION ALL VALUES (0,?) …) sought CROSS JOIN `posts_slug_history` CROSS JOIN `posts` `holder` WHERE `posts_slug_history`.`slug` = `sought`.`slug` AND `posts_slug_history`.`field` = ? AND `holder`.`id` = `posts_slug_history`.`owner_id`;
  -- 'one-1', 'one-2', '…
INSERT INTO `posts` (`list_id`,`title`,`slug`,`position`,`status`,`published_at`,`created_at`,`updated_at`,`deleted_at`) VALUES (?,?,?,COALESCE((SELECT `posts`.`position` + 1 FROM `posts` WHERE `posts`.`list_id` = ? AND `posts`.`deleted_at` IS NULL AND `posts`.`position` >= ? AND `posts`.`position` <> ? ORDER BY `posts`.`list_id` DESC,`posts`.`position` DESC LIMIT 1), ?),?,?,?,?,?) RETURNING `id`,`position`;
  -- 1, 'One', 'one-1', 1, 0, 9223372036854775807, 0, '', NULL, 2026-03-01T10:02:00Z, 2026-03-01T10:02:00Z, NULL
COMMIT;

-- Create at a position
BEGIN;
UPDATE `posts` SET `id` = `id` WHERE 1=0;
SELECT 0,`holder`.`id` FROM `posts` `holder` WHERE `holder`.`slug` = ? UNION ALL SELECT 0,`post_translations`.`post_id` FROM `post_translations` CROSS JOIN `posts` `holder` WHERE `post_translations`.`slug` = ? AND `holder`.`id` = `post_translations`.`post_id` UNION ALL SELECT 0,`posts_slug_history`.`owner_id` FROM `posts_slug_history` CROSS JOIN `posts` `holder` WHERE `posts_slug_history`.`slug` = ? AND `posts_slug_history`.`field` = ? AND `holder`.`id` = `posts_slug_history`.`owner_id`;
  -- 'top', 'top', 'top', 'slug'
SELECT `posts`.`position` FROM `posts` WHERE `posts`.`list_id` = ? AND `posts`.`deleted_at` IS NULL AND `posts`.`position` IS NOT NULL ORDER BY `posts`.`list_id` DESC,`posts`.`position` DESC LIMIT 1;
  -- 1
SELECT i.name, i."unique", 1, (SELECT sql FROM `sqlite_master` WHERE name = i.name AND i.partial), c.name, NULL, 0, 0 FROM pragma_index_list(?, NULLIF(?, '')) i, pragma_index_info(i.name, NULLIF(?, '')) c ORDER BY i.name, c.seqno;
  -- 'posts', '', ''
UPDATE `posts` SET `position`=`position` + ? WHERE `posts`.`list_id` = ? AND `posts`.`deleted_at` IS NULL AND (`posts`.`position` BETWEEN ? AND ?);
  -- 1, 1, 0, 3
INSERT INTO `posts` (`list_id`,`title`,`slug`,`position`,`status`,`published_at`,`created_at`,`updated_at`,`deleted_at`) VALUES (?,?,?,?,?,?,?,?,?) RETURNING `id`;
  -- 1, 'Top', 'top', 0, '', NULL, 2026-03-01T10:03:00Z, 2026-03-01T10:03:00Z, NULL
COMMIT;

-- Create in a locale
BEGIN;
UPDATE `posts` SET `id` = `id` WHERE 1=0;
SELECT 0,`holder`.`id` FROM `posts` `holder` WHERE `holder`.`slug` = ? UNION ALL SELECT 0,`post_translations`.`post_id` FROM `post_translations` CROSS JOIN `posts` `holder` WHERE `post_translations`.`slug` = ? AND `holder`.`id` = `post_translations`.`post_id` UNION ALL SELECT 0,`posts_slug_history`.`owner_id` FROM `posts_slug_history` CROSS JOIN `posts` `holder` WHERE `posts_slug_history`.`slug` = ? AND `posts_slug_history`.`field` = ? AND `holder`.`id` = `posts_slug_history`.`owner_id`;
  -- 'neu', 'neu', 'neu', 'slug'
INSERT INTO `posts` (`list_id`,`title`,`slug`,`position`,`status`,`published_at`,`created_at`,`updated_at`,`deleted_at`) VALUES (?,?,?,COALESCE((SELECT `posts`.`position` + 1 FROM `posts` WHERE `posts`.`list_id` = ? AND `posts`.`deleted_at` IS NULL AND `posts`.`position` >= ? AND `posts`.`position` <> ? ORDER BY `posts`.`list_id` DESC,`posts`.`position` DESC LIMIT 1), ?),?,?,?,?,?) RETURNING `id`,`position`;
  -- 2, 'Neu', 'neu', 2, 0, 9223372036854775807, 0, '', NULL, 2026-03-01T10:04:00Z, 2026-03-01T10:04:00Z, NULL
INSERT INTO `post_translations` AS stored_row (`post_id`,`locale`,`title`,`slug`) VALUES (?,?,?,?) ON CONFLICT (`post_id`,`locale`) DO UPDATE SET `title` = COALESCE(`excluded`.`title`, `stored_row`.`title`),`slug` = COALESCE(`excluded`.`slug`, `stored_row`.`slug`);
  -- 7, 'de', 'Neu', 'neu'
COMMIT;

-- Update a title
BEGIN;
UPDATE `posts` SET `id` = `id` WHERE 1=0;
SELECT `posts`.`id`,`posts`.`slug`,`posts`.`title`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`position` FROM `posts` WHERE `id` = ? AND `posts`.`deleted_at` IS NULL ORDER BY `posts`.`id`;
  -- 1
SELECT `posts_slug_history`.`owner_id`,`posts_slug_history`.`slug`,`posts_slug_history`.`id` FROM `posts_slug_history` WHERE `posts_slug_history`.`owner_id` = ? AND `posts_slug_history`.`field` = ?;
  -- 1, 'slug'
SELECT 0,`holder`.`id` FROM `posts` `holder` WHERE `holder`.`slug` = ? UNION ALL SELECT 0,`post_translations`.`post_id` FROM `post_translations` CROSS JOIN `posts` `holder` WHERE `post_translations`.`slug` = ? AND `holder`.`id` = `post_translations`.`post_id` UNION ALL SELECT 0,`posts_slug_history`.`owner_id` FROM `posts_slug_history` CROSS JOIN `posts` `holder` WHERE `posts_slug_history`.`slug` = ? AND `posts_slug_history`.`field` = ? AND `holder`.`id` = `posts_slug_history`.`owner_id`;
  -- 'first', 'first', 'first', 'slug'
UPDATE `posts` SET `title`=?,`slug`=?,`updated_at`=? WHERE `posts`.`id` = ?;
  -- 'First', 'first', 2026-03-01T10:05:00Z, 1
INSERT INTO `posts_slug_history` (`owner_id`,`field`,`slug`) VALUES (?,?,?);
  -- 1, 'slug', 'one'
COMMIT;

-- Update a status
BEGIN;
UPDATE `posts` SET `id` = `id` WHERE 1=0;
SELECT `posts`.`id`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug`,`posts`.`position` FROM `posts` WHERE `id` = ? AND `posts`.`deleted_at` IS NULL ORDER BY `posts`.`id`;
  -- 1
UPDATE `posts` SET `status`=?,`published_at`=?,`updated_at`=? WHERE `posts`.`id` = ?;
  -- 'published', 2026-03-01T10:06:00Z, 2026-03-01T10:06:00Z, 1
COMMIT;

-- Update by Where, with an expression
BEGIN;
UPDATE `posts` SET `id` = `id` WHERE 1=0;
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug`,LOWER(title) FROM `posts` WHERE list_id = ? AND `posts`.`deleted_at` IS NULL ORDER BY `posts`.`id`;
  -- 2
UPDATE `posts` SET `status`=CASE WHEN `posts`.`id` = ? THEN ? WHEN `posts`.`id` = ? THEN ? ELSE `posts`.`status` END,`updated_at`=? WHERE `posts`.`id` IN (?,?);
  -- 4, 'far', 7, 'neu', 2026-03-01T10:07:00Z, 4, 7
COMMIT;

-- UpdateColumn
BEGIN;
UPDATE `posts` SET `status`=? WHERE `id` = ? AND `posts`.`deleted_at` IS NULL;
  -- 'seen', 2
COMMIT;

-- Save
BEGIN;
UPDATE `posts` SET `id` = `id` WHERE 1=0;
SELECT `posts`.`id`,`posts`.`slug`,`posts`.`title`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,(SELECT MAX(`list_row`.`position`) FROM `posts` list_row WHERE `list_row`.`deleted_at` IS NULL AND `list_row`.`list_id` = `posts`.`list_id`) FROM `posts` WHERE `id` = ? AND `posts`.`deleted_at` IS NULL ORDER BY `posts`.`id`;
  -- 2
UPDATE `posts` SET `list_id`=?,`title`=?,`slug`=?,`status`=?,`updated_at`=? WHERE `posts`.`id` = ?;
  -- 1, 'Twin', 'twin', 'saved', 2026-03-01T10:09:00Z, 2
COMMIT;

-- Update the group
BEGIN;
UPDATE `posts` SET `id` = `id` WHERE 1=0;
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug`,(SELECT MAX(`list_row`.`position`) FROM `posts` list_row WHERE `list_row`.`deleted_at` IS NULL AND `list_row`.`list_id` = `posts`.`list_id`) FROM `posts` WHERE `id` = ? AND `posts`.`deleted_at` IS NULL ORDER BY `posts`.`id`;
  -- 3
SELECT lists.row_index, (SELECT `posts`.`position` FROM `posts` WHERE `posts`.`list_id` = `lists`.`list_id` AND `posts`.`deleted_at` IS NULL AND `posts`.`position` IS NOT NULL ORDER BY `posts`.`list_id` DESC,`posts`.`position` DESC LIMIT 1) FROM (SELECT 0 AS row_index,`list_id`,`position` FROM `posts` WHERE 1=0 UNION ALL VALUES (0,?,?),(1,?,?)) lists;
  -- 1, 0, 2, 0
SELECT i.name, i."unique", 1, (SELECT sql FROM `sqlite_master` WHERE name = i.name AND i.partial), c.name, NULL, 0, 0 FROM pragma_index_list(?, NULLIF(?, '')) i, pragma_index_info(i.name, NULLIF(?, '')) c ORDER BY i.name, c.seqno;
  -- 'posts', '', ''
UPDATE `posts` SET `position`=`position` + ? WHERE `posts`.`list_id` = ? AND `posts`.`deleted_at` IS NULL AND (`posts`.`position` BETWEEN ? AND ?);
  -- -1, 1, 4, 4
UPDATE `posts` SET `list_id`=?,`position`=?,`updated_at`=? WHERE `posts`.`id` = ?;
  -- 2, 2, 2026-03-01T10:10:00Z, 3
COMMIT;

-- Update in a locale
BEGIN;
UPDATE `posts` SET `id` = `id` WHERE 1=0;
SELECT `posts`.`id`,`posts`.`title`,`posts`.`slug`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`position` FROM `posts` WHERE `id` = ? AND `posts`.`deleted_at` IS NULL ORDER BY `posts`.`id`;
  -- 1
SELECT `post_translations`.`post_id`,`post_translations`.`locale`,`post_translations`.`title`,`post_translations`.`slug` FROM `post_translations` WHERE `post_translations`.`post_id` = ? AND `post_translations`.`locale` IN (?);
  -- 1, 'de'
SELECT `posts_slug_history`.`owner_id`,`posts_slug_history`.`slug`,`posts_slug_history`.`id` FROM `posts_slug_history` WHERE `posts_slug_history`.`owner_id` = ? AND `posts_slug_history`.`field` = ?;
  -- 1, 'slug'
SELECT 0,`holder`.`id` FROM `posts` `holder` WHERE `holder`.`slug` = ? UNION ALL SELECT 0,`post_translations`.`post_id` FROM `post_translations` CROSS JOIN `posts` `holder` WHERE `post_translations`.`slug` = ? AND `holder`.`id` = `post_translations`.`post_id` UNION ALL SELECT 0,`posts_slug_history`.`owner_id` FROM `posts_slug_history` CROSS JOIN `posts` `holder` WHERE `posts_slug_history`.`slug` = ? AND `posts_slug_history`.`field` = ? AND `holder`.`id` = `posts_slug_history`.`owner_id`;
  -- 'erster', 'erster', 'erster', 'slug'
UPDATE `posts` SET `updated_at`=? WHERE `posts`.`id` = ?;
  -- 2026-03-01T10:11:00Z, 1
INSERT INTO `post_translations` AS stored_row (`post_id`,`locale`,`title`,`slug`) VALUES (?,?,?,?) ON CONFLICT (`post_id`,`locale`) DO UPDATE SET `title` = COALESCE(`excluded`.`title`, `stored_row`.`title`),`slug` = COALESCE(`excluded`.`slug`, `stored_row`.`slug`);
  -- 1, 'de', 'Erster', 'erster'
COMMIT;

-- translatable.SetAll
BEGIN;
UPDATE `posts` SET `id` = `id` WHERE 1=0;
SELECT `posts`.`id`,`posts`.`title`,`posts`.`slug`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`position` FROM `posts` WHERE `id` = ? AND `posts`.`deleted_at` IS NULL ORDER BY `posts`.`id`;
  -- 2
SELECT `post_translations`.`post_id`,`post_translations`.`locale`,`post_translations`.`title`,`post_translations`.`slug` FROM `post_translations` WHERE `post_translations`.`post_id` = ? AND 1=1;
  -- 2
SELECT `posts_slug_history`.`owner_id`,`posts_slug_history`.`slug`,`posts_slug_history`.`id` FROM `posts_slug_history` WHERE `posts_slug_history`.`owner_id` = ? AND `posts_slug_history`.`field` = ?;
  -- 2, 'slug'
SELECT 0 + sought.row_index,`holder`.`id` FROM (SELECT 0 AS row_index,`slug` FROM `posts` WHERE 1=0 UNION ALL VALUES (0,?),(1,?)) sought CROSS JOIN `posts` `holder` WHERE `holder`.`slug` = `sought`.`slug` UNION ALL SELECT 0 + sought.row_index,`post_translations`.`post_id` FROM (SELECT 0 AS row_index,`slug` FROM `posts` WHERE 1=0 UNION ALL VALUES (0,?),(1,?)) sought CROSS JOIN `post_translations` CROSS JOIN `posts` `holder` WHERE `post_translations`.`slug` = `sought`.`slug` AND `holder`.`id` = `post_translations`.`post_id` UNION ALL SELECT 0 + sought.row_index,`posts_slug_history`.`owner_id` FROM (SELECT 0 AS row_index,`slug` FROM `posts` WHERE 1=0 UNION ALL VALUES (0,?),(1,?)) sought CROSS JOIN `posts_slug_history` CROSS JOIN `posts` `holder` WHERE `posts_slug_history`.`slug` = `sought`.`slug` AND `posts_slug_history`.`field` = ? AND `holder`.`id` = `posts_slug_history`.`owner_id`;
  -- 'zwilling', 'jumeau', 'zwilling', 'jumeau', 'zwilling', 'jumeau', 'slug'
UPDATE `posts` SET `updated_at`=? WHERE `posts`.`id` = ?;
  -- 2026-03-01T10:12:00Z, 2
INSERT INTO `post_translations` AS stored_row (`post_id`,`locale`,`title`,`slug`) VALUES (?,?,?,?),(?,?,?,?) ON CONFLICT (`post_id`,`locale`) DO UPDATE SET `title` = COALESCE(`excluded`.`title`, `stored_row`.`title`),`slug` = COALESCE(`excluded`.`slug`, `stored_row`.`slug`);
  -- 2, 'de', 'Zwilling', 'zwilling', 2, 'fr', 'Jumeau', 'jumeau'
COMMIT;

-- translatable.Remove
BEGIN;
UPDATE `posts` SET `id` = `id` WHERE 1=0;
SELECT `posts`.`id`,`posts`.`title`,`posts`.`slug`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`position` FROM `posts` WHERE `id` = ? AND `posts`.`deleted_at` IS NULL ORDER BY `posts`.`id`;
  -- 2
SELECT `post_translations`.`post_id`,`post_translations`.`locale`,`post_translations`.`title`,`post_translations`.`slug` FROM `post_translations` WHERE `post_translations`.`post_id` = ? AND `post_translations`.`locale` IN (?);
  -- 2, 'fr'
SELECT `posts_slug_history`.`owner_id`,`posts_slug_history`.`slug`,`posts_slug_history`.`id` FROM `posts_slug_history` WHERE `posts_slug_history`.`owner_id` = ? AND `posts_slug_history`.`field` = ?;
  -- 2, 'slug'
UPDATE `posts` SET `updated_at`=? WHERE `posts`.`id` = ?;
  -- 2026-03-01T10:13:00Z, 2
INSERT INTO `posts_slug_history` (`owner_id`,`field`,`slug`) VALUES (?,?,?);
  -- 2, 'slug', 'jumeau'
DELETE FROM `post_translations` WHERE `post_translations`.`post_id` = ? AND `post_translations`.`locale` = ?;
  -- 2, 'fr'
SELECT `posts`.`id`,`posts`.`slug`,`posts`.`id` FROM `posts` WHERE `posts`.`id` = ?;
  -- 2
SELECT `post_translations`.`post_id`,`post_translations`.`locale`,`post_translations`.`slug` FROM `post_translations` WHERE `post_translations`.`post_id` = ? AND `post_translations`.`locale` IN (?) AND `post_translations`.`slug` IS NOT NULL;
  -- 2, 'fr'
COMMIT;

-- sortable.MoveDown
BEGIN;
UPDATE `posts` SET `id` = `id` WHERE 1=0;
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug`,(SELECT MAX(`list_row`.`position`) FROM `posts` list_row WHERE `list_row`.`deleted_at` IS NULL AND `list_row`.`list_id` = `posts`.`list_id`) FROM `posts` WHERE `id` = ? AND `posts`.`deleted_at` IS NULL ORDER BY `posts`.`id`;
  -- 1
SELECT i.name, i."unique", 1, (SELECT sql FROM `sqlite_master` WHERE name = i.name AND i.partial), c.name, NULL, 0, 0 FROM pragma_index_list(?, NULLIF(?, '')) i, pragma_index_info(i.name, NULLIF(?, '')) c ORDER BY i.name, c.seqno;
  -- 'posts', '', ''
UPDATE `posts` SET `position`=`position` + ? WHERE `posts`.`list_id` = ? AND `posts`.`deleted_at` IS NULL AND (`posts`.`position` BETWEEN ? AND ?);
  -- -1, 1, 2, 2
UPDATE `posts` SET `position`=?,`updated_at`=? WHERE `posts`.`id` = ?;
  -- 2, 2026-03-01T10:14:00Z, 1
COMMIT;

-- sortable.Reorder
BEGIN;
UPDATE `posts` SET `id` = `id` WHERE 1=0;
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug` FROM `posts` WHERE `posts`.`id` IN (?,?,?) AND `posts`.`deleted_at` IS NULL ORDER BY `posts`.`id`;
  -- 5, 1, 2
SELECT `posts`.`position` FROM `posts` WHERE `posts`.`list_id` = ? AND `posts`.`deleted_at` IS NULL AND `posts`.`position` IS NOT NULL ORDER BY `posts`.`list_id` DESC,`posts`.`position` DESC LIMIT 1;
  -- 1
SELECT i.name, i."unique", 1, (SELECT sql FROM `sqlite_master` WHERE name = i.name AND i.partial), c.name, NULL, 0, 0 FROM pragma_index_list(?, NULLIF(?, '')) i, pragma_index_info(i.name, NULLIF(?, '')) c ORDER BY i.name, c.seqno;
  -- 'posts', '', ''
UPDATE `posts` SET `position`=CASE WHEN `posts`.`id` = ? THEN ? WHEN `posts`.`id` = ? THEN ? ELSE `posts`.`position` END,`updated_at`=? WHERE `posts`.`id` IN (?,?);
  -- 2, 3, 5, 1, 2026-03-01T10:15:00Z, 2, 5
COMMIT;

-- timestampable.Touch
BEGIN;
UPDATE `posts` SET `id` = `id` WHERE 1=0;
SELECT `posts`.`id` FROM `posts` WHERE `posts`.`deleted_at` IS NULL AND `posts`.`id` = ?;
  -- 1
UPDATE `posts` SET `updated_at`=? WHERE `posts`.`deleted_at` IS NULL AND `posts`.`id` = ?;
  -- 2026-03-01T10:16:00Z, 1
COMMIT;

-- Soft delete
BEGIN;
UPDATE `posts` SET `id` = `id` WHERE 1=0;
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug`,(SELECT MAX(`list_row`.`position`) FROM `posts` list_row WHERE `list_row`.`deleted_at` IS NULL AND `list_row`.`list_id` = `posts`.`list_id`) FROM `posts` WHERE `posts`.`id` = ? AND `posts`.`deleted_at` IS NULL ORDER BY `posts`.`id`;
  -- 6
SELECT i.name, i."unique", 1, (SELECT sql FROM `sqlite_master` WHERE name = i.name AND i.partial), c.name, NULL, 0, 0 FROM pragma_index_list(?, NULLIF(?, '')) i, pragma_index_info(i.name, NULLIF(?, '')) c ORDER BY i.name, c.seqno;
  -- 'posts', '', ''
UPDATE `posts` SET `position`=`position` + ? WHERE `posts`.`list_id` = ? AND `posts`.`deleted_at` IS NULL AND (`posts`.`position` BETWEEN ? AND ?);
  -- -1, 1, 1, 3
UPDATE `posts` SET `deleted_at`=?,`updated_at`=? WHERE `posts`.`id` = ?;
  -- 2026-03-01T10:17:00Z, 2026-03-01T10:17:00Z, 6
COMMIT;

-- softdelete.Restore
BEGIN;
UPDATE `posts` SET `id` = `id` WHERE 1=0;
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug` FROM `posts` WHERE `posts`.`id` = ? AND `posts`.`deleted_at` IS NOT NULL ORDER BY `posts`.`id`;
  -- 6
SELECT `posts`.`position` FROM `posts` WHERE `posts`.`list_id` = ? AND `posts`.`deleted_at` IS NULL AND `posts`.`position` IS NOT NULL ORDER BY `posts`.`list_id` DESC,`posts`.`position` DESC LIMIT 1;
  -- 1
SELECT i.name, i."unique", 1, (SELECT sql FROM `sqlite_master` WHERE name = i.name AND i.partial), c.name, NULL, 0, 0 FROM pragma_index_list(?, NULLIF(?, '')) i, pragma_index_info(i.name, NULLIF(?, '')) c ORDER BY i.name, c.seqno;
  -- 'posts', '', ''
UPDATE `posts` SET `position`=`position` + ? WHERE `posts`.`list_id` = ? AND `posts`.`deleted_at` IS NULL AND (`posts`.`position` BETWEEN ? AND ?);
  -- 1, 1, 0, 2
UPDATE `posts` SET `deleted_at`=?,`updated_at`=? WHERE `posts`.`id` = ?;
  -- NULL, 2026-03-01T10:18:00Z, 6
COMMIT;

-- Hard delete
BEGIN;
UPDATE `posts` SET `id` = `id` WHERE 1=0;
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`deleted_at`,`posts`.`slug`,`posts`.`published_at`,`posts`.`created_at`,`posts`.`updated_at`,(SELECT MAX(`list_row`.`position`) FROM `posts` list_row WHERE `list_row`.`deleted_at` IS NULL AND `list_row`.`list_id` = `posts`.`list_id`) FROM `posts` WHERE `posts`.`id` = ? ORDER BY `posts`.`id`;
  -- 6
SELECT i.name, i."unique", 1, (SELECT sql FROM `sqlite_master` WHERE name = i.name AND i.partial), c.name, NULL, 0, 0 FROM pragma_index_list(?, NULLIF(?, '')) i, pragma_index_info(i.name, NULLIF(?, '')) c ORDER BY i.name, c.seqno;
  -- 'posts', '', ''
UPDATE `posts` SET `position`=`position` + ? WHERE `posts`.`list_id` = ? AND `posts`.`deleted_at` IS NULL AND (`posts`.`position` BETWEEN ? AND ?);
  -- -1, 1, 1, 3
DELETE FROM `posts` WHERE `posts`.`id` = ?;
  -- 6
DELETE FROM `posts_slug_history` WHERE `posts_slug_history`.`owner_id` = ?;
  -- 6
COMMIT;

-- Upsert a stored row and a new one
BEGIN;
UPDATE `posts` SET `id` = `id` WHERE 1=0;
SELECT `stored_row`.`id`,`stored_row`.`slug`,`stored_row`.`title`,`stored_row`.`list_id`,`stored_row`.`position`,`stored_row`.`published_at`,`stored_row`.`status`,`stored_row`.`created_at`,`stored_row`.`updated_at`,`stored_row`.`deleted_at`,`excluded`.`row_index`,1 FROM (SELECT 0 AS row_index,`id` FROM `posts` WHERE 1=0 UNION ALL VALUES (0,?),(1,?)) excluded CROSS JOIN `posts` stored_row ON `stored_row`.`id` = `excluded`.`id` ORDER BY `stored_row`.`id`;
  -- 4, 40
SELECT `posts_slug_history`.`owner_id`,`posts_slug_history`.`slug`,`posts_slug_history`.`id` FROM `posts_slug_history` WHERE `posts_slug_history`.`owner_id` = ? AND `posts_slug_history`.`field` = ?;
  -- 4, 'slug'
SELECT 0 + sought.row_index,`holder`.`id` FROM (SELECT 0 AS row_index,`slug` FROM `posts` WHERE 1=0 UNION ALL VALUES (0,?),(1,?)) sought CROSS JOIN `posts` `holder` WHERE `holder`.`slug` = `sought`.`slug` UNION ALL SELECT 0 + sought.row_index,`post_translations`.`post_id` FROM (SELECT 0 AS row_index,`slug` FROM `posts` WHERE 1=0 UNION ALL VALUES (0,?),(1,?)) sought CROSS JOIN `post_translations` CROSS JOIN `posts` `holder` WHERE `post_translations`.`slug` = `sought`.`slug` AND `holder`.`id` = `post_translations`.`post_id` UNION ALL SELECT 0 + sought.row_index,`posts_slug_history`.`owner_id` FROM (SELECT 0 AS row_index,`slug` FROM `posts` WHERE 1=0 UNION ALL VALUES (0,?),(1,?)) sought CROSS JOIN `posts_slug_history` CROSS JOIN `posts` `holder` WHERE `posts_slug_history`.`slug` = `sought`.`slug` AND `posts_slug_history`.`field` = ? AND `holder`.`id` = `posts_slug_history`.`owner_id`;
  -- 'near', 'late', 'near', 'late', 'near', 'late', 'slug'
SELECT `posts`.`position` FROM `posts` WHERE `posts`.`list_id` = ? AND `posts`.`deleted_at` IS NULL AND `posts`.`position` IS NOT NULL ORDER BY `posts`.`list_id` DESC,`posts`.`position` DESC LIMIT 1;
  -- 2
INSERT INTO `posts` (`list_id`,`title`,`slug`,`position`,`status`,`published_at`,`created_at`,`updated_at`,`deleted_at`,`id`) VALUES (?,?,?,?,?,?,?,?,?,?),(?,?,?,?,?,?,?,?,?,?) ON CONFLICT (`id`) DO UPDATE SET `title`=`excluded`.`title`,`slug`=?,`updated_at`=? RETURNING `id`;
  -- 2, 'Near', 'near', 0, '', NULL, 2026-03-01T10:01:00Z, 2026-03-01T10:20:00Z, NULL, 4, 2, 'Late', 'late', 3, '', NULL, 2026-03-01T10:20:00Z, 2026-03-01T10:20:00Z, NULL, 40, 'near', 2026-03-01T10:20:00Z
INSERT INTO `posts_slug_history` (`owner_id`,`field`,`slug`) VALUES (?,?,?);
  -- 4, 'slug', 'far'
COMMIT;

-- Create a parent with its children
BEGIN;
UPDATE `sections` SET `id` = `id` WHERE 1=0;
SELECT 0,`holder`.`id` FROM `sections` `holder` WHERE `holder`.`slug` = ? UNION ALL SELECT 0,`section_translations`.`section_id` FROM `section_translations` CROSS JOIN `sections` `holder` WHERE `section_translations`.`slug` = ? AND `holder`.`id` = `section_translations`.`section_id` UNION ALL SELECT 0,`sections_slug_history`.`owner_id` FROM `sections_slug_history` CROSS JOIN `sections` `holder` WHERE `sections_slug_history`.`slug` = ? AND `sections_slug_history`.`field` = ? AND `holder`.`id` = `sections_slug_history`.`owner_id`;
  -- 'news', 'news', 'news', 'slug'
INSERT INTO `sections` (`name`,`slug`,`position`,`created_at`,`updated_at`,`deleted_at`) VALUES (?,?,COALESCE((SELECT `sections`.`position` + 1 FROM `sections` WHERE `sections`.`deleted_at` IS NULL AND `sections`.`position` >= ? AND `sections`.`position` <> ? ORDER BY `sections`.`position` DESC LIMIT 1), ?),?,?,?) RETURNING `id`,`position`;
  -- 'News', 'news', 0, 9223372036854775807, 0, 2026-03-01T10:21:00Z, 2026-03-01T10:21:00Z, NULL
SELECT `sections`.`id`,`sections`.`slug`,`sections`.`id` FROM `sections` WHERE `sections`.`id` = ?;
  -- 1
SELECT 0 + sought.row_index,`holder`.`id` FROM (SELECT 0 AS row_index,`slug` FROM `articles` WHERE 1=0 UNION ALL VALUES (0,?),(1,?)) sought CROSS JOIN `articles` `holder` WHERE `holder`.`slug` = `sought`.`slug` UNION ALL SELECT 0 + sought.row_index,`article_translations`.`article_id` FROM (SELECT 0 AS row_index,`slug` FROM `articles` WHERE 1=0 UNION ALL VALUES (0,?),(1,?)) sought CROSS JOIN `article_translations` CROSS JOIN `articles` `holder` WHERE `article_translations`.`slug` = `sought`.`slug` AND `holder`.`id` = `article_translations`.`article_id` UNION ALL SELECT 0 + sought.row_index,`articles_slug_history`.`owner_id` FROM (SELECT 0 AS row_index,`slug` FROM `articles` WHERE 1=0 UNION ALL VALUES (0,?),(1,?)) sought CROSS JOIN `articles_slug_history` CROSS JOIN `articles` `holder` WHERE `articles_slug_history`.`slug` = `sought`.`slug` AND `articles_slug_history`.`field` = ? AND `holder`.`id` = `articles_slug_history`.`owner_id`;
  -- 'news/a', 'news/b', 'news/a', 'news/b', 'news/a', 'news/b', 'slug'
SELECT `articles`.`position` FROM `articles` WHERE `articles`.`section_id` = ? AND `articles`.`deleted_at` IS NULL AND `articles`.`position` IS NOT NULL ORDER BY `articles`.`section_id` DESC,`articles`.`position` DESC LIMIT 1;
  -- 1
SAVEPOINT behaviors_1;
INSERT INTO `articles` (`author_id`,`section_id`,`title`,`slug`,`position`,`status`,`published_at`,`created_at`,`updated_at`,`deleted_at`) VALUES (?,?,?,?,?,?,?,?,?,?),(?,?,?,?,?,?,?,?,?,?) ON CONFLICT (`id`) DO UPDATE SET `section_id`=`excluded`.`section_id` RETURNING `id`;
  -- NULL, 1, 'A', 'news/a', 0, '', NULL, 2026-03-01T10:21:00Z, 2026-03-01T10:21:00Z, NULL, NULL, 1, 'B', 'news/b', 1, '', NULL, 2026-03-01T10:21:00Z, 2026-03-01T10:21:00Z, NULL
UPDATE `sections` SET `updated_at`=? WHERE `sections`.`deleted_at` IS NULL AND `sections`.`id` = ?;
  -- 2026-03-01T10:21:00Z, 1
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- Rename a parent
BEGIN;
UPDATE `sections` SET `id` = `id` WHERE 1=0;
SELECT `sections`.`id`,`sections`.`slug`,`sections`.`name`,`sections`.`created_at`,`sections`.`updated_at`,`sections`.`deleted_at`,`sections`.`position` FROM `sections` WHERE `id` = ? AND `sections`.`deleted_at` IS NULL ORDER BY `sections`.`id`;
  -- 1
SELECT `sections_slug_history`.`owner_id`,`sections_slug_history`.`slug`,`sections_slug_history`.`id` FROM `sections_slug_history` WHERE `sections_slug_history`.`owner_id` = ? AND `sections_slug_history`.`field` = ?;
  -- 1, 'slug'
SELECT 0,`holder`.`id` FROM `sections` `holder` WHERE `holder`.`slug` = ? UNION ALL SELECT 0,`section_translations`.`section_id` FROM `section_translations` CROSS JOIN `sections` `holder` WHERE `section_translations`.`slug` = ? AND `holder`.`id` = `section_translations`.`section_id` UNION ALL SELECT 0,`sections_slug_history`.`owner_id` FROM `sections_slug_history` CROSS JOIN `sections` `holder` WHERE `sections_slug_history`.`slug` = ? AND `sections_slug_history`.`field` = ? AND `holder`.`id` = `sections_slug_history`.`owner_id`;
  -- 'latest', 'latest', 'latest', 'slug'
UPDATE `sections` SET `name`=?,`slug`=?,`updated_at`=? WHERE `sections`.`id` = ?;
  -- 'Latest', 'latest', 2026-03-01T10:22:00Z, 1
INSERT INTO `sections_slug_history` (`owner_id`,`field`,`slug`) VALUES (?,?,?);
  -- 1, 'slug', 'news'
SELECT `articles`.`id`,`articles`.`slug`,`articles`.`title`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`deleted_at` FROM `articles` WHERE `articles`.`section_id` = ? ORDER BY `articles`.`id`;
  -- 1
SELECT `articles_slug_history`.`owner_id`,`articles_slug_history`.`slug`,`articles_slug_history`.`id` FROM `articles_slug_history` WHERE `articles_slug_history`.`owner_id` IN (?,?) AND `articles_slug_history`.`field` = ?;
  -- 1, 2, 'slug'
SELECT `sections`.`id`,`sections`.`slug`,`sections`.`id` FROM `sections` WHERE `sections`.`id` = ?;
  -- 1
SELECT 0 + sought.row_index,`holder`.`id` FROM (SELECT 0 AS row_index,`slug` FROM `articles` WHERE 1=0 UNION ALL VALUES (0,?),(1,?)) sought CROSS JOIN `articles` `holder` WHERE `holder`.`slug` = `sought`.`slug` UNION ALL SELECT 0 + sought.row_index,`article_translations`.`article_id` FROM (SELECT 0 AS row_index,`slug` FROM `articles` WHERE 1=0 UNION ALL VALUES (0,?),(1,?)) sought CROSS JOIN `article_translations` CROSS JOIN `articles` `holder` WHERE `article_translations`.`slug` = `sought`.`slug` AND `holder`.`id` = `article_translations`.`article_id` UNION ALL SELECT 0 + sought.row_index,`articles_slug_history`.`owner_id` FROM (SELECT 0 AS row_index,`slug` FROM `articles` WHERE 1=0 UNION ALL VALUES (0,?),(1,?)) sought CROSS JOIN `articles_slug_history` CROSS JOIN `articles` `holder` WHERE `articles_slug_history`.`slug` = `sought`.`slug` AND `articles_slug_history`.`field` = ? AND `holder`.`id` = `articles_slug_history`.`owner_id`;
  -- 'latest/a', 'latest/b', 'latest/a', 'latest/b', 'latest/a', 'latest/b', 'slug'
UPDATE `articles` SET `slug`=CASE WHEN `articles`.`id` = ? THEN ? WHEN `articles`.`id` = ? THEN ? ELSE `articles`.`slug` END,`updated_at`=? WHERE `articles`.`id` IN (?,?);
  -- 1, 'latest/a', 2, 'latest/b', 2026-03-01T10:22:00Z, 1, 2
INSERT INTO `articles_slug_history` (`owner_id`,`field`,`slug`) VALUES (?,?,?),(?,?,?);
  -- 1, 'slug', 'news/a', 2, 'slug', 'news/b'
UPDATE `sections` SET `updated_at`=? WHERE `sections`.`deleted_at` IS NULL AND `sections`.`id` = ?;
  -- 2026-03-01T10:22:00Z, 1
SELECT `articles`.`id` FROM `articles` WHERE `articles`.`section_id` = ?;
  -- 1
SELECT `article_translations`.`article_id`,`article_translations`.`locale`,`article_translations`.`slug` FROM `article_translations` WHERE `article_translations`.`article_id` IN (?,?) AND `article_translations`.`slug` IS NOT NULL;
  -- 1, 2
COMMIT;

-- sortable.Replace
BEGIN;
UPDATE `credits` SET `article_id` = `article_id` WHERE 1=0;
SELECT count(*) FROM `articles` WHERE `articles`.`id` = ? AND `articles`.`deleted_at` IS NULL;
  -- 1
SELECT `articles`.`id` FROM `articles` WHERE `articles`.`id` = ?;
  -- 1
SELECT name, type, type, hidden > 1, "notnull", hidden = 1, 0, 0, dflt_value, 0,
EXISTS (SELECT 1 FROM `sqlite_master` m WHERE m.type = 'trigger' AND m.tbl_name = ? COLLATE NOCASE
 AND m.name NOT GLOB '*_translation*_on_delete*' AND m.name NOT GLOB '*_translation*_on_update*'),
'', (SELECT sql FROM `sqlite_master` m WHERE m.type = 'table' AND m.name = ? COLLATE NOCASE), 0
FROM pragma_table_xinfo(?, NULLIF(?, '')) ORDER BY cid;
  -- 'authors', 'authors', 'authors', ''
INSERT INTO `authors` (`name`) VALUES (?),(?) RETURNING `id`;
  -- 'Ann', 'Bob'
SELECT `credits`.`author_id`,`credits`.`article_id`,`credits`.`author_id` FROM `credits` WHERE `credits`.`article_id` = ?;
  -- 1
SELECT `credits`.`position` FROM `credits` WHERE `credits`.`article_id` = ? AND `credits`.`position` IS NOT NULL ORDER BY `credits`.`article_id` DESC,`credits`.`position` DESC LIMIT 1;
  -- 1
INSERT INTO `credits` (`article_id`,`author_id`,`position`) VALUES (?,?,?),(?,?,?);
  -- 1, 1, 0, 1, 2, 1
SELECT `credits`.`author_id`,`credits`.`article_id`,`credits`.`author_id` FROM `credits` WHERE `credits`.`article_id` = ?;
  -- 1
SELECT `credits`.`article_id`,`credits`.`author_id`,`credits`.`position` FROM `credits` WHERE (`credits`.`article_id`,`credits`.`author_id`) IN (SELECT `article_id`,`author_id` FROM (SELECT 0 AS row_index,`article_id`,`author_id` FROM `credits` WHERE 1=0 UNION ALL VALUES (0,?,?),(1,?,?)) AS tuples) ORDER BY `credits`.`article_id`,`credits`.`author_id`;
  -- 1, 1, 1, 2
SELECT `credits`.`position` FROM `credits` WHERE `credits`.`article_id` = ? AND `credits`.`position` IS NOT NULL ORDER BY `credits`.`article_id` DESC,`credits`.`position` DESC LIMIT 1;
  -- 1
COMMIT;

-- Delete with a cascade
BEGIN;
UPDATE `sections` SET `id` = `id` WHERE 1=0;
SELECT `sections`.`id`,`sections`.`name`,`sections`.`slug`,`sections`.`position`,`sections`.`created_at`,`sections`.`updated_at`,`sections`.`deleted_at`,(SELECT MAX(`list_row`.`position`) FROM `sections` list_row WHERE `list_row`.`deleted_at` IS NULL) FROM `sections` WHERE `sections`.`id` = ? AND `sections`.`deleted_at` IS NULL ORDER BY `sections`.`id`;
  -- 1
SELECT `sections`.`id`,`sections`.`name`,`sections`.`slug`,`sections`.`position`,`sections`.`created_at`,`sections`.`updated_at`,`sections`.`deleted_at`,(SELECT MAX(`list_row`.`position`) FROM `sections` list_row WHERE `list_row`.`deleted_at` IS NULL) FROM `sections` WHERE `sections`.`id` = ? AND `sections`.`deleted_at` IS NULL ORDER BY `sections`.`id`;
  -- 1
SELECT `articles`.`id`,`articles`.`deleted_at`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`slug` FROM `articles` WHERE `articles`.`section_id` = ? ORDER BY `articles`.`id`;
  -- 1
UPDATE `sections` SET `deleted_at`=?,`updated_at`=? WHERE `sections`.`id` = ?;
  -- 2026-03-01T10:24:00Z, 2026-03-01T10:24:00Z, 1
SELECT `articles`.`id`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`deleted_at`,`articles`.`slug` FROM `articles` WHERE `articles`.`id` IN (?,?) ORDER BY `articles`.`id`;
  -- 1, 2
SELECT `articles`.`position` FROM `articles` WHERE `articles`.`section_id` = ? AND `articles`.`deleted_at` IS NULL AND `articles`.`position` IS NOT NULL ORDER BY `articles`.`section_id` DESC,`articles`.`position` DESC LIMIT 1;
  -- 1
UPDATE `articles` SET `deleted_at`=?,`updated_at`=? WHERE `articles`.`id` IN (?,?);
  -- 2026-03-01T10:24:00Z, 2026-03-01T10:24:00Z, 1, 2
UPDATE `sections` SET `updated_at`=? WHERE `sections`.`deleted_at` IS NULL AND `sections`.`id` = ?;
  -- 2026-03-01T10:24:00Z, 1
COMMIT;

-- Restore with a cascade
BEGIN;
UPDATE `sections` SET `id` = `id` WHERE 1=0;
SELECT `sections`.`id`,`sections`.`name`,`sections`.`slug`,`sections`.`position`,`sections`.`created_at`,`sections`.`updated_at`,`sections`.`deleted_at` FROM `sections` WHERE `sections`.`id` = ? AND `sections`.`deleted_at` IS NOT NULL ORDER BY `sections`.`id`;
  -- 1
SELECT `sections`.`id`,`sections`.`name`,`sections`.`slug`,`sections`.`position`,`sections`.`created_at`,`sections`.`updated_at`,`sections`.`deleted_at` FROM `sections` WHERE `sections`.`id` = ? AND `sections`.`deleted_at` IS NOT NULL ORDER BY `sections`.`id`;
  -- 1
SELECT `articles`.`id`,`articles`.`deleted_at`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`slug` FROM `articles` WHERE `articles`.`section_id` = ? ORDER BY `articles`.`id`;
  -- 1
SELECT `sections`.`position` FROM `sections` WHERE `sections`.`deleted_at` IS NULL AND `sections`.`position` IS NOT NULL ORDER BY `sections`.`position` DESC LIMIT 1;
UPDATE `sections` SET `deleted_at`=?,`updated_at`=? WHERE `sections`.`id` = ?;
  -- NULL, 2026-03-01T10:25:00Z, 1
SELECT `articles`.`id`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`deleted_at`,`articles`.`slug` FROM `articles` WHERE `articles`.`id` IN (?,?) ORDER BY `articles`.`id`;
  -- 1, 2
SELECT `articles`.`position` FROM `articles` WHERE `articles`.`section_id` = ? AND `articles`.`deleted_at` IS NULL AND `articles`.`position` IS NOT NULL ORDER BY `articles`.`section_id` DESC,`articles`.`position` DESC LIMIT 1;
  -- 1
UPDATE `articles` SET `deleted_at`=?,`updated_at`=? WHERE `articles`.`id` IN (?,?);
  -- NULL, 2026-03-01T10:25:00Z, 1, 2
UPDATE `sections` SET `updated_at`=? WHERE `sections`.`deleted_at` IS NULL AND `sections`.`id` = ?;
  -- 2026-03-01T10:25:00Z, 1
COMMIT;

-- Create in a sparse list, with an indexed translation
BEGIN;
UPDATE `tiles` SET `id` = `id` WHERE 1=0;
SELECT `tiles`.`position` FROM `tiles` WHERE `tiles`.`wall_id` = ? AND `tiles`.`position` IS NOT NULL ORDER BY `tiles`.`wall_id` DESC,`tiles`.`position` DESC LIMIT 1;
  -- 1
INSERT INTO `tiles` (`wall_id`,`name`,`position`) VALUES (?,?,?),(?,?,?) RETURNING `id`;
  -- 1, 'Red', 0, 1, 'Blue', 16777216
INSERT INTO `tile_translation_index` (`tile_id`,`locale`,`name`) SELECT `owner_row`.`id`, `shown_locale`.`locale`, COALESCE(t1.`name`,owner_row.`name`) FROM `tiles` owner_row CROSS JOIN (SELECT `locale` FROM `tile_translations` WHERE 1=0 UNION ALL SELECT 'de' UNION ALL SELECT 'fr') shown_locale LEFT JOIN `tile_translations` t1 ON t1.`tile_id` = owner_row.`id` AND t1.`locale` = `shown_locale`.`locale` WHERE `owner_row`.`id` IN (?,?) ON CONFLICT (`tile_id`,`locale`) DO UPDATE SET `name` = `excluded`.`name`;
  -- 1, 2
COMMIT;

-- sortable.MoveToTop in a sparse list
BEGIN;
UPDATE `tiles` SET `id` = `id` WHERE 1=0;
SELECT `tiles`.`id`,`tiles`.`wall_id`,`tiles`.`position` FROM `tiles` WHERE `id` = ? ORDER BY `tiles`.`id`;
  -- 2
SELECT `tiles`.`id`,`tiles`.`position` FROM `tiles` WHERE `tiles`.`wall_id` = ? AND `tiles`.`position` IS NOT NULL AND `tiles`.`position` <> ? ORDER BY `tiles`.`wall_id`,`tiles`.`position` LIMIT 1;
  -- 1, 16777216
UPDATE `tiles` SET `position`=? WHERE `tiles`.`id` = ?;
  -- -16777216, 2
COMMIT;

-- Read a list
SELECT * FROM `posts` WHERE list_id = ? AND `posts`.`deleted_at` IS NULL ORDER BY `posts`.`list_id`,`posts`.`position`;
  -- 1

-- Read a page in a locale
SELECT * FROM (SELECT owner_row.`id`,owner_row.`list_id`,(SELECT t1.`title` FROM `post_translations` t1 WHERE t1.`post_id` = owner_row.`id` AND t1.`locale` = ? AND t1.`title` IS NOT NULL UNION ALL SELECT owner_row.`title`) AS `title`,(SELECT t1.`slug` FROM `post_translations` t1 WHERE t1.`post_id` = owner_row.`id` AND t1.`locale` = ? AND t1.`slug` IS NOT NULL UNION ALL SELECT owner_row.`slug`) AS `slug`,owner_row.`position`,owner_row.`status`,owner_row.`published_at`,owner_row.`created_at`,owner_row.`updated_at`,owner_row.`deleted_at` FROM `posts` owner_row) `posts` WHERE `posts`.`deleted_at` IS NULL LIMIT 10;
  -- 'de', 'de'

-- Read in the order of an indexed translation
SELECT * FROM (SELECT owner_row.`id`,owner_row.`wall_id`,index_row.`name` AS `name`,owner_row.`position` FROM `tile_translation_index` index_row JOIN `tiles` owner_row ON index_row.`tile_id` = owner_row.`id` AND index_row.`locale` = ?) `tiles` ORDER BY name LIMIT 10;
  -- 'de'

-- sluggable.Find of an old slug
SELECT * FROM `posts` WHERE `posts`.`slug` = ? AND `posts`.`deleted_at` IS NULL LIMIT 1;
  -- 'one'
SELECT * FROM `posts` WHERE ((`posts`.`id`) IN (SELECT `post_translations`.`post_id` FROM `post_translations` WHERE `post_translations`.`slug` = ?)) AND `posts`.`deleted_at` IS NULL LIMIT 1;
  -- 'one'
SELECT * FROM `posts` WHERE ((`posts`.`id`) IN (SELECT `posts_slug_history`.`owner_id` FROM `posts_slug_history` WHERE `posts_slug_history`.`slug` = ? AND `posts_slug_history`.`field` = ?)) AND `posts`.`deleted_at` IS NULL ORDER BY (SELECT MAX(`posts_slug_history`.`id`) FROM `posts_slug_history` WHERE `posts_slug_history`.`slug` = ? AND `posts_slug_history`.`field` = ? AND `posts`.`id` = `posts_slug_history`.`owner_id`) DESC LIMIT 1;
  -- 'one', 'slug', 'one', 'slug'

-- sortable.Index
SELECT `posts`.`list_id`,`posts`.`position` FROM `posts` WHERE (`posts`.`deleted_at` IS NULL AND `posts`.`id` = ?) AND `posts`.`deleted_at` IS NULL;
  -- 1
SELECT COUNT(*) FROM `posts` WHERE `posts`.`list_id` = ? AND `posts`.`deleted_at` IS NULL AND `posts`.`position` IS NOT NULL AND `posts`.`position` < ?;
  -- 1, 1
