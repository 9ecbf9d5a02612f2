package dialect

import (
	"math"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/migrator"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

// Kind is what a column holds.
type Kind int

// The kinds that the library tells apart.
const (
	Other Kind = iota
	Text
	Bytes
	UUID
	JSON
	Bool
	Integer
	Decimal
	Float
	// Single is a float of 32 bits that is compared as one of 64.
	Single
	// TimeOfDay has no date.
	TimeOfDay
	// Instant is a time that the driver hands back as the same instant.
	Instant
	// WallClock is a time whose zone is dropped: PostgreSQL's timestamp.
	WallClock
	Date
)

// IsTime reports whether the kind is one of those of a time.
func (k Kind) IsTime() bool { return k >= Instant }

// Type is what a column of one SQL type keeps of a value.
type Type struct {
	Kind Kind
	// Length is the most characters of a text, or 0. Fixed marks char(n).
	Length int
	Fixed  bool
	// Scale is the number of places that a Decimal rounds to, or -1.
	Scale int
	// Tick is the smallest step of time. It is a nanosecond where nothing is lost.
	Tick time.Duration
	// Lowest and Highest are the range of an Integer, and else that of an int64.
	Lowest, Highest int64
}

var (
	typeName    = regexp.MustCompile(`^[a-z0-9]*`)
	typeNumbers = regexp.MustCompile(`^[a-z0-9 ]*\(\s*(\d{1,9})\s*(?:,\s*(\d{1,4})\s*)?\)`)
	integerBits = map[string]int{"tinyint": 8, "smallint": 16, "int2": 16, "mediumint": 24, "int": 32, "integer": 32, "int4": 32, "bigint": 64, "int8": 64}
	kinds       = map[string]Kind{
		"char": Text, "character": Text, "bpchar": Text, "varchar": Text, "nvarchar": Text, "citext": Text,
		"tinytext": Text, "text": Text, "mediumtext": Text, "longtext": Text,
		"bytea": Bytes, "varbinary": Bytes, "tinyblob": Bytes, "blob": Bytes, "mediumblob": Bytes, "longblob": Bytes,
		"uuid": UUID, "json": JSON, "jsonb": JSON, "bool": Bool, "boolean": Bool,
		"decimal": Decimal, "numeric": Decimal, "real": Float, "float": Float, "float4": Float, "double": Float, "time": TimeOfDay, "timetz": TimeOfDay,
		"datetime": Instant, "timestamp": Instant, "timestamptz": Instant, "date": Date,
	}
)

// Parse reads a SQL type, as a model declares it or the catalog has it.
func (d Types) Parse(sqlType string) Type {
	sqlType = strings.ToLower(strings.TrimSpace(sqlType))
	name := typeName.FindString(sqlType)
	t := Type{Kind: kinds[name], Scale: -1, Tick: time.Nanosecond, Lowest: math.MinInt64, Highest: math.MaxInt64}
	if integerBits[name] > 0 {
		t.Kind = Integer
	}
	size, places := -1, 0
	if match := typeNumbers.FindStringSubmatch(sqlType); match != nil {
		size, _ = strconv.Atoi(match[1])         // Nine digits always parse.
		places, _ = strconv.Atoi("0" + match[2]) // So do four.
	}
	switch {
	case strings.Contains(sqlType, "[]"), t.Kind == JSON && d == postgres && name == "json":
		t.Kind = Other
	case d == sqlite: // It keeps each value as it is given.
	case t.Kind == Text, t.Kind == Bytes:
		t.Length, t.Fixed = max(size, 0), name == "char" || name == "bpchar" ||
			name == "character" && !strings.Contains(sqlType, "varying")
	case t.Kind == Decimal && size >= 0:
		t.Scale = places
	case d == mysql && (name == "float" || name == "float4") && size <= 24:
		t.Kind = Single
	case t.Kind == Integer:
		t.Lowest, t.Highest = integerRange(integerBits[name], d == mysql && strings.Contains(sqlType, "unsigned"))
	case t.Kind == Date:
		t.Tick = meta.Day
	case t.Kind == Instant:
		if t.Tick = d.tick(size); d == postgres && name == "timestamp" && !strings.Contains(sqlType, "with time zone") {
			t.Kind = WallClock
		}
	}
	return t
}

func integerRange(bits int, unsigned bool) (lowest, highest int64) {
	highest = math.MaxInt64 >> (64 - bits)
	switch {
	case !unsigned:
		return -highest - 1, highest
	case bits == 64:
		return 0, highest
	}
	return 0, 2*highest + 1
}

func (d Types) tick(digits int) time.Duration {
	if digits < 0 && d == postgres {
		digits = 6
	}
	tick := time.Second
	for range min(digits, 6) {
		tick /= 10
	}
	return tick
}

// Fit is how well a column serves a field.
type Fit int

const (
	// Fits is also the answer where nothing is known of a type.
	Fits Fit = iota
	// Unsuited columns take the field's values, and others that it cannot hold.
	Unsuited
	// Unusable columns do not take them, or do not hand them back.
	Unusable
)

// Fit judges a column for a field of a type.
func (d Types) Fit(column Type, field schema.DataType) Fit {
	kind, usable := column.Kind, false
	switch field {
	case schema.Bool:
		if d != postgres && kind == Text {
			return Unsuited
		}
		usable = kind == Bool || d != postgres && (kind == Integer || kind == Decimal)
	case schema.Int, schema.Uint:
		if kind == Decimal && column.Scale <= 0 || kind == Float || kind == Single {
			return Unsuited
		}
		usable = kind == Integer
	case schema.Time:
		usable = kind.IsTime()
	case schema.String:
		usable = kind == Text || kind == Bytes
	default:
		return Fits
	}
	if usable || kind == Other {
		return Fits
	}
	return Unusable
}

// DeclaredType returns the SQL type that AutoMigrate gives the field.
func DeclaredType(db *gorm.DB, field *schema.Field) string {
	copied := *field // The MySQL driver writes to the field that it is asked about.
	if custom, ok := reflect.New(field.IndirectFieldType).Interface().(migrator.GormDataTypeInterface); ok {
		if typ := custom.GormDBDataType(db, &copied); typ != "" {
			return typ
		}
	}
	return db.DataTypeOf(&copied)
}

// KeepsValuesAsGiven reports whether a column's type changes no value. A time is
// then a text, and another one in each zone.
func (d Types) KeepsValuesAsGiven() bool { return d == sqlite }

// PadsFixedText reports whether char(n) hands a text back with spaces up to its
// length, and not with none.
func (d Types) PadsFixedText() bool { return d == postgres }
