-- What the driver gets for each call of TestTheSQLIsAsRecorded, with the bound values below each statement.

-- Create
BEGIN;
INSERT INTO "posts_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{7408824233398913055,4093648150920711221}'
SELECT WHERE NOT EXISTS (SELECT 0,"holder"."id" FROM "posts" "holder" WHERE "holder"."slug" = $1 UNION ALL SELECT 0,"post_translations"."post_id" FROM "post_translations" CROSS JOIN "posts" "holder" WHERE "post_translations"."slug" = $2 AND "holder"."id" = "post_translations"."post_id" UNION ALL SELECT 0,"posts_slug_history"."owner_id" FROM "posts_slug_history" CROSS JOIN "posts" "holder" WHERE "posts_slug_history"."slug" = $3 AND "posts_slug_history"."field" = $4 AND "holder"."id" = "posts_slug_history"."owner_id");
  -- 'one', 'one', 'one', 'slug'
INSERT INTO "posts" ("list_id","title","slug","position","status","published_at","created_at","updated_at","deleted_at") VALUES ($1,$2,$3,COALESCE((SELECT "posts"."position" + 1 FROM "posts" WHERE "posts"."list_id" = $4 AND "posts"."deleted_at" IS NULL AND "posts"."position" >= $5 AND "posts"."position" <> CAST($6 AS bigint) ORDER BY "posts"."list_id" DESC,"posts"."position" DESC LIMIT 1), CAST($7 AS bigint)),$8,$9,$10,$11,$12) RETURNING "id","position","list_id","slug","deleted_at";
  -- 1, 'One', 'one', 1, 0, 9223372036854775807, 0, '', NULL, 2026-03-01T10:00:00Z, 2026-03-01T10:00:00Z, NULL
COMMIT;

-- Create a slice, in two lists
BEGIN;
INSERT INTO "posts_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{7407698333491814216,7408824233398913055,-542723294231729597,-273536496922134610}'
SELECT 0 + sought.row_index, found.* FROM (SELECT row_index - 1 AS row_index, "slug" FROM unnest(COALESCE($1, ARRAY[(SELECT "slug" FROM "posts" WHERE false), NULL])) WITH ORDINALITY AS given ("slug", row_index)) sought, LATERAL (SELECT "holder"."id" FROM "posts" "holder" WHERE "holder"."slug" = "sought"."slug" OFFSET 0) found UNION ALL SELECT 0 + sought.row_index, found.* FROM (SELECT row_index - 1 AS row_index, "slug" FROM unnest(COALESCE($2, ARRAY[(SELECT "slug" FROM "posts" WHERE false), NULL])) WITH ORDINALITY AS given ("slug", row_index)) sought, LATERAL (SELECT "post_translations"."post_id" FROM "post_translations" CROSS JOIN "posts" "holder" WHERE "post_translations"."slug" = "sought"."slug" AND "holder"."id" = "post_translations"."post_id" OFFSET 0) found UNION ALL SELECT 0 + sought.row_index, found.* FROM (SELECT row_index - 1 AS row_index, "slug" FROM unnest(COALESCE($3, ARRAY[(SELECT "slug" FROM "posts" WHERE false), NULL])) WITH ORDINALITY AS given ("slug", row_index)) sought, LATERAL (SELECT "posts_slug_history"."owner_id" FROM "posts_slug_history" CROSS JOIN "posts" "holder" WHERE "posts_slug_history"."slug" = "sought"."slug" AND "posts_slug_history"."field" = $4 AND "holder"."id" = "posts_slug_history"."owner_id" OFFSET 0) found;
  -- '{"twin","twin-1","far"}', '{"twin","twin-1","far"}', '{"twin","twin-1","far"}', 'slug'
SELECT lists.row_index, (SELECT "posts"."position" FROM "posts" WHERE "posts"."list_id" = "lists"."list_id" AND "posts"."deleted_at" IS NULL AND "posts"."position" IS NOT NULL ORDER BY "posts"."list_id" DESC,"posts"."position" DESC LIMIT 1) FROM (SELECT * FROM (VALUES (NULL::int,(SELECT "list_id" FROM "posts" WHERE false),(SELECT "position" FROM "posts" WHERE false)),(0,$1,$2),(1,$3,$4)) row_set (row_index,"list_id","position")) lists;
  -- 1, 0, 2, 0
INSERT INTO "posts" ("list_id","title","slug","position","status","published_at","created_at","updated_at","deleted_at") VALUES ($1,$2,$3,$4,$5,$6,$7,$8,$9),($10,$11,$12,$13,$14,$15,$16,$17,$18),($19,$20,$21,$22,$23,$24,$25,$26,$27) RETURNING "id","list_id","slug","position","deleted_at";
  -- 1, 'Twin', 'twin', 1, '', NULL, 2026-03-01T10:01:00Z, 2026-03-01T10:01:00Z, NULL, 1, 'Twin', 'twin-1', 2, '', NULL, 2026-03-01T10:01:00Z, 2026-03-01T10:01:00Z, NULL, 2, 'Far', 'far', 0, '', NULL, 2026-03-01T10:01:00Z, 2026-03-01T10:01:00Z, NULL
COMMIT;

-- Create with a taken title
BEGIN;
INSERT INTO "posts_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{7408824233398913055,4093648150920711221}'
SELECT WHERE NOT EXISTS (SELECT 0,"holder"."id" FROM "posts" "holder" WHERE "holder"."slug" = $1 UNION ALL SELECT 0,"post_translations"."post_id" FROM "post_translations" CROSS JOIN "posts" "holder" WHERE "post_translations"."slug" = $2 AND "holder"."id" = "post_translations"."post_id" UNION ALL SELECT 0,"posts_slug_history"."owner_id" FROM "posts_slug_history" CROSS JOIN "posts" "holder" WHERE "posts_slug_history"."slug" = $3 AND "posts_slug_history"."field" = $4 AND "holder"."id" = "posts_slug_history"."owner_id");
  -- 'one', 'one', 'one', 'slug'
SELECT 0 + sought.row_index, found.* FROM (SELECT row_index - 1 AS row_index, "slug" FROM unnest(COALESCE($1, ARRAY[(SELECT "slug" FROM "posts" WHERE false), NULL])) WITH ORDINALITY AS given ("slug", row_index)) sought, LATERAL (SELECT "holder"."id" FROM "posts" "holder" WHERE "holder"."slug" = "sought"."slug" OFFSET 0) found UNION ALL SELECT 0 + sought.row_index, found.* FROM (SELECT row_index - 1 AS row_index, "slug" FROM unnest(COALESCE($2, ARRAY[(SELECT "slug" FROM "posts" WHERE false), NULL])) WITH ORDINALITY AS given ("slug", row_index)) sought, LATERAL (SELECT "post_translations"."post_id" FROM "post_translations" CROSS JOIN "posts" "holder" WHERE "post_translations"."slug" = "sought"."slug" AND "holder"."id" = "post_translations"."post_id" OFFSET 0) found UNION ALL SELECT 0 + sought.row_index, found.* FROM (SELECT row_index - 1 AS row_index, "slug" FROM unnest(COALESCE($3, ARRAY[(SELECT "slug" FROM "posts" WHERE false), NULL])) WITH ORDINALITY AS given ("slug", row_index)) sought, LATERAL (SELECT "posts_slug_history"."owner_id" FROM "posts_slug_history" CROSS JOIN "posts" "holder" WHERE "posts_slug_history"."slug" = "sought"."slug" AND "posts_slug_history"."field" = $4 AND "holder"."id" = "posts_slug_history"."owner_id" OFFSET 0) found;
  -- '{"one-1","one-2","…
INSERT INTO "posts" ("list_id","title","slug","position","status","published_at","created_at","updated_at","deleted_at") VALUES ($1,$2,$3,COALESCE((SELECT "posts"."position" + 1 FROM "posts" WHERE "posts"."list_id" = $4 AND "posts"."deleted_at" IS NULL AND "posts"."position" >= $5 AND "posts"."position" <> CAST($6 AS bigint) ORDER BY "posts"."list_id" DESC,"posts"."position" DESC LIMIT 1), CAST($7 AS bigint)),$8,$9,$10,$11,$12) RETURNING "id","position","list_id","slug","deleted_at";
  -- 1, 'One', 'one-1', 1, 0, 9223372036854775807, 0, '', NULL, 2026-03-01T10:02:00Z, 2026-03-01T10:02:00Z, NULL
COMMIT;

-- Create at a position
BEGIN;
INSERT INTO "posts_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{7408824233398913055}'
SELECT "posts"."id" FROM (SELECT * FROM (VALUES (NULL::int,(SELECT "list_id" FROM "posts" WHERE false),(SELECT "position" FROM "posts" WHERE false)),(0,$1,$2)) row_set (row_index,"list_id","position")) lists JOIN "posts" ON "posts"."list_id" = "lists"."list_id" AND "posts"."deleted_at" IS NULL AND ("posts"."position" BETWEEN $3 AND $4);
  -- 1, 0, 0, 9223372036854775807
SELECT "posts"."id" FROM "posts" WHERE "posts"."id" IN ($1,$2,$3,$4) ORDER BY "posts"."id" FOR NO KEY UPDATE;
  -- 1, 2, 3, 5
