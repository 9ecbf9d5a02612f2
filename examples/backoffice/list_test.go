package main

import (
	"encoding/csv"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gorm.io/gorm"
)

func TestEachKindOfFilterFindsExactlyItsRows(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		author := s.as("author")
		for query, want := range map[string]string{
			"article/list?Title=ATOES":                                           "1 2",
			"article/list?Title=tomaten":                                         "",
			"article/list?Title=tomaten&lang=de":                                 "1",
			"article/list?Title=tomatoes&lang=de":                                "",
			"article/list?Title=straw&lang=de":                                   "6 10",
			"article/list?Title=%C3%BCBER&lang=de":                               "3",
			"article/list?Title=ing&Title.op=contains&Status=draft":              "7 12",
			"article/list?Title=ING&Title.op=not":                                "4 6 8 11",
			"article/list?Title=green+MANURE&Title.op=eq":                        "11",
			"article/list?Title=green&Title.op=eq":                               "",
			"article/list?Title=green%25&Title.op=eq":                            "",
			"tag/list?Name=%C3%89T%C3%89&Name.op=ne&lang=fr":                     "4 3 1 5 6",
			"article/list?Tags.Name=s&Tags.Name.op=not":                          "3 4 5 10 11 12",
			"article/list?Status=published&Status.op=ne":                         "4 7 12",
			"article/list?Status=draft&Status.op=eq":                             "4 7 12",
			"article/list?Section.id=2":                                          "5 6 7",
			"article/list?Section.id=1&Section.id.op=ne&lang=de":                 "5 6 7 8 9 10 11 12",
			"article/list?Tags.id=4":                                             "1 2 8 9",
			"article/list?Tags.id=4&Tags.id.op=ne":                               "3 4 5 6 7 10 11 12",
			"article/list?Tags.id=99":                                            "",
			"article/list?Author.id=4":                                           "8 12",
			"comment/list?Article.id=1":                                          "3 2 1",
			"article/list?Comments.count=1":                                      "2 5",
			"article/list?Comments.count=2&Comments.count.op=ge&lang=de":         "1",
			"article/list?Comments.count=0&Status=draft":                         "4 7 12",
			"article/list?Tags.count=2&Tags.count.op=lt&lang=fr":                 "3 4 6 7 8 10 11 12",
			"tag/list?Articles.count=3":                                          "2 3",
			"section/list?Articles.count=3&Articles.count.op=gt&lang=de":         "1 3",
			"article/list?q=FROST&Featured=no":                                   "3",
			"article/list?Minutes=5":                                             "7 11",
			"article/list?Minutes=3&Minutes.op=eq":                               "2 6 12",
			"article/list?Minutes=3&Minutes.op=ne":                               "1 3 4 5 7 8 9 10 11",
			"article/list?Minutes=3&Minutes.op=lt":                               "4 10",
			"article/list?Minutes=3&Minutes.op=le":                               "2 4 6 10 12",
			"article/list?Minutes=7&Minutes.op=gt":                               "5",
			"article/list?Minutes=7&Minutes.op=ge":                               "5 8",
			"article/list?Minutes=-1":                                            "",
			"article/list?Minutes=&Minutes.op=lt&Title=+":                        "1 2 3 4 5 6 7 8 9 10",
			"article/list?Featured=yes":                                          "1 5",
			"article/list?Featured=no":                                           "2 3 4 6 7 8 9 10 11 12",
			"article/list?Status=draft":                                          "4 7 12",
			"article/list?PublishedAt.from=2026-03-17":                           "10 11",
			"article/list?PublishedAt.to=2026-02-10":                             "1 2",
			"article/list?PublishedAt.from=2026-02-15&PublishedAt.to=2026-02-20": "3 5",
			"article/list?PublishedAt.from=2026-02-20&PublishedAt.to=2026-02-15": "",
			"article/list?PublishedAt.from=0000-01-01&PublishedAt.to=9999-12-31": "1 2 3 5 6 8 9 10 11",
			"article/list?PublishedAt.null=yes":                                  "4 7 12",
			"article/list?PublishedAt.null=no":                                   "1 2 3 5 6 8 9 10 11",
			"article/list?Section.Name=fruit":                                    "5 6 7",
			"article/list?Section.Name=obst&lang=de":                             "5 6 7",
			"article/list?Section.Name=fruit&lang=de":                            "",
			"article/list?Tags.Name=s":                                           "1 2 6 7 8 9",
			"article/list?Tags.Name=%C3%89T%C3%89&lang=fr":                       "6 7 9",
			"article/list?Comments.empty=no":                                     "1 2 5",
			"article/list?Comments.empty=yes":                                    "3 4 6 7 8 9 10 11 12",
			"article/list?Tags.empty=yes":                                        "4 10 12",
			"article/list?mine=yes":                                              "1 3 4 6 10",
			"article/list?mine=no":                                               "2 5 7 8 9 11 12",
			"article/list?translated=yes&lang=fr":                                "1 5 6",
			"article/list?translated=no&lang=de":                                 "4 6 7 10 11 12",
			"article/list?mine=yes&Status=published&Section.Name=veg":            "1 3",
			"section/2/article/list?Status=published":                            "5 6",
			"comment/list?Article.Section.Name=obst&lang=de":                     "5",
			"comment/list?Approved=no":                                           "5 3",
			"article/1/comment/list?Approved=yes":                                "2 1",
			"tag/list?Articles.empty=yes":                                        "6",
			"section/list?Articles.empty=no":                                     "1 2 3",
		} {
			assert.Equal(t, want, author.get("/admin/"+query).ids(), query)
		}
	})
}

