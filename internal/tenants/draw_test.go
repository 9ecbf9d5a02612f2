package tenants_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/sluggable"
	"github.com/gorm-behaviors/behaviors/softdelete"
	"github.com/gorm-behaviors/behaviors/sortable"
	"github.com/gorm-behaviors/behaviors/timestampable"
	"github.com/gorm-behaviors/behaviors/translatable"
)

// kind is one of the models.
type kind int

const (
	article kind = iota
	board
	card
	task
	page
	kinds
)

// tenant draws random transactions on one tenant's rows.
type tenant struct {
	id   uint
	rand *rand.Rand
	// keys are those of the rows that it knows, deleted or not.
	keys [kinds][]uint
	// added is how many articles it has added, less those that it removed.
	added int
	// keepsRows leaves hard deletes out.
	keepsRows bool
}

func pick[E any](t *tenant, choices ...E) E { return choices[t.rand.IntN(len(choices))] }

// The titles are few, and the same for all tenants, so that slugs meet often.
func (t *tenant) title() string  { return pick(t, "Room", "Room 2", "Hall", "Größe", "Attic") }
func (t *tenant) locale() string { return pick(t, "de", "de-AT", "fr") }

// row returns a struct with only its key set.
func (k kind) row(id uint) any {
	return [kinds]any{&Article{ID: id}, &Board{ID: id}, &Card{ID: id}, &Task{ID: id}, &Page{ID: id}}[k]
}

func (t *tenant) some(k kind) any { return k.row(pick(t, t.keys[k]...)) }

// upperPage draws a page among the first few, which keeps paths short.
func (t *tenant) upperPage() *uint {
	if len(t.keys[page]) == 0 || t.rand.IntN(4) == 0 {
		return nil
	}
	id := pick(t, t.keys[page][:min(4, len(t.keys[page]))]...)
	return &id
}

func createRows[T any](t *tenant, db *gorm.DB, k kind, n int, draw func() T, key func(T) uint) error {
	rows := make([]T, n)
	for i := range rows {
		rows[i] = draw()
	}
	err := db.Create(rows).Error
	for _, row := range rows {
		t.keys[k] = append(t.keys[k], key(row))
	}
	return err
}

func (t *tenant) create(db *gorm.DB, k kind, n int) error {
	position := pick(t, sortable.Position{}, sortable.Position{}, sortable.At(0))
	switch k {
	case article:
		t.added += n
		return createRows(t, db, k, n, func() *Article {
			return &Article{TenantID: t.id, Title: t.title(), Position: position}
		}, func(r *Article) uint { return r.ID })
	case board:
		return createRows(t, db, k, min(n, 2), func() *Board {
			return &Board{TenantID: t.id, Title: t.title(), Position: position, Cards: []*Card{{TenantID: t.id, Title: t.title()}}}
		}, func(r *Board) uint { return r.ID })
	case card:
		return createRows(t, db, k, n, func() *Card {
			return &Card{TenantID: t.id, BoardID: pick(t, t.keys[board]...), Title: t.title(), Position: position}
		}, func(r *Card) uint { return r.ID })
	case task:
		return createRows(t, db, k, n, func() *Task {
			return &Task{TenantID: t.id, BoardID: pick(t, t.keys[board]...), Title: t.title(), Position: position}
		}, func(r *Task) uint { return r.ID })
	}
	return createRows(t, db, k, min(n, 3), func() *Page {
		return &Page{TenantID: t.id, ParentID: t.upperPage(), Title: t.title(), Position: position}
	}, func(r *Page) uint { return r.ID })
}

func (t *tenant) fill(db *gorm.DB) error {
	return errors.Join(t.create(db, article, 4), t.create(db, board, 2), t.create(db, card, 4), t.create(db, task, 4),
		t.create(db, page, 2), t.create(db, page, 3))
}

