package main

import (
	"context"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

var translations = []string{"de", "ru", "ja", "ar"}

// tour is the demo's steps. All that they print is read back from the database.
type tour struct {
	db  *gorm.DB
	out io.Writer
}

// in is what an HTTP handler would do with its request's locale.
func (t tour) in(locale string) *gorm.DB {
	return t.db.WithContext(translatable.WithLocale(context.Background(), locale))
}

func (t tour) load() error {
	all := countries()
	if err := t.db.Create(&all).Error; err != nil {
		return err
	}
	for _, locale := range translations {
		var rows []Country
		if err := t.in(locale).Find(&rows).Error; err != nil {
			return err
		}
		for i, row := range rows {
			if name := nameIn(locale, row.Code); name != "" {
				rows[i].Name = name
			}
		}
		if err := t.in(locale).Save(&rows).Error; err != nil {
			return err
		}
	}

	var lists []struct {
		Continent       string
		Total, Low, Top int
	}
	err := t.db.Model(&Country{}).Select("continent, COUNT(*) AS total, MIN(position) AS low, MAX(position) AS top").
		Group("continent").Order("continent").Scan(&lists).Error
	if err != nil {
		return err
	}
	rows, total := []string{"continent\tcountries\tpositions"}, 0
	for _, list := range lists {
		rows = append(rows, fmt.Sprintf("%s\t%d\t%d to %d", list.Continent, list.Total, list.Low, list.Top))
		total += list.Total
	}
	return t.print(fmt.Sprintf("%d countries of Unicode CLDR in 5 languages, on %s", total, t.db.Name()), rows)
}

func (t tour) slugs() error {
	rows := []string{"locale\tslug\tname"}
	for _, locale := range append([]string{"en"}, translations...) {
		var austria Country
		if err := t.in(locale).First(&austria, "code = ?", "AT").Error; err != nil {
			return err
		}
		rows = append(rows, locale+"\t"+austria.Slug+"\t"+austria.Name)
	}
	return t.print("Austria has a slug in each language", rows)
}

func (t tour) germanOrder() error {
	var found []Country
	if err := t.in("de").Where("continent = ? AND name LIKE ?", "Europe", "%land").Order("name").Limit(5).Find(&found).Error; err != nil {
		return err
	}
	rows := []string{"code\tname"}
	for _, country := range found {
		rows = append(rows, country.Code+"\t"+country.Name)
	}
	return t.print(`Where("name LIKE '%land'") and Order("name") see the German names`, rows)
}

func (t tour) fallback() error {
	if err := t.in("de-CH").Model(&Country{Code: "GB"}).Update("name", "Grossbritannien").Error; err != nil {
		return err
	}
	rows := []string{"locale\tGB\tAT"}
	for _, locale := range []string{"de-CH", "de", "fr"} {
		var names []string
		if err := t.in(locale).Model(&Country{}).Where("code IN ?", []string{"GB", "AT"}).Order("code DESC").Pluck("name", &names).Error; err != nil {
			return err
		}
		rows = append(rows, locale+"\t"+strings.Join(names, "\t"))
	}
	return t.print("de-CH has one name of its own and falls back to de; fr falls back to en", rows)
}

func (t tour) redirect() error {
	rows := []string{"request\tanswer"}
	for _, slug := range []string{"austria", "oesterreich"} {
		var country Country
		match, err := sluggable.Find(t.in("de"), &country, slug)
		if err != nil {
			return err
		}
		answer := "200 " + country.Name
		if match.Moved {
			answer = "301 /de/" + match.Slug
		}
		rows = append(rows, "/de/"+slug+"\t"+answer)
	}
	return t.print("An English slug leads to the German one", rows)
}

func (t tour) move() error {
	if err := sortable.MoveToTop(t.db, &Country{Code: "AT"}); err != nil {
		return err
	}
	return t.printEurope("Austria is moved to the top of Europe")
}

func (t tour) deleteAndRestore() error {
	if err := t.db.Delete(&Country{Code: "AL"}).Error; err != nil {
		return err
	}
	if err := t.printEurope("Albania is deleted, and the gap closes"); err != nil {
		return err
	}
	if err := softdelete.Restore(t.db, &Country{Code: "AL"}).Error; err != nil {
		return err
	}
	return t.printEurope("Albania is restored to its place")
}

func (t tour) printEurope(title string) error {
	var first []Country
	if err := t.db.Clauses(sortable.Ordered()).Where("continent = ?", "Europe").Limit(4).Find(&first).Error; err != nil {
		return err
	}
	rows := []string{"position\tname\tslug\tmoved at"}
	for _, country := range first {
		moved := "-"
		if country.MovedAt != nil {
			moved = country.MovedAt.Format("15:04:05")
		}
		rows = append(rows, fmt.Sprintf("%d\t%s\t%s\t%s", country.Position.Int(), country.Name, country.Slug, moved))
	}
	return t.print(title, rows)
}

// print writes a title and a table whose cells are parted by tabs.
func (t tour) print(title string, rows []string) error {
	table := tabwriter.NewWriter(t.out, 0, 0, 3, ' ', 0)
	if _, err := fmt.Fprintf(table, "%s\n\n  %s\n\n", title, strings.Join(rows, "\n  ")); err != nil {
		return err
	}
	return table.Flush()
}
