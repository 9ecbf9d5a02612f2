package softdelete_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
)

type Tape struct {
	ID     uint
	Labels []Label     `gorm:"many2many:tape_labels"`
	Links  []TapeLabel `softdelete:"cascade"`
	softdelete.Deletable
}

// TapeLabel has a dense position and a sparse one.
type TapeLabel struct {
	TapeID   uint              `gorm:"primaryKey"`
	LabelID  uint              `gorm:"primaryKey"`
	Position uint              `sortable:"position;group:TapeID;unique"`
	Spaced   sortable.Position `sortable:"position;group:TapeID;sparse"`
	softdelete.Deletable
}

func setupTapes(t *testing.T, db *dbtest.DB) {
	t.Helper()
	require.NoError(t, db.SetupJoinTable(&Tape{}, "Labels", &TapeLabel{}))
	setupAll(db, &Tape{}, &Label{}, &TapeLabel{})
}

func TestLinksThatReturnTakeTheirTurnAmongNewOnes(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		setupTapes(t, db)
		var counts []int
		for _, n := range []int{4, 4, 40} {
			tape, fresh := create(t, db, Tape{Labels: make([]Label, n+1)}), *create(t, db, make([]Label, n))
			links := func() *gorm.Association { return db.Model(&Tape{ID: tape.ID}).Association("Labels") }
			require.NoError(t, links().Delete(tape.Labels[:n]))
			want, appended := []uint{tape.Labels[n].ID}, []Label{}
			for i, old := range slices.Backward(tape.Labels[:n]) {
				want, appended = append(want, old.ID, fresh[i].ID), append(appended, old, fresh[i])
			}
			counts = append(counts, len(db.Statements(func() { require.NoError(t, links().Append(appended)) })))
			for _, column := range []string{"position", "spaced"} {
				var order []uint
				ofTape := db.Model(&TapeLabel{}).Where("tape_id = ?", tape.ID)
				dbtest.OK(t, ofTape.Order(column).Pluck("label_id", &order))
				assert.Equal(t, want, order, column)
			}
		}
		assert.Equal(t, counts[1], counts[2], "statements")
	})
}

// Without the hint, MariaDB plans such a statement in time that grows with the square of the keys.
func TestAListOfCompositeKeysIsReadByThePrimaryKey(t *testing.T) {
	t.Parallel()
	db := dbtest.New(t, dbtest.MySQL)
	setupTapes(t, db)
	tape, lists := create(t, db, Tape{Labels: make([]Label, 5)}), 0
	for _, statement := range db.Statements(func() {
		dbtest.OK(t, db.Delete(tape))
		dbtest.OK(t, softdelete.Restore(db.DB, tape))
		dbtest.OK(t, db.Delete(&TapeLabel{}, "tape_id = ?", tape.ID))
		assert.EqualValues(t, 5, purge(t, db.DB, &TapeLabel{}, t2))
	}) {
		if strings.Contains(statement, "`label_id`) IN ((") {
			assert.Contains(t, statement, "FORCE INDEX (PRIMARY)")
			lists++
		}
	}
	assert.NotZero(t, lists)
}
