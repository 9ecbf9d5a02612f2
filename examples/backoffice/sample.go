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
	"github.com/gorm-behaviors/behaviors/translatable"
)

//go:embed sample.json
var sampleJSON []byte

// texts are a row's fields, by locale and name.
type texts map[string]map[string]string

// sampleArticle names its section, author and tags in the default locale.
type sampleArticle struct {
	Section, Author  string
	Tags             []string
	Status           Status
	DaysOld, Minutes int
	Featured         bool
	Text             texts
	Comments         []Comment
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
		Sections, Tags []texts
		Articles       []sampleArticle
	}
	if err := json.Unmarshal(sampleJSON, &sample); err != nil {
		return err
	}
	for _, text := range sample.Sections {
		if err := text.create(tx, &Section{Name: text["en"]["Name"]}); err != nil {
			return err
		}
	}
	for _, text := range sample.Tags {
		if err := text.create(tx, &Tag{Name: text["en"]["Name"]}); err != nil {
			return err
		}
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
	article := Article{
		Title: s.Text["en"]["Title"], Body: s.Text["en"]["Body"], Status: s.Status, Featured: s.Featured,
		Minutes: s.Minutes, SectionID: section.ID, AuthorID: author.ID, Comments: s.Comments,
	}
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
	if err := s.Text.create(tx, &article); err != nil {
		return err
	}
	return sortable.Replace(tx, &article, "Tags", tags)
}

// create stores a row and its translations.
func (t texts) create(tx *gorm.DB, row any) error {
	if err := tx.Create(row).Error; err != nil {
		return err
	}
	all := translatable.Translations{}
	for locale, fields := range t {
		all[locale] = translatable.Values{}
		for name, text := range fields {
			all[locale][name] = text
		}
	}
	return translatable.SetAll(tx, row, all)
}
