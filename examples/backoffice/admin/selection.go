package admin

import "gorm.io/gorm"

// listing is one way to list a model's rows.
type listing struct {
	right   Right
	filters []filter
	columns []fieldPath
	order   []sortKey
}

// listing is the model's list, or its trash.
func (r *request) listing() listing {
	m := r.model
	if r.fromTrash {
		return listing{Undelete, nil, m.trash, m.trashOrder}
	}
	return listing{List, m.filters, m.list, m.order}
}

// selection is the rows that the query asks for and the user has the right to, before paging.
type selection struct {
	rows    *gorm.DB
	filters []filterView
	order   []sortKey
}

func (r *request) selectRows(l listing) (selection, error) {
	db, views, err := r.filtered(r.within(r.scope(r.db), r.model, l.right), l.filters)
	if err != nil {
		return selection{}, err
	}
	order, err := r.chosenOrder(l.columns, l.order)
	return selection{db.Session(&gorm.Session{}), views, order}, err
}
