package translatable

import (
	"context"
	"database/sql"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"time"
	"unicode/utf8"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

// readImported reads what a driver returned as a value of the field. Text is read
// as PHP writes it.
func readImported(ctx context.Context, f *schema.Field, raw any) (change.Value, error) {
	if _, isTime := raw.(time.Time); raw == nil || isTime && f.GORMDataType == schema.Time {
		return change.Scanned(ctx, f, raw), nil
	}
	text := textOf(raw)
	plain, err := parseText(f, text)
	if err == nil {
		err = checkScannable(ctx, f, plain)
	}
	if err != nil {
		return change.Value{}, fmt.Errorf("%s cannot hold %.60q: %w: %w", f.Name, text, err, gorm.ErrInvalidData)
	}
	return change.Scanned(ctx, f, plain), nil
}

func textOf(raw any) string {
	switch raw := raw.(type) {
	case nil:
		return ""
	case []byte:
		return string(raw)
	case bool:
		return map[bool]string{true: "1", false: "0"}[raw]
	case float64:
		return strconv.FormatFloat(raw, 'f', -1, 64)
	case time.Time:
		return raw.Format(time.RFC3339Nano)
	}
	return fmt.Sprint(raw)
}

func parseText(f *schema.Field, text string) (any, error) {
	if f.Serializer != nil {
		return text, nil
	}
	bits := 64
	if zero := reflect.Zero(f.IndirectFieldType); isNumber(zero) {
		bits = f.IndirectFieldType.Bits()
	}
	switch f.GORMDataType {
	case schema.Bool:
		if text == "" {
			return false, nil // PHP's own spelling of false.
		}
		return strconv.ParseBool(text)
	case schema.Int:
		return strconv.ParseInt(text, 10, bits)
	case schema.Uint:
		return strconv.ParseUint(text, 10, bits)
	case schema.Float:
		n, err := strconv.ParseFloat(text, bits)
		if err == nil && (math.IsNaN(n) || math.IsInf(n, 0)) {
			err = strconv.ErrRange
		}
		return n, err
	case schema.Time:
		return parseTime(text)
	case schema.Bytes:
		return []byte(text), nil
	case schema.String:
		if length := utf8.RuneCountInString(text); f.Size > 0 && length > f.Size {
			return nil, fmt.Errorf("it has %d characters, and the size is %d", length, f.Size)
		}
	}
	return text, nil
}

// parseTime takes a time without a zone for UTC.
func parseTime(text string) (t time.Time, err error) {
	for _, layout := range []string{time.DateOnly, time.RFC3339, "2006-01-02T15:04:05", time.DateTime + "Z07", time.DateTime + "Z0700", time.DateTime + "Z07:00", time.DateTime} {
		if t, err = time.Parse(layout, text); err == nil {
			break
		}
	}
	return t.UTC(), err
}

// checkScannable lets a serializer or the field's own type read the value now,
// as it will on every read of the row.
func checkScannable(ctx context.Context, f *schema.Field, plain any) error {
	if f.Serializer == nil {
		scanner, ok := reflect.New(f.IndirectFieldType).Interface().(sql.Scanner)
		if !ok {
			return nil
		}
		err := scanner.Scan(plain)
		if text, isText := plain.(string); err != nil && isText {
			err = scanner.Scan([]byte(text))
		}
		return err
	}
	holder := f.NewValuePool.Get()
	defer f.NewValuePool.Put(holder)
	if err := holder.(sql.Scanner).Scan(plain); err != nil {
		return err
	}
	return f.Set(ctx, reflect.New(f.Schema.ModelType).Elem(), holder)
}
