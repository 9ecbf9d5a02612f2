/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `article_translations` (
  `article_id` bigint(20) unsigned NOT NULL,
  `locale` varchar(35) NOT NULL,
  `title` varchar(100) DEFAULT NULL,
  `slug` varchar(190) DEFAULT NULL,
  PRIMARY KEY (`article_id`,`locale`),
  KEY `idx_article_translations_title` (`title`,`locale`),
  KEY `idx_article_translations_slug` (`slug`,`locale`),
  CONSTRAINT `fk_article_translations_owner` FOREIGN KEY (`article_id`) REFERENCES `articles` (`id`) ON DELETE CASCADE ON UPDATE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
/*!40101 SET character_set_client = @saved_cs_client */;
INSERT INTO `article_translations` (`article_id`, `locale`, `title`, `slug`) VALUES (1,'de','Größe','neues/groesse'),
(1,'fr','Taille','news/taille');
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `articles` (
  `id` bigint(20) unsigned NOT NULL AUTO_INCREMENT,
  `section_id` bigint(20) unsigned DEFAULT NULL,
  `title` varchar(100) DEFAULT NULL,
  `slug` varchar(190) DEFAULT NULL,
  `position` bigint(20) DEFAULT NULL,
  `status` varchar(20) DEFAULT NULL,
  `published_at` datetime(3) DEFAULT NULL,
  `created_at` datetime(3) DEFAULT NULL,
  `updated_at` datetime(3) DEFAULT NULL,
  `deleted_at` datetime(3) DEFAULT NULL,
  `behavior_live` tinyint(4) GENERATED ALWAYS AS (if(`deleted_at` is null,1,NULL)) STORED INVISIBLE,
  PRIMARY KEY (`id`),
  UNIQUE KEY `sort_unique_articles_section_id_position` (`section_id`,`position`,`behavior_live`),
  KEY `idx_articles_title` (`title`),
  KEY `idx_articles_deleted_at` (`deleted_at`),
  KEY `idx_articles_slug_for_slug` (`slug`),
  CONSTRAINT `fk_sections_articles` FOREIGN KEY (`section_id`) REFERENCES `sections` (`id`)
) ENGINE=InnoDB AUTO_INCREMENT=7 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
/*!40101 SET character_set_client = @saved_cs_client */;
INSERT INTO `articles` (`id`, `section_id`, `title`, `slug`, `position`, `status`, `published_at`, `created_at`, `updated_at`, `deleted_at`, `behavior_live`) VALUES (1,1,'Size','news/size',1,'',NULL,'2026-03-01 10:00:00.000','2026-03-01 11:00:00.000',NULL,1),
(2,1,'Gone','news/gone',1,'',NULL,'2026-03-01 10:00:00.000','2026-03-01 11:00:00.000','2026-03-01 11:00:00.000',NULL),
(3,1,'Size','news/size-1',2,'',NULL,'2026-03-01 10:00:00.000','2026-03-01 11:00:00.000',NULL,1),
(4,1,'50% \'off\'?','news/50-off',0,'published','2026-03-01 10:00:00.000','2026-03-01 10:00:00.000','2026-03-01 11:00:00.000',NULL,1),
(5,2,'Dust','attic/dust',0,'',NULL,'2026-03-01 10:00:00.000','2026-03-01 11:00:00.000','2026-03-01 11:00:00.000',NULL),
(6,2,'Moth','attic/moth',1,'',NULL,'2026-03-01 10:00:00.000','2026-03-01 10:00:00.000','2026-03-01 10:00:00.000',NULL);
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `articles_slug_history` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `owner_id` bigint(20) unsigned NOT NULL,
  `field` varchar(128) NOT NULL,
  `slug` text NOT NULL,
  PRIMARY KEY (`id`),
  KEY `idx_articles_slug_history_slug` (`slug`(191)),
  KEY `idx_articles_slug_history_owner` (`owner_id`)
) ENGINE=InnoDB AUTO_INCREMENT=5 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
/*!40101 SET character_set_client = @saved_cs_client */;
INSERT INTO `articles_slug_history` (`id`, `owner_id`, `field`, `slug`) VALUES (1,1,'slug','old-news/size'),
(2,2,'slug','old-news/gone'),
(3,3,'slug','old-news/size-1'),
(4,4,'slug','old-news/50-off');
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `behavior_locks` (
  `space` bigint(20) NOT NULL,
  `slot` smallint(6) NOT NULL,
  `version` bigint(20) NOT NULL DEFAULT 0,
  `behind` bigint(20) NOT NULL DEFAULT 0,
  PRIMARY KEY (`space`,`slot`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
/*!40101 SET character_set_client = @saved_cs_client */;
INSERT INTO `behavior_locks` (`space`, `slot`, `version`, `behind`) VALUES (-7997408086515226865,-2,0,0),
(-7997408086515226865,-1,1798155728,0),
(-6819702191861272351,-2,0,0),
(-6819702191861272351,-1,1798155726,0),
(-6795176841893900530,-2,0,0),
(-6795176841893900530,-1,1798155728,0),
(-6631354197092063358,-2,0,0),
(-6631354197092063358,-1,1798155727,0),
(-4873117931551645421,-2,0,0),
(-4873117931551645421,-1,1798155727,0),
(-3258981927852974037,-2,0,0),
(-3258981927852974037,-1,1798155726,0),
(-3203587447116543272,-2,0,0),
(-3203587447116543272,-1,1798155729,0),
(-2646676305685252423,-2,0,0),
(-2646676305685252423,-1,1798155726,0),
(-797665526018868128,-2,0,0),
(-797665526018868128,-1,1798155726,0),
(-535778733946312928,-2,0,0),
(-535778733946312928,-1,1798155726,0),
(-398711652015736670,-2,0,0),
(-398711652015736670,-1,1798155726,0),
(-307760118956374156,-2,0,0),
(-307760118956374156,-1,1798155727,0),
(-272877825383760184,-2,0,0),
(-272877825383760184,-1,1798155726,0),
(-33505566490795203,-2,0,0),
(-33505566490795203,-1,1798155726,0),
(509477178181868619,-2,0,0),
(509477178181868619,-1,1798155726,0),
(511728977996066297,-2,0,0),
(511728977996066297,-1,1798155726,0),
(617872742497975232,-2,0,0),
(617872742497975232,-1,1798155726,0),
(1028604164545761451,-2,0,0),
(1028604164545761451,-1,1798155726,0),
(1235968058028830956,-2,0,0),
(1235968058028830956,-1,1798155730,0),
(1237093957935929795,-2,0,0),
(1237093957935929795,-1,1798155728,0),
(3979104740527351599,-2,0,0),
(3979104740527351599,-1,1798155727,0),
(5239573979846984307,-2,0,0),
(5239573979846984307,-1,1798155726,0),
(5718930944756773893,-2,0,0),
(5718930944756773893,-1,1798155728,0),
(5720619794617327539,-2,0,0),
(5720619794617327539,-1,1798155727,0),
(5721745694524426378,-2,0,0),
(5721745694524426378,-1,1798155727,0),
(5723997494338624056,-2,0,0),
(5723997494338624056,-1,1798155727,0),
(6854360392943651221,-2,0,0),
(6854360392943651221,-1,1798155727,0);
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `product_translation_index` (
  `product_id` bigint(20) unsigned NOT NULL,
  `locale` varchar(35) NOT NULL,
  `name` varchar(100) DEFAULT NULL,
  PRIMARY KEY (`product_id`,`locale`),
  KEY `idx_product_translation_index_name` (`locale`,`name`,`product_id`),
  CONSTRAINT `fk_product_translation_index_owner` FOREIGN KEY (`product_id`) REFERENCES `products` (`id`) ON DELETE CASCADE ON UPDATE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
/*!40101 SET character_set_client = @saved_cs_client */;
INSERT INTO `product_translation_index` (`product_id`, `locale`, `name`) VALUES (1,'de','Apple'),
(4,'de','Aprikose'),
(2,'de','Birne'),
(3,'de','Plum'),
(5,'de','Roll'),
(1,'de-AT','Apple'),
(2,'de-AT','Birne'),
(4,'de-AT','Marille'),
(3,'de-AT','Plum'),
(5,'de-AT','Roll'),
(1,'fr','Apple'),
(4,'fr','Apricot'),
(2,'fr','Pear'),
(3,'fr','Plum'),
(5,'fr','Roll');
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `product_translations` (
  `product_id` bigint(20) unsigned NOT NULL,
  `locale` varchar(35) NOT NULL,
  `name` varchar(100) DEFAULT NULL,
  PRIMARY KEY (`product_id`,`locale`),
  CONSTRAINT `fk_product_translations_owner` FOREIGN KEY (`product_id`) REFERENCES `products` (`id`) ON DELETE CASCADE ON UPDATE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
/*!40101 SET character_set_client = @saved_cs_client */;
INSERT INTO `product_translations` (`product_id`, `locale`, `name`) VALUES (2,'de','Birne'),
(4,'de','Aprikose'),
(4,'de-AT','Marille');
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `products` (
  `id` bigint(20) unsigned NOT NULL AUTO_INCREMENT,
  `shelf` varchar(20) DEFAULT NULL,
  `name` varchar(100) DEFAULT NULL,
  `slug` varchar(100) DEFAULT NULL,
  `position` bigint(20) DEFAULT NULL,
  `deleted_at` datetime(3) DEFAULT NULL,
  `behavior_live` tinyint(4) GENERATED ALWAYS AS (if(`deleted_at` is null,1,NULL)) STORED INVISIBLE,
  PRIMARY KEY (`id`),
  UNIQUE KEY `sort_unique_products_shelf_position` (`shelf`,`position`,`behavior_live`),
  KEY `idx_products_deleted_at` (`deleted_at`),
  KEY `idx_products_slug_for_slug` (`slug`,`shelf`)
) ENGINE=InnoDB AUTO_INCREMENT=6 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
/*!40101 SET character_set_client = @saved_cs_client */;
INSERT INTO `products` (`id`, `shelf`, `name`, `slug`, `position`, `deleted_at`, `behavior_live`) VALUES (1,'Fruit','Apple','apple',0,NULL,1),
(2,'Fruit','Pear','pear',16777216,NULL,1),
(3,'Fruit','Plum','plum',8388608,'2026-03-01 11:00:00.000',NULL),
(4,'Fruit','Apricot','apricot',-16777216,NULL,1),
(5,'Bread','Roll','roll',0,NULL,1);
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `section_translations` (
  `section_id` bigint(20) unsigned NOT NULL,
  `locale` varchar(35) NOT NULL,
  `name` varchar(100) DEFAULT NULL,
  `slug` varchar(100) DEFAULT NULL,
  PRIMARY KEY (`section_id`,`locale`),
  KEY `idx_section_translations_slug` (`slug`,`locale`),
  CONSTRAINT `fk_section_translations_owner` FOREIGN KEY (`section_id`) REFERENCES `sections` (`id`) ON DELETE CASCADE ON UPDATE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
/*!40101 SET character_set_client = @saved_cs_client */;
INSERT INTO `section_translations` (`section_id`, `locale`, `name`, `slug`) VALUES (1,'de','Neues','neues');
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `sections` (
  `id` bigint(20) unsigned NOT NULL AUTO_INCREMENT,
  `name` varchar(100) DEFAULT NULL,
  `slug` varchar(100) DEFAULT NULL,
  `code` varchar(10) DEFAULT NULL,
  `created_at` datetime(3) DEFAULT NULL,
  `updated_at` datetime(3) DEFAULT NULL,
  `deleted_at` datetime(3) DEFAULT NULL,
  `behavior_live` tinyint(4) GENERATED ALWAYS AS (if(`deleted_at` is null,1,NULL)) STORED INVISIBLE,
  PRIMARY KEY (`id`),
  UNIQUE KEY `idx_sections_slug` (`slug`),
  UNIQUE KEY `uni_sections_code_live` (`code`,`behavior_live`),
  KEY `idx_sections_deleted_at` (`deleted_at`)
) ENGINE=InnoDB AUTO_INCREMENT=3 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
/*!40101 SET character_set_client = @saved_cs_client */;
INSERT INTO `sections` (`id`, `name`, `slug`, `code`, `created_at`, `updated_at`, `deleted_at`, `behavior_live`) VALUES (1,'News','news','n','2026-03-01 10:00:00.000','2026-03-01 11:00:00.000',NULL,1),
(2,'Attic','attic','a','2026-03-01 10:00:00.000','2026-03-01 11:00:00.000','2026-03-01 11:00:00.000',NULL);
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `sections_slug_history` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `owner_id` bigint(20) unsigned NOT NULL,
  `field` varchar(128) NOT NULL,
  `slug` text NOT NULL,
  PRIMARY KEY (`id`),
  KEY `idx_sections_slug_history_slug` (`slug`(191)),
  KEY `idx_sections_slug_history_owner` (`owner_id`)
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
/*!40101 SET character_set_client = @saved_cs_client */;
INSERT INTO `sections_slug_history` (`id`, `owner_id`, `field`, `slug`) VALUES (1,1,'slug','old-news');
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `taggings` (
  `article_id` bigint(20) unsigned NOT NULL,
  `tag_id` bigint(20) unsigned NOT NULL,
  `position` bigint(20) DEFAULT NULL,
  PRIMARY KEY (`article_id`,`tag_id`),
  KEY `fk_taggings_tag` (`tag_id`),
  KEY `sort_taggings_article_id_position` (`article_id`,`position`),
  CONSTRAINT `fk_taggings_article` FOREIGN KEY (`article_id`) REFERENCES `articles` (`id`),
  CONSTRAINT `fk_taggings_tag` FOREIGN KEY (`tag_id`) REFERENCES `tags` (`id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
/*!40101 SET character_set_client = @saved_cs_client */;
INSERT INTO `taggings` (`article_id`, `tag_id`, `position`) VALUES (1,3,0),
(1,1,1);
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `tags` (
  `id` bigint(20) unsigned NOT NULL AUTO_INCREMENT,
  `name` varchar(20) DEFAULT NULL,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB AUTO_INCREMENT=4 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
/*!40101 SET character_set_client = @saved_cs_client */;
INSERT INTO `tags` (`id`, `name`) VALUES (1,'x'),
(2,'y'),
(3,'z');
