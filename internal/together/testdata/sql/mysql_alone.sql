-- What the driver gets for each call of TestTheSQLIsAsRecorded, with the bound values below each statement.

-- Create
BEGIN;
INSERT INTO `behavior_locks` (space, slot, version) VALUES (7408824233398913055,-1,UNIX_TIMESTAMP()),(7408824233398913055,-2,0),(4093648150920711221,-1,UNIX_TIMESTAMP()),(4093648150920711221,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT 0,`holder`.`id` FROM `posts` `holder` WHERE `holder`.`slug` = ? UNION ALL SELECT 0,`post_translations`.`post_id` FROM `post_translations` STRAIGHT_JOIN `posts` `holder` WHERE `post_translations`.`slug` = ? AND `holder`.`id` = `post_translations`.`post_id` UNION ALL SELECT 0,`posts_slug_history`.`owner_id` FROM `posts_slug_history` STRAIGHT_JOIN `posts` `holder` WHERE `posts_slug_history`.`slug` = ? AND `posts_slug_history`.`field` = ? AND `holder`.`id` = `posts_slug_history`.`owner_id`;
  -- 'one', 'one', 'one', 'slug'
SELECT `posts`.`position` FROM `posts` WHERE `posts`.`list_id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE AND `posts`.`position` IS NOT NULL ORDER BY `posts`.`list_id` DESC,`posts`.`position` DESC LIMIT 1;
  -- 1
INSERT INTO `posts` (`list_id`,`title`,`slug`,`position`,`status`,`published_at`,`created_at`,`updated_at`,`deleted_at`) VALUES (?,?,?,?,?,?,?,?,?);
  -- 1, 'One', 'one', 0, '', NULL, 2026-03-01T10:00:00Z, 2026-03-01T10:00:00Z, NULL
COMMIT;

-- Create a slice, in two lists
BEGIN;
INSERT INTO `behavior_locks` (space, slot, version) VALUES (7407698333491814216,-1,UNIX_TIMESTAMP()),(7407698333491814216,-2,0),(7408824233398913055,-1,UNIX_TIMESTAMP()),(7408824233398913055,-2,0),(-542723294231729597,-1,UNIX_TIMESTAMP()),(-542723294231729597,-2,0),(-273536496922134610,-1,UNIX_TIMESTAMP()),(-273536496922134610,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT 0 + sought.row_index,`holder`.`id` FROM (SELECT 0 AS row_index,`slug` FROM `posts` WHERE 1=0 UNION ALL SELECT 0,? UNION ALL SELECT 1,? UNION ALL SELECT 2,?) sought STRAIGHT_JOIN `posts` `holder` WHERE `holder`.`slug` = `sought`.`slug` UNION ALL SELECT 0 + sought.row_index,`post_translations`.`post_id` FROM (SELECT 0 AS row_index,`slug` FROM `posts` WHERE 1=0 UNION ALL SELECT 0,? UNION ALL SELECT 1,? UNION ALL SELECT 2,?) sought STRAIGHT_JOIN `post_translations` STRAIGHT_JOIN `posts` `holder` WHERE `post_translations`.`slug` = `sought`.`slug` AND `holder`.`id` = `post_translations`.`post_id` UNION ALL SELECT 0 + sought.row_index,`posts_slug_history`.`owner_id` FROM (SELECT 0 AS row_index,`slug` FROM `posts` WHERE 1=0 UNION ALL SELECT 0,? UNION ALL SELECT 1,? UNION ALL SELECT 2,?) sought STRAIGHT_JOIN `posts_slug_history` STRAIGHT_JOIN `posts` `holder` WHERE `posts_slug_history`.`slug` = `sought`.`slug` AND `posts_slug_history`.`field` = ? AND `holder`.`id` = `posts_slug_history`.`owner_id`;
  -- 'twin', 'twin-1', 'far', 'twin', 'twin-1', 'far', 'twin', 'twin-1', 'far', 'slug'
SELECT lists.row_index, (SELECT `posts`.`position` FROM `posts` WHERE `posts`.`list_id` = `lists`.`list_id` AND (`posts`.`deleted_at` IS NULL) IS TRUE AND `posts`.`position` IS NOT NULL ORDER BY `posts`.`list_id` DESC,`posts`.`position` DESC LIMIT 1) FROM (SELECT 0 AS row_index,`list_id`,`position` FROM `posts` WHERE 1=0 UNION ALL SELECT 0,?,? UNION ALL SELECT 1,?,?) lists;
  -- 1, 0, 2, 0
INSERT INTO `posts` (`list_id`,`title`,`slug`,`position`,`status`,`published_at`,`created_at`,`updated_at`,`deleted_at`) VALUES (?,?,?,?,?,?,?,?,?),(?,?,?,?,?,?,?,?,?),(?,?,?,?,?,?,?,?,?);
  -- 1, 'Twin', 'twin', 1, '', NULL, 2026-03-01T10:01:00Z, 2026-03-01T10:01:00Z, NULL, 1, 'Twin', 'twin-1', 2, '', NULL, 2026-03-01T10:01:00Z, 2026-03-01T10:01:00Z, NULL, 2, 'Far', 'far', 0, '', NULL, 2026-03-01T10:01:00Z, 2026-03-01T10:01:00Z, NULL
SELECT @@auto_increment_increment;
COMMIT;

-- Create with a taken title
BEGIN;
INSERT INTO `behavior_locks` (space, slot, version) VALUES (7408824233398913055,-1,UNIX_TIMESTAMP()),(7408824233398913055,-2,0),(4093648150920711221,-1,UNIX_TIMESTAMP()),(4093648150920711221,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT 0,`holder`.`id` FROM `posts` `holder` WHERE `holder`.`slug` = ? UNION ALL SELECT 0,`post_translations`.`post_id` FROM `post_translations` STRAIGHT_JOIN `posts` `holder` WHERE `post_translations`.`slug` = ? AND `holder`.`id` = `post_translations`.`post_id` UNION ALL SELECT 0,`posts_slug_history`.`owner_id` FROM `posts_slug_history` STRAIGHT_JOIN `posts` `holder` WHERE `posts_slug_history`.`slug` = ? AND `posts_slug_history`.`field` = ? AND `holder`.`id` = `posts_slug_history`.`owner_id`;
  -- 'one', 'one', 'one', 'slug'
SELECT 0 + sought.row_index,`holder`.`id` FROM (SELECT 0 AS row_index,`slug` FROM `posts` WHERE 1=0 …) sought STRAIGHT_JOIN `posts` `holder` WHERE `holder`.`slug` = `sought`.`slug` UNION ALL SELECT 0 + sought.row_index,`post_translations`.`post_id` FROM (SELECT 0 AS row_index,`slug` FROM `posts` WHERE 1=0 …) sought STRAIGHT_JOIN `post_translations` STRAIGHT_JOIN `posts` `holder` WHERE `post_translations`.`slug` = `sought`.`slug` AND `holder`.`id` = `post_translations`.`post_id` UNION ALL SELECT 0 + sought.row_index,`posts_slug_history`.`owner_id` FROM (SELECT 0 AS row_index,`slug` FROM `posts` WHERE 1=0 …) sought STRAIGHT_JOIN `posts_slug_history` STRAIGHT_JOIN `posts` `holder` WHERE `posts_slug_history`.`slug` = `sought`.`slug` AND `posts_slug_history`.`field` = ? AND `holder`.`id` = `posts_slug_history`.`owner_id`;
  -- 'one-1', 'one-2', '…
SELECT `posts`.`position` FROM `posts` WHERE `posts`.`list_id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE AND `posts`.`position` IS NOT NULL ORDER BY `posts`.`list_id` DESC,`posts`.`position` DESC LIMIT 1;
  -- 1
INSERT INTO `posts` (`list_id`,`title`,`slug`,`position`,`status`,`published_at`,`created_at`,`updated_at`,`deleted_at`) VALUES (?,?,?,?,?,?,?,?,?);
  -- 1, 'One', 'one-1', 3, '', NULL, 2026-03-01T10:02:00Z, 2026-03-01T10:02:00Z, NULL
COMMIT;

-- Create at a position
BEGIN;
INSERT INTO `behavior_locks` (space, slot, version) VALUES (7408824233398913055,-1,UNIX_TIMESTAMP()),(7408824233398913055,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `posts`.`id` FROM (SELECT 0 AS row_index,`list_id`,`position` FROM `posts` WHERE 1=0 UNION ALL SELECT 0,?,?) lists STRAIGHT_JOIN `posts` ON `posts`.`list_id` = `lists`.`list_id` AND (`posts`.`deleted_at` IS NULL) IS TRUE AND (`posts`.`position` BETWEEN ? AND ?);
  -- 1, 0, 0, 9223372036854775807
SELECT `posts`.`id` FROM `posts` FORCE INDEX (PRIMARY) WHERE `posts`.`title` <=> `posts`.`title` AND `posts`.`id` IN (?,?,?,?) ORDER BY `posts`.`id` FOR UPDATE;
  -- 1, 2, 3, 5
INSERT INTO `behavior_locks` (space, slot, version) VALUES (3939072336765105816,-1,UNIX_TIMESTAMP()),(3939072336765105816,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT 0,`holder`.`id` FROM `posts` `holder` WHERE `holder`.`slug` = ? UNION ALL SELECT 0,`post_translations`.`post_id` FROM `post_translations` STRAIGHT_JOIN `posts` `holder` WHERE `post_translations`.`slug` = ? AND `holder`.`id` = `post_translations`.`post_id` UNION ALL SELECT 0,`posts_slug_history`.`owner_id` FROM `posts_slug_history` STRAIGHT_JOIN `posts` `holder` WHERE `posts_slug_history`.`slug` = ? AND `posts_slug_history`.`field` = ? AND `holder`.`id` = `posts_slug_history`.`owner_id`;
  -- 'top', 'top', 'top', 'slug'
SELECT `posts`.`position` FROM `posts` WHERE `posts`.`list_id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE AND `posts`.`position` IS NOT NULL ORDER BY `posts`.`list_id` DESC,`posts`.`position` DESC LIMIT 1;
  -- 1
SELECT index_name, non_unique = 0, index_type IN ('BTREE', 'HASH'), NULL, column_name, (SELECT generation_expression FROM information_schema.columns c WHERE table_schema = COALESCE(NULLIF(?, ''), DATABASE()) AND table_name = ? AND c.column_name = s.column_name AND s.non_unique = 0), 0, 0 /*M! OR ignored = 'YES' */ /*!80000 OR is_visible = 'NO' */ FROM information_schema.statistics s WHERE table_schema = COALESCE(NULLIF(?, ''), DATABASE()) AND table_name = ? ORDER BY index_name, seq_in_index;
  -- '', 'posts', '', 'posts'
SELECT `posts`.`id`,`posts`.`position` FROM `posts` WHERE `posts`.`list_id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE AND (`posts`.`position` BETWEEN ? AND ?);
  -- 1, 0, 3
UPDATE `posts` FORCE INDEX (PRIMARY) SET `position`=`position` + ? WHERE `posts`.`id` IN (?,?,?,?);
  -- 1, 1, 2, 3, 5
INSERT INTO `posts` (`list_id`,`title`,`slug`,`position`,`status`,`published_at`,`created_at`,`updated_at`,`deleted_at`) VALUES (?,?,?,?,?,?,?,?,?);
  -- 1, 'Top', 'top', 0, '', NULL, 2026-03-01T10:03:00Z, 2026-03-01T10:03:00Z, NULL
COMMIT;

-- Create in a locale
BEGIN;
INSERT INTO `behavior_locks` (space, slot, version) VALUES (7407698333491814216,-1,UNIX_TIMESTAMP()),(7407698333491814216,-2,0),(-5711689940700635927,-1,UNIX_TIMESTAMP()),(-5711689940700635927,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT 0,`holder`.`id` FROM `posts` `holder` WHERE `holder`.`slug` = ? UNION ALL SELECT 0,`post_translations`.`post_id` FROM `post_translations` STRAIGHT_JOIN `posts` `holder` WHERE `post_translations`.`slug` = ? AND `holder`.`id` = `post_translations`.`post_id` UNION ALL SELECT 0,`posts_slug_history`.`owner_id` FROM `posts_slug_history` STRAIGHT_JOIN `posts` `holder` WHERE `posts_slug_history`.`slug` = ? AND `posts_slug_history`.`field` = ? AND `holder`.`id` = `posts_slug_history`.`owner_id`;
  -- 'neu', 'neu', 'neu', 'slug'
SELECT `posts`.`position` FROM `posts` WHERE `posts`.`list_id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE AND `posts`.`position` IS NOT NULL ORDER BY `posts`.`list_id` DESC,`posts`.`position` DESC LIMIT 1;
  -- 2
INSERT INTO `posts` (`list_id`,`title`,`slug`,`position`,`status`,`published_at`,`created_at`,`updated_at`,`deleted_at`) VALUES (?,?,?,?,?,?,?,?,?);
  -- 2, 'Neu', 'neu', 1, '', NULL, 2026-03-01T10:04:00Z, 2026-03-01T10:04:00Z, NULL
INSERT INTO `post_translations` (`post_id`,`locale`,`title`,`slug`) VALUES (?,?,?,?);
  -- 7, 'de', 'Neu', 'neu'
COMMIT;

-- Update a title
BEGIN;
SELECT `posts`.`id`,`posts`.`slug`,`posts`.`title`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`position` FROM `posts` WHERE `id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE ORDER BY `posts`.`id` FOR UPDATE;
  -- 1
INSERT INTO `behavior_locks` (space, slot, version) VALUES (-2658250819157742837,-1,UNIX_TIMESTAMP()),(-2658250819157742837,-2,0),(-1627580691643975441,-1,UNIX_TIMESTAMP()),(-1627580691643975441,-2,0),(4093648150920711221,-1,UNIX_TIMESTAMP()),(4093648150920711221,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `posts_slug_history`.`owner_id`,`posts_slug_history`.`slug`,`posts_slug_history`.`id` FROM `posts_slug_history` WHERE `posts_slug_history`.`owner_id` = ? AND `posts_slug_history`.`field` = ?;
  -- 1, 'slug'
SELECT 0,`holder`.`id` FROM `posts` `holder` WHERE `holder`.`slug` = ? UNION ALL SELECT 0,`post_translations`.`post_id` FROM `post_translations` STRAIGHT_JOIN `posts` `holder` WHERE `post_translations`.`slug` = ? AND `holder`.`id` = `post_translations`.`post_id` UNION ALL SELECT 0,`posts_slug_history`.`owner_id` FROM `posts_slug_history` STRAIGHT_JOIN `posts` `holder` WHERE `posts_slug_history`.`slug` = ? AND `posts_slug_history`.`field` = ? AND `holder`.`id` = `posts_slug_history`.`owner_id`;
  -- 'first', 'first', 'first', 'slug'
UPDATE `posts` SET `title`=?,`slug`=?,`updated_at`=? WHERE `posts`.`id` = ?;
  -- 'First', 'first', 2026-03-01T10:05:00Z, 1
INSERT INTO `posts_slug_history` (`owner_id`,`field`,`slug`) VALUES (?,?,?);
  -- 1, 'slug', 'one'
COMMIT;

-- Update a status
BEGIN;
SELECT `posts`.`id`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug`,`posts`.`position` FROM `posts` WHERE `id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE ORDER BY `posts`.`id` FOR UPDATE;
  -- 1
UPDATE `posts` SET `status`=?,`published_at`=?,`updated_at`=? WHERE `posts`.`id` = ?;
  -- 'published', 2026-03-01T10:06:00Z, 2026-03-01T10:06:00Z, 1
COMMIT;

-- Update by Where, with an expression
BEGIN;
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug`,LOWER(title) FROM `posts` WHERE list_id = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE ORDER BY `posts`.`id`;
  -- 2
INSERT INTO `behavior_locks` (space, slot, version) VALUES (7407698333491814216,-1,UNIX_TIMESTAMP()),(7407698333491814216,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug`,LOWER(title) FROM `posts` WHERE list_id = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE ORDER BY `posts`.`id`;
  -- 2
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug`,LOWER(title) FROM `posts` WHERE list_id = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE ORDER BY `posts`.`id`;
  -- 2
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug`,LOWER(title) FROM `posts` FORCE INDEX (PRIMARY) WHERE (list_id = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE) AND `posts`.`id` IN (?,?) AND `posts`.`title` <=> `posts`.`title` ORDER BY `posts`.`id` FOR UPDATE;
  -- 2, 4, 7
UPDATE `posts` FORCE INDEX (PRIMARY) SET `status`=CASE WHEN `posts`.`id` = ? THEN ? WHEN `posts`.`id` = ? THEN ? ELSE `posts`.`status` END,`updated_at`=? WHERE `posts`.`id` IN (?,?);
  -- 4, 'far', 7, 'neu', 2026-03-01T10:07:00Z, 4, 7
COMMIT;

-- UpdateColumn
BEGIN;
UPDATE `posts` SET `status`=? WHERE `id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE;
  -- 'seen', 2
COMMIT;

-- Save
BEGIN;
SELECT `posts`.`id`,`posts`.`slug`,`posts`.`title`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at` FROM `posts` WHERE `id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE ORDER BY `posts`.`id`;
  -- 2
SELECT `posts`.`id`,`posts`.`slug`,`posts`.`title`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at` FROM `posts` WHERE `id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE ORDER BY `posts`.`id` FOR UPDATE;
  -- 2
INSERT INTO `behavior_locks` (space, slot, version) VALUES (-2658813769111197644,-1,UNIX_TIMESTAMP()),(-2658813769111197644,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
UPDATE `posts` SET `list_id`=?,`title`=?,`slug`=?,`status`=?,`updated_at`=? WHERE `posts`.`id` = ?;
  -- 1, 'Twin', 'twin', 'saved', 2026-03-01T10:09:00Z, 2
COMMIT;

-- Update the group
BEGIN;
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug` FROM `posts` WHERE `id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE ORDER BY `posts`.`id`;
  -- 3
INSERT INTO `behavior_locks` (space, slot, version) VALUES (7407698333491814216,-1,UNIX_TIMESTAMP()),(7407698333491814216,-2,0),(7408824233398913055,-1,UNIX_TIMESTAMP()),(7408824233398913055,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug` FROM `posts` WHERE `id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE ORDER BY `posts`.`id` FOR UPDATE;
  -- 3
SELECT lists.row_index, (SELECT `posts`.`position` FROM `posts` WHERE `posts`.`list_id` = `lists`.`list_id` AND (`posts`.`deleted_at` IS NULL) IS TRUE AND `posts`.`position` IS NOT NULL ORDER BY `posts`.`list_id` DESC,`posts`.`position` DESC LIMIT 1) FROM (SELECT 0 AS row_index,`list_id`,`position` FROM `posts` WHERE 1=0 UNION ALL SELECT 0,?,? UNION ALL SELECT 1,?,?) lists;
  -- 1, 0, 2, 0
SELECT `posts`.`id`,`posts`.`position` FROM `posts` WHERE `posts`.`list_id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE AND (`posts`.`position` BETWEEN ? AND ?);
  -- 1, 4, 4
UPDATE `posts` FORCE INDEX (PRIMARY) SET `position`=`position` + ? WHERE `posts`.`id` = ?;
  -- -1, 5
UPDATE `posts` SET `list_id`=?,`position`=?,`updated_at`=? WHERE `posts`.`id` = ?;
  -- 2, 2, 2026-03-01T10:10:00Z, 3
COMMIT;

-- Update in a locale
BEGIN;
SELECT `posts`.`id`,`posts`.`title`,`posts`.`slug`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`position` FROM `posts` WHERE `id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE ORDER BY `posts`.`id` FOR UPDATE;
  -- 1
SELECT `post_translations`.`post_id`,`post_translations`.`locale`,`post_translations`.`title`,`post_translations`.`slug` FROM `post_translations` WHERE `post_translations`.`post_id` = ? AND `post_translations`.`locale` IN (?);
  -- 1, 'de'
INSERT INTO `behavior_locks` (space, slot, version) VALUES (-2658250819157742837,-1,UNIX_TIMESTAMP()),(-2658250819157742837,-2,0),(-1627580691643975441,-1,UNIX_TIMESTAMP()),(-1627580691643975441,-2,0),(6311802411406433548,-1,UNIX_TIMESTAMP()),(6311802411406433548,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `posts_slug_history`.`owner_id`,`posts_slug_history`.`slug`,`posts_slug_history`.`id` FROM `posts_slug_history` WHERE `posts_slug_history`.`owner_id` = ? AND `posts_slug_history`.`field` = ?;
  -- 1, 'slug'
SELECT 0,`holder`.`id` FROM `posts` `holder` WHERE `holder`.`slug` = ? UNION ALL SELECT 0,`post_translations`.`post_id` FROM `post_translations` STRAIGHT_JOIN `posts` `holder` WHERE `post_translations`.`slug` = ? AND `holder`.`id` = `post_translations`.`post_id` UNION ALL SELECT 0,`posts_slug_history`.`owner_id` FROM `posts_slug_history` STRAIGHT_JOIN `posts` `holder` WHERE `posts_slug_history`.`slug` = ? AND `posts_slug_history`.`field` = ? AND `holder`.`id` = `posts_slug_history`.`owner_id`;
  -- 'erster', 'erster', 'erster', 'slug'
UPDATE `posts` SET `updated_at`=? WHERE `posts`.`id` = ?;
  -- 2026-03-01T10:11:00Z, 1
INSERT INTO `post_translations` (`post_id`,`locale`) VALUES (?,?) ON DUPLICATE KEY UPDATE `locale` = `locale`;
  -- 1, 'de'
INSERT INTO `post_translations` (`post_id`,`locale`,`title`,`slug`) VALUES (?,?,?,?) ON DUPLICATE KEY UPDATE `title` = COALESCE(VALUES(`title`), `title`),`slug` = COALESCE(VALUES(`slug`), `slug`);
  -- 1, 'de', 'Erster', 'erster'
COMMIT;

-- translatable.SetAll
BEGIN;
SELECT `posts`.`id`,`posts`.`title`,`posts`.`slug`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`position` FROM `posts` WHERE `id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE ORDER BY `posts`.`id` FOR UPDATE;
  -- 2
SELECT `post_translations`.`post_id`,`post_translations`.`locale`,`post_translations`.`title`,`post_translations`.`slug` FROM `post_translations` WHERE `post_translations`.`post_id` = ? AND 1=1;
  -- 2
INSERT INTO `behavior_locks` (space, slot, version) VALUES (-2658813769111197644,-1,UNIX_TIMESTAMP()),(-2658813769111197644,-2,0),(-542723294231729597,-1,UNIX_TIMESTAMP()),(-542723294231729597,-2,0),(3978412903419765371,-1,UNIX_TIMESTAMP()),(3978412903419765371,-2,0),(7250155644279855478,-1,UNIX_TIMESTAMP()),(7250155644279855478,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `posts_slug_history`.`owner_id`,`posts_slug_history`.`slug`,`posts_slug_history`.`id` FROM `posts_slug_history` WHERE `posts_slug_history`.`owner_id` = ? AND `posts_slug_history`.`field` = ?;
  -- 2, 'slug'
SELECT 0 + sought.row_index,`holder`.`id` FROM (SELECT 0 AS row_index,`slug` FROM `posts` WHERE 1=0 UNION ALL SELECT 0,? UNION ALL SELECT 1,?) sought STRAIGHT_JOIN `posts` `holder` WHERE `holder`.`slug` = `sought`.`slug` UNION ALL SELECT 0 + sought.row_index,`post_translations`.`post_id` FROM (SELECT 0 AS row_index,`slug` FROM `posts` WHERE 1=0 UNION ALL SELECT 0,? UNION ALL SELECT 1,?) sought STRAIGHT_JOIN `post_translations` STRAIGHT_JOIN `posts` `holder` WHERE `post_translations`.`slug` = `sought`.`slug` AND `holder`.`id` = `post_translations`.`post_id` UNION ALL SELECT 0 + sought.row_index,`posts_slug_history`.`owner_id` FROM (SELECT 0 AS row_index,`slug` FROM `posts` WHERE 1=0 UNION ALL SELECT 0,? UNION ALL SELECT 1,?) sought STRAIGHT_JOIN `posts_slug_history` STRAIGHT_JOIN `posts` `holder` WHERE `posts_slug_history`.`slug` = `sought`.`slug` AND `posts_slug_history`.`field` = ? AND `holder`.`id` = `posts_slug_history`.`owner_id`;
  -- 'zwilling', 'jumeau', 'zwilling', 'jumeau', 'zwilling', 'jumeau', 'slug'
UPDATE `posts` SET `updated_at`=? WHERE `posts`.`id` = ?;
  -- 2026-03-01T10:12:00Z, 2
INSERT INTO `post_translations` (`post_id`,`locale`) VALUES (?,?),(?,?) ON DUPLICATE KEY UPDATE `locale` = `locale`;
  -- 2, 'de', 2, 'fr'
INSERT INTO `post_translations` (`post_id`,`locale`,`title`,`slug`) VALUES (?,?,?,?),(?,?,?,?) ON DUPLICATE KEY UPDATE `title` = COALESCE(VALUES(`title`), `title`),`slug` = COALESCE(VALUES(`slug`), `slug`);
  -- 2, 'de', 'Zwilling', 'zwilling', 2, 'fr', 'Jumeau', 'jumeau'
COMMIT;

-- translatable.Remove
BEGIN;
SELECT `posts`.`id`,`posts`.`title`,`posts`.`slug`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`position` FROM `posts` WHERE `id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE ORDER BY `posts`.`id` FOR UPDATE;
  -- 2
SELECT `post_translations`.`post_id`,`post_translations`.`locale`,`post_translations`.`title`,`post_translations`.`slug` FROM `post_translations` WHERE `post_translations`.`post_id` = ? AND `post_translations`.`locale` IN (?);
  -- 2, 'fr'
INSERT INTO `behavior_locks` (space, slot, version) VALUES (-2658813769111197644,-1,UNIX_TIMESTAMP()),(-2658813769111197644,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `posts_slug_history`.`owner_id`,`posts_slug_history`.`slug`,`posts_slug_history`.`id` FROM `posts_slug_history` WHERE `posts_slug_history`.`owner_id` = ? AND `posts_slug_history`.`field` = ?;
  -- 2, 'slug'
UPDATE `posts` SET `updated_at`=? WHERE `posts`.`id` = ?;
  -- 2026-03-01T10:13:00Z, 2
INSERT INTO `posts_slug_history` (`owner_id`,`field`,`slug`) VALUES (?,?,?);
  -- 2, 'slug', 'jumeau'
DELETE FROM `post_translations` WHERE `post_translations`.`post_id` = ? AND `post_translations`.`locale` = ?;
  -- 2, 'fr'
SELECT `posts`.`id`,`posts`.`slug`,`posts`.`id` FROM `posts` FORCE INDEX (PRIMARY) WHERE `posts`.`id` = ? ORDER BY `posts`.`id` FOR UPDATE;
  -- 2
SELECT `post_translations`.`post_id`,`post_translations`.`locale`,`post_translations`.`slug` FROM `post_translations` WHERE `post_translations`.`post_id` = ? AND `post_translations`.`locale` IN (?) AND `post_translations`.`slug` IS NOT NULL;
  -- 2, 'fr'
COMMIT;

-- sortable.MoveDown
BEGIN;
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug` FROM `posts` WHERE `id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE ORDER BY `posts`.`id`;
  -- 1
INSERT INTO `behavior_locks` (space, slot, version) VALUES (7408824233398913055,-1,UNIX_TIMESTAMP()),(7408824233398913055,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug` FROM `posts` WHERE `id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE ORDER BY `posts`.`id` FOR UPDATE;
  -- 1
SELECT `posts`.`position` FROM `posts` WHERE `posts`.`list_id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE AND `posts`.`position` IS NOT NULL ORDER BY `posts`.`list_id` DESC,`posts`.`position` DESC LIMIT 1;
  -- 1
SELECT `posts`.`id`,`posts`.`position` FROM `posts` WHERE `posts`.`list_id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE AND (`posts`.`position` BETWEEN ? AND ?);
  -- 1, 2, 2
UPDATE `posts` FORCE INDEX (PRIMARY) SET `position`=`position` + ? WHERE `posts`.`id` = ?;
  -- -1, 2
UPDATE `posts` SET `position`=?,`updated_at`=? WHERE `posts`.`id` = ?;
  -- 2, 2026-03-01T10:14:00Z, 1
COMMIT;

-- sortable.Reorder
BEGIN;
SAVEPOINT behaviors_1;
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug` FROM `posts` WHERE `posts`.`id` IN (?,?,?) AND (`posts`.`deleted_at` IS NULL) IS TRUE ORDER BY `posts`.`id`;
  -- 5, 1, 2
INSERT INTO `behavior_locks` (space, slot, version) VALUES (7408824233398913055,-1,UNIX_TIMESTAMP()),(7408824233398913055,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug` FROM `posts` WHERE `posts`.`id` IN (?,?,?) AND (`posts`.`deleted_at` IS NULL) IS TRUE ORDER BY `posts`.`id`;
  -- 5, 1, 2
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug` FROM `posts` WHERE `posts`.`id` IN (?,?,?) AND (`posts`.`deleted_at` IS NULL) IS TRUE ORDER BY `posts`.`id`;
  -- 5, 1, 2
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug` FROM `posts` FORCE INDEX (PRIMARY) WHERE (`posts`.`id` IN (?,?,?) AND (`posts`.`deleted_at` IS NULL) IS TRUE) AND `posts`.`id` IN (?,?,?) AND `posts`.`title` <=> `posts`.`title` ORDER BY `posts`.`id` FOR UPDATE;
  -- 5, 1, 2, 1, 2, 5
SELECT `posts`.`position` FROM `posts` WHERE `posts`.`list_id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE AND `posts`.`position` IS NOT NULL ORDER BY `posts`.`list_id` DESC,`posts`.`position` DESC LIMIT 1;
  -- 1
UPDATE `posts` FORCE INDEX (PRIMARY) SET `position`=CASE WHEN `posts`.`id` = ? THEN ? WHEN `posts`.`id` = ? THEN ? ELSE `posts`.`position` END,`updated_at`=? WHERE `posts`.`id` IN (?,?);
  -- 2, 3, 5, 1, 2026-03-01T10:15:00Z, 2, 5
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- timestampable.Touch
BEGIN;
SELECT `posts`.`id` FROM `posts` FORCE INDEX (PRIMARY) WHERE ((`posts`.`deleted_at` IS NULL) IS TRUE) AND `posts`.`id` = ? ORDER BY `posts`.`id` FOR UPDATE;
  -- 1
UPDATE `posts` FORCE INDEX (PRIMARY) SET `updated_at`=? WHERE ((`posts`.`deleted_at` IS NULL) IS TRUE) AND `posts`.`id` = ?;
  -- 2026-03-01T10:16:00Z, 1
COMMIT;

-- Soft delete
BEGIN;
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug` FROM `posts` WHERE `posts`.`id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE ORDER BY `posts`.`id`;
  -- 6
INSERT INTO `behavior_locks` (space, slot, version) VALUES (7408824233398913055,-1,UNIX_TIMESTAMP()),(7408824233398913055,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug` FROM `posts` WHERE `posts`.`id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE ORDER BY `posts`.`id` FOR UPDATE;
  -- 6
SELECT `posts`.`position` FROM `posts` WHERE `posts`.`list_id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE AND `posts`.`position` IS NOT NULL ORDER BY `posts`.`list_id` DESC,`posts`.`position` DESC LIMIT 1;
  -- 1
SELECT `posts`.`id`,`posts`.`position` FROM `posts` WHERE `posts`.`list_id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE AND (`posts`.`position` BETWEEN ? AND ?);
  -- 1, 1, 3
UPDATE `posts` FORCE INDEX (PRIMARY) SET `position`=`position` + ? WHERE `posts`.`id` IN (?,?,?);
  -- -1, 1, 2, 5
UPDATE `posts` SET `deleted_at`=?,`updated_at`=? WHERE `posts`.`id` = ?;
  -- 2026-03-01T10:17:00Z, 2026-03-01T10:17:00Z, 6
COMMIT;

-- softdelete.Restore
BEGIN;
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug` FROM `posts` WHERE `posts`.`id` = ? AND (`posts`.`deleted_at` IS NOT NULL) IS TRUE ORDER BY `posts`.`id`;
  -- 6
INSERT INTO `behavior_locks` (space, slot, version) VALUES (7408824233398913055,-1,UNIX_TIMESTAMP()),(7408824233398913055,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug` FROM `posts` WHERE `posts`.`id` = ? AND (`posts`.`deleted_at` IS NOT NULL) IS TRUE ORDER BY `posts`.`id`;
  -- 6
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug` FROM `posts` WHERE `posts`.`id` = ? AND (`posts`.`deleted_at` IS NOT NULL) IS TRUE ORDER BY `posts`.`id`;
  -- 6
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`published_at`,`posts`.`status`,`posts`.`created_at`,`posts`.`updated_at`,`posts`.`deleted_at`,`posts`.`slug` FROM `posts` FORCE INDEX (PRIMARY) WHERE (`posts`.`id` = ? AND (`posts`.`deleted_at` IS NOT NULL) IS TRUE) AND `posts`.`id` = ? AND `posts`.`title` <=> `posts`.`title` ORDER BY `posts`.`id` FOR UPDATE;
  -- 6, 6
SELECT `posts`.`position` FROM `posts` WHERE `posts`.`list_id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE AND `posts`.`position` IS NOT NULL ORDER BY `posts`.`list_id` DESC,`posts`.`position` DESC LIMIT 1;
  -- 1
SELECT `posts`.`id`,`posts`.`position` FROM `posts` WHERE `posts`.`list_id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE AND (`posts`.`position` BETWEEN ? AND ?);
  -- 1, 0, 2
UPDATE `posts` FORCE INDEX (PRIMARY) SET `position`=`position` + ? WHERE `posts`.`id` IN (?,?,?);
  -- 1, 1, 2, 5
UPDATE `posts` SET `deleted_at`=?,`updated_at`=? WHERE `posts`.`id` = ?;
  -- NULL, 2026-03-01T10:18:00Z, 6
COMMIT;

-- Hard delete
BEGIN;
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`deleted_at`,`posts`.`slug`,`posts`.`published_at`,`posts`.`created_at`,`posts`.`updated_at` FROM `posts` WHERE `posts`.`id` = ? ORDER BY `posts`.`id`;
  -- 6
INSERT INTO `behavior_locks` (space, slot, version) VALUES (7408824233398913055,-1,UNIX_TIMESTAMP()),(7408824233398913055,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `posts`.`id`,`posts`.`list_id`,`posts`.`position`,`posts`.`deleted_at`,`posts`.`slug`,`posts`.`published_at`,`posts`.`created_at`,`posts`.`updated_at` FROM `posts` WHERE `posts`.`id` = ? ORDER BY `posts`.`id` FOR UPDATE;
  -- 6
INSERT INTO `behavior_locks` (space, slot, version) VALUES (-2655436069390090352,-1,UNIX_TIMESTAMP()),(-2655436069390090352,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `posts`.`position` FROM `posts` WHERE `posts`.`list_id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE AND `posts`.`position` IS NOT NULL ORDER BY `posts`.`list_id` DESC,`posts`.`position` DESC LIMIT 1;
  -- 1
SELECT `posts`.`id`,`posts`.`position` FROM `posts` WHERE `posts`.`list_id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE AND (`posts`.`position` BETWEEN ? AND ?);
  -- 1, 1, 3
UPDATE `posts` FORCE INDEX (PRIMARY) SET `position`=`position` + ? WHERE `posts`.`id` IN (?,?,?);
  -- -1, 1, 2, 5
DELETE FROM `posts` WHERE `posts`.`id` = ?;
  -- 6
SELECT `posts_slug_history`.`owner_id`,`posts_slug_history`.`id` FROM `posts_slug_history` WHERE `posts_slug_history`.`owner_id` = ? AND 1=1;
  -- 6
COMMIT;

-- Upsert a stored row and a new one
BEGIN;
SELECT `stored_row`.`id`,`stored_row`.`slug`,`stored_row`.`title`,`stored_row`.`list_id`,`stored_row`.`position`,`stored_row`.`published_at`,`stored_row`.`status`,`stored_row`.`created_at`,`stored_row`.`updated_at`,`stored_row`.`deleted_at`,`excluded`.`row_index`,1 FROM (SELECT 0 AS row_index,`id` FROM `posts` WHERE 1=0 UNION ALL SELECT 0,? UNION ALL SELECT 1,?) excluded STRAIGHT_JOIN `posts` stored_row FORCE INDEX (PRIMARY) ON `stored_row`.`id` = `excluded`.`id` ORDER BY `stored_row`.`id`;
  -- 4, 40
INSERT INTO `behavior_locks` (space, slot, version) VALUES (-7532827980859620004,-1,UNIX_TIMESTAMP()),(-7532827980859620004,-2,0),(7407698333491814216,-1,UNIX_TIMESTAMP()),(7407698333491814216,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `stored_row`.`id`,`stored_row`.`slug`,`stored_row`.`title`,`stored_row`.`list_id`,`stored_row`.`position`,`stored_row`.`published_at`,`stored_row`.`status`,`stored_row`.`created_at`,`stored_row`.`updated_at`,`stored_row`.`deleted_at`,`excluded`.`row_index`,1 FROM (SELECT 0 AS row_index,`id` FROM `posts` WHERE 1=0 UNION ALL SELECT 0,? UNION ALL SELECT 1,?) excluded STRAIGHT_JOIN `posts` stored_row FORCE INDEX (PRIMARY) ON `stored_row`.`id` = `excluded`.`id` ORDER BY `stored_row`.`id`;
  -- 4, 40
SELECT `stored_row`.`id`,`stored_row`.`slug`,`stored_row`.`title`,`stored_row`.`list_id`,`stored_row`.`position`,`stored_row`.`published_at`,`stored_row`.`status`,`stored_row`.`created_at`,`stored_row`.`updated_at`,`stored_row`.`deleted_at`,`excluded`.`row_index`,1 FROM (SELECT 0 AS row_index,`id` FROM `posts` WHERE 1=0 UNION ALL SELECT 0,? UNION ALL SELECT 1,?) excluded STRAIGHT_JOIN `posts` stored_row FORCE INDEX (PRIMARY) ON `stored_row`.`id` = `excluded`.`id` ORDER BY `stored_row`.`id` FOR UPDATE;
  -- 4, 40
INSERT INTO `behavior_locks` (space, slot, version) VALUES (-2653184269575892674,-1,UNIX_TIMESTAMP()),(-2653184269575892674,-2,0),(-3007089012186925243,-1,UNIX_TIMESTAMP()),(-3007089012186925243,-2,0),(-273536496922134610,-1,UNIX_TIMESTAMP()),(-273536496922134610,-2,0),(1205965719893053691,-1,UNIX_TIMESTAMP()),(1205965719893053691,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `posts_slug_history`.`owner_id`,`posts_slug_history`.`slug`,`posts_slug_history`.`id` FROM `posts_slug_history` WHERE `posts_slug_history`.`owner_id` = ? AND `posts_slug_history`.`field` = ?;
  -- 4, 'slug'
SELECT 0 + sought.row_index,`holder`.`id` FROM (SELECT 0 AS row_index,`slug` FROM `posts` WHERE 1=0 UNION ALL SELECT 0,? UNION ALL SELECT 1,?) sought STRAIGHT_JOIN `posts` `holder` WHERE `holder`.`slug` = `sought`.`slug` UNION ALL SELECT 0 + sought.row_index,`post_translations`.`post_id` FROM (SELECT 0 AS row_index,`slug` FROM `posts` WHERE 1=0 UNION ALL SELECT 0,? UNION ALL SELECT 1,?) sought STRAIGHT_JOIN `post_translations` STRAIGHT_JOIN `posts` `holder` WHERE `post_translations`.`slug` = `sought`.`slug` AND `holder`.`id` = `post_translations`.`post_id` UNION ALL SELECT 0 + sought.row_index,`posts_slug_history`.`owner_id` FROM (SELECT 0 AS row_index,`slug` FROM `posts` WHERE 1=0 UNION ALL SELECT 0,? UNION ALL SELECT 1,?) sought STRAIGHT_JOIN `posts_slug_history` STRAIGHT_JOIN `posts` `holder` WHERE `posts_slug_history`.`slug` = `sought`.`slug` AND `posts_slug_history`.`field` = ? AND `holder`.`id` = `posts_slug_history`.`owner_id`;
  -- 'near', 'late', 'near', 'late', 'near', 'late', 'slug'
SELECT `posts`.`position` FROM `posts` WHERE `posts`.`list_id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE AND `posts`.`position` IS NOT NULL ORDER BY `posts`.`list_id` DESC,`posts`.`position` DESC LIMIT 1;
  -- 2
INSERT INTO `posts` (`list_id`,`title`,`slug`,`position`,`status`,`published_at`,`created_at`,`updated_at`,`deleted_at`,`id`) VALUES (?,?,?,?,?,?,?,?,?,?),(?,?,?,?,?,?,?,?,?,?) ON DUPLICATE KEY UPDATE `id`=IF(`posts`.`id` = ?, `posts`.`id`, (SELECT `posts`.`id` UNION ALL SELECT `posts`.`id`)),`title`=VALUES(`title`),`slug`=?,`updated_at`=?;
  -- 2, 'Near', 'near', 0, '', NULL, 2026-03-01T10:01:00Z, 2026-03-01T10:20:00Z, NULL, 4, 2, 'Late', 'late', 3, '', NULL, 2026-03-01T10:20:00Z, 2026-03-01T10:20:00Z, NULL, 40, 4, 'near', 2026-03-01T10:20:00Z
INSERT INTO `posts_slug_history` (`owner_id`,`field`,`slug`) VALUES (?,?,?);
  -- 4, 'slug', 'far'
COMMIT;

-- Create a parent with its children
BEGIN;
INSERT INTO `behavior_locks` (space, slot, version) VALUES (-7158851735224845093,-1,UNIX_TIMESTAMP()),(-7158851735224845093,-2,0),(3979104740527351599,-1,UNIX_TIMESTAMP()),(3979104740527351599,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT 0,`holder`.`id` FROM `sections` `holder` WHERE `holder`.`slug` = ? UNION ALL SELECT 0,`section_translations`.`section_id` FROM `section_translations` STRAIGHT_JOIN `sections` `holder` WHERE `section_translations`.`slug` = ? AND `holder`.`id` = `section_translations`.`section_id` UNION ALL SELECT 0,`sections_slug_history`.`owner_id` FROM `sections_slug_history` STRAIGHT_JOIN `sections` `holder` WHERE `sections_slug_history`.`slug` = ? AND `sections_slug_history`.`field` = ? AND `holder`.`id` = `sections_slug_history`.`owner_id`;
  -- 'news', 'news', 'news', 'slug'
SELECT `sections`.`position` FROM `sections` WHERE (`sections`.`deleted_at` IS NULL) IS TRUE AND `sections`.`position` IS NOT NULL ORDER BY `sections`.`position` DESC LIMIT 1;
INSERT INTO `sections` (`name`,`slug`,`position`,`created_at`,`updated_at`,`deleted_at`) VALUES (?,?,?,?,?,?);
  -- 'News', 'news', 0, 2026-03-01T10:21:00Z, 2026-03-01T10:21:00Z, NULL
SAVEPOINT behaviors_1;
SELECT `sections`.`id` FROM `sections` FORCE INDEX (PRIMARY) WHERE `sections`.`id` = ? ORDER BY `sections`.`id` FOR UPDATE;
  -- 1
INSERT INTO `behavior_locks` (space, slot, version) VALUES (-3203587447116543272,-1,UNIX_TIMESTAMP()),(-3203587447116543272,-2,0),(1235968058028830956,-1,UNIX_TIMESTAMP()),(1235968058028830956,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `sections`.`id`,`sections`.`slug`,`sections`.`id` FROM `sections` FORCE INDEX (PRIMARY) WHERE `sections`.`id` = ?;
  -- 1
INSERT INTO `behavior_locks` (space, slot, version) VALUES (-6795176841893900530,-1,UNIX_TIMESTAMP()),(-6795176841893900530,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT 0 + sought.row_index,`holder`.`id` FROM (SELECT 0 AS row_index,`slug` FROM `articles` WHERE 1=0 UNION ALL SELECT 0,? UNION ALL SELECT 1,?) sought STRAIGHT_JOIN `articles` `holder` WHERE `holder`.`slug` = `sought`.`slug` UNION ALL SELECT 0 + sought.row_index,`article_translations`.`article_id` FROM (SELECT 0 AS row_index,`slug` FROM `articles` WHERE 1=0 UNION ALL SELECT 0,? UNION ALL SELECT 1,?) sought STRAIGHT_JOIN `article_translations` STRAIGHT_JOIN `articles` `holder` WHERE `article_translations`.`slug` = `sought`.`slug` AND `holder`.`id` = `article_translations`.`article_id` UNION ALL SELECT 0 + sought.row_index,`articles_slug_history`.`owner_id` FROM (SELECT 0 AS row_index,`slug` FROM `articles` WHERE 1=0 UNION ALL SELECT 0,? UNION ALL SELECT 1,?) sought STRAIGHT_JOIN `articles_slug_history` STRAIGHT_JOIN `articles` `holder` WHERE `articles_slug_history`.`slug` = `sought`.`slug` AND `articles_slug_history`.`field` = ? AND `holder`.`id` = `articles_slug_history`.`owner_id`;
  -- 'news/a', 'news/b', 'news/a', 'news/b', 'news/a', 'news/b', 'slug'
SELECT `articles`.`position` FROM `articles` WHERE `articles`.`section_id` = ? AND (`articles`.`deleted_at` IS NULL) IS TRUE AND `articles`.`position` IS NOT NULL ORDER BY `articles`.`section_id` DESC,`articles`.`position` DESC LIMIT 1;
  -- 1
INSERT INTO `articles` (`author_id`,`section_id`,`title`,`slug`,`position`,`status`,`published_at`,`created_at`,`updated_at`,`deleted_at`) VALUES (?,?,?,?,?,?,?,?,?,?),(?,?,?,?,?,?,?,?,?,?) ON DUPLICATE KEY UPDATE `id`=IF(1=0, `articles`.`id`, (SELECT `articles`.`id` UNION ALL SELECT `articles`.`id`)),`section_id`=VALUES(`section_id`);
  -- NULL, 1, 'A', 'news/a', 0, '', NULL, 2026-03-01T10:21:00Z, 2026-03-01T10:21:00Z, NULL, NULL, 1, 'B', 'news/b', 1, '', NULL, 2026-03-01T10:21:00Z, 2026-03-01T10:21:00Z, NULL
SELECT @@auto_increment_increment;
UPDATE `sections` FORCE INDEX (PRIMARY) SET `updated_at`=? WHERE ((`sections`.`deleted_at` IS NULL) IS TRUE) AND `sections`.`id` = ?;
  -- 2026-03-01T10:21:00Z, 1
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- Rename a parent
BEGIN;
SELECT `sections`.`id`,`sections`.`slug`,`sections`.`name`,`sections`.`created_at`,`sections`.`updated_at`,`sections`.`deleted_at`,`sections`.`position` FROM `sections` WHERE `id` = ? AND (`sections`.`deleted_at` IS NULL) IS TRUE ORDER BY `sections`.`id` FOR UPDATE;
  -- 1
INSERT INTO `behavior_locks` (space, slot, version) VALUES (-307760118956374156,-1,UNIX_TIMESTAMP()),(-307760118956374156,-2,0),(-5603554252379750953,-1,UNIX_TIMESTAMP()),(-5603554252379750953,-2,0),(3979104740527351599,-1,UNIX_TIMESTAMP()),(3979104740527351599,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `sections_slug_history`.`owner_id`,`sections_slug_history`.`slug`,`sections_slug_history`.`id` FROM `sections_slug_history` WHERE `sections_slug_history`.`owner_id` = ? AND `sections_slug_history`.`field` = ?;
  -- 1, 'slug'
SELECT 0,`holder`.`id` FROM `sections` `holder` WHERE `holder`.`slug` = ? UNION ALL SELECT 0,`section_translations`.`section_id` FROM `section_translations` STRAIGHT_JOIN `sections` `holder` WHERE `section_translations`.`slug` = ? AND `holder`.`id` = `section_translations`.`section_id` UNION ALL SELECT 0,`sections_slug_history`.`owner_id` FROM `sections_slug_history` STRAIGHT_JOIN `sections` `holder` WHERE `sections_slug_history`.`slug` = ? AND `sections_slug_history`.`field` = ? AND `holder`.`id` = `sections_slug_history`.`owner_id`;
  -- 'latest', 'latest', 'latest', 'slug'
UPDATE `sections` SET `name`=?,`slug`=?,`updated_at`=? WHERE `sections`.`id` = ?;
  -- 'Latest', 'latest', 2026-03-01T10:22:00Z, 1
INSERT INTO `sections_slug_history` (`owner_id`,`field`,`slug`) VALUES (?,?,?);
  -- 1, 'slug', 'news'
SAVEPOINT behaviors_1;
SELECT `articles`.`id`,`articles`.`slug`,`articles`.`title`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`deleted_at` FROM `articles` WHERE `articles`.`section_id` = ? ORDER BY `articles`.`id`;
  -- 1
SELECT `sections`.`id` FROM `sections` FORCE INDEX (PRIMARY) WHERE `sections`.`id` = ? ORDER BY `sections`.`id` FOR UPDATE;
  -- 1
INSERT INTO `behavior_locks` (space, slot, version) VALUES (-3203587447116543272,-1,UNIX_TIMESTAMP()),(-3203587447116543272,-2,0),(1235968058028830956,-1,UNIX_TIMESTAMP()),(1235968058028830956,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `articles`.`id`,`articles`.`slug`,`articles`.`title`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`deleted_at` FROM `articles` WHERE `articles`.`section_id` = ? ORDER BY `articles`.`id`;
  -- 1
SELECT `articles`.`id`,`articles`.`slug`,`articles`.`title`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`deleted_at` FROM `articles` WHERE `articles`.`section_id` = ? ORDER BY `articles`.`id`;
  -- 1
SELECT `articles`.`id`,`articles`.`slug`,`articles`.`title`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`deleted_at` FROM `articles` FORCE INDEX (PRIMARY) WHERE `articles`.`section_id` = ? AND `articles`.`id` IN (?,?) AND `articles`.`title` <=> `articles`.`title` ORDER BY `articles`.`id` FOR UPDATE;
  -- 1, 1, 2
SELECT `sections`.`id`,`sections`.`slug`,`sections`.`id` FROM `sections` FORCE INDEX (PRIMARY) WHERE `sections`.`id` = ?;
  -- 1
INSERT INTO `behavior_locks` (space, slot, version) VALUES (5718930944756773893,-1,UNIX_TIMESTAMP()),(5718930944756773893,-2,0),(5721745694524426378,-1,UNIX_TIMESTAMP()),(5721745694524426378,-2,0),(-6795176841893900530,-1,UNIX_TIMESTAMP()),(-6795176841893900530,-2,0),(2502626743994076150,-1,UNIX_TIMESTAMP()),(2502626743994076150,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `articles_slug_history`.`owner_id`,`articles_slug_history`.`slug`,`articles_slug_history`.`id` FROM `articles_slug_history` WHERE `articles_slug_history`.`owner_id` IN (?,?) AND `articles_slug_history`.`field` = ?;
  -- 1, 2, 'slug'
SELECT 0 + sought.row_index,`holder`.`id` FROM (SELECT 0 AS row_index,`slug` FROM `articles` WHERE 1=0 UNION ALL SELECT 0,? UNION ALL SELECT 1,?) sought STRAIGHT_JOIN `articles` `holder` WHERE `holder`.`slug` = `sought`.`slug` UNION ALL SELECT 0 + sought.row_index,`article_translations`.`article_id` FROM (SELECT 0 AS row_index,`slug` FROM `articles` WHERE 1=0 UNION ALL SELECT 0,? UNION ALL SELECT 1,?) sought STRAIGHT_JOIN `article_translations` STRAIGHT_JOIN `articles` `holder` WHERE `article_translations`.`slug` = `sought`.`slug` AND `holder`.`id` = `article_translations`.`article_id` UNION ALL SELECT 0 + sought.row_index,`articles_slug_history`.`owner_id` FROM (SELECT 0 AS row_index,`slug` FROM `articles` WHERE 1=0 UNION ALL SELECT 0,? UNION ALL SELECT 1,?) sought STRAIGHT_JOIN `articles_slug_history` STRAIGHT_JOIN `articles` `holder` WHERE `articles_slug_history`.`slug` = `sought`.`slug` AND `articles_slug_history`.`field` = ? AND `holder`.`id` = `articles_slug_history`.`owner_id`;
  -- 'latest/a', 'latest/b', 'latest/a', 'latest/b', 'latest/a', 'latest/b', 'slug'
UPDATE `articles` FORCE INDEX (PRIMARY) SET `slug`=CASE WHEN `articles`.`id` = ? THEN ? WHEN `articles`.`id` = ? THEN ? ELSE `articles`.`slug` END,`updated_at`=? WHERE `articles`.`id` IN (?,?);
  -- 1, 'latest/a', 2, 'latest/b', 2026-03-01T10:22:00Z, 1, 2
INSERT INTO `articles_slug_history` (`owner_id`,`field`,`slug`) VALUES (?,?,?),(?,?,?);
  -- 1, 'slug', 'news/a', 2, 'slug', 'news/b'
UPDATE `sections` FORCE INDEX (PRIMARY) SET `updated_at`=? WHERE ((`sections`.`deleted_at` IS NULL) IS TRUE) AND `sections`.`id` = ?;
  -- 2026-03-01T10:22:00Z, 1
RELEASE SAVEPOINT behaviors_1;
SELECT `articles`.`id` FROM `articles` WHERE `articles`.`section_id` = ?;
  -- 1
SELECT `article_translations`.`article_id`,`article_translations`.`locale`,`article_translations`.`slug` FROM `article_translations` WHERE `article_translations`.`article_id` IN (?,?) AND `article_translations`.`slug` IS NOT NULL;
  -- 1, 2
COMMIT;

-- sortable.Replace
BEGIN;
SELECT count(*) FROM `articles` WHERE `articles`.`id` = ? AND `articles`.`deleted_at` IS NULL;
  -- 1
SELECT `articles`.`id` FROM `articles` FORCE INDEX (PRIMARY) WHERE `articles`.`id` = ?;
  -- 1
SELECT column_name, CONCAT(column_type, COALESCE(CONCAT(' COLLATE ', collation_name), '')), column_type,
COALESCE(generation_expression, '') <> '', is_nullable = 'NO', extra LIKE '%INVISIBLE%',
COALESCE(column_name = (SELECT column_name FROM information_schema.statistics WHERE table_schema = COALESCE(NULLIF(?, ''), DATABASE()) AND table_name = ? AND index_name = 'PRIMARY' AND seq_in_index = 1), 0),
column_name NOT IN (SELECT column_name FROM information_schema.statistics WHERE table_schema = COALESCE(NULLIF(?, ''), DATABASE()) AND table_name = ? AND column_name IS NOT NULL),
IF(VERSION() LIKE '%MariaDB%' OR extra LIKE '%DEFAULT_GENERATED%' OR data_type = 'bit', column_default, QUOTE(column_default)),
extra LIKE '%on update%',
EXISTS (SELECT 1 FROM information_schema.triggers WHERE event_object_schema = COALESCE(NULLIF(?, ''), DATABASE()) AND event_object_table = ?)
 OR EXISTS (SELECT 1 FROM information_schema.views WHERE table_schema = COALESCE(NULLIF(?, ''), DATABASE()) AND table_name = ?),
COALESCE(CONCAT(' COLLATE ', collation_name), ''), NULL, @@max_allowed_packet
FROM information_schema.columns WHERE table_schema = COALESCE(NULLIF(?, ''), DATABASE()) AND table_name = ? ORDER BY ordinal_position;
  -- '', 'authors', '', 'authors', '', 'authors', '', 'authors', '', 'authors'
INSERT INTO `authors` (`name`) VALUES (?),(?);
  -- 'Ann', 'Bob'
SELECT `authors`.`id` FROM `authors` FORCE INDEX (PRIMARY) WHERE `authors`.`name` <=> `authors`.`name` AND `authors`.`id` IN (?,?) ORDER BY `authors`.`id` LOCK IN SHARE MODE;
  -- 1, 2
SELECT `articles`.`id` FROM `articles` FORCE INDEX (PRIMARY) WHERE `articles`.`id` = ? ORDER BY `articles`.`id` LOCK IN SHARE MODE;
  -- 1
INSERT INTO `behavior_locks` (space, slot, version) VALUES (4586897331176446472,-1,UNIX_TIMESTAMP()),(4586897331176446472,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `credits`.`author_id`,`credits`.`article_id`,`credits`.`author_id` FROM `credits` WHERE `credits`.`article_id` = ?;
  -- 1
SELECT `credits`.`position` FROM `credits` WHERE `credits`.`article_id` = ? AND `credits`.`position` IS NOT NULL ORDER BY `credits`.`article_id` DESC,`credits`.`position` DESC LIMIT 1;
  -- 1
INSERT INTO `credits` (`article_id`,`author_id`,`position`) VALUES (?,?,?),(?,?,?);
  -- 1, 1, 0, 1, 2, 1
SELECT `credits`.`author_id`,`credits`.`article_id`,`credits`.`author_id` FROM `credits` WHERE `credits`.`article_id` = ?;
  -- 1
SAVEPOINT behaviors_1;
SELECT `credits`.`article_id`,`credits`.`author_id`,`credits`.`position` FROM `credits` FORCE INDEX (PRIMARY) WHERE (`credits`.`article_id`,`credits`.`author_id`) IN ((?,?),(?,?)) ORDER BY `credits`.`article_id`,`credits`.`author_id`;
  -- 1, 1, 1, 2
SELECT `credits`.`article_id`,`credits`.`author_id`,`credits`.`position` FROM `credits` FORCE INDEX (PRIMARY) WHERE (`credits`.`article_id`,`credits`.`author_id`) IN ((?,?),(?,?)) ORDER BY `credits`.`article_id`,`credits`.`author_id`;
  -- 1, 1, 1, 2
SELECT `credits`.`article_id`,`credits`.`author_id`,`credits`.`position` FROM `credits` FORCE INDEX (PRIMARY) WHERE (`credits`.`article_id`,`credits`.`author_id`) IN ((?,?),(?,?)) ORDER BY `credits`.`article_id`,`credits`.`author_id`;
  -- 1, 1, 1, 2
SELECT `credits`.`article_id`,`credits`.`author_id`,`credits`.`position` FROM `credits` FORCE INDEX (PRIMARY) WHERE (`credits`.`article_id`,`credits`.`author_id`) IN ((?,?),(?,?)) AND (`credits`.`article_id`,`credits`.`author_id`) IN ((?,?),(?,?)) AND `credits`.`position` <=> `credits`.`position` ORDER BY `credits`.`article_id`,`credits`.`author_id` FOR UPDATE;
  -- 1, 1, 1, 2, 1, 1, 1, 2
SELECT `credits`.`position` FROM `credits` WHERE `credits`.`article_id` = ? AND `credits`.`position` IS NOT NULL ORDER BY `credits`.`article_id` DESC,`credits`.`position` DESC LIMIT 1;
  -- 1
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- Delete with a cascade
BEGIN;
SAVEPOINT behaviors_1;
SELECT `sections`.`id`,`sections`.`name`,`sections`.`slug`,`sections`.`position`,`sections`.`created_at`,`sections`.`updated_at`,`sections`.`deleted_at` FROM `sections` WHERE `sections`.`id` = ? AND (`sections`.`deleted_at` IS NULL) IS TRUE ORDER BY `sections`.`id`;
  -- 1
INSERT INTO `behavior_locks` (space, slot, version) VALUES (-7158851735224845093,-1,UNIX_TIMESTAMP()),(-7158851735224845093,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `sections`.`id`,`sections`.`name`,`sections`.`slug`,`sections`.`position`,`sections`.`created_at`,`sections`.`updated_at`,`sections`.`deleted_at` FROM `sections` WHERE `sections`.`id` = ? AND (`sections`.`deleted_at` IS NULL) IS TRUE ORDER BY `sections`.`id`;
  -- 1
SELECT `sections`.`id` FROM (SELECT 0 AS row_index,`position` FROM `sections` WHERE 1=0 UNION ALL SELECT 0,?) lists STRAIGHT_JOIN `sections` ON (`sections`.`deleted_at` IS NULL) IS TRUE AND (`sections`.`position` BETWEEN ? AND ?);
  -- 0, 0, 9223372036854775807
SELECT `sections`.`id` FROM `sections` FORCE INDEX (PRIMARY) WHERE `sections`.`id` = ? ORDER BY `sections`.`id` FOR UPDATE;
  -- 1
SELECT `sections`.`id`,`sections`.`name`,`sections`.`slug`,`sections`.`position`,`sections`.`created_at`,`sections`.`updated_at`,`sections`.`deleted_at` FROM `sections` WHERE `sections`.`id` = ? AND (`sections`.`deleted_at` IS NULL) IS TRUE ORDER BY `sections`.`id` FOR UPDATE;
  -- 1
SELECT `sections`.`id`,`sections`.`name`,`sections`.`slug`,`sections`.`position`,`sections`.`created_at`,`sections`.`updated_at`,`sections`.`deleted_at` FROM `sections` WHERE `sections`.`id` = ? AND (`sections`.`deleted_at` IS NULL) IS TRUE ORDER BY `sections`.`id` FOR UPDATE;
  -- 1
SAVEPOINT behaviors_2;
SELECT `articles`.`id`,`articles`.`deleted_at`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`slug` FROM `articles` WHERE `articles`.`section_id` = ? ORDER BY `articles`.`id`;
  -- 1
SELECT `sections`.`id` FROM `sections` FORCE INDEX (PRIMARY) WHERE `sections`.`id` = ? ORDER BY `sections`.`id` FOR UPDATE;
  -- 1
INSERT INTO `behavior_locks` (space, slot, version) VALUES (-3203587447116543272,-1,UNIX_TIMESTAMP()),(-3203587447116543272,-2,0),(1235968058028830956,-1,UNIX_TIMESTAMP()),(1235968058028830956,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `articles`.`id`,`articles`.`deleted_at`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`slug` FROM `articles` WHERE `articles`.`section_id` = ? ORDER BY `articles`.`id`;
  -- 1
SELECT `articles`.`id` FROM (SELECT 0 AS row_index,`section_id`,`position` FROM `articles` WHERE 1=0 UNION ALL SELECT 0,?,?) lists STRAIGHT_JOIN `articles` ON `articles`.`section_id` = `lists`.`section_id` AND (`articles`.`deleted_at` IS NULL) IS TRUE AND (`articles`.`position` BETWEEN ? AND ?);
  -- 1, 0, 0, 9223372036854775807
SELECT `articles`.`id` FROM `articles` FORCE INDEX (PRIMARY) WHERE `articles`.`title` <=> `articles`.`title` AND `articles`.`id` IN (?,?) ORDER BY `articles`.`id` FOR UPDATE;
  -- 1, 2
SELECT `articles`.`id`,`articles`.`deleted_at`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`slug` FROM `articles` WHERE `articles`.`section_id` = ? ORDER BY `articles`.`id`;
  -- 1
SELECT `articles`.`id`,`articles`.`deleted_at`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`slug` FROM `articles` FORCE INDEX (PRIMARY) WHERE `articles`.`section_id` = ? AND `articles`.`id` IN (?,?) AND `articles`.`title` <=> `articles`.`title` ORDER BY `articles`.`id` FOR UPDATE;
  -- 1, 1, 2
RELEASE SAVEPOINT behaviors_2;
SELECT `sections`.`position` FROM `sections` WHERE (`sections`.`deleted_at` IS NULL) IS TRUE AND `sections`.`position` IS NOT NULL ORDER BY `sections`.`position` DESC LIMIT 1;
UPDATE `sections` SET `deleted_at`=?,`updated_at`=? WHERE `sections`.`id` = ?;
  -- 2026-03-01T10:24:00Z, 2026-03-01T10:24:00Z, 1
SAVEPOINT behaviors_2;
SELECT `articles`.`id`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`deleted_at`,`articles`.`slug` FROM `articles` WHERE `articles`.`id` IN (?,?) ORDER BY `articles`.`id`;
  -- 1, 2
SELECT `articles`.`id`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`deleted_at`,`articles`.`slug` FROM `articles` WHERE `articles`.`id` IN (?,?) ORDER BY `articles`.`id`;
  -- 1, 2
SELECT `articles`.`id` FROM (SELECT 0 AS row_index,`section_id`,`position` FROM `articles` WHERE 1=0 UNION ALL SELECT 0,?,?) lists STRAIGHT_JOIN `articles` ON `articles`.`section_id` = `lists`.`section_id` AND (`articles`.`deleted_at` IS NULL) IS TRUE AND (`articles`.`position` BETWEEN ? AND ?);
  -- 1, 0, 0, 9223372036854775807
SELECT `articles`.`id` FROM `articles` FORCE INDEX (PRIMARY) WHERE `articles`.`title` <=> `articles`.`title` AND `articles`.`id` IN (?,?) ORDER BY `articles`.`id` FOR UPDATE;
  -- 1, 2
SELECT `articles`.`id`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`deleted_at`,`articles`.`slug` FROM `articles` WHERE `articles`.`id` IN (?,?) ORDER BY `articles`.`id`;
  -- 1, 2
SELECT `articles`.`id`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`deleted_at`,`articles`.`slug` FROM `articles` FORCE INDEX (PRIMARY) WHERE `articles`.`id` IN (?,?) AND `articles`.`id` IN (?,?) AND `articles`.`title` <=> `articles`.`title` ORDER BY `articles`.`id` FOR UPDATE;
  -- 1, 2, 1, 2
SELECT `articles`.`position` FROM `articles` WHERE `articles`.`section_id` = ? AND (`articles`.`deleted_at` IS NULL) IS TRUE AND `articles`.`position` IS NOT NULL ORDER BY `articles`.`section_id` DESC,`articles`.`position` DESC LIMIT 1;
  -- 1
UPDATE `articles` FORCE INDEX (PRIMARY) SET `deleted_at`=?,`updated_at`=? WHERE `articles`.`id` IN (?,?);
  -- 2026-03-01T10:24:00Z, 2026-03-01T10:24:00Z, 1, 2
UPDATE `sections` FORCE INDEX (PRIMARY) SET `updated_at`=? WHERE ((`sections`.`deleted_at` IS NULL) IS TRUE) AND `sections`.`id` = ?;
  -- 2026-03-01T10:24:00Z, 1
RELEASE SAVEPOINT behaviors_2;
COMMIT;

-- Restore with a cascade
BEGIN;
SELECT `sections`.`id`,`sections`.`name`,`sections`.`slug`,`sections`.`position`,`sections`.`created_at`,`sections`.`updated_at`,`sections`.`deleted_at` FROM `sections` WHERE `sections`.`id` = ? AND (`sections`.`deleted_at` IS NOT NULL) IS TRUE ORDER BY `sections`.`id`;
  -- 1
INSERT INTO `behavior_locks` (space, slot, version) VALUES (-7158851735224845093,-1,UNIX_TIMESTAMP()),(-7158851735224845093,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `sections`.`id`,`sections`.`name`,`sections`.`slug`,`sections`.`position`,`sections`.`created_at`,`sections`.`updated_at`,`sections`.`deleted_at` FROM `sections` WHERE `sections`.`id` = ? AND (`sections`.`deleted_at` IS NOT NULL) IS TRUE ORDER BY `sections`.`id`;
  -- 1
SELECT `sections`.`id` FROM (SELECT 0 AS row_index,`position` FROM `sections` WHERE 1=0 UNION ALL SELECT 0,?) lists STRAIGHT_JOIN `sections` ON (`sections`.`deleted_at` IS NULL) IS TRUE AND (`sections`.`position` BETWEEN ? AND ?);
  -- 0, 0, 9223372036854775807
SELECT `sections`.`id` FROM `sections` FORCE INDEX (PRIMARY) WHERE `sections`.`id` = ? ORDER BY `sections`.`id` FOR UPDATE;
  -- 1
SELECT `sections`.`id`,`sections`.`name`,`sections`.`slug`,`sections`.`position`,`sections`.`created_at`,`sections`.`updated_at`,`sections`.`deleted_at` FROM `sections` WHERE `sections`.`id` = ? AND (`sections`.`deleted_at` IS NOT NULL) IS TRUE ORDER BY `sections`.`id`;
  -- 1
SELECT `sections`.`id`,`sections`.`name`,`sections`.`slug`,`sections`.`position`,`sections`.`created_at`,`sections`.`updated_at`,`sections`.`deleted_at` FROM `sections` FORCE INDEX (PRIMARY) WHERE (`sections`.`id` = ? AND (`sections`.`deleted_at` IS NOT NULL) IS TRUE) AND `sections`.`id` = ? AND `sections`.`name` <=> `sections`.`name` ORDER BY `sections`.`id` FOR UPDATE;
  -- 1, 1
SELECT `sections`.`id`,`sections`.`name`,`sections`.`slug`,`sections`.`position`,`sections`.`created_at`,`sections`.`updated_at`,`sections`.`deleted_at` FROM `sections` WHERE `sections`.`id` = ? AND (`sections`.`deleted_at` IS NOT NULL) IS TRUE ORDER BY `sections`.`id`;
  -- 1
SELECT `sections`.`id`,`sections`.`name`,`sections`.`slug`,`sections`.`position`,`sections`.`created_at`,`sections`.`updated_at`,`sections`.`deleted_at` FROM `sections` FORCE INDEX (PRIMARY) WHERE (`sections`.`id` = ? AND (`sections`.`deleted_at` IS NOT NULL) IS TRUE) AND `sections`.`id` = ? AND `sections`.`name` <=> `sections`.`name` ORDER BY `sections`.`id` FOR UPDATE;
  -- 1, 1
SAVEPOINT behaviors_1;
SELECT `articles`.`id`,`articles`.`deleted_at`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`slug` FROM `articles` WHERE `articles`.`section_id` = ? ORDER BY `articles`.`id`;
  -- 1
SELECT `sections`.`id` FROM `sections` FORCE INDEX (PRIMARY) WHERE `sections`.`id` = ? ORDER BY `sections`.`id` FOR UPDATE;
  -- 1
INSERT INTO `behavior_locks` (space, slot, version) VALUES (-3203587447116543272,-1,UNIX_TIMESTAMP()),(-3203587447116543272,-2,0),(1235968058028830956,-1,UNIX_TIMESTAMP()),(1235968058028830956,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `articles`.`id`,`articles`.`deleted_at`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`slug` FROM `articles` WHERE `articles`.`section_id` = ? ORDER BY `articles`.`id`;
  -- 1
SELECT `articles`.`id` FROM (SELECT 0 AS row_index,`section_id`,`position` FROM `articles` WHERE 1=0 UNION ALL SELECT 0,?,?) lists STRAIGHT_JOIN `articles` ON `articles`.`section_id` = `lists`.`section_id` AND (`articles`.`deleted_at` IS NULL) IS TRUE AND (`articles`.`position` BETWEEN ? AND ?);
  -- 1, 0, 0, 9223372036854775807
SELECT `articles`.`id` FROM `articles` FORCE INDEX (PRIMARY) WHERE `articles`.`title` <=> `articles`.`title` AND `articles`.`id` IN (?,?) ORDER BY `articles`.`id` FOR UPDATE;
  -- 1, 2
SELECT `articles`.`id`,`articles`.`deleted_at`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`slug` FROM `articles` WHERE `articles`.`section_id` = ? ORDER BY `articles`.`id`;
  -- 1
SELECT `articles`.`id`,`articles`.`deleted_at`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`slug` FROM `articles` FORCE INDEX (PRIMARY) WHERE `articles`.`section_id` = ? AND `articles`.`id` IN (?,?) AND `articles`.`title` <=> `articles`.`title` ORDER BY `articles`.`id` FOR UPDATE;
  -- 1, 1, 2
RELEASE SAVEPOINT behaviors_1;
SELECT `sections`.`position` FROM `sections` WHERE (`sections`.`deleted_at` IS NULL) IS TRUE AND `sections`.`position` IS NOT NULL ORDER BY `sections`.`position` DESC LIMIT 1;
UPDATE `sections` SET `deleted_at`=?,`updated_at`=? WHERE `sections`.`id` = ?;
  -- NULL, 2026-03-01T10:25:00Z, 1
SAVEPOINT behaviors_1;
SELECT `articles`.`id`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`deleted_at`,`articles`.`slug` FROM `articles` WHERE `articles`.`id` IN (?,?) ORDER BY `articles`.`id`;
  -- 1, 2
SELECT `articles`.`id`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`deleted_at`,`articles`.`slug` FROM `articles` WHERE `articles`.`id` IN (?,?) ORDER BY `articles`.`id`;
  -- 1, 2
SELECT `articles`.`id` FROM (SELECT 0 AS row_index,`section_id`,`position` FROM `articles` WHERE 1=0 UNION ALL SELECT 0,?,?) lists STRAIGHT_JOIN `articles` ON `articles`.`section_id` = `lists`.`section_id` AND (`articles`.`deleted_at` IS NULL) IS TRUE AND (`articles`.`position` BETWEEN ? AND ?);
  -- 1, 0, 0, 9223372036854775807
SELECT `articles`.`id` FROM `articles` FORCE INDEX (PRIMARY) WHERE `articles`.`title` <=> `articles`.`title` AND `articles`.`id` IN (?,?) ORDER BY `articles`.`id` FOR UPDATE;
  -- 1, 2
SELECT `articles`.`id`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`deleted_at`,`articles`.`slug` FROM `articles` WHERE `articles`.`id` IN (?,?) ORDER BY `articles`.`id`;
  -- 1, 2
SELECT `articles`.`id`,`articles`.`section_id`,`articles`.`position`,`articles`.`published_at`,`articles`.`status`,`articles`.`created_at`,`articles`.`updated_at`,`articles`.`deleted_at`,`articles`.`slug` FROM `articles` FORCE INDEX (PRIMARY) WHERE `articles`.`id` IN (?,?) AND `articles`.`id` IN (?,?) AND `articles`.`title` <=> `articles`.`title` ORDER BY `articles`.`id` FOR UPDATE;
  -- 1, 2, 1, 2
SELECT `articles`.`position` FROM `articles` WHERE `articles`.`section_id` = ? AND (`articles`.`deleted_at` IS NULL) IS TRUE AND `articles`.`position` IS NOT NULL ORDER BY `articles`.`section_id` DESC,`articles`.`position` DESC LIMIT 1;
  -- 1
UPDATE `articles` FORCE INDEX (PRIMARY) SET `deleted_at`=?,`updated_at`=? WHERE `articles`.`id` IN (?,?);
  -- NULL, 2026-03-01T10:25:00Z, 1, 2
UPDATE `sections` FORCE INDEX (PRIMARY) SET `updated_at`=? WHERE ((`sections`.`deleted_at` IS NULL) IS TRUE) AND `sections`.`id` = ?;
  -- 2026-03-01T10:25:00Z, 1
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- Create in a sparse list, with an indexed translation
BEGIN;
INSERT INTO `behavior_locks` (space, slot, version) VALUES (1468898572662047841,-1,UNIX_TIMESTAMP()),(1468898572662047841,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `tiles`.`position` FROM `tiles` WHERE `tiles`.`wall_id` = ? AND `tiles`.`position` IS NOT NULL ORDER BY `tiles`.`wall_id` DESC,`tiles`.`position` DESC LIMIT 1;
  -- 1
INSERT INTO `tiles` (`wall_id`,`name`,`position`) VALUES (?,?,?),(?,?,?);
  -- 1, 'Red', 0, 1, 'Blue', 16777216
SELECT @@auto_increment_increment;
INSERT INTO `tile_translation_index` (`tile_id`,`locale`,`name`) SELECT `owner_row`.`id`, `shown_locale`.`locale`, COALESCE(t1.`name`,owner_row.`name`) FROM `tiles` owner_row CROSS JOIN (SELECT `locale` FROM `tile_translations` WHERE 1=0 UNION ALL SELECT 'de' UNION ALL SELECT 'fr') shown_locale LEFT JOIN `tile_translations` t1 ON t1.`tile_id` = owner_row.`id` AND t1.`locale` = `shown_locale`.`locale` WHERE `owner_row`.`id` IN (?,?) ON DUPLICATE KEY UPDATE `tile_translation_index`.`name` = VALUES(`tile_translation_index`.`name`);
  -- 1, 2
COMMIT;

-- sortable.MoveToTop in a sparse list
BEGIN;
SELECT `tiles`.`id`,`tiles`.`wall_id`,`tiles`.`position` FROM `tiles` WHERE `id` = ? ORDER BY `tiles`.`id` FOR UPDATE;
  -- 2
INSERT INTO `behavior_locks` (space, slot, version) VALUES (1468898572662047841,-1,UNIX_TIMESTAMP()),(1468898572662047841,-2,0) ON DUPLICATE KEY UPDATE version = IF(slot = -1, GREATEST(version + 1, UNIX_TIMESTAMP()), version);
SELECT `tiles`.`id`,`tiles`.`position` FROM `tiles` WHERE `tiles`.`wall_id` = ? AND `tiles`.`position` IS NOT NULL AND `tiles`.`position` <> ? ORDER BY `tiles`.`wall_id`,`tiles`.`position` LIMIT 1;
  -- 1, 16777216
UPDATE `tiles` SET `position`=? WHERE `tiles`.`id` = ?;
  -- -16777216, 2
COMMIT;

-- Read a list
SELECT * FROM `posts` WHERE list_id = ? AND `posts`.`deleted_at` IS NULL ORDER BY `posts`.`list_id`,`posts`.`position`;
  -- 1

-- Read a page in a locale
SELECT * FROM (SELECT /*+ INDEX(t1) */ owner_row.`id`,owner_row.`list_id`,COALESCE(t1.`title`,owner_row.`title`) AS `title`,COALESCE(t1.`slug`,owner_row.`slug`) AS `slug`,owner_row.`position`,owner_row.`status`,owner_row.`published_at`,owner_row.`created_at`,owner_row.`updated_at`,owner_row.`deleted_at` FROM `posts` owner_row LEFT JOIN `post_translations` t1 ON t1.`post_id` = owner_row.`id` AND t1.`locale` = ?) `posts` WHERE `posts`.`deleted_at` IS NULL LIMIT ?;
  -- 'de', 10

-- Read in the order of an indexed translation
SELECT * FROM (SELECT index_row.`tile_id` AS `id`,owner_row.`wall_id`,index_row.`name` AS `name`,owner_row.`position` FROM `tile_translation_index` index_row STRAIGHT_JOIN `tiles` owner_row ON index_row.`tile_id` = owner_row.`id` AND index_row.`locale` = ?) `tiles` ORDER BY name LIMIT ?;
  -- 'de', 10

-- sluggable.Find of an old slug
SELECT * FROM `posts` WHERE `posts`.`slug` = ? AND `posts`.`deleted_at` IS NULL LIMIT ?;
  -- 'one', 1
SELECT * FROM `posts` WHERE ((`posts`.`id`) IN (SELECT `post_translations`.`post_id` FROM `post_translations` WHERE `post_translations`.`slug` = ?)) AND `posts`.`deleted_at` IS NULL LIMIT ?;
  -- 'one', 1
SELECT * FROM `posts` WHERE ((`posts`.`id`) IN (SELECT `posts_slug_history`.`owner_id` FROM `posts_slug_history` WHERE `posts_slug_history`.`slug` = ? AND `posts_slug_history`.`field` = ?)) AND `posts`.`deleted_at` IS NULL ORDER BY (SELECT MAX(`posts_slug_history`.`id`) FROM `posts_slug_history` WHERE `posts_slug_history`.`slug` = ? AND `posts_slug_history`.`field` = ? AND `posts`.`id` = `posts_slug_history`.`owner_id`) DESC LIMIT ?;
  -- 'one', 'slug', 'one', 'slug', 1

-- sortable.Index
SELECT `posts`.`list_id`,`posts`.`position` FROM `posts` WHERE ((`posts`.`deleted_at` IS NULL) IS TRUE AND `posts`.`id` = ?) AND `posts`.`deleted_at` IS NULL;
  -- 1
SELECT COUNT(*) FROM `posts` WHERE `posts`.`list_id` = ? AND (`posts`.`deleted_at` IS NULL) IS TRUE AND `posts`.`position` IS NOT NULL AND `posts`.`position` < ?;
  -- 1, 1
