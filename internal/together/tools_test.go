package together_test

import (
	"net/http"
	"net/http/httptest"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/gin-gonic/gin/binding"
	"github.com/go-playground/validator/v10"
	"github.com/pressly/goose/v3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/vmihailenco/msgpack/v5"
	"go.yaml.in/yaml/v3"
	"gorm.io/gen"
	"gorm.io/gen/field"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

func TestGooseRunsTheMigrationSQL(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		models := []any{&Author{}, &Section{}, &Article{}, &Credit{}}
		require.NoError(t, register(db.DB))
		db.Setup(models)
		file := "-- +goose Up\n"
		for _, list := range []func(*gorm.DB, ...any) ([]string, error){
			softdelete.MigrationSQL, sluggable.MigrationSQL, sortable.MigrationSQL, timestampable.MigrationSQL, translatable.MigrationSQL,
		} {
			statements, err := list(db.DB, models...)
			require.NoError(t, err)
			for _, statement := range statements {
				file += statement + ";\n"
			}
		}
		pool, err := db.DB.DB()
		require.NoError(t, err)
		dialect := map[string]goose.Dialect{dbtest.SQLite: goose.DialectSQLite3, dbtest.Postgres: goose.DialectPostgres, dbtest.MySQL: goose.DialectMySQL}[db.Server]
		provider, err := goose.NewProvider(dialect, pool, fstest.MapFS{"1_behaviors.sql": {Data: []byte(file)}})
		require.NoError(t, err)
		_, err = provider.Up(t.Context())
		require.NoError(t, err)
		for _, check := range []dbtest.Migration{softdelete.Check, sluggable.Check, sortable.Check, timestampable.Check, translatable.Check} {
			require.NoError(t, check(db.DB, models...))
		}
		assert.Equal(t, "news/a", fillMagazine(t, db).a.Slug)
	})
}

func TestSwitchesWorkInGen(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, db *dbtest.DB) {
		posts := []*Post{{Title: "A"}, {Title: "B"}, {Title: "C"}}
		dbtest.OK(t, db.With(allFive()...).Setup([]any{&Post{}}, migrations...).Create(posts))
		dbtest.OK(t, db.Delete(posts[0]))
		require.NoError(t, sortable.MoveToTop(db.DB, posts[2]))
		var query gen.DO // Generated code embeds this.
		query.UseDB(db.DB)
		query.UseModel(&Post{})
		id, title := field.NewUint("posts", "id"), field.NewString("posts", "title")
		_, err := query.Clauses(translatable.In("de"), timestampable.Skip(), sluggable.Skip(), sortable.Skip()).Where(id.Eq(2)).Update(title, "Be")
		require.NoError(t, err)

		for want, switches := range map[string][]clause.Expression{
			"C Be": {translatable.In("de"), sortable.Ordered(), sortable.On("Position")},
			"Be":   {translatable.In("de"), translatable.Translated(), translatable.NoFallback()},
			"A C":  {translatable.In("de"), translatable.Untranslated(), softdelete.WithDeleted()},
			"A":    {softdelete.OnlyDeleted()},
		} {
			var titles []string
			require.NoError(t, query.Clauses(switches...).Pluck(title, &titles))
			if want == "A C" {
				slices.Sort(titles)
			}
			assert.Equal(t, want, strings.Join(titles, " "))
		}
	})
}

type wired struct {
	Position sortable.Position `form:"position" validate:"gte=0,lt=100"`
	Optional sortable.Position `yaml:",omitempty"`
}

// decodedFrom is the Position that asks for a place, as a client does.
func decodedFrom(t *testing.T, text string) (p sortable.Position) {
	t.Helper()
	require.NoError(t, p.UnmarshalJSON([]byte(text)))
	return p
}

func TestPositionIsANumberInYAML(t *testing.T) {
	for text, c := range map[string]struct{ sent, arrived wired }{
		"position: 3\noptional: 0\n": {wired{sortable.At(3), sortable.At(0)}, wired{decodedFrom(t, "3"), decodedFrom(t, "0")}},
		"position: null\n":           {},
	} {
		written, err := yaml.Marshal(c.sent)
		require.NoError(t, err)
		assert.Equal(t, text, string(written))
		var arrived wired
		require.NoError(t, yaml.Unmarshal(written, &arrived))
		assert.Equal(t, c.arrived, arrived)
	}
	require.ErrorContains(t, yaml.Unmarshal([]byte("position: top"), &wired{}), "reading a position")
}

func TestPositionIsWhatItWasAfterMsgpack(t *testing.T) {
	var loaded sortable.Position
	require.NoError(t, loaded.Scan(int64(1<<40)))
	for _, position := range []sortable.Position{{}, loaded, sortable.At(-1), decodedFrom(t, "0")} {
		data, err := msgpack.Marshal(wired{Position: position})
		require.NoError(t, err)
		var arrived wired
		require.NoError(t, msgpack.Unmarshal(data, &arrived))
		assert.Equal(t, position, arrived.Position)
	}
}

func TestGinBindsAPosition(t *testing.T) {
	bind := func(query string) (arrived wired, err error) {
		err = binding.Query.Bind(httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/?"+query, nil), &arrived)
		return arrived, err
	}
	for query, want := range map[string]sortable.Position{"position=0": decodedFrom(t, "0"), "position=-1": decodedFrom(t, "-1"), "position=": {}, "": {}} {
		arrived, err := bind(query)
		require.NoError(t, err, query)
		assert.Equal(t, want, arrived.Position, query)
	}
	_, err := bind("position=top")
	require.ErrorContains(t, err, "reading a position")
}

func TestValidatorChecksAPosition(t *testing.T) {
	validate := validator.New()
	validate.RegisterCustomTypeFunc(func(v reflect.Value) any { return v.Interface().(sortable.Position).Int() }, sortable.Position{})

	require.NoError(t, validate.Struct(wired{}))
	require.NoError(t, validate.Struct(wired{Position: sortable.At(99)}))
	require.ErrorContains(t, validate.Struct(wired{Position: sortable.At(100)}), "'Position' failed on the 'lt' tag")
}
