package admin

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/gorm-behaviors/behaviors/examples/backoffice/web"
)

var sharePage = page("share")

// shareable are the rights that a share can have on top of List and View.
var shareable = []namedRight{{"edit", Edit}, {"delete", Delete}, {"restore", Undelete}, {"export", Export}}

type namedRight struct {
	name  string
	right Right
}

type shareView struct {
	Cancel, Token string
	Shares        []shareLine
	// Others are the accounts that have no share, and Rights what they can get.
	Others []option
	Rights []rightBox
}

type shareLine struct {
	Account option
	Held    Right
	Rights  []rightBox
}

type rightBox struct {
	Name              string
	Checked, Disabled bool
}

// passable are the rights that the user can pass on: those that their role gives them to the row.
func (r *request) passable(row record) (rights Right) {
	for _, each := range shareable {
		if r.mayByRole(r.model, each.right, row) {
			rights |= each.right
		}
	}
	return rights
}

func rightBoxes(held, passable Right) (boxes []rightBox) {
	for _, each := range shareable {
		if (held|passable)&each.right != 0 {
			boxes = append(boxes, rightBox{each.name, held&each.right != 0, passable&each.right == 0})
		}
	}
	return boxes
}

func showShares(r *request) error {
	row, err := r.loadOne(r.db, Share, r.PathValue("id"))
	if err != nil {
		return err
	}
	var shares []share
	var accounts []Account
	err = cmp.Or(
		r.db.Joins("Account").Order("account_id").Find(&shares, "model = ? AND row_id = ?", r.model.name, row.id()).Error,
		r.db.Order("name").Find(&accounts, "id NOT IN ?", []uint{r.user.ID, r.model.ownerOf(row)}).Error)
	if err != nil {
		return err
	}
	passable := r.passable(row)
	view := shareView{Cancel: r.backToList(), Token: newToken(), Rights: rightBoxes(0, passable)}
	for _, each := range shares {
		view.Shares = append(view.Shares, shareLine{each.Account.option(), each.Rights, rightBoxes(each.Rights, passable)})
	}
	for _, account := range accounts {
		if !slices.ContainsFunc(shares, func(s share) bool { return s.AccountID == account.ID }) {
			view.Others = append(view.Others, account.option())
		}
	}
	return r.render(http.StatusOK, sharePage, layout{Title: fmt.Sprintf("Share “%s”", row.title()), Crumbs: r.listCrumb(), Page: view})
}

func saveShare(r *request) error {
	message, err := r.write(func(tx *gorm.DB) (string, error) {
		row, err := r.loadOne(r.translated(tx), Share, r.PathValue("id"))
		if err != nil {
			return "", err
		}
		var account Account
		err = tx.Take(&account, "id = ?", parseID(r.PostForm.Get("account"))).Error
		if errors.Is(err, gorm.ErrRecordNotFound) {
			return "", web.Refuse(http.StatusBadRequest, "Choose an account.")
		} else if err != nil {
			return "", err
		}
		given := share{Model: r.model.name, RowID: row.id(), AccountID: account.ID, Account: account}
		if r.PostForm.Has("remove") {
			return fmt.Sprintf("This is no longer shared with %s.", account), tx.Delete(&given).Error
		}
		if account.ID == r.user.ID {
			return "", web.Refuse(http.StatusBadRequest, "You cannot share a row with yourself.")
		}
		return fmt.Sprintf("This is shared with %s.", account), r.storeShare(tx, row, given)
	})
	if err != nil {
		return err
	}
	return r.finishAt(r.URL.RequestURI(), message)
}

// storeShare sets the rights whose boxes the user changed, and leaves all others.
func (r *request) storeShare(tx *gorm.DB, row record, given share) error {
	changed := r.passable(row)
	ticked, err := r.tickedRights(changed)
	if err != nil {
		return err
	}
	shown := Right(parseID(r.PostForm.Get(shownKey)))
	if r.PostForm.Has(shownKey) {
		changed &= shown ^ ticked
	}
	given.Rights = List | View | ticked&changed
	stored := clause.Column{Table: clause.CurrentTable, Name: "rights"}
	merged := map[string]any{"rights": gorm.Expr("(? & ?) | ?", stored, everyRight&^changed, given.Rights)}
	tx = tx.Omit(clause.Associations)
	if shown == 0 {
		key := []clause.Column{{Name: "model"}, {Name: "row_id"}, {Name: "account_id"}}
		return tx.Clauses(clause.OnConflict{Columns: key, DoUpdates: clause.Assignments(merged)}).Create(&given).Error
	}
	if update := tx.Model(&given).Updates(merged); update.Error != nil || update.RowsAffected > 0 {
		return update.Error
	}
	return web.Refuse(http.StatusConflict, "Someone else has ended the share with %s, so nothing was changed.", given.Account)
}

func (r *request) tickedRights(passable Right) (ticked Right, err error) {
	for _, name := range r.PostForm["right"] {
		i := slices.IndexFunc(shareable, func(each namedRight) bool { return each.name == name })
		if i < 0 || shareable[i].right&passable == 0 {
			return 0, web.Refuse(http.StatusForbidden, "You cannot pass on the right to “%.40s”.", name)
		}
		ticked |= shareable[i].right
	}
	return ticked, nil
}
