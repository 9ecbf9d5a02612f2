package softdelete_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

// abc stores notes a, b and c, and deletes a.
func abc(t *testing.T, db *dbtest.DB) []Note {
	t.Helper()
	setup(db, &Note{})
	notes := *create(t, db, []Note{{Name: "a"}, {Name: "b"}, {Name: "c"}})
	dbtest.OK(t, db.Delete(&notes[0]))
	return notes
}

// readForms each return the names among a and b that they see, in order.
func readForms(t *testing.T, db *gorm.DB, switches ...clause.Expression) map[string]func() []string {
	t.Helper()
	with := func() *gorm.DB { return db.Clauses(switches...) }
	either := func() *gorm.DB { return with().Model(&Note{}).Where("name = ?", "a").Or("name = ?", "b") }
	listed := func(notes []Note) (found []string) {
		for _, note := range notes {
			found = append(found, note.Name)
		}
		return found
	}
	find := func(db *gorm.DB) []string {
		var notes []Note
		dbtest.OK(t, db.Order("name").Find(&notes))
		return listed(notes)
	}
	each := func(sees func(name string) bool) (found []string) {
		for _, name := range []string{"a", "b"} {
			if sees(name) {
				found = append(found, name)
			}
		}
		return found
	}
	return map[string]func() []string{
		"Find":      func() []string { return find(either()) },
		"inline OR": func() []string { return find(with().Where("name = 'a'\nor\tname = 'b'")) },
		"Not":       func() []string { return find(with().Not("name = ?", "c")) },
		"lone Or":   func() []string { return find(with().Or("name <> ?", "c")) },
		"alias":     func() []string { return find(with().Table("notes AS n").Where("n.name <> ?", "c")) },
		"Pluck":     func() []string { return names[Note](t, either()) },
		"subquery":  func() []string { return find(db.Unscoped().Where("id IN (?)", either().Select("id"))) },
		"derived":   func() []string { return find(db.Unscoped().Table("(?) AS n", either())) },
		"First": func() []string {
			return each(func(name string) bool { return with().First(&Note{}, "name = ?", name).Error == nil })
		},
		"Row": func() []string {
			return each(func(name string) bool {
				return with().Model(&Note{}).Select("id").Where("name = ?", name).Row().Scan(new(int)) == nil
			})
		},
		"Count": func() []string {
			return each(func(name string) bool {
				var n int64
				dbtest.OK(t, with().Model(&Note{}).Where("name = ?", name).Count(&n))
				return n == 1
			})
		},
		"Count and then Find": func() []string {
			query := either()
			dbtest.OK(t, query.Count(new(int64)))
			return find(query)
		},
		"Scan": func() (found []string) {
			dbtest.OK(t, either().Select("name").Order("name").Scan(&found))
			return found
		},
		"Rows": func() (found []string) {
			rows, err := either().Select("name").Order("name").Rows()
			require.NoError(t, err)
			defer rows.Close()
			for rows.Next() {
				found = append(found, "")
				require.NoError(t, rows.Scan(&found[len(found)-1]))
			}
			require.NoError(t, rows.Err())
			return found
		},
		"FindInBatches": func() (found []string) {
			var batch []Note
			dbtest.OK(t, with().Where("name <> ?", "c").FindInBatches(&batch, 1, func(*gorm.DB, int) error {
				found = append(found, listed(batch)...)
				return nil
			}))
			return found
		},
		"generic": func() []string {
			notes, err := gorm.G[Note](db, switches...).Where("name = ?", "a").Or("name = ?", "b").Order("name").Find(t.Context())
			require.NoError(t, err)
			return listed(notes)
		},
	}
}

func TestEveryFormOfReadSeesWhatItsSwitchesSay(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		abc(t, db)
		for _, c := range []struct {
			switches []clause.Expression
			want     []string
		}{
			{[]clause.Expression{softdelete.WithDeleted()}, []string{"a", "b"}},
			{[]clause.Expression{softdelete.WithDeleted(Note{}), softdelete.WithDeleted(&Post{})}, []string{"a", "b"}},
			{[]clause.Expression{softdelete.WithDeleted(&Post{})}, []string{"b"}},
			{[]clause.Expression{softdelete.OnlyDeleted()}, []string{"a"}},
			{[]clause.Expression{softdelete.OnlyDeleted(), softdelete.WithDeleted()}, []string{"a"}},
			{nil, []string{"b"}},
		} {
			for name, read := range readForms(t, db.DB, c.switches...) {
				assert.Equal(t, c.want, read(), name)
			}
		}
		assert.Len(t, db.Statements(func() { names[Note](t, db.DB) }), 1)
		assert.Equal(t, 3, count(t, db, "notes"), "a table without a model is not filtered")
	})
}