INSERT INTO "posts_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{3939072336765105816}'
SELECT WHERE NOT EXISTS (SELECT 0,"holder"."id" FROM "posts" "holder" WHERE "holder"."slug" = $1 UNION ALL SELECT 0,"post_translations"."post_id" FROM "post_translations" CROSS JOIN "posts" "holder" WHERE "post_translations"."slug" = $2 AND "holder"."id" = "post_translations"."post_id" UNION ALL SELECT 0,"posts_slug_history"."owner_id" FROM "posts_slug_history" CROSS JOIN "posts" "holder" WHERE "posts_slug_history"."slug" = $3 AND "posts_slug_history"."field" = $4 AND "holder"."id" = "posts_slug_history"."owner_id");
  -- 'top', 'top', 'top', 'slug'
SELECT "posts"."position" FROM "posts" WHERE "posts"."list_id" = $1 AND "posts"."deleted_at" IS NULL AND "posts"."position" IS NOT NULL ORDER BY "posts"."list_id" DESC,"posts"."position" DESC LIMIT 1;
  -- 1
SELECT CAST(relname AS text), indisunique, indisvalid AND amname = 'btree', pg_get_expr(indpred, indrelid), (SELECT attname FROM pg_attribute WHERE attrelid = indrelid AND attnum = indkey[n]), NULL, indisvalid AND amname = 'hash', false FROM pg_index JOIN pg_class c ON c.oid = indexrelid JOIN pg_am a ON a.oid = relam, generate_series(0, indnkeyatts - 1) AS n WHERE indrelid = to_regclass($1) AND indisready ORDER BY indexrelid, n;
  -- '"posts"'
SAVEPOINT behaviors_1;
UPDATE "posts" SET "position"="position" + CAST($1 AS bigint) WHERE "posts"."list_id" = $2 AND "posts"."deleted_at" IS NULL AND ("posts"."position" BETWEEN $3 AND $4);
  -- 1, 1, 0, 3
INSERT INTO "posts" ("list_id","title","slug","position","status","published_at","created_at","updated_at","deleted_at") VALUES ($1,$2,$3,$4,$5,$6,$7,$8,$9) RETURNING "id","list_id","slug","position","deleted_at";
  -- 1, 'Top', 'top', 0, '', NULL, 2026-03-01T10:03:00Z, 2026-03-01T10:03:00Z, NULL
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- Create in a locale
BEGIN;
INSERT INTO "posts_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{7407698333491814216,-5711689940700635927}'
SELECT WHERE NOT EXISTS (SELECT 0,"holder"."id" FROM "posts" "holder" WHERE "holder"."slug" = $1 UNION ALL SELECT 0,"post_translations"."post_id" FROM "post_translations" CROSS JOIN "posts" "holder" WHERE "post_translations"."slug" = $2 AND "holder"."id" = "post_translations"."post_id" UNION ALL SELECT 0,"posts_slug_history"."owner_id" FROM "posts_slug_history" CROSS JOIN "posts" "holder" WHERE "posts_slug_history"."slug" = $3 AND "posts_slug_history"."field" = $4 AND "holder"."id" = "posts_slug_history"."owner_id");
  -- 'neu', 'neu', 'neu', 'slug'
SAVEPOINT behaviors_1;
INSERT INTO "posts" ("list_id","title","slug","position","status","published_at","created_at","updated_at","deleted_at") VALUES ($1,$2,$3,COALESCE((SELECT "posts"."position" + 1 FROM "posts" WHERE "posts"."list_id" = $4 AND "posts"."deleted_at" IS NULL AND "posts"."position" >= $5 AND "posts"."position" <> CAST($6 AS bigint) ORDER BY "posts"."list_id" DESC,"posts"."position" DESC LIMIT 1), CAST($7 AS bigint)),$8,$9,$10,$11,$12) RETURNING "id","position","list_id","slug","deleted_at";
  -- 2, 'Neu', 'neu', 2, 0, 9223372036854775807, 0, '', NULL, 2026-03-01T10:04:00Z, 2026-03-01T10:04:00Z, NULL
INSERT INTO "post_translations" AS stored_row ("post_id","locale","title","slug") VALUES ($1,$2,$3,$4) ON CONFLICT ("post_id","locale") DO UPDATE SET "title" = COALESCE("excluded"."title", "stored_row"."title"),"slug" = COALESCE("excluded"."slug", "stored_row"."slug");
  -- 7, 'de', 'Neu', 'neu'
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- Update a title
BEGIN;
SELECT "posts"."id","posts"."slug","posts"."title","posts"."published_at","posts"."status","posts"."created_at","posts"."updated_at","posts"."deleted_at","posts"."position" FROM "posts" WHERE "id" = $1 AND "posts"."deleted_at" IS NULL ORDER BY "posts"."id" FOR NO KEY UPDATE;
  -- 1
INSERT INTO "posts_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{-2658250819157742837,-1627580691643975441,4093648150920711221}'
SELECT "posts_slug_history"."owner_id","posts_slug_history"."slug","posts_slug_history"."id" FROM "posts_slug_history" WHERE "posts_slug_history"."owner_id" = $1 AND "posts_slug_history"."field" = $2;
  -- 1, 'slug'
SELECT 0,"holder"."id" FROM "posts" "holder" WHERE "holder"."slug" = $1 UNION ALL SELECT 0,"post_translations"."post_id" FROM "post_translations" CROSS JOIN "posts" "holder" WHERE "post_translations"."slug" = $2 AND "holder"."id" = "post_translations"."post_id" UNION ALL SELECT 0,"posts_slug_history"."owner_id" FROM "posts_slug_history" CROSS JOIN "posts" "holder" WHERE "posts_slug_history"."slug" = $3 AND "posts_slug_history"."field" = $4 AND "holder"."id" = "posts_slug_history"."owner_id";
  -- 'first', 'first', 'first', 'slug'
SAVEPOINT behaviors_1;
UPDATE "posts" SET "title"=$1,"slug"=$2,"updated_at"=$3 WHERE "posts"."id" = $4 RETURNING "id","slug";
  -- 'First', 'first', 2026-03-01T10:05:00Z, 1
INSERT INTO "posts_slug_history" ("owner_id","field","slug") VALUES ($1,$2,$3);
  -- 1, 'slug', 'one'
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- Update a status
BEGIN;
SELECT "posts"."id","posts"."published_at","posts"."status","posts"."created_at","posts"."updated_at","posts"."deleted_at","posts"."slug","posts"."position" FROM "posts" WHERE "id" = $1 AND "posts"."deleted_at" IS NULL ORDER BY "posts"."id" FOR NO KEY UPDATE;
  -- 1
UPDATE "posts" SET "status"=$1,"published_at"=$2,"updated_at"=$3 WHERE "posts"."id" = $4;
  -- 'published', 2026-03-01T10:06:00Z, 2026-03-01T10:06:00Z, 1
COMMIT;

-- Update by Where, with an expression
BEGIN;
SAVEPOINT behaviors_1;
SELECT "posts"."id","posts"."list_id","posts"."position","posts"."published_at","posts"."status","posts"."created_at","posts"."updated_at","posts"."deleted_at","posts"."slug",CAST((LOWER(title)) AS character varying) FROM "posts" WHERE list_id = $1 AND "posts"."deleted_at" IS NULL ORDER BY "posts"."id";
  -- 2
INSERT INTO "posts_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{7407698333491814216}'
SELECT "posts"."id","posts"."list_id","posts"."position","posts"."published_at","posts"."status","posts"."created_at","posts"."updated_at","posts"."deleted_at","posts"."slug",CAST((LOWER(title)) AS character varying) FROM "posts" WHERE list_id = $1 AND "posts"."deleted_at" IS NULL ORDER BY "posts"."id";
  -- 2
SELECT "posts"."id","posts"."list_id","posts"."position","posts"."published_at","posts"."status","posts"."created_at","posts"."updated_at","posts"."deleted_at","posts"."slug",CAST((LOWER(title)) AS character varying) FROM "posts" WHERE list_id = $1 AND "posts"."deleted_at" IS NULL ORDER BY "posts"."id" FOR NO KEY UPDATE;
  -- 2
UPDATE "posts" SET "status"=CASE WHEN "posts"."id" = $1 THEN $2 WHEN "posts"."id" = $3 THEN $4 ELSE "posts"."status" END,"updated_at"=$5 WHERE "posts"."id" IN ($6,$7);
  -- 4, 'far', 7, 'neu', 2026-03-01T10:07:00Z, 4, 7
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- UpdateColumn
BEGIN;
UPDATE "posts" SET "status"=$1 WHERE "id" = $2 AND "posts"."deleted_at" IS NULL;
  -- 'seen', 2
COMMIT;

-- Save
BEGIN;
SAVEPOINT behaviors_1;
SELECT "posts"."id","posts"."slug","posts"."title","posts"."list_id","posts"."position","posts"."published_at","posts"."status","posts"."created_at","posts"."updated_at","posts"."deleted_at" FROM "posts" WHERE "id" = $1 AND "posts"."deleted_at" IS NULL ORDER BY "posts"."id";
  -- 2
SELECT "posts"."id","posts"."slug","posts"."title","posts"."list_id","posts"."position","posts"."published_at","posts"."status","posts"."created_at","posts"."updated_at","posts"."deleted_at",(SELECT MAX("list_row"."position") FROM "posts" list_row WHERE "list_row"."deleted_at" IS NULL AND "list_row"."list_id" = "posts"."list_id") FROM "posts" WHERE "id" = $1 AND "posts"."deleted_at" IS NULL ORDER BY "posts"."id" FOR NO KEY UPDATE;
  -- 2
