package softdelete_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

var (
	threadA = []string{"a", "a1", "a2", "a1r", "a2r"}
	threadB = []string{"b", "b1", "b2", "b1r", "b2r"}
)

func TestDeleteHidesAllLevelsAndRestoreBringsThemBack(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupPosts(db)
		a := create(t, db, thread("a"))
		create(t, db, thread("b"))
		type verb = func(db *gorm.DB, value any, conds ...any) *gorm.DB
		for name, form := range map[string]func(verb) *gorm.DB{
			"struct":    func(do verb) *gorm.DB { return do(db.DB, a) },
			"value":     func(do verb) *gorm.DB { return do(db.DB, Post{ID: a.ID}) },
			"slice":     func(do verb) *gorm.DB { return do(db.DB, []*Post{a}) },
			"id":        func(do verb) *gorm.DB { return do(db.DB, &Post{}, a.ID) },
			"ids":       func(do verb) *gorm.DB { return do(db.DB, &Post{}, []uint{a.ID, 999}) },
			"condition": func(do verb) *gorm.DB { return do(db.DB, &Post{}, "name = ?", "a") },
			"map":       func(do verb) *gorm.DB { return do(db.DB, &Post{}, map[string]any{"name": "a"}) },
			"Where":     func(do verb) *gorm.DB { return do(db.Where("name = ?", "x").Or("name = ?", "a"), &Post{}) },
			"Model":     func(do verb) *gorm.DB { return do(db.Model(&Post{ID: a.ID}), &Post{}) },
			"scope": func(do verb) *gorm.DB {
				return do(db.Scopes(func(db *gorm.DB) *gorm.DB { return db.Where("name = ?", "a") }), &Post{})
			},
			"Select": func(do verb) *gorm.DB { return do(db.Select(clause.Associations), a) },
		} {
			assert.EqualValues(t, 1, dbtest.OK(t, form((*gorm.DB).Delete)), name)
			assert.Equal(t, threadB, levels(t, db.DB), name)
			assert.Len(t, levels(t, db.Unscoped()), 10, name)
			assert.EqualValues(t, 1, dbtest.OK(t, form(softdelete.Restore)), name)
			assert.Len(t, levels(t, db.DB), 10, name)
		}
	})
}

func TestRestoreLeavesEarlierDeletesOfTheSameTick(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupPosts(db)
		a := create(t, db, thread("a"))
		first := &a.Comments[0]
		dbtest.OK(t, db.Delete(&first.Replies[0]))
		dbtest.OK(t, db.Delete(first))
		dbtest.OK(t, db.Delete(a))
		assert.Equal(t, utc(a.DeletedAt), utc(stored[Post](t, db, a.ID).DeletedAt))
		assert.WithinDuration(t, t1, *a.DeletedAt, 2*time.Millisecond)
		assert.Equal(t, t1, stored[Reply](t, db, first.Replies[0].ID).DeletedAt.Time.UTC())

		dbtest.OK(t, softdelete.Restore(db.DB, a))
		assert.Nil(t, a.DeletedAt)
		assert.Equal(t, []string{"a", "a2", "a2r"}, levels(t, db.DB))
		dbtest.OK(t, softdelete.Restore(db.DB, first))
		assert.Equal(t, []string{"a", "a1", "a2", "a2r"}, levels(t, db.DB))
	})
}

func TestOneRestoreUndoesSeveralDeletesEachExactly(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupPosts(db)
		a, b := create(t, db, thread("a")), create(t, db, thread("b"))
		// b1 has the same time as a, and yet was not taken with it.
		dbtest.OK(t, db.Delete(a))
		dbtest.OK(t, db.Delete(&b.Comments[0]))
		db.Clock.Set(t2)
		dbtest.OK(t, db.Delete(b))
		assert.EqualValues(t, 2, dbtest.OK(t, softdelete.Restore(db.Where("1 = 1"), &Post{})))
		assert.Equal(t, []string{"a", "b", "a1", "a2", "b2", "a1r", "a2r", "b2r"}, levels(t, db.DB))
	})
}

