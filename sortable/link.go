package sortable

import (
	"context"
	"reflect"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/gorm-behaviors/behaviors/internal/change"
	"github.com/gorm-behaviors/behaviors/internal/registry"
	"github.com/gorm-behaviors/behaviors/internal/store"
)

// link is an ordered many-to-many: its link model has a list for each owner.
type link struct {
	*ranking
	relation *schema.Relationship
	table    registry.Table
	// owner and target are the link's columns for each end, and ownerKey and
	// targetKey the columns that they refer to.
	owner, ownerKey, target, targetKey []*schema.Field
}

// linkOf returns nil for a relation that is not ordered.
func linkOf(models *registry.Registry, db *gorm.DB, owner registry.Table, relation *schema.Relationship) (*link, error) {
	if relation.JoinTable == nil {
		return nil, nil
	}
	table, err := models.Children(owner, relation.JoinTable)
	if err != nil || rulesOf(table) == nil {
		return nil, err
	}
	k := &link{relation: relation, table: table}
	for _, reference := range relation.References {
		if reference.OwnPrimaryKey {
			k.owner, k.ownerKey = append(k.owner, reference.ForeignKey), append(k.ownerKey, reference.PrimaryKey)
		} else {
			k.target, k.targetKey = append(k.target, reference.ForeignKey), append(k.targetKey, reference.PrimaryKey)
		}
	}
	r := rulesOf(table)
	for _, candidate := range append([]*ranking{r.forReading(db)}, r.rankings...) {
		if candidate.groupsBy(k.owner) {
			k.ranking = candidate
			return k, nil
		}
	}
	return nil, nil
}

// Append implements pipeline.Appender.
func (r *rules) Append(tx *store.Tx, table registry.Table, keys []change.Tuple) error {
	for _, ranking := range r.rankings {
		c := &command{ranking: ranking, table: table, keys: keys, decide: toTheEnds}
		if err := c.run(tx.Internal(table)); err != nil {
			return err
		}
	}
	return nil
}

func toTheEnds(s *positions, entries []*entry) error {
	fromTheEnd := map[*list]int64{}
	for _, e := range slices.Backward(entries) {
		fromTheEnd[e.from]--
		e.request = s.numbering.request(fromTheEnd[e.from])
	}
	return nil
}

// idOf is what a struct holds in the fields, for use in maps.
func idOf(ctx context.Context, fields []*schema.Field, row reflect.Value) string {
	return change.TupleOf(ctx, fields, row).ID()
}