UPDATE "posts" SET "list_id"=$1,"title"=$2,"slug"=$3,"status"=$4,"updated_at"=$5 WHERE "posts"."id" = $6 RETURNING "id","list_id","slug";
  -- 1, 'Twin', 'twin', 'saved', 2026-03-01T10:09:00Z, 2
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- Update the group
BEGIN;
SAVEPOINT behaviors_1;
SELECT "posts"."id","posts"."list_id","posts"."position","posts"."published_at","posts"."status","posts"."created_at","posts"."updated_at","posts"."deleted_at","posts"."slug" FROM "posts" WHERE "id" = $1 AND "posts"."deleted_at" IS NULL ORDER BY "posts"."id";
  -- 3
INSERT INTO "posts_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{7407698333491814216,7408824233398913055}'
SELECT "posts"."id","posts"."list_id","posts"."position","posts"."published_at","posts"."status","posts"."created_at","posts"."updated_at","posts"."deleted_at","posts"."slug",(SELECT MAX("list_row"."position") FROM "posts" list_row WHERE "list_row"."deleted_at" IS NULL AND "list_row"."list_id" = "posts"."list_id") FROM "posts" WHERE "id" = $1 AND "posts"."deleted_at" IS NULL ORDER BY "posts"."id" FOR NO KEY UPDATE;
  -- 3
SELECT lists.row_index, (SELECT "posts"."position" FROM "posts" WHERE "posts"."list_id" = "lists"."list_id" AND "posts"."deleted_at" IS NULL AND "posts"."position" IS NOT NULL ORDER BY "posts"."list_id" DESC,"posts"."position" DESC LIMIT 1) FROM (SELECT * FROM (VALUES (NULL::int,(SELECT "list_id" FROM "posts" WHERE false),(SELECT "position" FROM "posts" WHERE false)),(0,$1,$2),(1,$3,$4)) row_set (row_index,"list_id","position")) lists;
  -- 1, 0, 2, 0
UPDATE "posts" SET "position"="position" + CAST($1 AS bigint) WHERE "posts"."list_id" = $2 AND "posts"."deleted_at" IS NULL AND ("posts"."position" BETWEEN $3 AND $4);
  -- -1, 1, 4, 4
UPDATE "posts" SET "list_id"=$1,"position"=$2,"updated_at"=$3 WHERE "posts"."id" = $4 RETURNING "id","list_id","position";
  -- 2, 2, 2026-03-01T10:10:00Z, 3
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- Update in a locale
BEGIN;
SELECT "posts"."id","posts"."title","posts"."slug","posts"."published_at","posts"."status","posts"."created_at","posts"."updated_at","posts"."deleted_at","posts"."position" FROM "posts" WHERE "id" = $1 AND "posts"."deleted_at" IS NULL ORDER BY "posts"."id" FOR NO KEY UPDATE;
  -- 1
SELECT "post_translations"."post_id","post_translations"."locale","post_translations"."title","post_translations"."slug" FROM "post_translations" WHERE "post_translations"."post_id" = $1 AND "post_translations"."locale" IN ($2);
  -- 1, 'de'
INSERT INTO "posts_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{-2658250819157742837,-1627580691643975441,6311802411406433548}'
SELECT "posts_slug_history"."owner_id","posts_slug_history"."slug","posts_slug_history"."id" FROM "posts_slug_history" WHERE "posts_slug_history"."owner_id" = $1 AND "posts_slug_history"."field" = $2;
  -- 1, 'slug'
SELECT 0,"holder"."id" FROM "posts" "holder" WHERE "holder"."slug" = $1 UNION ALL SELECT 0,"post_translations"."post_id" FROM "post_translations" CROSS JOIN "posts" "holder" WHERE "post_translations"."slug" = $2 AND "holder"."id" = "post_translations"."post_id" UNION ALL SELECT 0,"posts_slug_history"."owner_id" FROM "posts_slug_history" CROSS JOIN "posts" "holder" WHERE "posts_slug_history"."slug" = $3 AND "posts_slug_history"."field" = $4 AND "holder"."id" = "posts_slug_history"."owner_id";
  -- 'erster', 'erster', 'erster', 'slug'
SAVEPOINT behaviors_1;
UPDATE "posts" SET "updated_at"=$1 WHERE "posts"."id" = $2;
  -- 2026-03-01T10:11:00Z, 1
INSERT INTO "post_translations" AS stored_row ("post_id","locale","title","slug") VALUES ($1,$2,$3,$4) ON CONFLICT ("post_id","locale") DO UPDATE SET "title" = COALESCE("excluded"."title", "stored_row"."title"),"slug" = COALESCE("excluded"."slug", "stored_row"."slug");
  -- 1, 'de', 'Erster', 'erster'
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- translatable.SetAll
BEGIN;
SAVEPOINT behaviors_1;
SELECT "posts"."id","posts"."title","posts"."slug","posts"."published_at","posts"."status","posts"."created_at","posts"."updated_at","posts"."deleted_at","posts"."position" FROM "posts" WHERE "id" = $1 AND "posts"."deleted_at" IS NULL ORDER BY "posts"."id" FOR NO KEY UPDATE;
  -- 2
SELECT "post_translations"."post_id","post_translations"."locale","post_translations"."title","post_translations"."slug" FROM "post_translations" WHERE "post_translations"."post_id" = $1 AND 1=1;
  -- 2
INSERT INTO "posts_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{-2658813769111197644,-542723294231729597,3978412903419765371,7250155644279855478}'
SELECT "posts_slug_history"."owner_id","posts_slug_history"."slug","posts_slug_history"."id" FROM "posts_slug_history" WHERE "posts_slug_history"."owner_id" = $1 AND "posts_slug_history"."field" = $2;
  -- 2, 'slug'
SELECT 0 + sought.row_index, found.* FROM (SELECT row_index - 1 AS row_index, "slug" FROM unnest(COALESCE($1, ARRAY[(SELECT "slug" FROM "posts" WHERE false), NULL])) WITH ORDINALITY AS given ("slug", row_index)) sought, LATERAL (SELECT "holder"."id" FROM "posts" "holder" WHERE "holder"."slug" = "sought"."slug" OFFSET 0) found UNION ALL SELECT 0 + sought.row_index, found.* FROM (SELECT row_index - 1 AS row_index, "slug" FROM unnest(COALESCE($2, ARRAY[(SELECT "slug" FROM "posts" WHERE false), NULL])) WITH ORDINALITY AS given ("slug", row_index)) sought, LATERAL (SELECT "post_translations"."post_id" FROM "post_translations" CROSS JOIN "posts" "holder" WHERE "post_translations"."slug" = "sought"."slug" AND "holder"."id" = "post_translations"."post_id" OFFSET 0) found UNION ALL SELECT 0 + sought.row_index, found.* FROM (SELECT row_index - 1 AS row_index, "slug" FROM unnest(COALESCE($3, ARRAY[(SELECT "slug" FROM "posts" WHERE false), NULL])) WITH ORDINALITY AS given ("slug", row_index)) sought, LATERAL (SELECT "posts_slug_history"."owner_id" FROM "posts_slug_history" CROSS JOIN "posts" "holder" WHERE "posts_slug_history"."slug" = "sought"."slug" AND "posts_slug_history"."field" = $4 AND "holder"."id" = "posts_slug_history"."owner_id" OFFSET 0) found;
  -- '{"zwilling","jumeau"}', '{"zwilling","jumeau"}', '{"zwilling","jumeau"}', 'slug'
UPDATE "posts" SET "updated_at"=$1 WHERE "posts"."id" = $2;
  -- 2026-03-01T10:12:00Z, 2
INSERT INTO "post_translations" AS stored_row ("post_id","locale","title","slug") VALUES ($1,$2,$3,$4),($5,$6,$7,$8) ON CONFLICT ("post_id","locale") DO UPDATE SET "title" = COALESCE("excluded"."title", "stored_row"."title"),"slug" = COALESCE("excluded"."slug", "stored_row"."slug");
  -- 2, 'de', 'Zwilling', 'zwilling', 2, 'fr', 'Jumeau', 'jumeau'
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- translatable.Remove
BEGIN;
SAVEPOINT behaviors_1;
SELECT "posts"."id","posts"."title","posts"."slug","posts"."published_at","posts"."status","posts"."created_at","posts"."updated_at","posts"."deleted_at","posts"."position" FROM "posts" WHERE "id" = $1 AND "posts"."deleted_at" IS NULL ORDER BY "posts"."id" FOR NO KEY UPDATE;
  -- 2
SELECT "post_translations"."post_id","post_translations"."locale","post_translations"."title","post_translations"."slug" FROM "post_translations" WHERE "post_translations"."post_id" = $1 AND "post_translations"."locale" IN ($2);
  -- 2, 'fr'
SELECT "posts_slug_history"."owner_id","posts_slug_history"."slug","posts_slug_history"."id" FROM "posts_slug_history" WHERE "posts_slug_history"."owner_id" = $1 AND "posts_slug_history"."field" = $2;
  -- 2, 'slug'
UPDATE "posts" SET "updated_at"=$1 WHERE "posts"."id" = $2;
  -- 2026-03-01T10:13:00Z, 2
INSERT INTO "posts_slug_history" ("owner_id","field","slug") VALUES ($1,$2,$3);
  -- 2, 'slug', 'jumeau'
DELETE FROM "post_translations" WHERE "post_translations"."post_id" = $1 AND "post_translations"."locale" = $2;
  -- 2, 'fr'