func TestPartOfABulkDeleteCanBeRestored(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupPosts(db)
		create(t, db, thread("a"))
		b := create(t, db, thread("b"))
		assert.EqualValues(t, 2, dbtest.OK(t, db.Where("1 = 1").Delete(&Post{})))
		dbtest.OK(t, softdelete.Restore(db.DB, b))
		assert.Equal(t, threadB, levels(t, db.DB))
	})
}

func TestCascadeReachesLiveRowsBelowDeletedOnes(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupPosts(db)
		a := create(t, db, thread("a"))
		dbtest.OK(t, db.Delete(&a.Comments[0]))
		dbtest.OK(t, softdelete.Restore(db.DB, &a.Comments[0].Replies[0]))
		before := levels(t, db.DB)
		dbtest.OK(t, db.Delete(a))
		assert.Empty(t, levels(t, db.DB))
		dbtest.OK(t, softdelete.Restore(db.DB, a))
		assert.Equal(t, before, levels(t, db.DB))

		// The reply is the post's to restore, though its comment returns first.
		dbtest.OK(t, db.Delete(a))
		dbtest.OK(t, softdelete.Restore(db.DB, &a.Comments[0]))
		assert.Equal(t, []string{"a1"}, levels(t, db.DB))
		dbtest.OK(t, softdelete.Restore(db.DB, a))
		assert.Equal(t, threadA, levels(t, db.DB))
	})
}

func TestMarkersSetByHandCascade(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupPosts(db)
		a := create(t, db, thread("a"))
		dbtest.OK(t, db.Delete(a))
		dbtest.OK(t, db.Unscoped().Model(&Post{ID: a.ID}).Update("deleted_at", t1.Add(-day)))
		assert.Equal(t, t1.Add(-day), utc(stored[Comment](t, db, a.Comments[0].ID).DeletedAt))
		dbtest.OK(t, db.Unscoped().Model(&Post{ID: a.ID}).Update("deleted_at", nil))
		assert.Equal(t, threadA, levels(t, db.DB))
	})
}

// refuse makes every update of a table fail.
func refuse(t *testing.T, db *dbtest.DB, table string) {
	t.Helper()
	statement := "ALTER TABLE " + table + " ADD CONSTRAINT refused CHECK (deleted_at IS NULL)"
	if db.Server == dbtest.SQLite {
		statement = "CREATE TRIGGER refused BEFORE UPDATE ON " + table + " BEGIN SELECT RAISE(ABORT, 'refused'); END"
	}
	dbtest.OK(t, db.Exec(statement))
}

func TestAFailedCascadeChangesNothing(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupPosts(db)
		a := create(t, db, thread("a"))
		refuse(t, db, "replies")
		try := func(db *gorm.DB) error {
			assert.ErrorContains(t, db.Delete(a).Error, "refused")
			assert.Nil(t, a.DeletedAt)
			assert.Equal(t, threadA, levels(t, db))
			return nil
		}
		require.NoError(t, try(db.DB))
		require.NoError(t, try(db.Session(&gorm.Session{SkipDefaultTransaction: true})))
		require.NoError(t, try(db.Session(&gorm.Session{PrepareStmt: true})))
		require.NoError(t, db.Transaction(try))
		assert.Equal(t, threadA, levels(t, db.DB))
	})
}

func TestCascadeTakesStatementsPerLevelAndNotPerRow(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupPosts(db)
		small, large := create(t, db, thread("a")), create(t, db, Post{Name: "large", Comments: make([]Comment, 100)})
		replies := make([]Reply, 10_000)
		for i := range replies {
			replies[i].CommentID = large.Comments[i%100].ID
		}
		dbtest.OK(t, db.CreateInBatches(replies, 2500))
		// A read and a write for each of three tables. SQLite first takes the
		// write lock, and MySQL finds rows before it locks them.
		want := 6 + map[string]int{dbtest.SQLite: 1, dbtest.MySQL: 3}[db.Server]
		for _, step := range []struct {
			run  func(*Post) *gorm.DB
			live int
		}{
			{func(p *Post) *gorm.DB { return db.Delete(&Post{}, p.ID) }, 0},
			{func(p *Post) *gorm.DB { return softdelete.Restore(db.DB, &Post{}, p.ID) }, 10_002},
			{func(p *Post) *gorm.DB { return db.Unscoped().Delete(&Post{}, p.ID) }, 0},
		} {
			for _, post := range []*Post{small, large} {
				assert.Equal(t, want, len(db.Statements(func() { dbtest.OK(t, step.run(post)) })))
			}
			assert.Len(t, names[Reply](t, db.DB), step.live)
		}
		assert.Zero(t, count(t, db, "replies"))
	})
}

