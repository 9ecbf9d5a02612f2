package together_test

import (
	"fmt"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// Region and Town have a text in each role that a column can have. The tests give
// those columns types that take several spellings for one value.
type Region struct {
	ID       string  `gorm:"size:40"`
	ParentID *string `gorm:"size:40"`
	Parent   *Region
	Name     string            `gorm:"size:40" translatable:"true"`
	Slug     string            `gorm:"size:150" sluggable:"from:Name;parent:Parent;history"`
	Position sortable.Position `sortable:"position"`
	Towns    []Town            `softdelete:"cascade"`
	Twins    []Region          `gorm:"many2many:twinnings"`
	timestampable.Timestamps
	DeletedAt *time.Time `softdelete:"at;hard:second"`
}

type Town struct {
	ID       uint
	RegionID string            `gorm:"size:40"`
	Region   *Region           `timestampable:"touch"`
	Name     string            `gorm:"size:40"`
	Slug     string            `gorm:"size:150" sluggable:"from:Name;parent:Region"`
	Code     string            `gorm:"size:40" sluggable:"from:Name;scope:RegionID"`
	Position sortable.Position `sortable:"position;group:RegionID"`
	InDocs   *time.Time        `timestampable:"on:change;field:Region.Name;value:Docs"`
	softdelete.Deletable
}

type Twinning struct {
	RegionID string            `gorm:"primaryKey;size:40"`
	TwinID   string            `gorm:"primaryKey;size:40"`
	Position sortable.Position `sortable:"position;group:RegionID"`
}

// spelling is a column type and two ways to write the nth key in it.
type spelling struct {
	server, typ   string
	first, second string
}

var spellings = []spelling{
	{dbtest.Postgres, "uuid", "ABCDEF00-0000-0000-0000-00000000000%d", "{abcdef0000000000000000000000000%d}"},
	{dbtest.Postgres, "char(6)", "de%d", "de%d "},
	{dbtest.Postgres, "bigint", "00%d", "%d"},
	{dbtest.Postgres, "numeric(4,1)", "%d.96", "%d.95"},
	{dbtest.Postgres, "varchar(40) COLLATE any_case", "DE%d", "de%d"},
	{dbtest.MySQL, "varchar(40)", "DE%d", "dé%d"},
	{dbtest.MySQL, "varchar(40) COLLATE utf8mb4_general_ci", "DE%d", "dé%d "},
	{dbtest.MySQL, "char(6)", "de%d ", "De%d"},
	{dbtest.MySQL, "uuid", "ABCDEF00-0000-1000-8000-00000000000%d", "abcdef00-0000-1000-8000-00000000000%d"},
	{dbtest.SQLite, "text COLLATE NOCASE", "DE%d", "de%d"},
}

func (s spelling) setup(t *testing.T) *dbtest.DB {
	t.Helper()
	db := dbtest.New(t, s.server).Reopen(&gorm.Config{DisableForeignKeyConstraintWhenMigrating: true})
	if s.server == dbtest.MySQL && s.typ == "uuid" && !db.IsMariaDB() {
		t.Skip("MySQL has no such type")
	}
	require.NoError(t, db.SetupJoinTable(&Region{}, "Twins", &Twinning{}))
	if s.server == dbtest.Postgres {
		dbtest.OK(t, db.Exec("CREATE COLLATION any_case (provider = icu, locale = 'und-u-ks-level2', deterministic = false)"))
	}
	if s.server == dbtest.SQLite {
		dbtest.OK(t, db.Exec("CREATE TABLE regions (id "+s.typ+" PRIMARY KEY, parent_id "+s.typ+", name text, slug text, position integer, created_at datetime, updated_at datetime, deleted_at datetime)"))
		dbtest.OK(t, db.Exec("CREATE TABLE towns (id integer PRIMARY KEY, region_id "+s.typ+", name text, slug text, code text, position integer, in_docs datetime, deleted_at datetime)"))
		dbtest.OK(t, db.Exec("CREATE TABLE twinnings (region_id "+s.typ+", twin_id "+s.typ+", position integer, PRIMARY KEY (region_id, twin_id))"))
	} else {
		require.NoError(t, db.AutoMigrate(&Region{}, &Town{}, &Twinning{}))
	}
	retype(t, db, "regions", s.typ, "id", "parent_id")
	retype(t, db, "towns", s.typ, "region_id")
	retype(t, db, "twinnings", s.typ, "region_id", "twin_id")
	db.With(allFive()...)
	for _, migrate := range migrations {
		require.NoError(t, migrate(db.DB, &Region{}, &Town{}, &Twinning{}))
	}
	return db
}

func TestKeysGroupsAndScopesAgreeWithTheirColumnsInAnySpelling(t *testing.T) {
	t.Parallel()
	for _, s := range spellings {
		if !slices.Contains(dbtest.Servers(), s.server) {
			continue
		}
		t.Run(s.server+","+s.typ, func(t *testing.T) {
			t.Parallel()
			checkSpellings(t, s.setup(t), func(n int) string { return fmt.Sprintf(s.first, n) }, func(n int) string { return fmt.Sprintf(s.second, n) })
		})
	}
}

func checkSpellings(t *testing.T, db *dbtest.DB, first, second func(n int) string) {
	t.Helper()
	column := func(table, name string) (values []string) {
		dbtest.OK(t, db.Table(table).Where("deleted_at IS NULL").Order("position").Pluck(name, &values))
		return values
	}
	under := func(n int) *string { key := second(n); return &key }
	dbtest.OK(t, db.Create([]*Region{{ID: first(1), Name: "Docs"}, {ID: first(2), Name: "Tax", ParentID: under(1)}}))
	dbtest.OK(t, db.Create(&Region{ID: first(3), Name: "Vat", ParentID: under(2)}))
	require.Equal(t, []string{"docs", "docs/tax", "docs/tax/vat"}, column("regions", "slug"))

	db.Clock.Set(dbtest.T2)
	towns := []*Town{{RegionID: first(1), Name: "A"}, {RegionID: second(1), Name: "A"}}
	dbtest.OK(t, db.Create(towns))
	dbtest.OK(t, db.Create(&Town{RegionID: second(1), Name: "A"}))
	towns[0].RegionID = second(1)
	dbtest.OK(t, db.Save(towns[0]))
	require.Equal(t, []string{"docs/a", "docs/a-1", "docs/a-2"}, column("towns", "slug"))
	require.Equal(t, []string{"a", "a-1", "a-2"}, column("towns", "code"))
	require.Equal(t, []string{"0", "1", "2"}, column("towns", "position"))
	require.Equal(t, 3, count(t, db, "towns WHERE in_docs IS NOT NULL"))

	// With or without the library, a key that the column rounds finds no row, and on MySQL nor does one that it trims.
	switch {
	case db.Take(&Region{ID: second(1)}).Error != nil:
		first, second = func(n int) string { return strconv.Itoa(n + 1) }, func(n int) string { return fmt.Sprint(n+1, ".00") }
	case db.Take(&Region{ID: first(1)}).Error != nil:
		first = func(n int) string { return fmt.Sprint("de", n) }
	}
	checkHelpersInAnySpelling(t, db, first, second, column)
}

func checkHelpersInAnySpelling(t *testing.T, db *dbtest.DB, first, second func(n int) string, column func(table, name string) []string) {
	t.Helper()
	region := func(n int) *Region { return &Region{ID: second(n)} }
	require.ErrorIs(t, db.Model(&Region{ID: first(1)}).Update("parent_id", second(3)).Error, sluggable.ErrCycle)
	vat := region(3)
	require.NoError(t, sortable.MoveToTop(db.DB, vat))
	require.NoError(t, sortable.MoveAfter(db.DB, vat, &Region{ID: first(3)}))
	require.NoError(t, sortable.Reorder(db.DB, &Region{}, []string{second(2), second(1)}))
	require.ErrorIs(t, sortable.Reorder(db.DB, &Region{}, []string{first(1), second(1)}), gorm.ErrInvalidValue)
	require.NoError(t, db.Transaction(func(tx *gorm.DB) error { return sortable.Lock(tx, region(1), region(2)) }))
	require.Equal(t, []string{"Vat", "Tax", "Docs"}, column("regions", "name"))

	both := []*Region{region(2), region(3)}
	dbtest.OK(t, db.Model(both).Update("name", "Fee"))
	require.Equal(t, []string{"docs/fee", "docs/fee/fee"}, []string{both[0].Slug, both[1].Slug})
	require.NoError(t, translatable.Set(db.DB, vat, "de", translatable.Values{"Name": "Zoll"}))
	require.NoError(t, translatable.Reload(db.DB, vat, "de"))
	require.Equal(t, "Zoll", vat.Name)

	require.NoError(t, sortable.Replace(db.DB, region(1), "Twins", []Region{{ID: first(2)}, {ID: first(3)}}))
	require.NoError(t, sortable.Replace(db.DB, &Region{ID: first(1)}, "Twins", []*Region{region(3), region(2)}))
	require.Equal(t, 1, count(t, db, "twinnings WHERE twin_id = ? AND position = 1", first(2)))
	require.Equal(t, 2, count(t, db, "twinnings"))

	db.Clock.Set(dbtest.T3)
	docs := region(1)
	require.NoError(t, timestampable.Touch(db.DB, docs))
	require.True(t, docs.UpdatedAt.Equal(dbtest.T3))
	dbtest.OK(t, db.Delete(docs))
	require.Empty(t, column("towns", "slug"))
	dbtest.OK(t, softdelete.Restore(db.DB, docs))
	require.Len(t, column("towns", "slug"), 3)
	dbtest.OK(t, db.Delete(docs))
	dbtest.OK(t, db.Delete(docs))
	require.Zero(t, count(t, db, "towns"))

	twice := []Region{{ID: first(7), Name: "New"}, {ID: second(7), Name: "New"}}
	dbtest.OK(t, db.Clauses(clause.OnConflict{DoNothing: true}).Create(twice))
	assert.Equal(t, []string{"0", "1", "2"}, column("regions", "position"))
}

func TestAGroupInAFloatOf32BitsIsOneList(t *testing.T) {
	type Weighed struct {
		ID       uint
		Weight   float64           `gorm:"type:float4"`
		Position sortable.Position `sortable:"position;group:Weight"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(sortable.New()).Setup([]any{&Weighed{}}, sortable.Migrate)
		for range 4 {
			dbtest.OK(t, db.Create(&Weighed{Weight: 0.1}))
		}
		require.NoError(t, sortable.MoveToTop(db.DB, &Weighed{ID: 4}))
		dbtest.OK(t, db.Delete(&Weighed{ID: 1}))
		var positions []int
		dbtest.OK(t, db.Model(&Weighed{}).Order("id").Pluck("position", &positions))
		require.Equal(t, []int{1, 2, 0}, positions)
	})
}