SELECT "posts"."id","posts"."slug","posts"."id" FROM "posts" WHERE "posts"."id" = $1 ORDER BY "posts"."id" FOR NO KEY UPDATE;
  -- 2
SELECT "post_translations"."post_id","post_translations"."locale","post_translations"."slug" FROM "post_translations" WHERE "post_translations"."post_id" = $1 AND "post_translations"."locale" IN ($2) AND "post_translations"."slug" IS NOT NULL;
  -- 2, 'fr'
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- sortable.MoveDown
BEGIN;
SAVEPOINT behaviors_1;
SAVEPOINT behaviors_2;
SELECT "posts"."id","posts"."list_id","posts"."position","posts"."published_at","posts"."status","posts"."created_at","posts"."updated_at","posts"."deleted_at","posts"."slug" FROM "posts" WHERE "id" = $1 AND "posts"."deleted_at" IS NULL ORDER BY "posts"."id";
  -- 1
INSERT INTO "posts_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{7408824233398913055}'
SELECT "posts"."id","posts"."list_id","posts"."position","posts"."published_at","posts"."status","posts"."created_at","posts"."updated_at","posts"."deleted_at","posts"."slug",(SELECT MAX("list_row"."position") FROM "posts" list_row WHERE "list_row"."deleted_at" IS NULL AND "list_row"."list_id" = "posts"."list_id") FROM "posts" WHERE "id" = $1 AND "posts"."deleted_at" IS NULL ORDER BY "posts"."id" FOR NO KEY UPDATE;
  -- 1
UPDATE "posts" SET "position"="position" + CAST($1 AS bigint) WHERE "posts"."list_id" = $2 AND "posts"."deleted_at" IS NULL AND ("posts"."position" BETWEEN $3 AND $4);
  -- -1, 1, 2, 2
UPDATE "posts" SET "position"=$1,"updated_at"=$2 WHERE "posts"."id" = $3 RETURNING "id","position";
  -- 2, 2026-03-01T10:14:00Z, 1
RELEASE SAVEPOINT behaviors_2;
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- sortable.Reorder
BEGIN;
SAVEPOINT behaviors_1;
SAVEPOINT behaviors_2;
SELECT "posts"."id","posts"."list_id","posts"."position","posts"."published_at","posts"."status","posts"."created_at","posts"."updated_at","posts"."deleted_at","posts"."slug" FROM "posts" WHERE "posts"."id" IN ($1,$2,$3) AND "posts"."deleted_at" IS NULL ORDER BY "posts"."id";
  -- 5, 1, 2
INSERT INTO "posts_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{7408824233398913055}'
SELECT "posts"."id","posts"."list_id","posts"."position","posts"."published_at","posts"."status","posts"."created_at","posts"."updated_at","posts"."deleted_at","posts"."slug" FROM "posts" WHERE "posts"."id" IN ($1,$2,$3) AND "posts"."deleted_at" IS NULL ORDER BY "posts"."id";
  -- 5, 1, 2
SELECT "posts"."id","posts"."list_id","posts"."position","posts"."published_at","posts"."status","posts"."created_at","posts"."updated_at","posts"."deleted_at","posts"."slug" FROM "posts" WHERE "posts"."id" IN ($1,$2,$3) AND "posts"."deleted_at" IS NULL ORDER BY "posts"."id" FOR NO KEY UPDATE;
  -- 5, 1, 2
SELECT "posts"."position" FROM "posts" WHERE "posts"."list_id" = $1 AND "posts"."deleted_at" IS NULL AND "posts"."position" IS NOT NULL ORDER BY "posts"."list_id" DESC,"posts"."position" DESC LIMIT 1;
  -- 1
UPDATE "posts" SET "position"=CASE WHEN "posts"."id" = $1 THEN $2 WHEN "posts"."id" = $3 THEN $4 ELSE "posts"."position" END,"updated_at"=$5 WHERE "posts"."id" IN ($6,$7) RETURNING "id","position";
  -- 2, 3, 5, 1, 2026-03-01T10:15:00Z, 2, 5
RELEASE SAVEPOINT behaviors_2;
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- timestampable.Touch
BEGIN;
SAVEPOINT behaviors_1;
SELECT "posts"."id" FROM "posts" WHERE "posts"."deleted_at" IS NULL AND "posts"."id" = $1 ORDER BY "posts"."id" FOR NO KEY UPDATE;
  -- 1
UPDATE "posts" SET "updated_at"=$1 WHERE "posts"."deleted_at" IS NULL AND "posts"."id" = $2;
  -- 2026-03-01T10:16:00Z, 1
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- Soft delete
BEGIN;
SAVEPOINT behaviors_1;
SELECT "posts"."id","posts"."list_id","posts"."position","posts"."published_at","posts"."status","posts"."created_at","posts"."updated_at","posts"."deleted_at","posts"."slug" FROM "posts" WHERE "posts"."id" = $1 AND "posts"."deleted_at" IS NULL ORDER BY "posts"."id";
  -- 6
INSERT INTO "posts_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{7408824233398913055}'
SELECT "posts"."id","posts"."list_id","posts"."position","posts"."published_at","posts"."status","posts"."created_at","posts"."updated_at","posts"."deleted_at","posts"."slug",(SELECT MAX("list_row"."position") FROM "posts" list_row WHERE "list_row"."deleted_at" IS NULL AND "list_row"."list_id" = "posts"."list_id") FROM "posts" WHERE "posts"."id" = $1 AND "posts"."deleted_at" IS NULL ORDER BY "posts"."id" FOR NO KEY UPDATE;
  -- 6
UPDATE "posts" SET "position"="position" + CAST($1 AS bigint) WHERE "posts"."list_id" = $2 AND "posts"."deleted_at" IS NULL AND ("posts"."position" BETWEEN $3 AND $4);
  -- -1, 1, 1, 3
UPDATE "posts" SET "deleted_at"=$1,"updated_at"=$2 WHERE "posts"."id" = $3 RETURNING "id","deleted_at";
  -- 2026-03-01T10:17:00Z, 2026-03-01T10:17:00Z, 6
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- softdelete.Restore
BEGIN;
SAVEPOINT behaviors_1;
SELECT "posts"."id","posts"."list_id","posts"."position","posts"."published_at","posts"."status","posts"."created_at","posts"."updated_at","posts"."deleted_at","posts"."slug" FROM "posts" WHERE "posts"."id" = $1 AND "posts"."deleted_at" IS NOT NULL ORDER BY "posts"."id";
  -- 6
INSERT INTO "posts_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{7408824233398913055}'
SELECT "posts"."id","posts"."list_id","posts"."position","posts"."published_at","posts"."status","posts"."created_at","posts"."updated_at","posts"."deleted_at","posts"."slug" FROM "posts" WHERE "posts"."id" = $1 AND "posts"."deleted_at" IS NOT NULL ORDER BY "posts"."id";
  -- 6
SELECT "posts"."id","posts"."list_id","posts"."position","posts"."published_at","posts"."status","posts"."created_at","posts"."updated_at","posts"."deleted_at","posts"."slug" FROM "posts" WHERE "posts"."id" = $1 AND "posts"."deleted_at" IS NOT NULL ORDER BY "posts"."id" FOR NO KEY UPDATE;
  -- 6
SELECT "posts"."position" FROM "posts" WHERE "posts"."list_id" = $1 AND "posts"."deleted_at" IS NULL AND "posts"."position" IS NOT NULL ORDER BY "posts"."list_id" DESC,"posts"."position" DESC LIMIT 1;
  -- 1
UPDATE "posts" SET "position"="position" + CAST($1 AS bigint) WHERE "posts"."list_id" = $2 AND "posts"."deleted_at" IS NULL AND ("posts"."position" BETWEEN $3 AND $4);
  -- 1, 1, 0, 2
UPDATE "posts" SET "deleted_at"=$1,"updated_at"=$2 WHERE "posts"."id" = $3 RETURNING "id","deleted_at";
  -- NULL, 2026-03-01T10:18:00Z, 6
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- Hard delete
BEGIN;
SAVEPOINT behaviors_1;
SELECT "posts"."id","posts"."list_id","posts"."position","posts"."deleted_at","posts"."slug","posts"."published_at","posts"."created_at","posts"."updated_at" FROM "posts" WHERE "posts"."id" = $1 ORDER BY "posts"."id";
  -- 6
INSERT INTO "posts_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{7408824233398913055}'
SELECT "posts"."id","posts"."list_id","posts"."position","posts"."deleted_at","posts"."slug","posts"."published_at","posts"."created_at","posts"."updated_at",(SELECT MAX("list_row"."position") FROM "posts" list_row WHERE "list_row"."deleted_at" IS NULL AND "list_row"."list_id" = "posts"."list_id") FROM "posts" WHERE "posts"."id" = $1 ORDER BY "posts"."id" FOR NO KEY UPDATE;
  -- 6
UPDATE "posts" SET "position"="position" + CAST($1 AS bigint) WHERE "posts"."list_id" = $2 AND "posts"."deleted_at" IS NULL AND ("posts"."position" BETWEEN $3 AND $4);
  -- -1, 1, 1, 3
DELETE FROM "posts" WHERE "posts"."id" = $1;
  -- 6
