package change

import (
	"runtime"
	"strings"
)

// Some of GORM's methods send a statement that looks exactly like one of the application's,
// and mean something else by it. Only the call stack tells them apart.
const (
	sentBySave            = "(*DB).Save"
	sentByAssociationMode = "(*Association)."
)

// isSentBy reports whether the application's call reached the running statement
// through one of GORM's methods whose name starts so.
func isSentBy(method string) bool {
	var callers [64]uintptr
	frames, inGORM := runtime.CallersFrames(callers[:runtime.Callers(2, callers[:])]), false
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		name, isGORMs := strings.CutPrefix(frame.Function, "gorm.io/gorm.")
		switch {
		case isGORMs && strings.HasPrefix(name, method):
			return true
		case inGORM && !isGORMs:
			return false
		}
		inGORM = isGORMs
	}
	return false
}
