package timestampable_test

import (
	"context"
	"database/sql/driver"
	"encoding/hex"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/internal/writeforms"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

type Actors struct {
	CreatedBy   string `timestampable:"on:create;actor"`
	UpdatedBy   string `timestampable:"on:update;actor"`
	PublishedBy string `timestampable:"on:change;field:Status;value:published;once;actor"`
}

type Memo struct {
	ID      uint
	OwnerID *uint
	Title   string
	Status  string
	Actors
}

func as(db *dbtest.DB, actor any) *gorm.DB {
	return db.WithContext(timestampable.WithActor(context.Background(), actor))
}

func TestEveryFormOfCreateRecordsTheActor(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &writeforms.Owner[Memo]{}, &Memo{})
		for _, form := range writeforms.Creates[Memo]() {
			t.Run(form.Name, func(t *testing.T) {
				db.Empty("memos", "owners")
				rows := []*Memo{{Title: "a", Status: "draft"}, {Title: "b", Status: "published"}}
				require.NoError(t, form.Run(as(db, "ann"), rows))

				var stored []Actors
				dbtest.OK(t, db.Table("memos").Order("id").Scan(&stored))
				assert.Equal(t, []Actors{{"ann", "ann", ""}, {"ann", "ann", "ann"}}, stored)
				if form.Fills {
					assert.Equal(t, stored, []Actors{rows[0].Actors, rows[1].Actors})
				}
			})
		}
	})
}

func TestEveryFormOfUpdateRecordsTheActor(t *testing.T) {
	created := Actors{"ann", "ann", ""}
	cases := []struct {
		name, status string
		actor        any
		want         Actors
	}{
		{"no change", "draft", "bob", created},
		{"a change", "closed", "bob", Actors{"ann", "bob", ""}},
		{"the watched value", "published", "bob", Actors{"ann", "bob", "bob"}},
		{"no actor", "published", nil, Actors{"ann", "", ""}},
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &writeforms.Owner[Memo]{}, &Memo{})
		for _, form := range writeforms.Updates[Memo]() {
			for _, c := range cases {
				t.Run(form.Name+"/"+c.name, func(t *testing.T) {
					db.Empty("memos", "owners")
					row := &Memo{Title: "a", Status: "draft"}
					dbtest.OK(t, as(db, "ann").Create(row))
					require.NoError(t, form.Run(as(db, c.actor), row, "Status", c.status))

					want := c.want
					if form.Is(writeforms.Quiet) {
						want = created
					}
					assert.Equal(t, want, load[Memo](t, db, row.ID).Actors)
					if form.Is(writeforms.Fills) {
						assert.Equal(t, want, row.Actors)
					}
				})
			}
		}
	})
}

func TestAnActorGivenByHandWins(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Memo{})
		assert.Zero(t, create(t, db, Memo{Status: "published"}).Actors)
		row := &Memo{Status: "published", Actors: Actors{CreatedBy: "import"}}
		dbtest.OK(t, as(db, "ann").Create(row))
		assert.Equal(t, Actors{"import", "ann", "ann"}, row.Actors)

		dbtest.OK(t, as(db, "bob").Model(row).Updates(map[string]any{"status": "draft", "updated_by": "script"}))
		assert.Equal(t, Actors{"import", "script", "ann"}, load[Memo](t, db, row.ID).Actors)
		dbtest.OK(t, as(db, "bob").Save(&Memo{ID: row.ID, Status: "published"}))
		assert.Equal(t, Actors{"import", "bob", "ann"}, load[Memo](t, db, row.ID).Actors)
		dbtest.OK(t, as(db, "eve").Clauses(timestampable.Skip()).Model(row).Update("title", "b"))
		assert.Equal(t, Actors{"import", "bob", "ann"}, load[Memo](t, db, row.ID).Actors)
	})
}

// badge is like a UUID: its zero is stored as text.
type badge [2]byte

func (b badge) Value() (driver.Value, error) { return hex.EncodeToString(b[:]), nil }
func (badge) GormDataType() string           { return "string" }
func (b *badge) Scan(stored any) error {
	_, err := hex.Decode(b[:], fmt.Appendf(nil, "%s", stored))
	return err
}

