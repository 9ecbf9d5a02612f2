package main

import (
	_ "embed"
	"encoding/json"
	"errors"
	"time"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/admin"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

//go:embed sample.json
var sampleJSON []byte

// sampleArticle names its section, author and tags in the default locale.
type sampleArticle struct {
	Article
	Section, Author string
	Tags            []string
	DaysOld         int
}

// addSampleContent fills a database that has no accounts yet, and returns the
// password of each role's account. Else it does nothing and returns nil.
func addSampleContent(site *admin.Site) (passwords map[string]string, err error) {
	err = site.DB.Transaction(func(tx *gorm.DB) error {
		var accounts int64
		if err := tx.Model(&admin.Account{}).Count(&accounts).Error; err != nil || accounts > 0 {
			return err
		}
		passwords = map[string]string{}
		for _, role := range roles {
			if passwords[role.Name], err = site.CreateAccount(tx, &admin.Account{Name: role.Name, Role: role.Name}); err != nil {
				return err
			}
		}
		return addSampleRows(tx)
	})
	return passwords, err
}

func addSampleRows(tx *gorm.DB) error {
	var sample struct {
		Sections []Section
		Tags     []Tag
		Articles []sampleArticle
	}
	if err := json.Unmarshal(sampleJSON, &sample); err != nil {
		return err
	}
	if err := errors.Join(tx.Create(sample.Sections).Error, tx.Create(sample.Tags).Error); err != nil {
		return err
	}
	for _, article := range sample.Articles {
		if err := article.create(tx); err != nil {
			return err
		}
	}
	return nil
}

func (s sampleArticle) create(tx *gorm.DB) error {
	var (
		section Section
		author  admin.Account
		tags    = make([]Tag, len(s.Tags))
	)
	err := errors.Join(tx.Take(&section, "name = ?", s.Section).Error, tx.Take(&author, "name = ?", s.Author).Error)
	for i, name := range s.Tags {
		err = errors.Join(err, tx.Take(&tags[i], "name = ?", name).Error)
	}
	if err != nil {
		return err
	}
	article := s.Article
	article.SectionID, article.AuthorID = section.ID, author.ID
	// A stamp that is given on create wins over the clock.
	written := tx.NowFunc().AddDate(0, 0, -s.DaysOld)
	article.CreatedAt = written
	if s.Status == published {
		article.PublishedAt = &written
	}
	for i := range article.Comments {
		article.Comments[i].CreatedAt = written.Add(time.Duration(i+1) * 24 * time.Hour)
	}
	tx = tx.WithContext(timestampable.WithActor(tx.Statement.Context, author.Name))
	if err := tx.Create(&article).Error; err != nil {
		return err
	}
	return sortable.Replace(tx, &article, "Tags", tags)
}
