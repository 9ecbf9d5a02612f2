package meta_test

import (
	"reflect"
	"strconv"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/meta"
)

func parse(t *testing.T, text string) (meta.Tag, error) {
	t.Helper()
	model := reflect.StructOf([]reflect.StructField{
		{Name: "Title", Type: reflect.TypeFor[string]()},
		{Name: "Tagged", Type: reflect.TypeFor[string](), Tag: reflect.StructTag("demo:" + strconv.Quote(text))},
	})
	s, err := schema.Parse(reflect.New(model).Interface(), &sync.Map{}, schema.NamingStrategy{})
	require.NoError(t, err)
	tags, err := meta.Tags(s, "demo", "from", "layout", "flag")
	if err != nil {
		return meta.Tag{}, err
	}
	require.Len(t, tags, 1)
	return tags[0], nil
}

func TestKeysIgnoreCaseAndSpaces(t *testing.T) {
	tag, err := parse(t, ` FROM : Title , tagged ;; Layout:15:04\;05 ; flag;`)
	require.NoError(t, err)
	columns, err := tag.Columns("from")
	require.NoError(t, err)
	require.Len(t, columns, 2)
	assert.Equal(t, []string{"title", "tagged"}, []string{columns[0].DBName, columns[1].DBName})
	assert.Equal(t, "15:04;05", tag.Text("layout"))
	flag, err := tag.Bool("flag", false)
	require.NoError(t, err)
	assert.True(t, flag)
}

func FuzzATagParsesOrIsInvalid(f *testing.F) {
	for _, seed := range []string{"", ";", ":", "from:", "from:,", "from:Title;from:Title", `\`, "flag:\xff", "from:Title.X"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		tag, err := parse(t, text)
		if err == nil {
			_, err = tag.Columns("from")
		}
		if err == nil {
			_, err = tag.Bool("flag", false)
		}
		if err != nil {
			require.ErrorIs(t, err, meta.ErrInvalidTag)
			require.ErrorContains(t, err, ".Tagged: ")
		}
	})
}
