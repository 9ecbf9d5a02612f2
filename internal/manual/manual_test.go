package manual_test

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	goBlock = regexp.MustCompile("(?s)```go\n(.*?)```")
	printed = regexp.MustCompile(`(?m)^\s*fmt\.Print.*?(?: // (.*))?$`)
	link    = regexp.MustCompile(`\]\(([^):#, ]*)#?([^):, ]*)\)`)
	heading = regexp.MustCompile(`(?m)^#+ (.*)$`)
)

// eachPage runs a test on the README and on each page.
func eachPage(t *testing.T, test func(t *testing.T, path, text string)) {
	t.Helper()
	pages, err := filepath.Glob("../../docs/*.md")
	require.NoError(t, err)
	require.NotEmpty(t, pages)
	for _, path := range append(pages, "../../README.md") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			require.NoError(t, err)
			test(t, path, string(text))
		})
	}
}

// frame is what a page may take for granted. GORM prints any statement that fails.
const frame = `package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
	"gorm.io/driver/sqlite"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"
)

var _ = []any{errors.Is, fmt.Sprint, strings.Join, time.Now, sluggable.New, softdelete.New, sortable.New, timestampable.New, translatable.New}

var ctx = context.Background()

var db, _ = gorm.Open(sqlite.Open(":memory:"), &gorm.Config{Logger: logger.Default.LogMode(logger.Error)})
`

// programsOf returns a page's whole programs, and one more of its other blocks. Each of
// those is a scope within the one before.
func programsOf(page string) (programs []string) {
	var types, steps, ends string
	for _, match := range goBlock.FindAllStringSubmatch(page, -1) {
		switch code := match[1]; {
		case strings.HasPrefix(code, "package "):
			programs = append(programs, code)
		case strings.HasPrefix(code, "type "):
			types += code
		default:
			steps, ends = steps+"{\n"+code, ends+"}"
		}
	}
	if types+steps != "" {
		programs = append(programs, frame+types+"func main() {\n"+steps+ends+"}")
	}
	return programs
}

// buildTogether links the programs into one, which runs the program that its argument
// numbers. Linking takes far longer than compiling or running them.
func buildTogether(t *testing.T, programs []string) string {
	t.Helper()
	here, err := os.Getwd()
	require.NoError(t, err)
	dir, files := t.TempDir(), map[string]string{}
	// The overlay shows each file to the compiler as a package of this module.
	add := func(name, code string) {
		file := filepath.Join(dir, name+".go")
		require.NoError(t, os.WriteFile(file, []byte(code), 0o600))
		files[filepath.Join(here, name, "main.go")] = file
	}
	var imports, mains string
	for i, program := range programs {
		name := "program" + strconv.Itoa(i)
		add(name, strings.Replace(program, "package main", "package "+name, 1)+"\nvar Main = main\n")
		imports += fmt.Sprintf("import %q\n", "github.com/gorm-behaviors/behaviors/internal/manual/"+name)
		mains += fmt.Sprintf(`"%d": %s.Main,`, i, name)
	}
	add("all", "package main\nimport \"os\"\n"+imports+"func main() { map[string]func(){"+mains+"}[os.Args[1]]() }")

	overlay, err := json.Marshal(map[string]map[string]string{"Replace": files})
	require.NoError(t, err)
	overlayFile, binary := filepath.Join(dir, "overlay.json"), filepath.Join(dir, "all.exe")
	require.NoError(t, os.WriteFile(overlayFile, overlay, 0o600))
	build := exec.CommandContext(t.Context(), "go", "build", "-buildvcs=false", "-ldflags=-s", "-overlay", overlayFile, "-o", binary, "./all")
	output, err := build.CombinedOutput()
	require.NoError(t, err, "%s", output)
	return binary
}

func TestTheCodeOfEachPageRunsAndPrintsWhatItSays(t *testing.T) {
	var pages, programs []string
	eachPage(t, func(_ *testing.T, path, text string) {
		for _, program := range programsOf(text) {
			pages, programs = append(pages, filepath.Base(path)), append(programs, program)
		}
	})
	require.NotEmpty(t, programs)
	t.Log("the pages of the programs, from program0 on:", pages)
	binary := buildTogether(t, programs)
	for i, program := range programs {
		want := ""
		for _, match := range printed.FindAllStringSubmatch(program, -1) {
			want += match[1] + "\n"
		}
		output, err := exec.CommandContext(t.Context(), binary, strconv.Itoa(i)).CombinedOutput()
		assert.NoError(t, err, pages[i])
		assert.Equal(t, want, string(output), pages[i])
	}
}

func TestEachLinkLeadsSomewhere(t *testing.T) {
	eachPage(t, func(t *testing.T, path, text string) {
		for _, match := range link.FindAllStringSubmatch(goBlock.ReplaceAllString(text, ""), -1) {
			target := path
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(path), match[1])
			}
			_, err := os.Stat(target)
			if anchor := match[2]; err == nil && anchor != "" {
				assert.Contains(t, anchorsOf(t, target), anchor, match[0])
			}
			assert.NoError(t, err)
		}
	})
}

func anchorsOf(t *testing.T, path string) (anchors []string) {
	t.Helper()
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	for _, match := range heading.FindAllStringSubmatch(string(text), -1) {
		anchors = append(anchors, strings.NewReplacer(" ", "-", ",", "", "'", "").Replace(strings.ToLower(match[1])))
	}
	return anchors
}
