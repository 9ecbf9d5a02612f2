package translatable_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/translatable"
)

func TestNegotiateReadsWeightsByRFC9110(t *testing.T) {
	locales := translatable.Locales("de", "fr", "pt-BR", "pt-PT", "zh-Hans", "zh-Hant")
	db := dbtest.Example(translatable.New("en", locales))
	for header, want := range map[string]string{
		"de;Q=0.9":                   "de",
		"fr;q=0.8, DE \t; Q=0.9":     "de",
		"fr;q=0.001,,de;q=0.000":     "fr",
		"fr;q=1.000, de":             "fr",
		"fr;q=0.5, de;q=1.":          "de",
		"de;q=2, fr;q=0.1":           "fr",
		"de;q=1.001, fr;q=0.1":       "fr",
		"de;q=NaN, fr;q=0.1":         "fr",
		"de;q=Inf, fr;q=0.1":         "fr",
		"de;q=1e0, fr;q=0.1":         "fr",
		"de;q=-1, fr;q=0.1":          "fr",
		"de-AT, fr;q=0.5":            "de",
		"de-AT, de;q=0, fr;q=0.1":    "fr",
		"pt, pt-BR;q=0":              "pt-PT",
		"pt;q=0, pt-PT;q=0.1":        "pt-PT",
		"*, de;q=0.5":                "en",
		"*;q=0.5, de":                "de",
		"*, en;q=0":                  "de",
		"*, en;q=0.1, de;q=0.1":      "fr",
		"*;q=0, fr-CA;q=0.1":         "fr",
		"en;q=0":                     "en",
		"en;q=0,de;q=0,fr;q=0,*;q=0": "en",
		"zh-CN":                      "zh-Hans",
	} {
		assert.Equal(t, want, translatable.Negotiate(db, header), header)
	}
	assert.Equal(t, "en", translatable.Negotiate(dbtest.Example(translatable.New("en")), "en;q=0"))
}
