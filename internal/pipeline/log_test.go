package pipeline_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

// places is a logger.Writer that keeps the place in the code that each line names.
type places []string

func (p *places) Printf(_ string, args ...any) { *p = append(*p, fmt.Sprint(args[0])) }

func TestAnAssociationsStatementIsLoggedWithTheCallersLine(t *testing.T) {
	type Country struct {
		ID   uint
		Name string
	}
	type Town struct {
		ID, CountryID uint
		Country       *Country
	}
	type Pet struct {
		gorm.Model
		KeeperID uint
	}
	type Keeper struct {
		ID, TownID uint
		Town       *Town
		Pets       []Pet
	}
	logged := func(db *dbtest.DB) (lines places) {
		db.Setup([]any{&Country{}, &Town{}, &Keeper{}, &Pet{}})
		logging := db.Session(&gorm.Session{Logger: logger.New(&lines, logger.Config{LogLevel: logger.Info})})
		keeper := &Keeper{Town: &Town{Country: &Country{}}, Pets: []Pet{{}}}
		dbtest.OK(t, logging.Create(keeper))
		dbtest.OK(t, logging.Updates(keeper))
		dbtest.OK(t, logging.Select("Pets").Unscoped().Delete(keeper))
		return lines
	}
	want := logged(dbtest.New(t, dbtest.SQLite))
	assert.Equal(t, len(want), strings.Count(strings.Join(want, " "), "log_test.go"))
	assert.Equal(t, want, logged(dbtest.New(t, dbtest.SQLite).With(softdelete.New())))
}
