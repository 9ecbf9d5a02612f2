package admin

import (
	"bytes"
	"encoding/csv"
	"mime"
	"strings"
)

// exportChunk keeps the keys of a preload within the databases' bind limits.
const exportChunk = 1000

// export sends all pages of the list, as it is filtered and sorted.
func export(r *request) error {
	m := r.model
	selected, err := r.selectRows(listing{Export, m.filters, m.list, m.order})
	if err != nil {
		return err
	}
	lines := [][]string{{"ID"}}
	for _, column := range m.show {
		lines[0] = append(lines[0], column.label())
	}
	for offset := 0; offset == len(lines)-1; offset += exportChunk {
		query := r.sorted(r.including(selected.rows, m.show), selected.order)
		rows, err := findRecords(query.Limit(exportChunk).Offset(offset), m.schema)
		if err != nil {
			return err
		}
		for _, row := range rows {
			line := []string{row.key()}
			for _, column := range m.show {
				line = append(line, inert(cellOf(row, column).Text()))
			}
			lines = append(lines, line)
		}
	}

	// Without the byte-order mark, a spreadsheet reads UTF-8 as a local encoding.
	file := bytes.NewBufferString("\uFEFF")
	if err := csv.NewWriter(file).WriteAll(lines); err != nil {
		return err
	}
	name := m.plural() + "-" + r.locale + ".csv"
	r.w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	r.w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	_, _ = file.WriteTo(r.w) // It fails only if the user has gone.
	return nil
}

// inert keeps a spreadsheet from running text as a formula.
func inert(text string) string {
	if strings.IndexAny(strings.TrimSpace(text), "=+-@＝＋－＠") == 0 {
		return "'" + text
	}
	return text
}
