package translatable

import (
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/dialect"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
)

// writing is the behavior's part in one write.
type writing struct {
	*rules
	w      *pipeline.Write
	choice choice
	errand errand
	target translationTable
	// shows is set where some behavior looks at translated fields of stored rows.
	shows bool
	// derived are the untranslated columns that are set from translated ones.
	derived []*schema.Field
	// looked is set once the rows have been read, which is first done without locks.
	looked bool
	// entries follows the write's Rows, as last read.
	entries []*entry
}

func (r *rules) Plan(w *pipeline.Write) (*pipeline.Step, error) {
	c, err := r.locales.choiceOf(w.DB)
	if err != nil {
		return nil, err
	}
	wr := &writing{rules: r, w: w, choice: c}
	if wr.errand, _ = onErrand.Get(w.DB); wr.errand != noErrand {
		w.Need() // Only a read tells a missing row from an unchanged one.
	}
	if c.locale == r.locales.standard && !wr.hasForeignStructs() {
		if wanted, filtered := translated.Get(w.DB); filtered && !wanted && w.Kind != change.Create {
			w.Filter(never())
		}
		return nil, nil
	}
	t := r.Translations(w.Table.Name)
	wr.target = translationTable{dialect.TranslationTable{Name: t.Table, Of: w.Table.Name, Key: r.model.PrimaryFieldDBNames, Owner: t.Owner, Locale: t.Locale}}
	if err := wr.translateConditions(); err != nil || w.Removes() {
		return nil, err
	}
	wr.askForColumns()
	step := &pipeline.Step{Loaded: wr.loaded, Apply: wr.apply}
	if wr.needsLocks() {
		step.Locks = wr.nameLocks
	}
	return step, nil
}

// translateConditions has the caller's conditions and expressions see what the
// locale shows. That takes a read, so it is left out where they name no
// translated column.
func (wr *writing) translateConditions() error {
	w, stmt := wr.w, wr.w.DB.Statement
	through := wr.locales.lens(wr.choice.locale, wr.choice.exact)
	if wanted, filtered := translated.Get(w.DB); filtered && w.Kind != change.Create {
		switch {
		case !through.isDefault():
			w.Filter(wr.presence(wr.target, clause.CurrentTable, wr.choice.locale, wanted))
		case !wanted:
			w.Filter(never())
		}
	}
	if through.isDefault() || !w.Alters() {
		return nil
	}
	conflict, _ := stmt.Clauses["ON CONFLICT"].Expression.(clause.OnConflict)
	named := mentionsIn(change.Conditions(stmt), stmt.Clauses["ORDER BY"].Expression, conflict.Where)
	for _, f := range w.Assigned() {
		value, _ := w.Assignment(f)
		if column, ok := value.Given().(clause.Column); value.Known() || ok && column.Table == "excluded" {
			continue
		}
		named.AddVar(named, value.Given())
		if wr.field(f.DBName) == nil && mentionsIn(value.Given()).hasAny(wr.fields) {
			wr.derived = append(wr.derived, f)
		}
	}
	if !named.hasAny(wr.fields) {
		return nil
	}
	l, err := wr.layoutOf(w.DB, w.Table, querierIn(w.Tx, w.Table))
	if err != nil {
		return err
	}
	view := wr.overlay(wr.target, l.columnsFor(func() *mentions { return named }), through)
	if w.Kind == change.Create {
		view.Use = dialect.Locking
	} else if lookup := wr.lookup(stmt, w.Table, wr.target, through); lookup != nil {
		w.Filter(lookup)
	}
	w.Write.Through(dialect.SQL(func(b clause.Builder) {
		// Writers in the default locale take no named lock, so only a locking
		// read is sure to see their work.
		if wr.looked {
			view.Suffix, view.OwnersOnly = w.Suffix(pipeline.Latest), w.Suffix(pipeline.UnderLock) == ""
		}
		w.Dialect.Overlay(view).Build(b)
	}))
	return nil
}

func (wr *writing) askForColumns() {
	w := wr.w
	assigns := w.Assigns(wr.columns...)
	// The struct gets the stored value of an owned column whenever its row is read.
	wr.shows = assigns || slices.ContainsFunc(wr.columns, w.Table.Owns)
	if wr.shows || w.Kind == change.Create {
		w.Want(wr.columns...)
	}
	if assigns || w.Kind == change.Create && w.Alters() {
		w.Need()
	}
	w.Want(wr.derived...)
}

// needsLocks is true where holding the rows is not enough: an upsert's rows may
// not exist yet, and a transaction that keeps its snapshot learns only from a
// named lock whether it has missed a translation.
func (wr *writing) needsLocks() bool {
	return wr.w.Alters() && (wr.w.Kind == change.Create || wr.shows && wr.w.Dialect.KeepsSnapshot())
}

func (wr *writing) nameLocks(locks *pipeline.Locks) error {
	for _, name := range wr.w.ConflictNames() {
		locks.Add(name)
	}
	if !wr.shows || !wr.w.Dialect.KeepsSnapshot() {
		return nil
	}
	for _, row := range wr.w.Rows {
		if key := row.Key(); key.Complete() {
			locks.Add("translations " + key.ID())
		}
	}
	return nil
}

// currency is how current a read of the translations must be. A locking one
// before the named locks are held would take gap locks out of turn.
func (wr *writing) currency() pipeline.Reading {
	if wr.looked {
		return pipeline.UnderLock
	}
	return pipeline.Snapshot
}

func (wr *writing) loaded() error {
	defer func() { wr.looked = true }()
	if err := wr.enterRows(); err != nil {
		return err
	}
	if err := wr.readTranslations(); err != nil {
		return err
	}
	for _, e := range wr.entries {
		if err := wr.prepare(e); err != nil {
			return err
		}
	}
	return nil
}

func (wr *writing) apply() error {
	var changes changeSet
	if !wr.w.Alters() {
		changes.presence = dialect.NewOwners
	}
	wr.markActive() // Other behaviors may have passed over rows since the read.
	abroad := false
	for _, e := range wr.entries {
		if err := wr.route(e, &changes); err != nil {
			return err
		}
		abroad = abroad || e.Locale != ""
	}
	if abroad && wr.w.Kind == change.Create {
		wr.guardDefaultText()
	}
	if !changes.empty() {
		wr.w.After(func() error { return wr.store(changes) })
	}
	return nil
}

// guardDefaultText takes the translated columns out of an upsert's update part,
// which would else reach a row that someone has added since the read.
func (wr *writing) guardDefaultText() {
	for _, f := range wr.columns {
		for _, e := range wr.entries {
			if e.active && e.Exists() && e.Locale == "" && e.Written(f) {
				e.Set(f, e.New(f))
			}
		}
		wr.w.Drop(f)
	}
}

func (wr *writing) store(changes changeSet) error {
	if err := changes.save(wr.w.Tx, wr.w.Table, wr.rules, wr.target); err != nil {
		return err
	}
	// MySQL does not count an upserted row whose own columns stay as they are.
	wr.w.Affected = max(wr.w.Affected, int64(len(wr.w.Active())))
	return nil
}
