CREATE TABLE article_translations (
    article_id bigint NOT NULL,
    locale character varying(35) NOT NULL,
    title character varying(100),
    slug character varying(190)
);
CREATE TABLE articles (
    id bigint NOT NULL,
    section_id bigint,
    title character varying(100),
    slug character varying(190),
    "position" bigint,
    status character varying(20),
    published_at timestamp with time zone,
    created_at timestamp with time zone,
    updated_at timestamp with time zone,
    deleted_at timestamp with time zone
);
CREATE SEQUENCE articles_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE articles_id_seq OWNED BY articles.id;
CREATE TABLE articles_slug_history (
    id bigint NOT NULL,
    owner_id bigint NOT NULL,
    field character varying(128) NOT NULL,
    slug text NOT NULL
);
CREATE SEQUENCE articles_slug_history_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE articles_slug_history_id_seq OWNED BY articles_slug_history.id;
CREATE TABLE section_translations (
    section_id bigint NOT NULL,
    locale character varying(35) NOT NULL,
    name character varying(100),
    slug character varying(100)
);
CREATE TABLE sections (
    id bigint NOT NULL,
    name character varying(100),
    slug character varying(100),
    code character varying(10),
    created_at timestamp with time zone,
    updated_at timestamp with time zone,
    deleted_at timestamp with time zone
);
CREATE SEQUENCE sections_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE sections_id_seq OWNED BY sections.id;
CREATE TABLE sections_slug_history (
    id bigint NOT NULL,
    owner_id bigint NOT NULL,
    field character varying(128) NOT NULL,
    slug text NOT NULL
);
CREATE SEQUENCE sections_slug_history_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE sections_slug_history_id_seq OWNED BY sections_slug_history.id;
CREATE TABLE taggings (
    article_id bigint NOT NULL,
    tag_id bigint NOT NULL,
    "position" bigint
);
CREATE TABLE tags (
    id bigint NOT NULL,
    name character varying(20)
);
CREATE SEQUENCE tags_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE tags_id_seq OWNED BY tags.id;
ALTER TABLE ONLY articles ALTER COLUMN id SET DEFAULT nextval('articles_id_seq'::regclass);
ALTER TABLE ONLY articles_slug_history ALTER COLUMN id SET DEFAULT nextval('articles_slug_history_id_seq'::regclass);
ALTER TABLE ONLY sections ALTER COLUMN id SET DEFAULT nextval('sections_id_seq'::regclass);
ALTER TABLE ONLY sections_slug_history ALTER COLUMN id SET DEFAULT nextval('sections_slug_history_id_seq'::regclass);
ALTER TABLE ONLY tags ALTER COLUMN id SET DEFAULT nextval('tags_id_seq'::regclass);
INSERT INTO article_translations VALUES (1, 'de', 'Größe', 'neues/groesse');
INSERT INTO article_translations VALUES (1, 'fr', 'Taille', 'news/taille');
INSERT INTO articles VALUES (6, 2, 'Moth', 'attic/moth', 1, '', NULL, '2026-03-01 10:00:00+00', '2026-03-01 10:00:00+00', '2026-03-01 10:00:00+00');
INSERT INTO articles VALUES (2, 1, 'Gone', 'news/gone', 1, '', NULL, '2026-03-01 10:00:00+00', '2026-03-01 11:00:00+00', '2026-03-01 11:00:00+00');
INSERT INTO articles VALUES (1, 1, 'Size', 'news/size', 1, '', NULL, '2026-03-01 10:00:00+00', '2026-03-01 11:00:00+00', NULL);
INSERT INTO articles VALUES (3, 1, 'Size', 'news/size-1', 2, '', NULL, '2026-03-01 10:00:00+00', '2026-03-01 11:00:00+00', NULL);
INSERT INTO articles VALUES (4, 1, '50% ''off''?', 'news/50-off', 0, 'published', '2026-03-01 10:00:00+00', '2026-03-01 10:00:00+00', '2026-03-01 11:00:00+00', NULL);
INSERT INTO articles VALUES (5, 2, 'Dust', 'attic/dust', 0, '', NULL, '2026-03-01 10:00:00+00', '2026-03-01 11:00:00+00', '2026-03-01 11:00:00+00');
INSERT INTO articles_slug_history VALUES (1, 1, 'slug', 'old-news/size');
INSERT INTO articles_slug_history VALUES (2, 2, 'slug', 'old-news/gone');
INSERT INTO articles_slug_history VALUES (3, 3, 'slug', 'old-news/size-1');
INSERT INTO articles_slug_history VALUES (4, 4, 'slug', 'old-news/50-off');
INSERT INTO section_translations VALUES (1, 'de', 'Neues', 'neues');
INSERT INTO sections VALUES (1, 'News', 'news', 'n', '2026-03-01 10:00:00+00', '2026-03-01 11:00:00+00', NULL);
INSERT INTO sections VALUES (2, 'Attic', 'attic', 'a', '2026-03-01 10:00:00+00', '2026-03-01 11:00:00+00', '2026-03-01 11:00:00+00');
INSERT INTO sections_slug_history VALUES (1, 1, 'slug', 'old-news');
INSERT INTO taggings VALUES (1, 3, 0);
INSERT INTO taggings VALUES (1, 1, 1);
INSERT INTO tags VALUES (1, 'x');
INSERT INTO tags VALUES (2, 'y');
INSERT INTO tags VALUES (3, 'z');
SELECT pg_catalog.setval('articles_id_seq', 6, true);
SELECT pg_catalog.setval('articles_slug_history_id_seq', 4, true);
SELECT pg_catalog.setval('sections_id_seq', 2, true);
SELECT pg_catalog.setval('sections_slug_history_id_seq', 1, true);
SELECT pg_catalog.setval('tags_id_seq', 3, true);
ALTER TABLE ONLY article_translations
    ADD CONSTRAINT article_translations_pkey PRIMARY KEY (article_id, locale);
