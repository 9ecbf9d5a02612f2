package admin

import (
	"gorm.io/gorm"
)

// share gives one account rights to one row.
type share struct {
	Model     string  `gorm:"primaryKey;size:40"`
	RowID     uint    `gorm:"primaryKey;autoIncrement:false"`
	AccountID uint    `gorm:"primaryKey;autoIncrement:false;index"`
	Account   Account `gorm:"constraint:OnDelete:CASCADE"`
	Rights    Right
}

// sharedRights are one account's shares, by the model's name and the row's key.
type sharedRights map[string]map[uint]Right

func (s sharedRights) any(m *model, right Right) bool {
	for _, rights := range s[m.name] {
		if rights&right != 0 {
			return true
		}
	}
	return false
}

func (r *request) loadShares() error {
	var shares []share
	err := r.db.Find(&shares, "account_id = ?", r.user.ID).Error
	r.shared = sharedRights{}
	for _, each := range shares {
		if r.shared[each.Model] == nil {
			r.shared[each.Model] = map[uint]Right{}
		}
		r.shared[each.Model][each.RowID] = each.Rights
	}
	return err
}

// sharedRows is a subquery for the keys of the rows that are shared with the user, with the right.
func (r *request) sharedRows(m *model, right Right) *gorm.DB {
	return r.db.Model(&share{}).Select("row_id").Where("model = ? AND account_id = ? AND rights & ? <> 0", m.name, r.user.ID, right)
}
