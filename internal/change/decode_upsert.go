package change

import (
	"slices"
	"strings"

	"gorm.io/gorm/clause"
)

// decodeUpsert reads the ON CONFLICT clause, which GORM has by now expanded
// from the one that the caller wrote.
func (d decoder) decodeUpsert(written clause.OnConflict) error {
	verb, _ := d.stmt.Clauses["INSERT"].Expression.(clause.Insert)
	conflict, present := d.stmt.Clauses["ON CONFLICT"]
	expanded, understood := conflict.Expression.(clause.OnConflict)
	switch modifier := strings.ToUpper(verb.Modifier); {
	case verb.Table.Name != "" && verb.Table.Name != d.Table.Name:
		return d.Unsupported("clause.Insert with another table (use db.Table)")
	case strings.Contains(modifier, "REPLACE"):
		return d.Unsupported("INSERT %s deletes rows unseen (use clause.OnConflict)", verb.Modifier)
	case present && !understood:
		return d.Unsupported("a hand-built ON CONFLICT clause (use clause.OnConflict)")
	case present:
		d.upsert = &upsert{OnConflict: expanded}
	case strings.Contains(modifier, "IGNORE"):
		d.upsert = &upsert{OnConflict: clause.OnConflict{DoNothing: true}, ignore: true}
	default:
		return nil
	}

	u := d.upsert
	if d.Table.dialect.Inserts().UpsertsOnAnyKey() {
		u.DoNothing, u.Where, u.TargetWhere = len(u.DoUpdates) == 0, clause.Where{}, clause.Where{}
	}
	if u.DoNothing && written.UpdateAll && !written.DoNothing {
		asked := u.OnConflict
		asked.DoNothing, u.withoutColumns = false, &asked
	}
	if u.DoNothing {
		u.DoUpdates, u.Where = nil, clause.Where{}
	}
	if u.DoNothing {
		return nil
	}
	d.addAssignments(written.DoUpdates, Named)
	for _, a := range u.DoUpdates[len(written.DoUpdates):] {
		origin := d.insert.origin
		if _, isColumn := a.Value.(clause.Column); !isColumn {
			origin = Automatic
		}
		d.addAssignments(clause.Set{a}, origin)
	}
	if u.UpdateAll {
		d.carryStamps()
	}
	return nil
}

// carryStamps has UpdateAll treat tagged stamps like any other column.
func (d decoder) carryStamps() {
	for _, field := range d.stamps() {
		if _, origin := d.Assignment(field); origin == Named {
			continue
		}
		d.drop(field)
		if field.Updatable && slices.Contains(d.insert.fields, field) {
			d.addAssignments(clause.AssignmentColumns([]string{field.DBName}), d.insert.origin)
		}
	}
}
