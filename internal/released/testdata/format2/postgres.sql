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
CREATE UNLOGGED TABLE articles_behavior_locks (
    id bigint NOT NULL,
    holder bigint DEFAULT txid_current() NOT NULL,
    taken_at timestamp with time zone DEFAULT now() NOT NULL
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
CREATE TABLE product_translation_index (
    product_id bigint NOT NULL,
    locale character varying(35) NOT NULL,
    name character varying(100)
);
CREATE TABLE product_translations (
    product_id bigint NOT NULL,
    locale character varying(35) NOT NULL,
    name character varying(100)
);
CREATE TABLE products (
    id bigint NOT NULL,
    shelf character varying(20),
    name character varying(100),
    slug character varying(100),
    "position" bigint,
    deleted_at timestamp with time zone
);
CREATE UNLOGGED TABLE products_behavior_locks (
    id bigint NOT NULL,
    holder bigint DEFAULT txid_current() NOT NULL,
    taken_at timestamp with time zone DEFAULT now() NOT NULL
);
CREATE SEQUENCE products_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE products_id_seq OWNED BY products.id;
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
CREATE UNLOGGED TABLE sections_behavior_locks (
    id bigint NOT NULL,
    holder bigint DEFAULT txid_current() NOT NULL,
    taken_at timestamp with time zone DEFAULT now() NOT NULL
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
CREATE UNLOGGED TABLE taggings_behavior_locks (
    id bigint NOT NULL,
    holder bigint DEFAULT txid_current() NOT NULL,
    taken_at timestamp with time zone DEFAULT now() NOT NULL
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
ALTER TABLE ONLY products ALTER COLUMN id SET DEFAULT nextval('products_id_seq'::regclass);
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
INSERT INTO articles_behavior_locks VALUES (-272877825383760184, 763, '2026-12-24 23:42:06.720731+00');
INSERT INTO articles_behavior_locks VALUES (-6631354197092063358, 769, '2026-12-24 23:42:06.737571+00');
INSERT INTO articles_behavior_locks VALUES (5720619794617327539, 771, '2026-12-24 23:42:06.74442+00');
INSERT INTO articles_behavior_locks VALUES (5721745694524426378, 771, '2026-12-24 23:42:06.74442+00');
INSERT INTO articles_behavior_locks VALUES (5723997494338624056, 771, '2026-12-24 23:42:06.74442+00');
INSERT INTO articles_behavior_locks VALUES (-3203587447116543272, 773, '2026-12-24 23:42:06.749993+00');
INSERT INTO articles_behavior_locks VALUES (5718930944756773893, 773, '2026-12-24 23:42:06.749993+00');
INSERT INTO articles_behavior_locks VALUES (-6795176841893900530, 773, '2026-12-24 23:42:06.749993+00');
INSERT INTO articles_behavior_locks VALUES (1028604164545761451, 773, '2026-12-24 23:42:06.749993+00');
INSERT INTO articles_behavior_locks VALUES (1235968058028830956, 776, '2026-12-24 23:42:06.756002+00');
INSERT INTO articles_behavior_locks VALUES (6854360392943651221, 777, '2026-12-24 23:42:06.758034+00');
INSERT INTO articles_behavior_locks VALUES (1237093957935929795, 777, '2026-12-24 23:42:06.758034+00');
INSERT INTO articles_slug_history VALUES (1, 1, 'slug', 'old-news/size');
INSERT INTO articles_slug_history VALUES (2, 2, 'slug', 'old-news/gone');
INSERT INTO articles_slug_history VALUES (3, 3, 'slug', 'old-news/size-1');
INSERT INTO articles_slug_history VALUES (4, 4, 'slug', 'old-news/50-off');
INSERT INTO product_translation_index VALUES (3, 'de-AT', 'Plum');
INSERT INTO product_translation_index VALUES (1, 'de', 'Apple');
INSERT INTO product_translation_index VALUES (1, 'fr', 'Apple');
INSERT INTO product_translation_index VALUES (3, 'fr', 'Plum');
INSERT INTO product_translation_index VALUES (3, 'de', 'Plum');
INSERT INTO product_translation_index VALUES (1, 'de-AT', 'Apple');
INSERT INTO product_translation_index VALUES (5, 'de', 'Roll');
INSERT INTO product_translation_index VALUES (5, 'de-AT', 'Roll');
INSERT INTO product_translation_index VALUES (5, 'fr', 'Roll');
INSERT INTO product_translation_index VALUES (2, 'de', 'Birne');
INSERT INTO product_translation_index VALUES (2, 'de-AT', 'Birne');
INSERT INTO product_translation_index VALUES (2, 'fr', 'Pear');
INSERT INTO product_translation_index VALUES (4, 'de', 'Aprikose');
INSERT INTO product_translation_index VALUES (4, 'de-AT', 'Marille');
INSERT INTO product_translation_index VALUES (4, 'fr', 'Apricot');
INSERT INTO product_translations VALUES (2, 'de', 'Birne');
INSERT INTO product_translations VALUES (4, 'de', 'Aprikose');
INSERT INTO product_translations VALUES (4, 'de-AT', 'Marille');
INSERT INTO products VALUES (1, 'Fruit', 'Apple', 'apple', 0, NULL);
INSERT INTO products VALUES (2, 'Fruit', 'Pear', 'pear', 16777216, NULL);
INSERT INTO products VALUES (5, 'Bread', 'Roll', 'roll', 0, NULL);
INSERT INTO products VALUES (4, 'Fruit', 'Apricot', 'apricot', -16777216, NULL);
INSERT INTO products VALUES (3, 'Fruit', 'Plum', 'plum', 8388608, '2026-03-01 11:00:00+00');
INSERT INTO products_behavior_locks VALUES (-6819702191861272351, 780, '2026-12-24 23:42:06.761499+00');
INSERT INTO products_behavior_locks VALUES (-3258981927852974037, 780, '2026-12-24 23:42:06.761499+00');
INSERT INTO products_behavior_locks VALUES (-2646676305685252423, 780, '2026-12-24 23:42:06.761499+00');
INSERT INTO products_behavior_locks VALUES (5239573979846984307, 780, '2026-12-24 23:42:06.761499+00');
INSERT INTO products_behavior_locks VALUES (-398711652015736670, 781, '2026-12-24 23:42:06.764964+00');
INSERT INTO products_behavior_locks VALUES (617872742497975232, 781, '2026-12-24 23:42:06.764964+00');
INSERT INTO products_behavior_locks VALUES (-7997408086515226865, 783, '2026-12-24 23:42:06.768188+00');
INSERT INTO section_translations VALUES (1, 'de', 'Neues', 'neues');
INSERT INTO sections VALUES (1, 'News', 'news', 'n', '2026-03-01 10:00:00+00', '2026-03-01 11:00:00+00', NULL);
INSERT INTO sections VALUES (2, 'Attic', 'attic', 'a', '2026-03-01 10:00:00+00', '2026-03-01 11:00:00+00', '2026-03-01 11:00:00+00');
INSERT INTO sections_behavior_locks VALUES (-33505566490795203, 763, '2026-12-24 23:42:06.720731+00');
INSERT INTO sections_behavior_locks VALUES (-4873117931551645421, 769, '2026-12-24 23:42:06.737571+00');
INSERT INTO sections_behavior_locks VALUES (-307760118956374156, 771, '2026-12-24 23:42:06.74442+00');
INSERT INTO sections_behavior_locks VALUES (-797665526018868128, 771, '2026-12-24 23:42:06.74442+00');
INSERT INTO sections_behavior_locks VALUES (3979104740527351599, 771, '2026-12-24 23:42:06.74442+00');
INSERT INTO sections_slug_history VALUES (1, 1, 'slug', 'old-news');
INSERT INTO taggings VALUES (1, 3, 0);
INSERT INTO taggings VALUES (1, 1, 1);
INSERT INTO taggings_behavior_locks VALUES (-535778733946312928, 766, '2026-12-24 23:42:06.730146+00');
INSERT INTO tags VALUES (1, 'x');
INSERT INTO tags VALUES (2, 'y');
INSERT INTO tags VALUES (3, 'z');
SELECT pg_catalog.setval('articles_id_seq', 6, true);
SELECT pg_catalog.setval('articles_slug_history_id_seq', 4, true);
SELECT pg_catalog.setval('products_id_seq', 5, true);
SELECT pg_catalog.setval('sections_id_seq', 2, true);
SELECT pg_catalog.setval('sections_slug_history_id_seq', 1, true);
SELECT pg_catalog.setval('tags_id_seq', 3, true);
ALTER TABLE ONLY article_translations
    ADD CONSTRAINT article_translations_pkey PRIMARY KEY (article_id, locale);
ALTER TABLE ONLY articles_behavior_locks
    ADD CONSTRAINT articles_behavior_locks_pkey PRIMARY KEY (id);
ALTER TABLE ONLY articles
    ADD CONSTRAINT articles_pkey PRIMARY KEY (id);
ALTER TABLE ONLY articles_slug_history
    ADD CONSTRAINT articles_slug_history_pkey PRIMARY KEY (id);
ALTER TABLE ONLY product_translation_index
    ADD CONSTRAINT product_translation_index_pkey PRIMARY KEY (product_id, locale);
ALTER TABLE ONLY product_translations
    ADD CONSTRAINT product_translations_pkey PRIMARY KEY (product_id, locale);
ALTER TABLE ONLY products_behavior_locks
    ADD CONSTRAINT products_behavior_locks_pkey PRIMARY KEY (id);
ALTER TABLE ONLY products
    ADD CONSTRAINT products_pkey PRIMARY KEY (id);
ALTER TABLE ONLY section_translations
    ADD CONSTRAINT section_translations_pkey PRIMARY KEY (section_id, locale);
ALTER TABLE ONLY sections_behavior_locks
    ADD CONSTRAINT sections_behavior_locks_pkey PRIMARY KEY (id);
ALTER TABLE ONLY sections
    ADD CONSTRAINT sections_pkey PRIMARY KEY (id);
ALTER TABLE ONLY sections_slug_history
    ADD CONSTRAINT sections_slug_history_pkey PRIMARY KEY (id);
ALTER TABLE ONLY taggings_behavior_locks
    ADD CONSTRAINT taggings_behavior_locks_pkey PRIMARY KEY (id);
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
CREATE INDEX idx_product_translation_index_name ON product_translation_index USING btree (locale, name, product_id);
CREATE INDEX idx_products_deleted_at ON products USING btree (deleted_at);
CREATE INDEX idx_products_slug_for_slug ON products USING btree (slug, shelf);
CREATE INDEX idx_section_translations_slug ON section_translations USING btree (slug, locale);
CREATE INDEX idx_sections_deleted_at ON sections USING btree (deleted_at);
CREATE UNIQUE INDEX idx_sections_slug ON sections USING btree (slug);
CREATE INDEX idx_sections_slug_history_owner ON sections_slug_history USING btree (owner_id);
CREATE INDEX idx_sections_slug_history_slug ON sections_slug_history USING btree (slug);
CREATE INDEX sort_taggings_article_id_position ON taggings USING btree (article_id, "position");
CREATE UNIQUE INDEX sort_unique_articles_section_id_position ON articles USING btree (section_id, "position") WHERE (deleted_at IS NULL);
CREATE UNIQUE INDEX sort_unique_products_shelf_position ON products USING btree (shelf, "position") WHERE (deleted_at IS NULL);
CREATE UNIQUE INDEX uni_sections_code_live ON sections USING btree (code) WHERE (deleted_at IS NULL);
ALTER TABLE ONLY article_translations
    ADD CONSTRAINT fk_article_translations_owner FOREIGN KEY (article_id) REFERENCES articles(id) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY product_translation_index
    ADD CONSTRAINT fk_product_translation_index_owner FOREIGN KEY (product_id) REFERENCES products(id) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY product_translations
    ADD CONSTRAINT fk_product_translations_owner FOREIGN KEY (product_id) REFERENCES products(id) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY section_translations
    ADD CONSTRAINT fk_section_translations_owner FOREIGN KEY (section_id) REFERENCES sections(id) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY articles
    ADD CONSTRAINT fk_sections_articles FOREIGN KEY (section_id) REFERENCES sections(id);
ALTER TABLE ONLY taggings
    ADD CONSTRAINT fk_taggings_article FOREIGN KEY (article_id) REFERENCES articles(id);
ALTER TABLE ONLY taggings
    ADD CONSTRAINT fk_taggings_tag FOREIGN KEY (tag_id) REFERENCES tags(id);