var statements = []struct {
	name string
	run  func(t *tenant, tx *gorm.DB, k kind) error
}{
	{"create", func(t *tenant, tx *gorm.DB, k kind) error { return t.create(tx, k, 1) }},
	{"create a batch", func(t *tenant, tx *gorm.DB, k kind) error { return t.create(tx, k, pick(t, 2, 3, 20)) }},
	{"create in a locale", func(t *tenant, tx *gorm.DB, k kind) error {
		return t.create(tx.Clauses(translatable.In(t.locale())), k, 1)
	}},
	{"create and remove", func(t *tenant, tx *gorm.DB, _ kind) error {
		if t.keepsRows {
			return nil
		}
		row := Article{TenantID: t.id, Title: t.title(), Position: sortable.At(1)}
		if err := tx.Create(&row).Error; err != nil {
			return err
		}
		return tx.Unscoped().Delete(&row).Error
	}},
	{"edit", func(t *tenant, tx *gorm.DB, k kind) error {
		return tx.Model(t.some(k)).Update("views", gorm.Expr("views + 1")).Error
	}},
	{"rename", func(t *tenant, tx *gorm.DB, k kind) error {
		return tx.Model(t.some(k)).Update("title", t.title()).Error
	}},
	{"rename in a locale", func(t *tenant, tx *gorm.DB, k kind) error {
		return tx.Clauses(translatable.In(t.locale())).Model(t.some(k)).Update("title", t.title()).Error
	}},
	{"rename if the locale shows a title", func(t *tenant, tx *gorm.DB, k kind) error {
		return tx.Clauses(translatable.In(t.locale())).Model(t.some(k)).Where("title <> ?", t.title()).Update("title", t.title()).Error
	}},
	{"load and save", func(t *tenant, tx *gorm.DB, _ kind) error {
		var row Article
		if err := tx.Take(&row, pick(t, t.keys[article]...)).Error; err != nil {
			return err
		}
		row.Title = t.title()
		return tx.Save(&row).Error
	}},
	{"save all languages", func(t *tenant, tx *gorm.DB, _ kind) error {
		var row Article
		if err := tx.Clauses(translatable.WithAll()).Take(&row, pick(t, t.keys[article]...)).Error; err != nil {
			return err
		}
		row.Title, row.All[t.locale()] = t.title(), translatable.Values{"Title": t.title()}
		return tx.Save(&row).Error
	}},
	{"translate", func(t *tenant, tx *gorm.DB, k kind) error {
		return translatable.SetAll(tx, t.some(k), translatable.Translations{"de": {"Title": t.title()}, "fr": {"Title": t.title()}})
	}},
	{"remove a translation", func(t *tenant, tx *gorm.DB, k kind) error { return translatable.Remove(tx, t.some(k), t.locale()) }},
	{"move", func(t *tenant, tx *gorm.DB, k kind) error { return sortable.MoveTo(tx, t.some(k), t.rand.IntN(6)-1) }},
	{"swap", func(t *tenant, tx *gorm.DB, k kind) error { return sortable.Swap(tx, t.some(k), t.some(k)) }},
	{"move to another board", func(t *tenant, tx *gorm.DB, _ kind) error {
		return tx.Model(t.some(pick(t, card, task))).Update("board_id", pick(t, t.keys[board]...)).Error
	}},
	{"move in the tree", func(t *tenant, tx *gorm.DB, _ kind) error {
		return tx.Model(t.some(page)).Update("parent_id", t.upperPage()).Error
	}},
	{"delete", func(t *tenant, tx *gorm.DB, k kind) error { return tx.Delete(t.some(k)).Error }},
	{"restore", func(t *tenant, tx *gorm.DB, k kind) error { return softdelete.Restore(tx, t.some(k)).Error }},
	{"delete and restore", func(t *tenant, tx *gorm.DB, k kind) error {
		row := t.some(k)
		if err := tx.Delete(row).Error; err != nil {
			return err
		}
		return softdelete.Restore(tx, row).Error
	}},
	{"touch", func(t *tenant, tx *gorm.DB, k kind) error { return timestampable.Touch(tx, t.some(k)) }},
}

// answers are the errors that a drawn statement may rightly give.
var answers = []error{gorm.ErrRecordNotFound, sortable.ErrDifferentList, sluggable.ErrCycle, softdelete.ErrDeleted}

// work makes two to six statements.
func (t *tenant) work(tx *gorm.DB) error {
	var done []string
	for range 2 + t.rand.IntN(5) {
		statement, k := pick(t, statements...), kind(t.rand.IntN(int(kinds)))
		done = append(done, fmt.Sprintf("%s %T", statement.name, k.row(0)))
		err := statement.run(t, tx, k)
		if err != nil && !slices.ContainsFunc(answers, func(answer error) bool { return errors.Is(err, answer) }) {
			return fmt.Errorf("tenant %d, %q: %w", t.id, done, err)
		}
	}
	return nil
}

// commit runs work as one transaction, and forgets its rows if that fails.
func (t *tenant) commit(db *gorm.DB) error {
	before := *t
	err := db.Transaction(t.work)
	if err != nil {
		*t = before
	}
	return err
}
