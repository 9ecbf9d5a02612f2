package sortable

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
)

// A format for people and clients has the number, or nothing for the zero Position.
// Decoded, a number asks for that place, and nothing leaves the Position as it is.

func (p *Position) decode(n *int, err error) error {
	if err != nil {
		return fmt.Errorf("sortable: reading a position: %w", err)
	}
	if n != nil {
		*p = Position{*n, decoded}
	}
	return nil
}

func (p Position) number() *int {
	if p.IsZero() {
		return nil
	}
	return &p.n
}

// MarshalJSON implements json.Marshaler. The zero Position is null.
func (p Position) MarshalJSON() ([]byte, error) { return json.Marshal(p.number()) }

// UnmarshalJSON implements json.Unmarshaler. A number asks for that position, and
// null changes nothing.
func (p *Position) UnmarshalJSON(data []byte) error {
	var n *int
	err := json.Unmarshal(data, &n)
	if wrongType := new(json.UnmarshalTypeError); errors.As(err, &wrongType) {
		// The decoder adds the field's name, to an error that is not wrapped.
		wrongType.Value += " (reading a position)"
		return wrongType
	}
	return p.decode(n, err)
}

// MarshalYAML is MarshalJSON for the YAML libraries.
func (p Position) MarshalYAML() (any, error) { return p.number(), nil }

// UnmarshalYAML is UnmarshalJSON for the YAML libraries.
func (p *Position) UnmarshalYAML(unmarshal func(any) error) error {
	var n *int
	err := unmarshal(&n)
	return p.decode(n, err)
}

// MarshalText implements encoding.TextMarshaler. The zero Position is empty.
func (p Position) MarshalText() ([]byte, error) {
	if p.IsZero() {
		return []byte{}, nil
	}
	return []byte(p.String()), nil
}

// UnmarshalText implements encoding.TextUnmarshaler. Digits ask for that position,
// and an empty text changes nothing.
func (p *Position) UnmarshalText(text []byte) error {
	if text = bytes.TrimSpace(text); len(text) == 0 {
		return nil
	}
	n, err := strconv.Atoi(string(text))
	return p.decode(&n, err)
}

// UnmarshalParam is UnmarshalText for the form binding of gin and echo.
func (p *Position) UnmarshalParam(param string) error { return p.UnmarshalText([]byte(param)) }

// MarshalBinary implements encoding.BinaryMarshaler, for gob, msgpack and caches.
// It is one byte for where the Position came from, and the number as a varint.
func (p Position) MarshalBinary() ([]byte, error) {
	return binary.AppendVarint([]byte{byte(p.source)}, int64(p.n)), nil
}

// UnmarshalBinary implements encoding.BinaryUnmarshaler. The Position is what it
// was, so a cached copy of a loaded one asks for nothing.
func (p *Position) UnmarshalBinary(data []byte) error {
	if len(data) > 1 && source(data[0]) <= decoded {
		if n, size := binary.Varint(data[1:]); size == len(data)-1 && int64(int(n)) == n {
			*p = Position{int(n), source(data[0])}
			return nil
		}
	}
	return p.decode(nil, fmt.Errorf("%.12x is not what MarshalBinary writes", data))
}
