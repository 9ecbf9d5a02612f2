package change

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"math"
	"math/big"
	"reflect"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Stored returns a value as its column will keep it, and hand it back. Values that
// the column makes the same are then Equal. A caller's struct still gets the one given.
func (c *Columns) Stored(field *schema.Field, v Value) Value {
	if v.plain == nil || field.Serializer != nil || c.dialect.Types().KeepsValuesAsGiven() {
		return v
	}
	switch plain := v.plain.(type) {
	case time.Time:
		if !plain.IsZero() {
			return c.storedTime(field, v, plain)
		}
	case string:
		return c.storedText(field, v, plain)
	case float64:
		if c.Type(field).Kind == dialect.Single {
			v.plain, _ = strconv.ParseFloat(strconv.FormatFloat(plain, 'g', -1, 32), 64) // It has just been formatted.
			v.bound = float64(float32(plain))
			return v
		}
		return c.storedText(field, v, cmp.Or(textOf(v.bound), v.Text()))
	}
	return v
}

// Result interprets what a driver returned for an expression that is assigned to the field.
// Writing it stores all of its digits and bytes, whatever the field's Go type keeps of them.
func (c *Columns) Result(ctx context.Context, field *schema.Field, raw any) Value {
	typ := c.Type(field)
	if typ.Kind == dialect.Integer && !c.dialect.Types().KeepsValuesAsGiven() {
		raw = rounded(raw)
	}
	v := Scanned(ctx, field, raw)
	if bytes, ok := raw.([]byte); ok && typ.Kind != dialect.Bytes && utf8.Valid(bytes) && !c.dialect.Types().KeepsValuesAsGiven() {
		raw = string(bytes) // A server would take bytes for a binary string.
	}
	v.bound, v.exact = raw, true
	return v
}

// rounded is a number as MySQL stores it in a column of integers.
func rounded(raw any) any {
	if f, ok := raw.(float64); ok && math.Abs(f) < math.MaxInt64 {
		return int64(math.RoundToEven(f))
	}
	if text := textOf(raw); strings.Contains(text, ".") && !strings.ContainsAny(text, "eE") {
		if number, ok := new(big.Rat).SetString(text); ok {
			return number.FloatString(0)
		}
	}
	return raw
}

func (c *Columns) storedTime(field *schema.Field, v Value, given time.Time) Value {
	typ, zones := c.Type(field), c.knownZones()
	t := c.Compared(field, given)
	if typ.Kind == dialect.Date {
		t = time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, t.Location())
	} else {
		t = zones.Shorten(t, typ.Tick)
	}
	if c.DropsZone(field) {
		v.plain, v.bound = t, zones.AsWritten(t)
	} else if !t.Equal(given) {
		v.plain, v.bound = t, t
	}
	return v
}

func (c *Columns) storedText(field *schema.Field, v Value, text string) Value {
	switch typ := c.Type(field); {
	case typ.Kind.IsTime():
		if t, ok := parseTime(text); ok {
			return c.storedTime(field, v, c.knownZones().AsWritten(t))
		}
	case typ.Kind == dialect.UUID:
		if hex := strings.ToLower(uuidPunctuation.Replace(text)); len(hex) == 32 {
			v.plain = hex[:8] + "-" + hex[8:12] + "-" + hex[12:16] + "-" + hex[16:20] + "-" + hex[20:]
		}
	case typ.Kind == dialect.Integer:
		if n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64); err == nil {
			v.plain = coerce(field, n)
		}
	case typ.Scale >= 0 && len(text) < 400 && !strings.ContainsAny(text, "eE"):
		if number, ok := new(big.Rat).SetString(text); ok {
			rounded := number.FloatString(typ.Scale)
			v.plain, v.bound = Scanned(context.Background(), field, rounded).plain, rounded
		}
	case typ.Fixed:
		// The column drops these spaces, but under a NO PAD collation a comparison does not.
		if trimmed := strings.TrimRight(text, " "); trimmed != text {
			text, v.bound = trimmed, trimmed
		}
		if c.dialect.Types().PadsFixedText() {
			text += strings.Repeat(" ", max(0, typ.Length-utf8.RuneCountInString(text)))
		}
		v.plain = text
	}
	return v
}

var uuidPunctuation = strings.NewReplacer("-", "", "{", "", "}", "")

// Compared returns a time as the database compares it with the field's values.
func (c *Columns) Compared(field *schema.Field, t time.Time) time.Time {
	if !c.DropsZone(field) || c.dialect.Types().KeepsValuesAsGiven() {
		return t
	}
	return c.knownZones().Relabel(t, c.Type(field).Kind)
}

// Tick is the smallest step of time that the field keeps.
func (c *Columns) Tick(field meta.TimeField) time.Duration {
	return cmp.Or(field.Unit, c.Type(field.Field).Tick)
}

// Instant returns the latest time up to t that the field stores as it is.
func (c *Columns) Instant(field meta.TimeField, t time.Time) Value {
	if field.Unit != 0 {
		return Int(field.Count(t))
	}
	if tick := c.Tick(field); tick < meta.Day {
		t = t.Truncate(tick)
	}
	v := c.Stored(field.Field, Time(t))
	v.typed = v.plain
	return v
}

// Same reports whether writing the given value would leave the stored one as it is.
func (c *Columns) Same(field *schema.Field, stored, given Value) bool {
	switch {
	case stored.Equal(given):
		return !given.exact || sameDigits(stored, given)
	case stored.plain == nil || given.plain == nil:
		return false
	case field.Serializer != nil:
		return reflect.DeepEqual(stored.typed, given.typed)
	case c.Type(field).Kind == dialect.JSON && !c.dialect.Types().KeepsValuesAsGiven():
		return sameJSON(stored.Text(), given.Text())
	}
	return stored.Equal(c.Stored(field, given))
}

// sameDigits compares two numbers that are Equal as floats. It is true of all other values.
func sameDigits(a, b Value) bool {
	if _, isFloat := a.plain.(float64); !isFloat {
		return true
	}
	x, isX := new(big.Rat).SetString(cmp.Or(textOf(a.bound), a.Text()))
	y, isY := new(big.Rat).SetString(cmp.Or(textOf(b.bound), b.Text()))
	return !isX || !isY || x.Cmp(y) == 0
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
