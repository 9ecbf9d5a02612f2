package sluggable_test

import (
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
)

type Hen struct {
	ID       uint
	Name     string
	HatchID  *uint
	Hatch    *Egg   `gorm:"foreignKey:HatchID"`
	Nickname string `sluggable:"from:Name;parent:Hatch"`
}

type Egg struct {
	ID      uint
	Name    string
	LayerID *uint
	Layer   *Hen   `gorm:"foreignKey:LayerID"`
	Slug    string `sluggable:"from:Name;parent:Layer"`
}

var badTags = map[string]string{
	"":                             "does not say from what",
	"from:Titel":                   "from:Titel names no field (did you mean Title?)",
	"from:Title,":                  "empty item",
	"from:Slug":                    "from:Slug is a slug",
	"from:Public":                  "from:Public is a bool",
	"from:Title;histroy":           `unknown key "histroy" (did you mean history?)`,
	"from:Title;style:snake":       "style:snake is not known",
	"from:Title;keep:typed":        "keep:typed is not known",
	"from:Title;unique:maybe":      "unique:maybe is not known",
	"from:Title;separator:x":       "would run into the words",
	"from:Title;prefix:\xff":       "not valid text",
	"from:Title;lang:german":       "no language code",
	"from:Title;layout:YYYY":       "shows nothing of a time",
	"from:Title;scope:Tenant":      "scope:Tenant names no field",
	"from:Title;scope:Slug":        "scope:Slug is a slug",
	"from:Title;parent:Owner":      "names no belongs-to relation",
	"from:Title;parent:A;prefix:/": "/ parts the path",
	"from:Title;reserved":          "empty item",
	"from:Title;prefix:0123456789": "fill all 10 characters",
}

func TestABadTagNamesModelFieldAndFix(t *testing.T) {
	type Plain struct{ ID uint }
	type Numeric struct {
		ID   uint
		Slug int `sluggable:"from:ID"`
	}
	type Orphan struct {
		ID      uint
		PlainID uint
		Plain   Plain
		Slug    string `sluggable:"from:ID;parent:Plain"`
	}
	type Keyless struct {
		Name string
		Slug string `sluggable:"from:Name;history"`
	}
	type ReadOnly struct {
		ID   uint
		Slug string `gorm:"->" sluggable:"from:ID"`
	}
	models := map[any]string{
		&Numeric{}: "Numeric.Slug: int cannot hold a slug", &Orphan{}: "parent:Plain has no slug", &Keyless{}: "history needs a primary key",
		&ReadOnly{}: "forbids writing", &Egg{}: "leads back here through another model",
	}
	for tag, problem := range badTags {
		models[reflect.New(modelWith("size:10", tag)).Interface()] = problem
	}
	db := dbtest.New(t, dbtest.SQLite).With(sluggable.New())
	for model, problem := range models {
		for _, err := range []error{sluggable.Migrate(db.DB, model), db.Table("t").Create(model).Error, db.Table("t").Find(model).Error} {
			require.ErrorIs(t, err, sluggable.ErrInvalidTag, problem)
			require.ErrorContains(t, err, ".Slug: ")
			require.ErrorContains(t, err, problem)
		}
	}
}

func TestTagsWorkInEmbeddedStructsAndWithoutAKey(t *testing.T) {
	type Heading struct {
		Text string
		Slug string `gorm:"size:20;<-:create" sluggable:" FROM : Text ; Style : UPPER "`
	}
	type Sign struct {
		Front Heading `gorm:"embedded;embeddedPrefix:front_"`
		Back  Heading `gorm:"embedded;embeddedPrefix:back_"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Sign{})
		sign := Sign{Heading{Text: "in"}, Heading{Text: "out"}}
		create(t, db, sign)
		create(t, db, sign)
		want := Sign{Heading{"in", "IN-2"}, Heading{"out", "OUT-2"}}
		assert.Equal(t, &want, create(t, db, sign))
		var found Sign
		_, err := sluggable.FindBy(db.DB, &found, "Back.Slug", "OUT-2")
		require.NoError(t, err)
		assert.Equal(t, want, found)
	})
}

func FuzzATagWorksOrIsInvalid(f *testing.F) {
	for tag := range badTags {
		f.Add(tag)
	}
	f.Add("from:Title,ID;separator:__;style:camel;prefix:p;suffix:.x;lang:de;unicode;reserved:a;updatable:false;scope:Public;history")
	db := dbtest.Example(sluggable.New()).Session(&gorm.Session{DryRun: true})
	f.Fuzz(func(t *testing.T, tag string) {
		result := db.Table("t").Create(rowsOf(modelWith("size:10", tag), "Some long title").Interface())
		if result.Error != nil {
			if !strings.Contains(result.Error.Error(), "has no room") {
				require.ErrorIs(t, result.Error, sluggable.ErrInvalidTag)
			}
			return
		}
		slug := result.Statement.Vars[2].(string)
		assert.True(t, utf8.ValidString(slug) && slug != "" && utf8.RuneCountInString(slug) <= 10, "%q", slug)
	})
}
