package sluggable

import "github.com/gorm-behaviors/behaviors/internal/change"

// descent counts how often the descendants of some renamed rows get another path. In a
// tree a row does so at most once for each of the renamed rows above it. More is a circle
// of parents that was stored behind the plugin's back, or that runs through several tables.
type descent struct {
	renames map[renamedRow]int
	origins map[renamedRow]bool
	// overtaken is how many origins have been reached from another origin, or from themselves.
	overtaken int
}

type renamedRow struct{ slug, key string }

func descentFrom(from slugIn, renamed []change.Tuple) *descent {
	d := &descent{renames: map[renamedRow]int{}, origins: map[renamedRow]bool{}}
	for _, key := range renamed {
		row := renamedRow{from.id(), key.ID()}
		d.renames[row], d.origins[row] = 1, true
	}
	return d
}

// count gives ErrCycle if one of the rows has been renamed too often.
func (d *descent) count(in slugIn, renamed []change.Tuple) error {
	for _, key := range renamed {
		row := renamedRow{in.id(), key.ID()}
		if d.renames[row]++; d.origins[row] && d.renames[row] == 2 {
			d.overtaken++
		}
		// All origins above a row but the highest have been overtaken on the way to it.
		if d.renames[row] > min(len(d.origins), 1+d.overtaken) {
			return in.errorf("the stored %s of the row %s leads in a circle (give one of its rows another parent): %w",
				in.parent.holding[0].Name, key[0].Text(), ErrCycle)
		}
	}
	return nil
}
