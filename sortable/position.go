package sortable

import (
	"database/sql"
	"database/sql/driver"
	"encoding/json"
	"fmt"
	"strconv"
)

// Position is a row's place in its list: an integer column and a JSON number.
//
// Unlike an integer, it knows whether it was chosen. One that is made by At, or
// decoded from JSON, asks for a move, once: the write leaves a loaded Position
// in the struct. A loaded one asks for nothing, so saving a stale copy of a row
// leaves the row where it is. The zero Position appends a new row.
type Position struct {
	n      int
	source source
}

type source uint8

const (
	loaded source = iota + 1
	chosen
)

// At asks for a position. A negative one counts from the end, so that -1 is
// last, and one that is out of range is clamped.
func At(n int) Position { return Position{n, chosen} }

// Int returns the number. It is 0 for the zero Position.
func (p Position) Int() int { return p.n }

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

// MarshalJSON implements json.Marshaler.
func (p Position) MarshalJSON() ([]byte, error) { return json.Marshal(p.n) }

// UnmarshalJSON implements json.Unmarshaler. A number asks for that position,
// and null changes nothing.
func (p *Position) UnmarshalJSON(data []byte) error {
	var n *int
	if err := json.Unmarshal(data, &n); err != nil {
		return fmt.Errorf("sortable: reading a position: %w", err)
	}
	if n != nil {
		*p = At(*n)
	}
	return nil
}