func TestAnActorGoesInAnyColumn(t *testing.T) {
	type person struct{ Name string }
	type Badged struct {
		ID uint
		By badge `timestampable:"on:create;actor"`
	}
	type Serialized struct {
		ID uint
		By person `gorm:"serializer:json" timestampable:"on:create;actor"`
	}
	type Defaulted struct {
		ID uint
		By string `gorm:"size:20;default:system" timestampable:"on:create;actor"`
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Badged{}, &Serialized{}, &Defaulted{})
		dbtest.OK(t, as(db, badge{1, 2}).Create(&Badged{}))
		dbtest.OK(t, db.Save(&Badged{ID: 1}))
		assert.Equal(t, badge{1, 2}, load[Badged](t, db, 1).By)

		dbtest.OK(t, as(db, &person{"ann"}).Create(&Serialized{}))
		assert.Equal(t, person{"ann"}, load[Serialized](t, db, 1).By)

		dbtest.OK(t, as(db, 7).Create(&Defaulted{}))
		assert.Equal(t, "7", load[Defaulted](t, db, 1).By)
		assert.Equal(t, "system", create(t, db, Defaulted{}).By)
	})
}

func TestAnActorAsForeignKey(t *testing.T) {
	type Editor struct{ ID uint }
	type Draft struct {
		ID       uint
		Title    string
		EditorID *uint `timestampable:"on:update;actor"`
		Editor   *Editor
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setup(db, &Editor{}, &Draft{})
		ann, bob := create(t, db, Editor{}), create(t, db, Editor{})
		row := &Draft{Title: "a"}
		dbtest.OK(t, as(db, ann.ID).Create(row))
		dbtest.OK(t, db.Preload("Editor").First(row))

		dbtest.OK(t, as(db, bob.ID).Model(row).Update("title", "b"))
		assert.Equal(t, &bob.ID, load[Draft](t, db, row.ID).EditorID)

		err := as(db, "eve").Model(row).Update("title", "c").Error
		require.ErrorIs(t, err, gorm.ErrInvalidValue)
		require.ErrorContains(t, err, "timestampable: Draft.EditorID: a *uint cannot hold the actor, a string")
		assert.Equal(t, "b", load[Draft](t, db, row.ID).Title)

		row.Title = "d"
		dbtest.OK(t, db.Save(row))
		assert.Nil(t, load[Draft](t, db, row.ID).EditorID)
	})
}

func TestEveryChangeOfOtherBehaviorsRecordsTheActor(t *testing.T) {
	type Board struct {
		ID        uint
		UpdatedBy *string `timestampable:"on:update;actor"`
	}
	type Card struct {
		ID        uint
		BoardID   uint
		Board     *Board            `timestampable:"touch"`
		Title     string            `translatable:"true"`
		Position  sortable.Position `sortable:"position"`
		UpdatedBy string            `timestampable:"on:update;actor"`
		DeletedBy string            `softdelete:"by"`
		softdelete.Deletable
	}
	type Pin struct {
		ID        uint
		UpdatedBy string `timestampable:"on:update;actor"`
		softdelete.Deletable
	}
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		db.With(timestampable.New(), softdelete.New(), sortable.New(), translatable.New("en")).
			Setup([]any{&Board{}, &Card{}, &Pin{}}, timestampable.Migrate, sortable.Migrate, translatable.Migrate)
		board := create(t, db, Board{})
		create(t, db, Card{BoardID: board.ID})
		card := create(t, db, Card{BoardID: board.ID})
		blames := func(actor string) Card {
			t.Helper()
			var stored Card
			dbtest.OK(t, db.Unscoped().Preload("Board").First(&stored, card.ID))
			assert.Equal(t, actor, stored.UpdatedBy)
			assert.Equal(t, &actor, stored.Board.UpdatedBy)
			return stored
		}

		dbtest.OK(t, as(db, "mover").Model(card).Update("position", 0))
		blames("mover")
		require.NoError(t, translatable.Set(as(db, "translator"), card, "de", translatable.Values{"Title": "Karte"}))
		blames("translator")
		dbtest.OK(t, as(db, "deleter").Delete(card))
		assert.Equal(t, "deleter", blames("deleter").DeletedBy)
		dbtest.OK(t, softdelete.Restore(db.WithContext(softdelete.WithActor(context.Background(), "restorer")), card))
		blames("restorer")
		require.NoError(t, timestampable.Touch(as(db, "toucher"), card))
		assert.Equal(t, card.UpdatedBy, blames("toucher").UpdatedBy)
		require.NoError(t, timestampable.Touch(db.DB, card))
		assert.Nil(t, load[Board](t, db, board.ID).UpdatedBy)

		pin := create(t, db, Pin{})
		dbtest.OK(t, as(db, "deleter").Delete(pin))
		assert.Equal(t, "deleter", pin.UpdatedBy)
	})
}