func TestOrReachesNoDeletedRowInAWrite(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		notes := abc(t, db)
		either := db.Model(&Note{}).Where("name = ?", "a").Or("name = ?", "b").Session(&gorm.Session{})
		assert.EqualValues(t, 1, dbtest.OK(t, either.Update("text", "x")))
		assert.Equal(t, []string{"b"}, names[Note](t, db.Unscoped().Where("text = ?", "x")))
		db.Clock.Set(t2)
		assert.EqualValues(t, 1, dbtest.OK(t, either.Delete(&Note{})))
		assert.Equal(t, t1, utc(stored[Note](t, db, notes[0].ID).DeletedAt))
		assert.Equal(t, t2, utc(stored[Note](t, db, notes[1].ID).DeletedAt))
		assert.Equal(t, []string{"c"}, names[Note](t, db.DB))
	})
}

func TestSwitchesOnWrites(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		notes := abc(t, db)
		db.Clock.Set(t2)
		all := func(x clause.Expression) *gorm.DB { return db.Clauses(x).Model(&Note{}).Where("1 = 1") }
		assert.EqualValues(t, 3, dbtest.OK(t, all(softdelete.WithDeleted()).Update("text", "x")))
		assert.EqualValues(t, 1, dbtest.OK(t, all(softdelete.OnlyDeleted()).Update("text", "y")))
		assert.Zero(t, dbtest.OK(t, all(softdelete.OnlyDeleted()).Delete(&Note{})))
		assert.EqualValues(t, 1, dbtest.OK(t, db.Clauses(softdelete.WithDeleted()).Delete(&Note{}, "name <> ?", "c")))
		assert.Equal(t, t1, utc(stored[Note](t, db, notes[0].ID).DeletedAt))
		assert.Equal(t, 3, count(t, db, "notes"))

		require.ErrorIs(t, db.Clauses(softdelete.OnlyDeleted()).Unscoped().Delete(&Note{}).Error, gorm.ErrMissingWhereClause)
		assert.EqualValues(t, 2, dbtest.OK(t, all(softdelete.OnlyDeleted()).Unscoped().Delete(&Note{})))
		assert.Equal(t, []string{"c"}, names[Note](t, db.Unscoped()))
	})
}

type Member struct {
	ID      uint
	Name    string
	Profile *Profile
}

type Profile struct {
	ID       uint
	MemberID uint
	Name     string
	softdelete.Deletable
}

func TestADeletedRelationIsNil(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Member{}, &Profile{})
		dbtest.OK(t, db.Delete(create(t, db, Member{Name: "m", Profile: &Profile{Name: "p"}}).Profile))
		for name, load := range map[string]func(*gorm.DB) *gorm.DB{
			"Preload": func(db *gorm.DB) *gorm.DB { return db.Preload("Profile") },
			"Joins":   func(db *gorm.DB) *gorm.DB { return db.Joins("Profile") },
			"Joins with Or": func(q *gorm.DB) *gorm.DB {
				return q.Joins("Profile", db.Where(&Profile{Name: "p"}).Or(&Profile{Name: "q"}))
			},
		} {
			var hidden, shown, unscoped Member
			dbtest.OK(t, load(db.DB).First(&hidden))
			assert.Equal(t, Member{ID: 1, Name: "m"}, hidden, name)
			dbtest.OK(t, load(db.Clauses(softdelete.WithDeleted(&Profile{}))).First(&shown))
			assert.NotNil(t, shown.Profile, name)
			dbtest.OK(t, load(db.Unscoped()).First(&unscoped))
			assert.NotNil(t, unscoped.Profile, name)
		}
		require.ErrorIs(t, db.InnerJoins("Profile").First(&Member{}).Error, gorm.ErrRecordNotFound)
		member, err := gorm.G[Member](db.DB).Joins(clause.LeftJoin.Association("Profile"), nil).First(t.Context())
		require.NoError(t, err)
		assert.Nil(t, member.Profile)
		member, err = gorm.G[Member](db.DB).Preload("Profile", nil).First(t.Context())
		require.NoError(t, err)
		assert.Nil(t, member.Profile)
		assert.Zero(t, db.Model(&member).Association("Profile").Count())
	})
}