DELETE FROM "posts_slug_history" WHERE "posts_slug_history"."owner_id" = $1;
  -- 6
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- Upsert a stored row and a new one
BEGIN;
SAVEPOINT behaviors_1;
SELECT "stored_row"."id","stored_row"."slug","stored_row"."title","stored_row"."list_id","stored_row"."position","stored_row"."published_at","stored_row"."status","stored_row"."created_at","stored_row"."updated_at","stored_row"."deleted_at","excluded"."row_index",1 FROM (SELECT * FROM (VALUES (NULL::int,(SELECT "id" FROM "posts" WHERE false)),(0,$1),(1,$2)) row_set (row_index,"id")) excluded JOIN "posts" stored_row ON "stored_row"."id" = "excluded"."id" ORDER BY "stored_row"."id";
  -- 4, 40
INSERT INTO "posts_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{-7532827980859620004,7407698333491814216}'
SELECT "stored_row"."id","stored_row"."slug","stored_row"."title","stored_row"."list_id","stored_row"."position","stored_row"."published_at","stored_row"."status","stored_row"."created_at","stored_row"."updated_at","stored_row"."deleted_at","excluded"."row_index",1 FROM (SELECT * FROM (VALUES (NULL::int,(SELECT "id" FROM "posts" WHERE false)),(0,$1),(1,$2)) row_set (row_index,"id")) excluded JOIN "posts" stored_row ON "stored_row"."id" = "excluded"."id" ORDER BY "stored_row"."id";
  -- 4, 40
SELECT "stored_row"."id","stored_row"."slug","stored_row"."title","stored_row"."list_id","stored_row"."position","stored_row"."published_at","stored_row"."status","stored_row"."created_at","stored_row"."updated_at","stored_row"."deleted_at","excluded"."row_index",1 FROM (SELECT * FROM (VALUES (NULL::int,(SELECT "id" FROM "posts" WHERE false)),(0,$1),(1,$2)) row_set (row_index,"id")) excluded JOIN "posts" stored_row ON "stored_row"."id" = "excluded"."id" ORDER BY "stored_row"."id" FOR NO KEY UPDATE OF stored_row;
  -- 4, 40
INSERT INTO "posts_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{-2653184269575892674,-3007089012186925243,-273536496922134610,1205965719893053691}'
SELECT "posts_slug_history"."owner_id","posts_slug_history"."slug","posts_slug_history"."id" FROM "posts_slug_history" WHERE "posts_slug_history"."owner_id" = $1 AND "posts_slug_history"."field" = $2;
  -- 4, 'slug'
SELECT 0 + sought.row_index, found.* FROM (SELECT row_index - 1 AS row_index, "slug" FROM unnest(COALESCE($1, ARRAY[(SELECT "slug" FROM "posts" WHERE false), NULL])) WITH ORDINALITY AS given ("slug", row_index)) sought, LATERAL (SELECT "holder"."id" FROM "posts" "holder" WHERE "holder"."slug" = "sought"."slug" OFFSET 0) found UNION ALL SELECT 0 + sought.row_index, found.* FROM (SELECT row_index - 1 AS row_index, "slug" FROM unnest(COALESCE($2, ARRAY[(SELECT "slug" FROM "posts" WHERE false), NULL])) WITH ORDINALITY AS given ("slug", row_index)) sought, LATERAL (SELECT "post_translations"."post_id" FROM "post_translations" CROSS JOIN "posts" "holder" WHERE "post_translations"."slug" = "sought"."slug" AND "holder"."id" = "post_translations"."post_id" OFFSET 0) found UNION ALL SELECT 0 + sought.row_index, found.* FROM (SELECT row_index - 1 AS row_index, "slug" FROM unnest(COALESCE($3, ARRAY[(SELECT "slug" FROM "posts" WHERE false), NULL])) WITH ORDINALITY AS given ("slug", row_index)) sought, LATERAL (SELECT "posts_slug_history"."owner_id" FROM "posts_slug_history" CROSS JOIN "posts" "holder" WHERE "posts_slug_history"."slug" = "sought"."slug" AND "posts_slug_history"."field" = $4 AND "holder"."id" = "posts_slug_history"."owner_id" OFFSET 0) found;
  -- '{"near","late"}', '{"near","late"}', '{"near","late"}', 'slug'
SELECT "posts"."position" FROM "posts" WHERE "posts"."list_id" = $1 AND "posts"."deleted_at" IS NULL AND "posts"."position" IS NOT NULL ORDER BY "posts"."list_id" DESC,"posts"."position" DESC LIMIT 1;
  -- 2
INSERT INTO "posts" ("list_id","title","slug","position","status","published_at","created_at","updated_at","deleted_at","id") VALUES ($1,$2,$3,$4,$5,$6,$7,$8,$9,$10),($11,$12,$13,$14,$15,$16,$17,$18,$19,$20) ON CONFLICT ("id") DO UPDATE SET "title"="excluded"."title","slug"=$21,"updated_at"=$22 RETURNING "id","list_id","slug","position","deleted_at";
  -- 2, 'Near', 'near', 0, '', NULL, 2026-03-01T10:01:00Z, 2026-03-01T10:20:00Z, NULL, 4, 2, 'Late', 'late', 3, '', NULL, 2026-03-01T10:20:00Z, 2026-03-01T10:20:00Z, NULL, 40, 'near', 2026-03-01T10:20:00Z
INSERT INTO "posts_slug_history" ("owner_id","field","slug") VALUES ($1,$2,$3);
  -- 4, 'slug', 'far'
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- Create a parent with its children
BEGIN;
SAVEPOINT behaviors_1;
INSERT INTO "sections_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{-7158851735224845093,3979104740527351599}'
SELECT WHERE NOT EXISTS (SELECT 0,"holder"."id" FROM "sections" "holder" WHERE "holder"."slug" = $1 UNION ALL SELECT 0,"section_translations"."section_id" FROM "section_translations" CROSS JOIN "sections" "holder" WHERE "section_translations"."slug" = $2 AND "holder"."id" = "section_translations"."section_id" UNION ALL SELECT 0,"sections_slug_history"."owner_id" FROM "sections_slug_history" CROSS JOIN "sections" "holder" WHERE "sections_slug_history"."slug" = $3 AND "sections_slug_history"."field" = $4 AND "holder"."id" = "sections_slug_history"."owner_id");
  -- 'news', 'news', 'news', 'slug'
INSERT INTO "sections" ("name","slug","position","created_at","updated_at","deleted_at") VALUES ($1,$2,COALESCE((SELECT "sections"."position" + 1 FROM "sections" WHERE "sections"."deleted_at" IS NULL AND "sections"."position" >= $3 AND "sections"."position" <> CAST($4 AS bigint) ORDER BY "sections"."position" DESC LIMIT 1), CAST($5 AS bigint)),$6,$7,$8) RETURNING "id","position","slug","deleted_at";
  -- 'News', 'news', 0, 9223372036854775807, 0, 2026-03-01T10:21:00Z, 2026-03-01T10:21:00Z, NULL
SAVEPOINT behaviors_2;
SELECT "sections"."id" FROM "sections" WHERE "sections"."id" = $1 ORDER BY "sections"."id" FOR NO KEY UPDATE;
  -- 1
INSERT INTO "articles_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{-3203587447116543272,1235968058028830956}'
SELECT "sections"."id","sections"."slug","sections"."id" FROM "sections" WHERE "sections"."id" = $1;
  -- 1
INSERT INTO "articles_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{-6795176841893900530}'
SELECT 0 + sought.row_index, found.* FROM (SELECT row_index - 1 AS row_index, "slug" FROM unnest(COALESCE($1, ARRAY[(SELECT "slug" FROM "articles" WHERE false), NULL])) WITH ORDINALITY AS given ("slug", row_index)) sought, LATERAL (SELECT "holder"."id" FROM "articles" "holder" WHERE "holder"."slug" = "sought"."slug" OFFSET 0) found UNION ALL SELECT 0 + sought.row_index, found.* FROM (SELECT row_index - 1 AS row_index, "slug" FROM unnest(COALESCE($2, ARRAY[(SELECT "slug" FROM "articles" WHERE false), NULL])) WITH ORDINALITY AS given ("slug", row_index)) sought, LATERAL (SELECT "article_translations"."article_id" FROM "article_translations" CROSS JOIN "articles" "holder" WHERE "article_translations"."slug" = "sought"."slug" AND "holder"."id" = "article_translations"."article_id" OFFSET 0) found UNION ALL SELECT 0 + sought.row_index, found.* FROM (SELECT row_index - 1 AS row_index, "slug" FROM unnest(COALESCE($3, ARRAY[(SELECT "slug" FROM "articles" WHERE false), NULL])) WITH ORDINALITY AS given ("slug", row_index)) sought, LATERAL (SELECT "articles_slug_history"."owner_id" FROM "articles_slug_history" CROSS JOIN "articles" "holder" WHERE "articles_slug_history"."slug" = "sought"."slug" AND "articles_slug_history"."field" = $4 AND "holder"."id" = "articles_slug_history"."owner_id" OFFSET 0) found;
  -- '{"news/a","news/b"}', '{"news/a","news/b"}', '{"news/a","news/b"}', 'slug'
SELECT "articles"."position" FROM "articles" WHERE "articles"."section_id" = $1 AND "articles"."deleted_at" IS NULL AND "articles"."position" IS NOT NULL ORDER BY "articles"."section_id" DESC,"articles"."position" DESC LIMIT 1;
  -- 1
