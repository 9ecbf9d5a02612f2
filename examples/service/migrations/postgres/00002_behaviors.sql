-- +goose Up
DO $do$ DECLARE writer text; BEGIN PERFORM pg_advisory_xact_lock(CAST(CAST(CAST('"articles"' AS regclass) AS oid) AS bigint) << 32); CREATE UNLOGGED TABLE IF NOT EXISTS "articles_behavior_locks" (id bigint PRIMARY KEY, holder bigint NOT NULL DEFAULT txid_current(), taken_at timestamptz NOT NULL DEFAULT now()); FOR writer IN SELECT DISTINCT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE CAST(CAST(grantee AS regrole) AS text) END FROM pg_class, aclexplode(COALESCE(relacl, acldefault('r', relowner))) WHERE oid = CAST('"articles"' AS regclass) AND privilege_type IN ('INSERT', 'UPDATE', 'DELETE') LOOP EXECUTE 'GRANT SELECT, INSERT, UPDATE, DELETE ON "articles_behavior_locks" TO ' || writer; END LOOP; END $do$;
CREATE TABLE "articles_slug_history" ("id" bigserial PRIMARY KEY, "owner_id" bigint NOT NULL, "field" varchar(128) NOT NULL, "slug" text NOT NULL);
CREATE INDEX "idx_articles_slug_history_slug" ON "articles_slug_history" ("slug");
CREATE INDEX "idx_articles_slug_history_owner" ON "articles_slug_history" ("owner_id");
CREATE INDEX "sort_articles_tenant_id_position" ON "articles" ("tenant_id", "position");
CREATE TABLE "article_translations" ("article_id" bigint NOT NULL, "locale" varchar(35) NOT NULL, "title" character varying(200) NULL, "slug" character varying(120) NULL, PRIMARY KEY ("article_id","locale"), CONSTRAINT "fk_article_translations_owner" FOREIGN KEY ("article_id") REFERENCES "articles" ("id") ON UPDATE CASCADE ON DELETE CASCADE);
CREATE INDEX "idx_article_translations_slug" ON "article_translations" ("slug", "locale");
