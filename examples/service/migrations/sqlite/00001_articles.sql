-- +goose Up
CREATE TABLE articles (
    id           integer PRIMARY KEY AUTOINCREMENT,
    tenant_id    bigint NOT NULL,
    title        varchar(200) NOT NULL,
    slug         varchar(120) NOT NULL,
    status       varchar(20) NOT NULL,
    position     bigint NOT NULL,
    published_at datetime,
    created_at   datetime NOT NULL,
    updated_at   datetime NOT NULL,
    deleted_at   datetime
);
CREATE UNIQUE INDEX articles_slug ON articles (tenant_id, slug);
