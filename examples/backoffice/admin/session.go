package admin

import (
	"cmp"
	"crypto/rand"
	"net/http"
	"time"
)

const (
	sessionCookie   = "backoffice_session"
	sessionLifetime = 12 * time.Hour
)

// session is one login. Its token is stored as a hash, so a copy of the table logs nobody in.
type session struct {
	TokenHash string `gorm:"primaryKey;size:64"`
	AccountID uint
	Account   Account `gorm:"constraint:OnDelete:CASCADE"`
	ExpiresAt time.Time
}

// startSession replaces the request's session, so a token from before the login is worthless.
func (s *Site) startSession(w http.ResponseWriter, r *http.Request, account Account) error {
	if err := s.endSession(r); err != nil {
		return err
	}
	token := rand.Text()
	fresh := session{TokenHash: digest(token), AccountID: account.ID, ExpiresAt: s.DB.NowFunc().Add(sessionLifetime)}
	if err := s.DB.WithContext(r.Context()).Create(&fresh).Error; err != nil {
		return err
	}
	setCookie(w, r, sessionCookie, token, sessionLifetime)
	return nil
}

// endSession removes the request's session, and all sessions and submissions that have expired.
func (s *Site) endSession(r *http.Request) error {
	db, now := s.DB.WithContext(r.Context()), s.DB.NowFunc()
	return cmp.Or(
		db.Delete(&session{}, "token_hash = ? OR expires_at <= ?", digest(cookie(r, sessionCookie)), now).Error,
		db.Delete(&submission{}, "expires_at <= ?", now).Error)
}

// currentAccount gives gorm.ErrRecordNotFound if nobody is logged in.
func (s *Site) currentAccount(r *http.Request) (Account, error) {
	var current session
	err := s.DB.WithContext(r.Context()).InnerJoins("Account").
		Take(&current, "token_hash = ? AND expires_at > ?", digest(cookie(r, sessionCookie)), s.DB.NowFunc()).Error
	return current.Account, err
}
