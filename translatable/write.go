package translatable

import (
	"slices"

	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/pipeline"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// writing is the behavior's part in one write.
type writing struct {
	*rules
	w       *pipeline.Write
	choice  choice
	purpose purpose
	target  translationTable
	// translates is set where any of the write is in another locale than the default.
	translates bool
	// shows is set where some behavior looks at translated fields of stored rows.
	shows bool
	// readsThrough is set where the caller's SQL names translated columns.
	readsThrough bool
	// derived are the untranslated columns that are set from translated ones.
	derived []*schema.Field
	// returns is set where RETURNING reads stored rows into the caller's structs,
	// and returned lists the translated fields among its columns.
	returns  bool
	returned []*schema.Field
	// fromSetAll and, under storesAll, givenAll have values for more locales.
	fromSetAll localeValues
	givenAll   change.Extra
	storesAll  bool
	// entries follows the write's Rows, as last read.
	entries []*entry
}

func (r *rules) Plan(w *pipeline.Write) (*pipeline.Step, error) {
	return r.planFor(w, callersWrite, nil)
}

// planFor is Plan for a write with a purpose. fromSetAll has the locales of SetAll that its update is not made in.
func (r *rules) planFor(w *pipeline.Write, why purpose, fromSetAll localeValues) (*pipeline.Step, error) {
	c, err := r.locales.choiceOf(w.DB)
	if err != nil {
		return nil, err
	}
	if condition := r.presence(w.DB, w.Table.Name, clause.CurrentTable, c.locale); condition != nil && w.Kind != change.Create {
		w.Plan.Filter(condition)
	}
	wr := &writing{rules: r, w: w, choice: c, purpose: why, fromSetAll: fromSetAll}
	if why != callersWrite {
		w.Plan.Need() // Only a read tells a missing row from an unchanged one.
	}
	if err := wr.planOtherLocales(); err != nil {
		return nil, err
	}
	if wr.hasOtherLocales() || c.locale != r.locales.standard || wr.hasForeignStructs() {
		if err := wr.planTranslations(); err != nil {
			return nil, err
		}
	}
	switch renews := wr.planIndex(); {
	case wr.translates:
		return &pipeline.Step{Loaded: wr.loaded, Apply: wr.apply}, nil
	case renews || wr.leavesAllBehind():
		return &pipeline.Step{Apply: wr.apply}, nil
	}
	return nil, nil
}

func (wr *writing) planTranslations() error {
	w := wr.w
	wr.target = wr.tableOf(w.Table.Name)
	if err := wr.translateConditions(); err != nil {
		return err
	}
	if err := wr.planReturning(); err != nil {
		return err
	}
	// Soft delete plans later, so Removes cannot tell yet.
	hard := w.Kind == change.Delete && w.Table.Liveness == nil
	if hard && !wr.returns && !wr.readsThrough {
		return nil
	}
	wr.askForColumns()
	if w.Asked.Alters() && (wr.shows || wr.readsThrough || w.Kind == change.Create) {
		w.Plan.NeedSideTables()
	}
	wr.translates = true
	return nil
}

func (wr *writing) askForColumns() {
	w := wr.w
	needed := w.Asked.Assigns(wr.columns...) || wr.returns
	// The struct gets the stored value of an owned column whenever its row is read.
	wr.shows = needed || slices.ContainsFunc(wr.columns, w.Table.Owns)
	if wr.shows || w.Kind == change.Create {
		w.Plan.Want(wr.columns...)
	}
	if needed || w.Kind == change.Create && w.Asked.Alters() {
		w.Plan.Need()
	}
	w.Plan.Want(wr.derived...)
}

func (wr *writing) loaded() error {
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
	if wr.leavesAllBehind() {
		wr.pruneAll()
	}
	renewIndex := wr.renewal() // It goes by what is Written, from which routing takes the translations.
	if wr.translates {
		if err := wr.routeAll(); err != nil {
			return err
		}
	}
	if renewIndex != nil {
		wr.w.After.Do(renewIndex)
	}
	return nil
}

func (wr *writing) routeAll() error {
	var changes changeSet
	if !wr.w.Asked.Alters() {
		changes.presence = store.NewOwners
	}
	wr.markActive() // Other behaviors may have passed over rows since the read.
	inOtherLocale := false
	for _, e := range wr.entries {
		if err := wr.route(e, &changes); err != nil {
			return err
		}
		inOtherLocale = inOtherLocale || e.Locale != ""
	}
	if inOtherLocale && wr.returns {
		wr.translateReturning()
	}
	if inOtherLocale && wr.w.Kind == change.Create {
		wr.guardDefaultText()
	}
	for _, e := range wr.entries {
		wr.routeDefaultLocale(e)
	}
	if wr.storesAll {
		wr.w.After.DoLast(wr.refreshAll)
	}
	if !changes.empty() {
		wr.w.After.Do(func() error { return wr.store(changes) })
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
		wr.w.Plan.Drop(f)
	}
}

func (wr *writing) store(changes changeSet) error {
	if err := changes.save(wr.storeOf(wr.w.Tx, wr.w.Table), wr.rules); err != nil {
		return err
	}
	// MySQL does not count an upserted row whose own columns stay as they are.
	affected := wr.w.After.RowsAffected()
	*affected = max(*affected, int64(len(wr.w.Rows.Active())))
	return nil
}
