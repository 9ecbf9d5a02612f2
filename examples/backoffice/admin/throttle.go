package admin

import (
	"cmp"
	"net"
	"net/http"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
)

// An address gets this many wrong logins for one name, and for all names together,
// within attemptWindow of its first. So nobody can lock out a user elsewhere.
const (
	attemptsPerName    = 5
	attemptsPerAddress = 50
	attemptWindow      = 15 * time.Minute
)

// attemptCount counts the logins from one source that have not proved right.
type attemptCount struct {
	Source    string `gorm:"primaryKey;size:64"`
	Attempts  int
	ExpiresAt time.Time `gorm:"index"`
}

// attempt is one login. It is counted before its password is checked, so that
// many at once get no more guesses.
type attempt struct {
	db            *gorm.DB
	address, name string
}

func (s *Site) newAttempt(r *http.Request, name string) attempt {
	host, _, _ := net.SplitHostPort(r.RemoteAddr)
	host = cmp.Or(host, r.RemoteAddr)
	return attempt{s.DB.WithContext(r.Context()), digest(host), digest(host + " " + name)}
}

// count returns how long the sender must wait, or 0 if the attempt may go ahead.
func (a attempt) count() (time.Duration, error) {
	now := a.db.NowFunc()
	if err := a.db.Delete(&attemptCount{}, "expires_at <= ?", now).Error; err != nil {
		return 0, err
	}
	if wait, err := a.countFor(a.address, attemptsPerAddress, now); wait > 0 || err != nil {
		return wait, err
	}
	return a.countFor(a.name, attemptsPerName, now)
}

func (a attempt) countFor(source string, limit int, now time.Time) (time.Duration, error) {
	counted := attemptCount{Source: source, Attempts: 1, ExpiresAt: now.Add(attemptWindow)}
	oneMore := clause.OnConflict{
		Columns:   []clause.Column{{Name: "source"}},
		DoUpdates: clause.Assignments(map[string]any{"attempts": gorm.Expr("? + 1", clause.Column{Table: clause.CurrentTable, Name: "attempts"})}),
	}
	err := a.db.Transaction(func(tx *gorm.DB) error {
		return cmp.Or(tx.Clauses(oneMore).Create(&counted).Error, tx.Take(&counted).Error)
	})
	if err != nil || counted.Attempts <= limit {
		return 0, err
	}
	return max(counted.ExpiresAt.Sub(now), time.Second), nil
}

// forgive takes a right login out of the counts.
func (a attempt) forgive() error {
	return cmp.Or(
		a.db.Delete(&attemptCount{Source: a.name}).Error,
		a.db.Model(&attemptCount{Source: a.address}).Update("attempts", gorm.Expr("attempts - 1")).Error)
}