func TestFiltersSeeNoDeletedRelatedRows(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		editor := s.as("editor")
		editor.post("/admin/comment/4/delete", "").follow()
		editor.post("/admin/tag/2/delete", "").follow()
		require.Equal(t, "1 5", editor.get("/admin/article/list?Comments.empty=no").ids())
		require.Equal(t, "", editor.get("/admin/article/list?Tags.Name=summer").ids())
		require.Equal(t, "4 6 7 10 12", editor.get("/admin/article/list?Tags.empty=yes").ids())
		require.Equal(t, "5", editor.get("/admin/article/list?Comments.count=1").ids())
		require.Equal(t, "1 2 5", editor.get("/admin/article/list?Tags.count=2").ids())
		require.Equal(t, "", editor.get("/admin/article/list?Tags.id=2").ids())
	})
}

func TestATextFilterHasNoWildcards(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		require.NoError(t, s.DB.Create([]Tag{{Name: "100% peat"}, {Name: "a_b"}, {Name: `c\d`}, {Name: "it's?"}}).Error)
		reader := s.as("reader")
		for text, want := range map[string]string{"%": "7", "_": "8", `\`: "9", "'s?": "10", "s%g": "", "' OR 1=1 --": ""} {
			assert.Equal(t, want, reader.get("/admin/tag/list?Name="+url.QueryEscape(text)).ids(), text)
		}
	})
}

func TestSortingFollowsTheLanguage(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		reader := s.as("reader")
		for query, want := range map[string]string{
			"section/2/article/list?sort=Title":          "7 5 6",
			"section/2/article/list?sort=Title&lang=de":  "5 7 6", // Äpfel comes first.
			"section/2/article/list?sort=-Title&lang=fr": "5 7 6",
			"article/list?sort=Section.Name":             "5 6 7 8 9 10 11 12 1 2",
			"article/list?sort=Section.Name&lang=de":     "8 9 10 11 12 1 2 3 4 5",
			"article/list?sort=PublishedAt":              "1 2 5 3 6 8 9 10 11 4",
			"article/list?sort=-PublishedAt":             "11 10 9 8 6 3 5 2 1 4",
			"tag/list":                                   "4 5 1 2 6 3",
			"tag/list?lang=fr":                           "4 2 3 1 5 6",
		} {
			assert.Equal(t, want, reader.get("/admin/"+query).ids(), query)
		}
	})
}

func TestPagingKeepsFiltersOrderAndLanguage(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		reader := s.as("reader")
		first := reader.get("/admin/article/list?Minutes=8&Minutes.op=lt&lang=de&sort=-Position")
		require.Equal(t, "12 4 11 3 7 10 2 6 9 1", first.ids())
		require.Equal(t, "11 articles, page 1 of 2", first.text(".pager span"))
		second := reader.get(first.attributes("[rel=next]", "href")[0])
		require.Equal(t, "Der erste Kompost", second.text("tbody th"))
		require.Equal(t, "Previous", second.text(".pager a"))
		require.Equal(t, "11 12", reader.get("/admin/article/list?page=2147483647").ids())
	})
}

func TestAListTakesNoQueryPerRow(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		queries := 0
		count := func(db *gorm.DB) {
			if !db.DryRun {
				queries++
			}
		}
		require.NoError(t, s.DB.Callback().Query().After("gorm:query").Register("count", count))
		require.NoError(t, s.DB.Callback().Row().After("gorm:row").Register("count", count))
		admin := s.as("admin")
		for path, want := range map[string]int{
			// The session, the shares, the count, the rows, links, tags, the lists' ends, and one for each picker.
			"/admin/article/list": 7 + 3,
			// In another language, WithAll adds one for each translated model.
			"/admin/article/list?lang=de":   7 + 3 + 3,
			"/admin/article/export?lang=de": 5,
			"/admin/comment/list?lang=de":   4 + 1 + 1,
			"/admin/section/list":           5,
			"/de/":                          2,
		} {
			queries = 0
			admin.get(path).is(http.StatusOK)
			assert.Equal(t, want, queries, path)
		}
	})
}

func (r response) csv() [][]string {
	r.c.s.t.Helper()
	text, marked := strings.CutPrefix(r.is(http.StatusOK).Body.String(), "\xEF\xBB\xBF")
	require.True(r.c.s.t, marked, "a CSV file starts with a byte-order mark")
	lines, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	require.NoError(r.c.s.t, err)
	return lines
}

func TestAnExportIsTheFilteredListInItsLanguage(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		export := s.as("editor").get("/admin/article/export?Featured=yes&sort=Title&lang=de&page=2")
		require.Equal(t, "text/csv; charset=utf-8", export.Header().Get("Content-Type"))
		require.Equal(t, "attachment; filename=articles-de.csv", export.Header().Get("Content-Disposition"))
		lines := export.csv()
		require.Len(t, lines, 3)
		require.Equal(t, "ID,Title,Slug,Section,Position,Status,Featured,Minutes,Tags,Author,Body,Created at,Updated at,Published at,Created by,Updated by", strings.Join(lines[0], ","))
		require.Equal(t, []string{"5", "Äpfel richtig schneiden", "aepfel-richtig-schneiden", "Obst", "1", "published", "yes", "8", "Schnitt, Winter", "editor"}, lines[1][:10])
		require.Equal(t, "1", lines[2][0])
	})
}

func TestAnExportHoldsEveryRow(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		tags := make([]Tag, 1994)
		for i := range tags {
			tags[i].Name = fmt.Sprintf("z%04d", i)
		}
		require.NoError(t, s.DB.Create(tags).Error)
		lines := s.as("editor").get("/admin/tag/export").csv()
		require.Len(t, lines, 1+2000)
		require.Equal(t, []string{"z0993", "z0994", "z1993"}, []string{lines[1000][1], lines[1001][1], lines[2000][1]})
	})
}

func TestAnExportHoldsNoFormula(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		editor := s.as("editor")
		for text, want := range map[string]string{
			"=1+1": "'=1+1", "+1": "'+1", "-1": "'-1", "@SUM(A1)": "'@SUM(A1)", "\t=1": "'\t=1", "a\",\n=1": "a\",\n=1",
		} {
			require.NoError(t, s.DB.Model(&Comment{ID: 4}).Update("body", text).Error)
			assert.Equal(t, want, editor.get("/admin/article/2/comment/export").csv()[1][3])
		}
	})
}

func TestAPickerSearchesTheRelatedRows(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		tags := make([]Tag, 30)
		for i := range tags {
			tags[i].Name = fmt.Sprintf("z%02d", i)
		}
		require.NoError(t, s.DB.Create(tags).Error)
		editor := s.as("editor")
		editor.post("/admin/tag/2/delete", "").follow()

		list := editor.get("/admin/article/list?lang=de&Tags.id=36")
		require.Len(t, list.texts(`[name="Tags.id"] option`), 1+20)
		require.Equal(t, "z29", list.text(`[name="Tags.id"] [selected]`))
		choices := list.attributes("[data-choices]", "data-choices")[1]
		for text, want := range map[string]string{
			"ÜH": `[{"Value":"1","Label":"Frühling"}]`, "z28": `[{"Value":"35","Label":"z28"}]`, "sommer": "[]", "%": "[]",
		} {
			assert.JSONEq(t, want, editor.get(choices+"&q="+url.QueryEscape(text)).is(http.StatusOK).Body.String(), text)
		}
		assert.JSONEq(t, `[{"Value":"3","Label":"editor"}]`, editor.get("/admin/article/choices?filter=Author&q=edit").Body.String())
		for _, query := range []string{"", "filter=Comments", "filter=Author.PasswordHash", "filter=Tags&q=" + strings.Repeat("a", 201)} {
			editor.get("/admin/article/choices?" + query).is(http.StatusBadRequest)
		}
	})
}

func TestFallbackTextIsMarked(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		editor := s.as("editor")
		editor.submit("/admin/article/9/edit", url.Values{"Title.fr": {"Watering in a dry spell"}}).follow()
		list := editor.get("/admin/article/list?lang=fr")
		require.Equal(t, "A first compost heap | Soil and water | basics", list.text(`[data-id="8"] .fallback[lang="en"]`))
		require.Equal(t, "Soil and water | basics", list.text(`[data-id="9"] .fallback`))
		require.Empty(t, list.texts(`[data-id="5"] .fallback`))
		require.Empty(t, editor.get("/admin/article/list").texts(".fallback"))

		editor.post("/admin/article/batch", "action=delete&confirmed=yes&id=5&id=7").follow()
		require.Equal(t, "Netting currants", editor.get("/admin/article/trash?lang=fr").text(".fallback"))
	})
}

func TestRelatedValuesAreLinks(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, s *testSite) {
		reader := s.as("reader")
		want := []string{"/admin/section/1/show?lang=de", "/admin/tag/4/show?lang=de", "/admin/tag/1/show?lang=de"}
		require.Equal(t, want, reader.get("/admin/article/list?lang=de&Status=published").attributes(`[data-id="2"] [data-label] a`, "href"))
		require.Equal(t, want, reader.get("/admin/article/2/show?lang=de").attributes("dd a", "href"))
	})
}
