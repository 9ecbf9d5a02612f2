package change

import (
	"bytes"
	"encoding/json"
	"reflect"
	"strconv"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Precision knows how much of a value each column keeps.
type Precision struct {
	db      *gorm.DB
	dialect dialect.Dialect
	types   map[*schema.Field]string
}

// NewPrecision returns a Precision for use by one goroutine.
func NewPrecision(db *gorm.DB, d dialect.Dialect) *Precision {
	return &Precision{db: db, dialect: d}
}

func (p *Precision) columnType(field *schema.Field) string {
	typ, ok := p.types[field]
	if !ok {
		if p.types == nil {
			p.types = map[*schema.Field]string{}
		}
		typ = dialect.ColumnType(p.db, field)
		p.types[field] = typ
	}
	return typ
}

// Tick is the smallest step of time that the field keeps.
func (p *Precision) Tick(field meta.TimeField) time.Duration {
	if field.Unit != 0 {
		return field.Unit
	}
	return p.dialect.Tick(p.columnType(field.Field))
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
		tick := p.dialect.Tick(p.columnType(field))
		return cut(was, tick).Equal(cut(plain, tick)) || tick < dialect.Day && was.Equal(plain.Round(tick))
	case float64:
		was, ok := stored.plain.(float64)
		places, rounds := p.dialect.Scale(p.columnType(field))
		return ok && rounds && strconv.FormatFloat(was, 'f', places, 64) == strconv.FormatFloat(plain, 'f', places, 64)
	case string, []byte:
		return p.dialect.NormalizesJSON(p.columnType(field)) && sameJSON(stored.Text(), given.Text())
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
