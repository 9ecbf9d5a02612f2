package admin

import (
	"crypto/rand"
	"fmt"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
)

// tokenKey names the hidden input that tells one showing of a form from another.
const tokenKey = "token"

// submission is a form that has been carried out.
type submission struct {
	Digest    string `gorm:"primaryKey;size:64"`
	Message   string
	ExpiresAt time.Time
}

func newToken() string { return rand.Text() }

// once runs a change unless the same form was sent before, as by a double click.
// The second sender waits for the first, and gets its message.
func (r *request) once(tx *gorm.DB, do change) (string, error) {
	if !r.PostForm.Has(tokenKey) {
		return do(tx)
	}
	sent := submission{
		Digest:    digest(fmt.Sprintln(r.user.ID, r.URL.Path, withoutLogin(r.PostForm).Encode())),
		ExpiresAt: tx.NowFunc().Add(sessionLifetime),
	}
	first := tx.Clauses(clause.OnConflict{DoNothing: true}).Create(&sent)
	if first.Error != nil {
		return "", first.Error
	}
	if first.RowsAffected == 0 {
		err := tx.Take(&sent).Error
		return sent.Message, err
	}
	message, err := do(tx)
	if err != nil {
		return "", err
	}
	return message, tx.Model(&sent).Update("message", message).Error
}