INSERT INTO "articles" ("author_id","section_id","title","slug","position","status","published_at","created_at","updated_at","deleted_at") VALUES ($1,$2,$3,$4,$5,$6,$7,$8,$9,$10),($11,$12,$13,$14,$15,$16,$17,$18,$19,$20) ON CONFLICT ("id") DO UPDATE SET "section_id"="excluded"."section_id" RETURNING "id","section_id","slug","position","deleted_at";
  -- NULL, 1, 'A', 'news/a', 0, '', NULL, 2026-03-01T10:21:00Z, 2026-03-01T10:21:00Z, NULL, NULL, 1, 'B', 'news/b', 1, '', NULL, 2026-03-01T10:21:00Z, 2026-03-01T10:21:00Z, NULL
UPDATE "sections" SET "updated_at"=$1 WHERE "sections"."deleted_at" IS NULL AND "sections"."id" = $2;
  -- 2026-03-01T10:21:00Z, 1
RELEASE SAVEPOINT behaviors_2;
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- Rename a parent
BEGIN;
SELECT "sections"."id","sections"."slug","sections"."name","sections"."created_at","sections"."updated_at","sections"."deleted_at","sections"."position" FROM "sections" WHERE "id" = $1 AND "sections"."deleted_at" IS NULL ORDER BY "sections"."id" FOR NO KEY UPDATE;
  -- 1
INSERT INTO "sections_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{-307760118956374156,-5603554252379750953,3979104740527351599}'
SELECT "sections_slug_history"."owner_id","sections_slug_history"."slug","sections_slug_history"."id" FROM "sections_slug_history" WHERE "sections_slug_history"."owner_id" = $1 AND "sections_slug_history"."field" = $2;
  -- 1, 'slug'
SELECT 0,"holder"."id" FROM "sections" "holder" WHERE "holder"."slug" = $1 UNION ALL SELECT 0,"section_translations"."section_id" FROM "section_translations" CROSS JOIN "sections" "holder" WHERE "section_translations"."slug" = $2 AND "holder"."id" = "section_translations"."section_id" UNION ALL SELECT 0,"sections_slug_history"."owner_id" FROM "sections_slug_history" CROSS JOIN "sections" "holder" WHERE "sections_slug_history"."slug" = $3 AND "sections_slug_history"."field" = $4 AND "holder"."id" = "sections_slug_history"."owner_id";
  -- 'latest', 'latest', 'latest', 'slug'
SAVEPOINT behaviors_1;
UPDATE "sections" SET "name"=$1,"slug"=$2,"updated_at"=$3 WHERE "sections"."id" = $4 RETURNING "id","slug";
  -- 'Latest', 'latest', 2026-03-01T10:22:00Z, 1
INSERT INTO "sections_slug_history" ("owner_id","field","slug") VALUES ($1,$2,$3);
  -- 1, 'slug', 'news'
SAVEPOINT behaviors_2;
SELECT "articles"."id","articles"."slug","articles"."title","articles"."section_id","articles"."position","articles"."published_at","articles"."status","articles"."created_at","articles"."updated_at","articles"."deleted_at" FROM "articles" WHERE "articles"."section_id" = $1 ORDER BY "articles"."id";
  -- 1
SELECT "sections"."id" FROM "sections" WHERE "sections"."id" = $1 ORDER BY "sections"."id" FOR NO KEY UPDATE;
  -- 1
INSERT INTO "articles_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{-3203587447116543272,1235968058028830956}'
SELECT "articles"."id","articles"."slug","articles"."title","articles"."section_id","articles"."position","articles"."published_at","articles"."status","articles"."created_at","articles"."updated_at","articles"."deleted_at" FROM "articles" WHERE "articles"."section_id" = $1 ORDER BY "articles"."id";
  -- 1
SELECT "articles"."id","articles"."slug","articles"."title","articles"."section_id","articles"."position","articles"."published_at","articles"."status","articles"."created_at","articles"."updated_at","articles"."deleted_at" FROM "articles" WHERE "articles"."section_id" = $1 ORDER BY "articles"."id" FOR NO KEY UPDATE;
  -- 1
SELECT "sections"."id","sections"."slug","sections"."id" FROM "sections" WHERE "sections"."id" = $1;
  -- 1
INSERT INTO "articles_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{5718930944756773893,5721745694524426378,-6795176841893900530,2502626743994076150}'
SELECT "articles_slug_history"."owner_id","articles_slug_history"."slug","articles_slug_history"."id" FROM "articles_slug_history" WHERE "articles_slug_history"."owner_id" IN ($1,$2) AND "articles_slug_history"."field" = $3;
  -- 1, 2, 'slug'
SELECT 0 + sought.row_index, found.* FROM (SELECT row_index - 1 AS row_index, "slug" FROM unnest(COALESCE($1, ARRAY[(SELECT "slug" FROM "articles" WHERE false), NULL])) WITH ORDINALITY AS given ("slug", row_index)) sought, LATERAL (SELECT "holder"."id" FROM "articles" "holder" WHERE "holder"."slug" = "sought"."slug" OFFSET 0) found UNION ALL SELECT 0 + sought.row_index, found.* FROM (SELECT row_index - 1 AS row_index, "slug" FROM unnest(COALESCE($2, ARRAY[(SELECT "slug" FROM "articles" WHERE false), NULL])) WITH ORDINALITY AS given ("slug", row_index)) sought, LATERAL (SELECT "article_translations"."article_id" FROM "article_translations" CROSS JOIN "articles" "holder" WHERE "article_translations"."slug" = "sought"."slug" AND "holder"."id" = "article_translations"."article_id" OFFSET 0) found UNION ALL SELECT 0 + sought.row_index, found.* FROM (SELECT row_index - 1 AS row_index, "slug" FROM unnest(COALESCE($3, ARRAY[(SELECT "slug" FROM "articles" WHERE false), NULL])) WITH ORDINALITY AS given ("slug", row_index)) sought, LATERAL (SELECT "articles_slug_history"."owner_id" FROM "articles_slug_history" CROSS JOIN "articles" "holder" WHERE "articles_slug_history"."slug" = "sought"."slug" AND "articles_slug_history"."field" = $4 AND "holder"."id" = "articles_slug_history"."owner_id" OFFSET 0) found;
  -- '{"latest/a","latest/b"}', '{"latest/a","latest/b"}', '{"latest/a","latest/b"}', 'slug'
UPDATE "articles" SET "slug"=CASE WHEN "articles"."id" = $1 THEN $2 WHEN "articles"."id" = $3 THEN $4 ELSE "articles"."slug" END,"updated_at"=$5 WHERE "articles"."id" IN ($6,$7) RETURNING "id","slug";
  -- 1, 'latest/a', 2, 'latest/b', 2026-03-01T10:22:00Z, 1, 2
INSERT INTO "articles_slug_history" ("owner_id","field","slug") VALUES ($1,$2,$3),($4,$5,$6);
  -- 1, 'slug', 'news/a', 2, 'slug', 'news/b'
UPDATE "sections" SET "updated_at"=$1 WHERE "sections"."deleted_at" IS NULL AND "sections"."id" = $2;
  -- 2026-03-01T10:22:00Z, 1
RELEASE SAVEPOINT behaviors_2;
SELECT "articles"."id" FROM "articles" WHERE "articles"."section_id" = $1;
  -- 1
SELECT "article_translations"."article_id","article_translations"."locale","article_translations"."slug" FROM "article_translations" WHERE "article_translations"."article_id" IN ($1,$2) AND "article_translations"."slug" IS NOT NULL;
  -- 1, 2
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- sortable.Replace
BEGIN;
SAVEPOINT behaviors_1;
SELECT count(*) FROM "articles" WHERE "articles"."id" = $1 AND "articles"."deleted_at" IS NULL;
  -- 1
SELECT "articles"."id" FROM "articles" WHERE "articles"."id" = $1 ORDER BY "articles"."id" FOR NO KEY UPDATE;
  -- 1
SELECT CAST(a.attname AS text),
format_type(a.atttypid, a.atttypmod) || CASE WHEN a.attcollation <> t.typcollation THEN own.collation ELSE '' END,
format_type(b.id, b.modifier), a.attgenerated <> '', a.attnotnull OR b.required, false, false, false,
COALESCE((SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adrelid = a.attrelid AND adnum = a.attnum), t.typdefault), false,
c.relrowsecurity OR EXISTS (SELECT FROM pg_rewrite WHERE ev_class = c.oid) OR EXISTS (SELECT FROM pg_trigger
 WHERE NOT tgisinternal AND tgrelid IN (SELECT relid FROM pg_partition_tree(c.oid) UNION SELECT c.oid)),
CASE WHEN a.attcollation <> b.typcollation THEN own.collation ELSE '' END, NULL, 0
FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid JOIN pg_type t ON t.oid = a.atttypid
LEFT JOIN LATERAL (SELECT ' COLLATE ' || CAST(CAST(collnamespace AS regnamespace) AS text) || '.' ||
 quote_ident(collname) AS collation FROM pg_collation WHERE oid = a.attcollation) own ON true
CROSS JOIN LATERAL (WITH RECURSIVE under (id, modifier, required) AS (
 SELECT a.atttypid, a.atttypmod, false UNION ALL SELECT typbasetype, typtypmod, required OR typnotnull
 FROM under JOIN pg_type ON oid = id AND typtype = 'd')
 SELECT under.*, typcollation FROM under JOIN pg_type ON oid = id AND typtype <> 'd' LIMIT 1) b
WHERE c.oid = to_regclass($1) AND a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum;
  -- '"authors"'
INSERT INTO "authors" ("name") VALUES ($1),($2) RETURNING "id";
  -- 'Ann', 'Bob'
INSERT INTO "credits_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{4586897331176446472}'
SELECT "credits"."author_id","credits"."article_id","credits"."author_id" FROM "credits" WHERE "credits"."article_id" = $1;
  -- 1