func TestWithDeletedIsPerModel(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupPosts(db)
		dbtest.OK(t, db.Delete(create(t, db, thread("a"))))
		post := func(x clause.Expression) (p Post) {
			dbtest.OK(t, db.Clauses(x).Preload("Comments.Replies").First(&p))
			return p
		}
		assert.Empty(t, post(softdelete.WithDeleted(&Post{})).Comments)
		assert.Empty(t, post(softdelete.OnlyDeleted()).Comments)
		assert.Empty(t, post(softdelete.WithDeleted(&Post{}, &Comment{})).Comments[0].Replies)
		assert.Len(t, post(softdelete.WithDeleted()).Comments[0].Replies, 1)

		var reply Reply
		dbtest.OK(t, db.Clauses(softdelete.WithDeleted(&Reply{}, &Comment{})).Joins("Comment.Post").First(&reply))
		assert.Equal(t, "a1", reply.Comment.Name)
		assert.Nil(t, reply.Comment.Post)
		assert.EqualValues(t, 2, db.Clauses(softdelete.OnlyDeleted()).Model(&Post{ID: 1}).Association("Comments").Count())
	})
}

func TestOnlyDeletedStopsAtAPreloadOfTheSameModel(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Folder{})
		root := create(t, db, Folder{Name: "root", Children: []Folder{{Name: "back"}, {Name: "gone"}}})
		dbtest.OK(t, db.Delete(root))
		dbtest.OK(t, softdelete.Restore(db.DB, &root.Children[0]))
		var found Folder
		dbtest.OK(t, db.Clauses(softdelete.OnlyDeleted()).Preload("Children").First(&found))
		require.Len(t, found.Children, 1)
		assert.Equal(t, "back", found.Children[0].Name)

		trash := func(db *gorm.DB) *gorm.DB { return db.Clauses(softdelete.OnlyDeleted()) }
		dbtest.OK(t, db.Scopes(trash).Preload("Children", trash).First(&found))
		require.Len(t, found.Children, 1)
		assert.Equal(t, "gone", found.Children[0].Name)
	})
}

func TestLiveFiltersHandWrittenSQL(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupPosts(db)
		dbtest.OK(t, db.Delete(&create(t, db, thread("a")).Comments[0]))
		var joined, raw []string
		dbtest.OK(t, db.Model(&Post{}).Joins("JOIN comments c ON c.post_id = posts.id AND ?", softdelete.Live(&Comment{}, "c")).Pluck("c.name", &joined))
		assert.Equal(t, []string{"a2"}, joined)
		dbtest.OK(t, db.Raw("SELECT name FROM replies WHERE ?", softdelete.Live(Reply{}, "")).Scan(&raw))
		assert.Equal(t, []string{"a2r"}, raw)
	})
}

func TestASwitchThatCannotWorkFailsTheStatement(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		bare := db.Reopen(&gorm.Config{})
		setup(db, &Member{}, &Profile{})
		create(t, db, Member{})
		only := softdelete.OnlyDeleted()
		require.ErrorIs(t, db.Clauses(only).Where("1 = 1").Unscoped().Delete(&Member{}).Error, softdelete.ErrUnsupported)
		require.Error(t, db.Clauses(only).Table("profiles").Count(new(int64)).Error)
		require.ErrorIs(t, db.Where("?", softdelete.Live(&Member{}, "")).Find(&[]Member{}).Error, softdelete.ErrUnsupported)
		require.ErrorIs(t, db.Clauses(softdelete.WithDeleted("profiles")).Find(&[]Profile{}).Error, gorm.ErrInvalidValue)
		require.ErrorIs(t, db.Clauses(softdelete.WithDeleted(nil)).Find(&[]Profile{}).Error, gorm.ErrInvalidValue)
		require.ErrorIs(t, db.Where(only).Find(&[]Profile{}).Error, softdelete.ErrUnsupported)
		for _, x := range []clause.Expression{only, softdelete.WithDeleted(), softdelete.Live(&Profile{}, "")} {
			require.ErrorIs(t, bare.Clauses(x).Find(&[]Profile{}).Error, softdelete.ErrNotRegistered)
		}
		assert.Equal(t, 1, count(t, db, "members"))
	})
}