type Folder struct {
	ID       uint
	ParentID *uint `gorm:"index"`
	Name     string
	Children []Folder `gorm:"foreignKey:ParentID" softdelete:"cascade"`
	softdelete.Deletable
}

// chain stores folders 1 to n, each below the one before.
func chain(t *testing.T, db *dbtest.DB, n uint) {
	t.Helper()
	folders := make([]Folder, n)
	for i := range n {
		folders[i] = Folder{ID: i + 1, Name: fmt.Sprint(i + 1)}
		if i > 0 {
			folders[i].ParentID = &i
		}
	}
	dbtest.OK(t, db.Create(folders))
}

func TestCascadeFollowsADeepChain(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Folder{})
		chain(t, db, 200)
		assert.EqualValues(t, 1, dbtest.OK(t, db.Delete(&Folder{}, 2)))
		assert.Equal(t, []string{"1"}, names[Folder](t, db.DB))
		assert.EqualValues(t, 1, dbtest.OK(t, softdelete.Restore(db.DB, &Folder{}, 2)))
		assert.Len(t, names[Folder](t, db.DB), 200)
		// One named row lies below the other.
		assert.EqualValues(t, 2, dbtest.OK(t, db.Unscoped().Delete(&Folder{}, []uint{2, 100})))
		assert.Equal(t, []string{"1"}, names[Folder](t, db.Unscoped()))
	})
}

func TestCascadeEndsInACycleOfRows(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Folder{})
		for _, last := range []int{1, 3} {
			chain(t, db, 4)
			dbtest.OK(t, db.Model(&Folder{ID: 1}).Update("parent_id", last))
			dbtest.OK(t, db.Delete(&Folder{}, last))
			assert.Empty(t, names[Folder](t, db.DB))
			dbtest.OK(t, softdelete.Restore(db.DB, &Folder{}, last))
			assert.Len(t, names[Folder](t, db.DB), 4)
			assert.EqualValues(t, 1, dbtest.OK(t, db.Unscoped().Delete(&Folder{}, last)))
			assert.Zero(t, count(t, db, "folders"))
		}
	})
}

type Account struct {
	ID        uint
	Name      string
	AddressID *uint
	Address   *Address  `softdelete:"cascade"`
	Passport  *Passport `softdelete:"cascade"`
	Photos    []Photo   `gorm:"polymorphic:Subject" softdelete:"cascade"`
	softdelete.Deletable
}

type Address struct {
	ID     uint
	Name   string
	Photos []Photo `gorm:"polymorphic:Subject" softdelete:"cascade:false"`
	softdelete.Deletable
}

type Passport struct {
	ID        uint
	Name      string
	AccountID uint
	Account   *Account `softdelete:"cascade"`
	softdelete.Deletable
}

type Photo struct {
	ID          uint
	Name        string
	SubjectID   uint
	SubjectType string
	softdelete.Deletable
}

