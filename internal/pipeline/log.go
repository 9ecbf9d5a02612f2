package pipeline

import (
	"context"
	"path"
	"reflect"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/logger"
)

// callerLogger adds the line that called a helper to the log of its statements.
// GORM's loggers name the first line outside GORM, which is the library's.
type callerLogger struct{ logger.Interface }

func namingCaller(l logger.Interface) logger.Interface {
	if _, already := l.(callerLogger); already || l == nil {
		return l
	}
	return callerLogger{l}
}

func (l callerLogger) LogMode(level logger.LogLevel) logger.Interface {
	return callerLogger{l.Interface.LogMode(level)}
}

func (l callerLogger) Trace(ctx context.Context, begin time.Time, statement func() (string, int64), err error) {
	l.Interface.Trace(ctx, begin, func() (string, int64) {
		sql, rows := statement()
		return sql + callersLine(), rows
	}, err)
}

// ParamsFilter keeps a logger's setting to leave values out.
func (l callerLogger) ParamsFilter(ctx context.Context, sql string, params ...any) (string, []any) {
	if filter, ok := l.Interface.(gorm.ParamsFilter); ok {
		return filter.ParamsFilter(ctx, sql, params...)
	}
	return sql, params
}

// ownFunction matches the names of the library's functions, and not those of its
// tests or examples.
var ownFunction = regexp.MustCompile(`^` + regexp.QuoteMeta(path.Dir(path.Dir(reflect.TypeFor[callerLogger]().PkgPath()))) + `/(internal/)?[a-z]+\.`)

// callersLine is a comment with the first line that is neither the library's nor
// GORM's, past the frames of the logger.
func callersLine() string {
	var callers [96]uintptr
	frames, pastLogger := runtime.CallersFrames(callers[:runtime.Callers(3, callers[:])]), false
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		switch own := ownFunction.MatchString(frame.Function); {
		case own:
			pastLogger = pastLogger || strings.HasSuffix(frame.Function, "callerLogger.Trace")
		case pastLogger && !strings.HasPrefix(frame.Function, "gorm.io/"):
			return " /* " + frame.File + ":" + strconv.Itoa(frame.Line) + " */"
		}
	}
	return ""
}
