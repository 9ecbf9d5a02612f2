// Package meta describes models: the tag grammar that all behaviors share, and
// the facts about a GORM schema that are worked out once and cached.
package meta
