-- +goose Up
CREATE TABLE `articles_slug_history` (`id` integer PRIMARY KEY, `owner_id` INTEGER NOT NULL, `field` varchar(128) NOT NULL, `slug` text NOT NULL);
CREATE INDEX `idx_articles_slug_history_slug` ON `articles_slug_history` (`slug`);
CREATE INDEX `idx_articles_slug_history_owner` ON `articles_slug_history` (`owner_id`);
CREATE INDEX `sort_articles_tenant_id_position` ON `articles` (`tenant_id`, `position`);
CREATE TABLE `article_translations` (`article_id` INTEGER NOT NULL, `locale` varchar(35) NOT NULL, `title` varchar(200) NULL, `slug` varchar(120) NULL, PRIMARY KEY (`article_id`,`locale`), CONSTRAINT `fk_article_translations_owner` FOREIGN KEY (`article_id`) REFERENCES `articles` (`id`) ON UPDATE CASCADE);
CREATE TRIGGER `article_translations_on_delete` AFTER DELETE ON `articles` BEGIN DELETE FROM `article_translations` WHERE `article_id` = OLD.`id`; END;
CREATE TRIGGER `article_translations_on_update` AFTER UPDATE OF `id` ON `articles` WHEN NEW.`id` IS NOT OLD.`id` BEGIN UPDATE `article_translations` SET `article_id` = NEW.`id` WHERE `article_id` = OLD.`id`; END;
CREATE INDEX `idx_article_translations_slug` ON `article_translations` (`slug`, `locale`);
