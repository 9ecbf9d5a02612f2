package sortable

import (
	"cmp"
	"slices"

	"github.com/gorm-behaviors/behaviors/internal/change"
)

// entry is what one write does to one row, as far as one position goes.
type entry struct {
	row     *change.Row
	request request
	// from and to are the lists of the row's group before and after the write,
	// whether or not it is live. from is nil for a new row.
	from, to        *list
	wasLive, isLive bool
	// old is the stored position, if numbered.
	old      int64
	numbered bool
	// final is the number that the row gets, if it needs one.
	final int64
	// parked is set once the row has been moved out of a unique index's way, and
	// computed where the INSERT works its number out.
	parked, computed bool
}

// holdsPlace reports whether the row has a place to give up. In a table that
// needs Repair it may have none.
func (e *entry) holdsPlace() bool {
	return e.wasLive && e.numbered && e.old >= e.from.ranking.numbering.lowest()
}

// leaves reports whether the row is in a list that it will not be in afterwards.
func (e *entry) leaves() bool { return e.wasLive && (!e.isLive || e.from != e.to) }

// joins reports whether the row will be in a list that it is not in now.
func (e *entry) joins() bool { return e.isLive && (!e.wasLive || e.from != e.to) }

// arrives reports whether the row needs a place in its list.
func (e *entry) arrives() bool { return e.joins() || e.isLive && e.request.made() }

// asksToMove reports whether the row asks for a place other than its own.
func (e *entry) asksToMove() bool {
	return e.request.made() && (!e.numbered || e.request.kind != toNumber || e.request.at != e.old)
}

// waitsOutside reports whether a row that is not live needs a number, for its return.
func (e *entry) waitsOutside() bool { return !e.isLive && (e.from == nil || e.asksToMove()) }

// compareOld orders rows by their stored position, with NULL last.
func compareOld(a, b *entry) int {
	switch {
	case a.numbered == b.numbered:
		return cmp.Compare(a.old, b.old)
	case a.numbered:
		return -1
	}
	return 1
}

// readEntries looks at the write's rows as they now stand.
func (o *ordering) readEntries() error {
	o.lists = lists{folder: o.lists.folder}
	o.entries = slices.Grow(o.entries[:0], len(o.w.Rows.All()))
	active := o.w.Rows.Active()
	for _, row := range o.w.Rows.All() {
		written := len(active) > 0 && active[0] == row
		if written {
			active = active[1:]
		} else if !row.Exists() {
			continue
		}
		e, err := o.entryOf(row, written)
		if err != nil {
			return err
		}
		o.entries = append(o.entries, e)
	}
	return nil
}

func (o *ordering) entryOf(row *change.Row, written bool) (e entry, err error) {
	e = entry{row: row, wasLive: o.w.Rows.WasLive(row)}
	if row.Exists() {
		e.old, e.numbered = row.Old(o.field).Int()
		o.scratch = o.scratch.Refill(o.group, row.Old)
		e.from = o.lists.of(o.ranking, o.scratch)
	}
	e.to, e.isLive = e.from, e.wasLive
	if !written || !o.watched {
		return e, nil
	}
	e.isLive = o.w.Rows.IsLive(row)
	if row.Changed(o.group...) {
		group, err := o.newGroup(row)
		if err != nil {
			return e, err
		}
		e.to = o.lists.of(o.ranking, group)
	}
	if o.command == nil {
		e.request, err = o.requestOf(o.w, row)
	}
	return e, err
}

// newGroup is the group as the database will store it, until the next call.
func (o *ordering) newGroup(row *change.Row) (change.Tuple, error) {
	o.scratch = o.scratch.Refill(o.group, row.New)
	group := o.scratch
	for i, field := range o.group {
		if !group[i].Known() && !o.w.DB.DryRun || !field.Creatable && !row.Exists() {
			return nil, errGroupLeftOut(o.w, field)
		}
	}
	return group, nil
}

// markLists notes which lists the entries disturb.
func (o *ordering) markLists() {
	for i := range o.entries {
		e := &o.entries[i]
		e.to.entered = e.to.entered || e.from != e.to
		if e.leaves() {
			e.from.disturbed = true
		}
		if e.joins() || e.asksToMove() || e.from == nil || o.command != nil {
			e.to.disturbed = true
		}
		// Nothing tells a row that was deleted, and left its list, from one
		// whose time came, and did not.
		if o.table.Expires() && e.from != nil && !e.wasLive && (e.isLive || o.w.Asked.Removes()) {
			e.from.disturbed, e.from.gapped = true, true
		}
	}
}

// mergeSynonyms makes one list of those that the database takes for one.
func (o *ordering) mergeSynonyms() error {
	same, err := o.synonyms(o.lists.all)
	if err != nil || len(same) == 0 {
		return err
	}
	for i := range o.entries {
		e := &o.entries[i]
		if first := same[e.from]; first != nil {
			e.from = first
		}
		if first := same[e.to]; first != nil {
			e.to = first
		}
	}
	for l := range same {
		l.disturbed = false
	}
	return nil
}

// completeRequest says where a row goes that joins a list with no position chosen.
func (e *entry) completeRequest() {
	if !e.joins() {
		return
	}
	if e.request.carried && e.numbered && e.request.at == e.old {
		e.request = request{}
	}
	if restored := e.from == e.to; restored && !e.request.made() && e.numbered {
		e.request = request{kind: toNumber, at: max(e.old, e.to.ranking.numbering.lowest()), returns: true}
	}
}