ALTER TABLE ONLY articles
    ADD CONSTRAINT articles_pkey PRIMARY KEY (id);
ALTER TABLE ONLY articles_slug_history
    ADD CONSTRAINT articles_slug_history_pkey PRIMARY KEY (id);
ALTER TABLE ONLY section_translations
    ADD CONSTRAINT section_translations_pkey PRIMARY KEY (section_id, locale);
ALTER TABLE ONLY sections
    ADD CONSTRAINT sections_pkey PRIMARY KEY (id);
ALTER TABLE ONLY sections_slug_history
    ADD CONSTRAINT sections_slug_history_pkey PRIMARY KEY (id);
ALTER TABLE ONLY taggings
    ADD CONSTRAINT taggings_pkey PRIMARY KEY (article_id, tag_id);
ALTER TABLE ONLY tags
    ADD CONSTRAINT tags_pkey PRIMARY KEY (id);
CREATE INDEX idx_article_translations_slug ON article_translations USING btree (slug, locale);
CREATE INDEX idx_article_translations_title ON article_translations USING btree (title, locale);
CREATE INDEX idx_articles_deleted_at ON articles USING btree (deleted_at);
CREATE INDEX idx_articles_section_id_for_slug_parent ON articles USING btree (section_id);
CREATE INDEX idx_articles_slug_for_slug ON articles USING btree (slug);
CREATE INDEX idx_articles_slug_history_owner ON articles_slug_history USING btree (owner_id);
CREATE INDEX idx_articles_slug_history_slug ON articles_slug_history USING btree (slug);
CREATE INDEX idx_articles_title ON articles USING btree (title);
CREATE INDEX idx_section_translations_slug ON section_translations USING btree (slug, locale);
CREATE INDEX idx_sections_deleted_at ON sections USING btree (deleted_at);
CREATE UNIQUE INDEX idx_sections_slug ON sections USING btree (slug);
CREATE INDEX idx_sections_slug_history_owner ON sections_slug_history USING btree (owner_id);
CREATE INDEX idx_sections_slug_history_slug ON sections_slug_history USING btree (slug);
CREATE INDEX sort_taggings_article_id_position ON taggings USING btree (article_id, "position");
CREATE UNIQUE INDEX sort_unique_articles_section_id_position ON articles USING btree (section_id, "position") WHERE (deleted_at IS NULL);
CREATE UNIQUE INDEX uni_sections_code_live ON sections USING btree (code) WHERE (deleted_at IS NULL);
ALTER TABLE ONLY article_translations
    ADD CONSTRAINT fk_article_translations_owner FOREIGN KEY (article_id) REFERENCES articles(id) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY section_translations
    ADD CONSTRAINT fk_section_translations_owner FOREIGN KEY (section_id) REFERENCES sections(id) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY articles
    ADD CONSTRAINT fk_sections_articles FOREIGN KEY (section_id) REFERENCES sections(id);
ALTER TABLE ONLY taggings
    ADD CONSTRAINT fk_taggings_article FOREIGN KEY (article_id) REFERENCES articles(id);
ALTER TABLE ONLY taggings
    ADD CONSTRAINT fk_taggings_tag FOREIGN KEY (tag_id) REFERENCES tags(id);
