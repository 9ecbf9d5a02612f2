package dialect

import (
	"time"

	"gorm.io/gorm/clause"
)

// Zones says what a connection makes of a time in a column that keeps no zone.
// The zero Zones stores a time's own wall clock, and reads it back as UTC.
type Zones struct {
	// written is the zone whose wall clock is stored, and read the zone that it
	// comes back in.
	written, read *time.Location
	// A fraction of a second is shortened twice: to microseconds, and then to the
	// column's digits. These are set where that step rounds, and does not cut.
	roundsNanos, roundsMicros bool
}

// Zones asks the connection, as it depends on the driver, its settings and the server.
func (d Types) Zones(c Conn) (Zones, error) {
	sent := time.Date(2001, 2, 3, 12, 0, 0, int(600*time.Millisecond+600), time.FixedZone("", (3*60+7)*60))
	typ := map[Types]string{postgres: "timestamp", mysql: "DATETIME"}[d]
	var seconds, micros any
	if err := c.Scan(clause.Expr{SQL: "SELECT CAST(? AS " + typ + "(0)), CAST(? AS " + typ + "(6))", Vars: []any{sent, sent}}, &seconds, &micros); err != nil {
		return Zones{}, err
	}
	fine, _ := micros.(time.Time)
	got, isTime := seconds.(time.Time)
	if !isTime { // The driver is set up to read no times.
		return Zones{}, nil
	}
	z := Zones{written: time.UTC, read: got.Location(), roundsNanos: fine.Nanosecond() > sent.Nanosecond(), roundsMicros: got.Second() == 1}
	switch {
	case got.Hour() == sent.Hour() && got.Minute() == sent.Minute():
		z.written = nil
	case got.Sub(sent).Abs() < time.Second:
		z.written = z.read
	}
	return z, nil
}

// Shorten returns what a column whose smallest step is tick keeps of a time.
func (z Zones) Shorten(t time.Time, tick time.Duration) time.Time {
	if z.roundsNanos {
		t = t.Round(min(tick, time.Microsecond))
	}
	if z.roundsMicros {
		return t.Truncate(min(tick, time.Microsecond)).Round(tick)
	}
	return t.Truncate(tick)
}

// Relabel returns the time with the wall clock that is stored for it, in the zone
// that it comes back in from a column of the kind.
func (z Zones) Relabel(t time.Time, kind Kind) time.Time {
	if z.written != nil {
		t = t.In(z.written)
	}
	read := z.read
	if read == nil || kind == Date && z.written != read { // PostgreSQL's dates are always UTC.
		read = time.UTC
	}
	return time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), t.Nanosecond(), read)
}

// AsWritten returns a time that is stored with the wall clock of t.
func (z Zones) AsWritten(t time.Time) time.Time {
	if z.written == nil {
		return t
	}
	return time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), t.Nanosecond(), z.written)
}
