package sortable

import (
	"database/sql"
	"database/sql/driver"
	"fmt"
	"strconv"
)

// Position is a row's place in its list: an integer column, and a number in JSON,
// YAML, XML and forms.
//
// Unlike an integer, it knows whether it was chosen. One that is made by At, or
// decoded from a number, asks for a move, once: the write leaves a loaded Position
// in the struct. A loaded one asks for nothing, so saving a stale copy of a row
// leaves the row where it is. The zero Position appends a new row.
type Position struct {
	n      int
	source source
}

// source is where a Position came from. MarshalBinary stores these numbers.
type source uint8

const (
	loaded source = iota + 1
	chosen
	// decoded is chosen by a client, which may only be sending back what it got.
	decoded
)

// At asks for a position. A negative one counts from the end, so that -1 is
// last, and one that is out of range is clamped.
func At(n int) Position { return Position{n, chosen} }

// Int returns the number. It is 0 for the zero Position.
func (p Position) Int() int { return p.n }

// IsZero reports whether the Position was never set. Encoders ask it for omitzero.
func (p Position) IsZero() bool { return p.source == 0 }

// String returns the number in decimal.
func (p Position) String() string { return strconv.Itoa(p.n) }

// Value implements driver.Valuer.
func (p Position) Value() (driver.Value, error) { return int64(p.n), nil }

// Scan implements sql.Scanner. NULL gives the zero Position.
func (p *Position) Scan(value any) error {
	// database/sql would convert by way of text.
	if n, ok := value.(int64); ok && int64(int(n)) == n {
		*p = Position{int(n), loaded}
		return nil
	}
	var n sql.Null[int]
	if err := n.Scan(value); err != nil {
		return fmt.Errorf("sortable: reading a position: %w", err)
	}
	*p = Position{}
	if n.Valid {
		*p = Position{n.V, loaded}
	}
	return nil
}
