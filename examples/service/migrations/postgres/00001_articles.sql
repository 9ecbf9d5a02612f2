-- +goose Up
CREATE TABLE articles (
    id           bigserial PRIMARY KEY,
    tenant_id    bigint NOT NULL,
    title        varchar(200) NOT NULL,
    slug         varchar(120) NOT NULL,
    status       varchar(20) NOT NULL,
    position     bigint NOT NULL,
    published_at timestamptz,
    created_at   timestamptz NOT NULL,
    updated_at   timestamptz NOT NULL,
    deleted_at   timestamptz
);
CREATE UNIQUE INDEX articles_slug ON articles (tenant_id, slug);