func TestCascadeFollowsEveryKindOfRelation(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Address{}, &Account{}, &Passport{}, &Photo{})
		all := func(db *gorm.DB) (found []string) {
			db = db.Session(&gorm.Session{})
			for _, part := range [][]string{names[Account](t, db), names[Address](t, db), names[Passport](t, db), names[Photo](t, db)} {
				found = append(found, part...)
			}
			return found
		}
		// The account and the address have the same id, and so their photos do.
		account := create(t, db, Account{
			Name: "account", Passport: &Passport{Name: "passport"}, Photos: []Photo{{Name: "face"}},
			Address: &Address{Name: "address", Photos: []Photo{{Name: "house"}}},
		})
		for _, start := range []any{account, account.Passport} {
			dbtest.OK(t, db.Delete(start))
			assert.Equal(t, []string{"house"}, all(db.DB))
			dbtest.OK(t, softdelete.Restore(db.DB, start))
			assert.Equal(t, []string{"account", "address", "passport", "face", "house"}, all(db.DB))
		}
		assert.EqualValues(t, 1, dbtest.OK(t, db.Unscoped().Delete(account.Passport)))
		assert.Equal(t, []string{"house"}, all(db.Unscoped()))
	})
}

func TestPurgeSparesALiveParent(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Address{}, &Account{}, &Passport{}, &Photo{})
		kept := create(t, db, Account{Name: "a", Address: &Address{Name: "kept"}})
		create(t, db, Account{Name: "b", Address: &Address{Name: "gone"}})
		dbtest.OK(t, db.Where("1 = 1").Delete(&Account{}))
		dbtest.OK(t, softdelete.Restore(db.DB, kept.Address))
		assert.EqualValues(t, 2, purge(t, db.DB, &Account{}, t2))
		assert.Equal(t, []string{"kept"}, names[Address](t, db.Unscoped()))
	})
}

// A task lies below a project twice, and below its milestone and its sprint.
type Project struct {
	ID         uint
	Tasks      []Task      `softdelete:"cascade"`
	Milestones []Milestone `softdelete:"cascade"`
	Sprints    []Sprint    `softdelete:"cascade"`
	softdelete.Deletable
}

type Milestone struct {
	ID        uint
	ProjectID uint
	Tasks     []Task `softdelete:"cascade"`
	softdelete.Deletable
}

type Sprint struct {
	ID        uint
	ProjectID uint
	Tasks     []Task     `softdelete:"cascade"`
	DeletedAt *time.Time `gorm:"type:timestamp(0) NULL" softdelete:"at"`
}

type Task struct {
	ID                               uint
	Name                             string
	ProjectID, MilestoneID, SprintID uint
	softdelete.Deletable
}

func setupProject(t *testing.T, db *dbtest.DB) *Project {
	t.Helper()
	setup(db, &Project{}, &Milestone{}, &Sprint{}, &Task{})
	p := create(t, db, Project{Milestones: make([]Milestone, 1), Sprints: make([]Sprint, 1)})
	for _, name := range []string{"a", "b"} {
		create(t, db, Task{Name: name, ProjectID: p.ID, MilestoneID: p.Milestones[0].ID, SprintID: p.Sprints[0].ID})
	}
	return p
}

func TestRestoreIsExactThroughADiamondOfUnequalPrecision(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		p := setupProject(t, db)
		dbtest.OK(t, db.Delete(&Task{}, "name = ?", "a"))
		db.Clock.Set(t1.Add(678_901_234))
		dbtest.OK(t, db.Delete(p))
		assert.Empty(t, names[Task](t, db.DB))
		dbtest.OK(t, softdelete.Restore(db.DB, p))
		assert.Equal(t, []string{"b"}, names[Task](t, db.DB))
		dbtest.OK(t, db.First(&Sprint{}))

		dbtest.OK(t, db.Unscoped().Delete(p))
		assert.Zero(t, count(t, db, "tasks")+count(t, db, "sprints")+count(t, db, "milestones"))
	})
}

func TestASharedChildReturnsWithTheParentThatTookIt(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		p := setupProject(t, db)
		dbtest.OK(t, db.Delete(&p.Milestones[0]))
		dbtest.OK(t, db.Delete(&Sprint{}, p.Sprints[0].ID))
		dbtest.OK(t, softdelete.Restore(db.DB, &Sprint{}, p.Sprints[0].ID))
		assert.Empty(t, names[Task](t, db.DB))
		dbtest.OK(t, softdelete.Restore(db.DB, &p.Milestones[0]))
		assert.Equal(t, []string{"a", "b"}, names[Task](t, db.DB))
	})
}