SELECT "credits"."position" FROM "credits" WHERE "credits"."article_id" = $1 AND "credits"."position" IS NOT NULL ORDER BY "credits"."article_id" DESC,"credits"."position" DESC LIMIT 1;
  -- 1
INSERT INTO "credits" ("article_id","author_id","position") VALUES ($1,$2,$3),($4,$5,$6);
  -- 1, 1, 0, 1, 2, 1
SELECT "credits"."author_id","credits"."article_id","credits"."author_id" FROM "credits" WHERE "credits"."article_id" = $1;
  -- 1
SAVEPOINT behaviors_2;
SELECT "credits"."article_id","credits"."author_id","credits"."position" FROM "credits" WHERE ("credits"."article_id","credits"."author_id") IN (SELECT "article_id","author_id" FROM (SELECT * FROM (VALUES (NULL::int,(SELECT "article_id" FROM "credits" WHERE false),(SELECT "author_id" FROM "credits" WHERE false)),(0,$1,$2),(1,$3,$4)) row_set (row_index,"article_id","author_id")) AS tuples) ORDER BY "credits"."article_id","credits"."author_id";
  -- 1, 1, 1, 2
SELECT "credits"."article_id","credits"."author_id","credits"."position" FROM "credits" WHERE ("credits"."article_id","credits"."author_id") IN (SELECT "article_id","author_id" FROM (SELECT * FROM (VALUES (NULL::int,(SELECT "article_id" FROM "credits" WHERE false),(SELECT "author_id" FROM "credits" WHERE false)),(0,$1,$2),(1,$3,$4)) row_set (row_index,"article_id","author_id")) AS tuples) ORDER BY "credits"."article_id","credits"."author_id";
  -- 1, 1, 1, 2
SELECT "credits"."article_id","credits"."author_id","credits"."position" FROM "credits" WHERE ("credits"."article_id","credits"."author_id") IN (SELECT "article_id","author_id" FROM (SELECT * FROM (VALUES (NULL::int,(SELECT "article_id" FROM "credits" WHERE false),(SELECT "author_id" FROM "credits" WHERE false)),(0,$1,$2),(1,$3,$4)) row_set (row_index,"article_id","author_id")) AS tuples) ORDER BY "credits"."article_id","credits"."author_id" FOR NO KEY UPDATE;
  -- 1, 1, 1, 2
SELECT "credits"."position" FROM "credits" WHERE "credits"."article_id" = $1 AND "credits"."position" IS NOT NULL ORDER BY "credits"."article_id" DESC,"credits"."position" DESC LIMIT 1;
  -- 1
RELEASE SAVEPOINT behaviors_2;
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- Delete with a cascade
BEGIN;
SAVEPOINT behaviors_1;
SELECT "sections"."id","sections"."name","sections"."slug","sections"."position","sections"."created_at","sections"."updated_at","sections"."deleted_at" FROM "sections" WHERE "sections"."id" = $1 AND "sections"."deleted_at" IS NULL ORDER BY "sections"."id";
  -- 1
INSERT INTO "sections_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{-7158851735224845093}'
SELECT "sections"."id","sections"."name","sections"."slug","sections"."position","sections"."created_at","sections"."updated_at","sections"."deleted_at" FROM "sections" WHERE "sections"."id" = $1 AND "sections"."deleted_at" IS NULL ORDER BY "sections"."id";
  -- 1
SELECT "sections"."id" FROM (SELECT * FROM (VALUES (NULL::int,(SELECT "position" FROM "sections" WHERE false)),(0,$1)) row_set (row_index,"position")) lists JOIN "sections" ON "sections"."deleted_at" IS NULL AND ("sections"."position" BETWEEN $2 AND $3);
  -- 0, 0, 9223372036854775807
SELECT "sections"."id" FROM "sections" WHERE "sections"."id" = $1 ORDER BY "sections"."id" FOR NO KEY UPDATE;
  -- 1
SELECT "sections"."id","sections"."name","sections"."slug","sections"."position","sections"."created_at","sections"."updated_at","sections"."deleted_at",(SELECT MAX("list_row"."position") FROM "sections" list_row WHERE "list_row"."deleted_at" IS NULL) FROM "sections" WHERE "sections"."id" = $1 AND "sections"."deleted_at" IS NULL ORDER BY "sections"."id" FOR NO KEY UPDATE;
  -- 1
SELECT "sections"."id","sections"."name","sections"."slug","sections"."position","sections"."created_at","sections"."updated_at","sections"."deleted_at",(SELECT MAX("list_row"."position") FROM "sections" list_row WHERE "list_row"."deleted_at" IS NULL) FROM "sections" WHERE "sections"."id" = $1 AND "sections"."deleted_at" IS NULL ORDER BY "sections"."id" FOR NO KEY UPDATE;
  -- 1
SAVEPOINT behaviors_2;
SELECT "articles"."id","articles"."deleted_at","articles"."section_id","articles"."position","articles"."published_at","articles"."status","articles"."created_at","articles"."updated_at","articles"."slug" FROM "articles" WHERE "articles"."section_id" = $1 ORDER BY "articles"."id";
  -- 1
SELECT "sections"."id" FROM "sections" WHERE "sections"."id" = $1 ORDER BY "sections"."id" FOR NO KEY UPDATE;
  -- 1
INSERT INTO "articles_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{-3203587447116543272,1235968058028830956}'
SELECT "articles"."id","articles"."deleted_at","articles"."section_id","articles"."position","articles"."published_at","articles"."status","articles"."created_at","articles"."updated_at","articles"."slug" FROM "articles" WHERE "articles"."section_id" = $1 ORDER BY "articles"."id";
  -- 1
SELECT "articles"."id","articles"."deleted_at","articles"."section_id","articles"."position","articles"."published_at","articles"."status","articles"."created_at","articles"."updated_at","articles"."slug" FROM "articles" WHERE "articles"."section_id" = $1 ORDER BY "articles"."id" FOR NO KEY UPDATE;
  -- 1
RELEASE SAVEPOINT behaviors_2;
UPDATE "sections" SET "deleted_at"=$1,"updated_at"=$2 WHERE "sections"."id" = $3 RETURNING "id","deleted_at";
  -- 2026-03-01T10:24:00Z, 2026-03-01T10:24:00Z, 1
SAVEPOINT behaviors_2;
SELECT "articles"."id","articles"."section_id","articles"."position","articles"."published_at","articles"."status","articles"."created_at","articles"."updated_at","articles"."deleted_at","articles"."slug" FROM "articles" WHERE "articles"."id" IN ($1,$2) ORDER BY "articles"."id";
  -- 1, 2
SELECT "articles"."id","articles"."section_id","articles"."position","articles"."published_at","articles"."status","articles"."created_at","articles"."updated_at","articles"."deleted_at","articles"."slug" FROM "articles" WHERE "articles"."id" IN ($1,$2) ORDER BY "articles"."id";
  -- 1, 2
SELECT "articles"."id","articles"."section_id","articles"."position","articles"."published_at","articles"."status","articles"."created_at","articles"."updated_at","articles"."deleted_at","articles"."slug" FROM "articles" WHERE "articles"."id" IN ($1,$2) ORDER BY "articles"."id" FOR NO KEY UPDATE;
  -- 1, 2
SELECT "articles"."position" FROM "articles" WHERE "articles"."section_id" = $1 AND "articles"."deleted_at" IS NULL AND "articles"."position" IS NOT NULL ORDER BY "articles"."section_id" DESC,"articles"."position" DESC LIMIT 1;
  -- 1
UPDATE "articles" SET "deleted_at"=$1,"updated_at"=$2 WHERE "articles"."id" IN ($3,$4) RETURNING "id","deleted_at";
  -- 2026-03-01T10:24:00Z, 2026-03-01T10:24:00Z, 1, 2
UPDATE "sections" SET "updated_at"=$1 WHERE "sections"."deleted_at" IS NULL AND "sections"."id" = $2;
  -- 2026-03-01T10:24:00Z, 1
RELEASE SAVEPOINT behaviors_2;
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- Restore with a cascade
BEGIN;
SAVEPOINT behaviors_1;
SELECT "sections"."id","sections"."name","sections"."slug","sections"."position","sections"."created_at","sections"."updated_at","sections"."deleted_at" FROM "sections" WHERE "sections"."id" = $1 AND "sections"."deleted_at" IS NOT NULL ORDER BY "sections"."id";
  -- 1
INSERT INTO "sections_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{-7158851735224845093}'
SELECT "sections"."id","sections"."name","sections"."slug","sections"."position","sections"."created_at","sections"."updated_at","sections"."deleted_at" FROM "sections" WHERE "sections"."id" = $1 AND "sections"."deleted_at" IS NOT NULL ORDER BY "sections"."id";
  -- 1
SELECT "sections"."id" FROM (SELECT * FROM (VALUES (NULL::int,(SELECT "position" FROM "sections" WHERE false)),(0,$1)) row_set (row_index,"position")) lists JOIN "sections" ON "sections"."deleted_at" IS NULL AND ("sections"."position" BETWEEN $2 AND $3);
  -- 0, 0, 9223372036854775807
SELECT "sections"."id" FROM "sections" WHERE "sections"."id" = $1 ORDER BY "sections"."id" FOR NO KEY UPDATE;
  -- 1
