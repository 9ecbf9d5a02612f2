package change

import (
	"bytes"
	"encoding/json"
	"reflect"
	"strconv"
	"sync"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Precision knows how much of a value each column keeps. It is shared by all
// writes of one gorm.DB.
type Precision struct {
	db      *gorm.DB
	dialect dialect.Dialect
	columns sync.Map
}

type column struct {
	sqlType string
	tick    time.Duration
}

// NewPrecision returns a Precision for the columns that db's AutoMigrate makes.
func NewPrecision(db *gorm.DB, d dialect.Dialect) *Precision {
	return &Precision{db: db, dialect: d}
}

func (p *Precision) column(field *schema.Field) column {
	known, ok := p.columns.Load(field)
	if !ok {
		sqlType := dialect.ColumnType(p.db, field)
		known, _ = p.columns.LoadOrStore(field, column{sqlType, p.dialect.Types().Tick(sqlType)})
	}
	return known.(column)
}

// Range is the lowest and highest number that an integer column holds.
func (p *Precision) Range(field *schema.Field) (lowest, highest int64) {
	return p.dialect.Types().IntegerRange(p.column(field).sqlType)
}

// Tick is the smallest step of time that the field keeps.
func (p *Precision) Tick(field meta.TimeField) time.Duration {
	if field.Unit != 0 {
		return field.Unit
	}
	return p.column(field.Field).tick
}

// Instant returns t as the field will store it, and give it back.
func (p *Precision) Instant(field meta.TimeField, t time.Time) Value {
	if field.Unit != 0 {
		return Int(field.Count(t))
	}
	return Time(cut(t, p.Tick(field)))
}

func cut(t time.Time, tick time.Duration) time.Time {
	if tick == dialect.Day {
		return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC)
	}
	return t.Truncate(tick)
}

// Same reports whether writing the given value would leave the stored one as
// it is, once the column has rounded or respelled it.
func (p *Precision) Same(field *schema.Field, stored, given Value) bool {
	switch {
	case stored.Equal(given):
		return true
	case stored.plain == nil || given.plain == nil:
		return false
	case field.Serializer != nil:
		return reflect.DeepEqual(stored.typed, given.typed)
	}
	switch plain := given.plain.(type) {
	case time.Time:
		was, ok := stored.Time()
		if !ok || was.Sub(plain).Abs() > 2*dialect.Day {
			return false
		}
		// Some databases cut and some round.
		tick := p.column(field).tick
		return cut(was, tick).Equal(cut(plain, tick)) || tick < dialect.Day && was.Equal(plain.Round(tick))
	case float64:
		was, ok := stored.plain.(float64)
		places, rounds := p.dialect.Types().Scale(p.column(field).sqlType)
		return ok && rounds && strconv.FormatFloat(was, 'f', places, 64) == strconv.FormatFloat(plain, 'f', places, 64)
	case string, []byte:
		return p.dialect.Types().NormalizesJSON(p.column(field).sqlType) && sameJSON(stored.Text(), given.Text())
	}
	return false
}

func sameJSON(a, b string) bool {
	var documents [2]any
	for i, text := range []string{a, b} {
		decoder := json.NewDecoder(bytes.NewBufferString(text))
		decoder.UseNumber()
		if decoder.Decode(&documents[i]) != nil {
			return false
		}
	}
	return reflect.DeepEqual(documents[0], documents[1])
}