SELECT "sections"."id","sections"."name","sections"."slug","sections"."position","sections"."created_at","sections"."updated_at","sections"."deleted_at" FROM "sections" WHERE "sections"."id" = $1 AND "sections"."deleted_at" IS NOT NULL ORDER BY "sections"."id" FOR NO KEY UPDATE;
  -- 1
SELECT "sections"."id","sections"."name","sections"."slug","sections"."position","sections"."created_at","sections"."updated_at","sections"."deleted_at" FROM "sections" WHERE "sections"."id" = $1 AND "sections"."deleted_at" IS NOT NULL ORDER BY "sections"."id" FOR NO KEY UPDATE;
  -- 1
SAVEPOINT behaviors_2;
SELECT "articles"."id","articles"."deleted_at","articles"."section_id","articles"."position","articles"."published_at","articles"."status","articles"."created_at","articles"."updated_at","articles"."slug" FROM "articles" WHERE "articles"."section_id" = $1 ORDER BY "articles"."id";
  -- 1
SELECT "sections"."id" FROM "sections" WHERE "sections"."id" = $1 ORDER BY "sections"."id" FOR NO KEY UPDATE;
  -- 1
INSERT INTO "articles_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{-3203587447116543272,1235968058028830956}'
SELECT "articles"."id","articles"."deleted_at","articles"."section_id","articles"."position","articles"."published_at","articles"."status","articles"."created_at","articles"."updated_at","articles"."slug" FROM "articles" WHERE "articles"."section_id" = $1 ORDER BY "articles"."id";
  -- 1
SELECT "articles"."id","articles"."deleted_at","articles"."section_id","articles"."position","articles"."published_at","articles"."status","articles"."created_at","articles"."updated_at","articles"."slug" FROM "articles" WHERE "articles"."section_id" = $1 ORDER BY "articles"."id" FOR NO KEY UPDATE;
  -- 1
RELEASE SAVEPOINT behaviors_2;
SELECT "sections"."position" FROM "sections" WHERE "sections"."deleted_at" IS NULL AND "sections"."position" IS NOT NULL ORDER BY "sections"."position" DESC LIMIT 1;
UPDATE "sections" SET "deleted_at"=$1,"updated_at"=$2 WHERE "sections"."id" = $3 RETURNING "id","deleted_at";
  -- NULL, 2026-03-01T10:25:00Z, 1
SAVEPOINT behaviors_2;
SELECT "articles"."id","articles"."section_id","articles"."position","articles"."published_at","articles"."status","articles"."created_at","articles"."updated_at","articles"."deleted_at","articles"."slug" FROM "articles" WHERE "articles"."id" IN ($1,$2) ORDER BY "articles"."id";
  -- 1, 2
SELECT "articles"."id","articles"."section_id","articles"."position","articles"."published_at","articles"."status","articles"."created_at","articles"."updated_at","articles"."deleted_at","articles"."slug" FROM "articles" WHERE "articles"."id" IN ($1,$2) ORDER BY "articles"."id";
  -- 1, 2
SELECT "articles"."id","articles"."section_id","articles"."position","articles"."published_at","articles"."status","articles"."created_at","articles"."updated_at","articles"."deleted_at","articles"."slug" FROM "articles" WHERE "articles"."id" IN ($1,$2) ORDER BY "articles"."id" FOR NO KEY UPDATE;
  -- 1, 2
SELECT "articles"."position" FROM "articles" WHERE "articles"."section_id" = $1 AND "articles"."deleted_at" IS NULL AND "articles"."position" IS NOT NULL ORDER BY "articles"."section_id" DESC,"articles"."position" DESC LIMIT 1;
  -- 1
UPDATE "articles" SET "deleted_at"=$1,"updated_at"=$2 WHERE "articles"."id" IN ($3,$4) RETURNING "id","deleted_at";
  -- NULL, 2026-03-01T10:25:00Z, 1, 2
UPDATE "sections" SET "updated_at"=$1 WHERE "sections"."deleted_at" IS NULL AND "sections"."id" = $2;
  -- 2026-03-01T10:25:00Z, 1
RELEASE SAVEPOINT behaviors_2;
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- Create in a sparse list, with an indexed translation
BEGIN;
INSERT INTO "tiles_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{1468898572662047841}'
SELECT "tiles"."position" FROM "tiles" WHERE "tiles"."wall_id" = $1 AND "tiles"."position" IS NOT NULL ORDER BY "tiles"."wall_id" DESC,"tiles"."position" DESC LIMIT 1;
  -- 1
SAVEPOINT behaviors_1;
INSERT INTO "tiles" ("wall_id","name","position") VALUES ($1,$2,$3),($4,$5,$6) RETURNING "id","wall_id","position";
  -- 1, 'Red', 0, 1, 'Blue', 16777216
INSERT INTO "tile_translation_index" ("tile_id","locale","name") SELECT "owner_row"."id", "shown_locale"."locale", COALESCE(t1."name",owner_row."name") FROM "tiles" owner_row CROSS JOIN (SELECT "locale" FROM "tile_translations" WHERE 1=0 UNION ALL SELECT 'de' UNION ALL SELECT 'fr') shown_locale LEFT JOIN "tile_translations" t1 ON t1."tile_id" = owner_row."id" AND t1."locale" = "shown_locale"."locale" WHERE "owner_row"."id" IN ($1,$2) ON CONFLICT ("tile_id","locale") DO UPDATE SET "name" = "excluded"."name";
  -- 1, 2
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- sortable.MoveToTop in a sparse list
BEGIN;
SAVEPOINT behaviors_1;
SELECT "tiles"."id","tiles"."wall_id","tiles"."position" FROM "tiles" WHERE "id" = $1 ORDER BY "tiles"."id" FOR NO KEY UPDATE;
  -- 2
INSERT INTO "tiles_behavior_locks" AS l (id) SELECT unnest(CAST(CAST($1 AS text) AS bigint[])) ON CONFLICT (id) DO UPDATE SET holder = excluded.holder, taken_at = excluded.taken_at WHERE l.holder <> excluded.holder;
  -- '{1468898572662047841}'
SELECT "tiles"."id","tiles"."position" FROM "tiles" WHERE "tiles"."wall_id" = $1 AND "tiles"."position" IS NOT NULL AND "tiles"."position" <> $2 ORDER BY "tiles"."wall_id","tiles"."position" LIMIT 1;
  -- 1, 16777216
UPDATE "tiles" SET "position"=$1 WHERE "tiles"."id" = $2 RETURNING "id","position";
  -- -16777216, 2
RELEASE SAVEPOINT behaviors_1;
COMMIT;

-- Read a list
BEGIN;
SELECT * FROM "posts" WHERE list_id = $1 AND "posts"."deleted_at" IS NULL ORDER BY "posts"."list_id","posts"."position";
  -- 1
COMMIT;

-- Read a page in a locale
BEGIN;
SELECT * FROM (SELECT owner_row."id",owner_row."list_id",COALESCE(t1."title",owner_row."title") AS "title",COALESCE(t1."slug",owner_row."slug") AS "slug",owner_row."position",owner_row."status",owner_row."published_at",owner_row."created_at",owner_row."updated_at",owner_row."deleted_at" FROM "posts" owner_row LEFT JOIN LATERAL (SELECT * FROM "post_translations" t1 WHERE t1."post_id" = owner_row."id" AND t1."locale" = $1 OFFSET 0) t1 ON true) "posts" WHERE "posts"."deleted_at" IS NULL LIMIT $2;
  -- 'de', 10
COMMIT;

-- Read in the order of an indexed translation
BEGIN;
SELECT * FROM (SELECT owner_row."id",owner_row."wall_id",index_row."name" AS "name",owner_row."position" FROM "tile_translation_index" index_row JOIN "tiles" owner_row ON index_row."tile_id" = owner_row."id" AND index_row."locale" = $1) "tiles" ORDER BY name LIMIT $2;
  -- 'de', 10
COMMIT;

-- sluggable.Find of an old slug
BEGIN;
SELECT * FROM "posts" WHERE "posts"."slug" = $1 AND "posts"."deleted_at" IS NULL LIMIT $2;
  -- 'one', 1
SELECT * FROM "posts" WHERE ("posts"."id" = ANY (ARRAY(SELECT "post_translations"."post_id" FROM "post_translations" WHERE "post_translations"."slug" = $1))) AND "posts"."deleted_at" IS NULL LIMIT $2;
  -- 'one', 1
SELECT * FROM "posts" WHERE ("posts"."id" = ANY (ARRAY(SELECT "posts_slug_history"."owner_id" FROM "posts_slug_history" WHERE "posts_slug_history"."slug" = $1 AND "posts_slug_history"."field" = $2))) AND "posts"."deleted_at" IS NULL ORDER BY (SELECT MAX("posts_slug_history"."id") FROM "posts_slug_history" WHERE "posts_slug_history"."slug" = $3 AND "posts_slug_history"."field" = $4 AND "posts"."id" = "posts_slug_history"."owner_id") DESC LIMIT $5;
  -- 'one', 'slug', 'one', 'slug', 1
COMMIT;

-- sortable.Index
BEGIN;
SELECT "posts"."list_id","posts"."position" FROM "posts" WHERE ("posts"."deleted_at" IS NULL AND "posts"."id" = $1) AND "posts"."deleted_at" IS NULL;
  -- 1
SELECT COUNT(*) FROM "posts" WHERE "posts"."list_id" = $1 AND "posts"."deleted_at" IS NULL AND "posts"."position" IS NOT NULL AND "posts"."position" < $2;
  -- 1, 1
COMMIT;
