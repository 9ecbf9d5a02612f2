package admin

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"

	"golang.org/x/crypto/bcrypt"
	"gorm.io/gorm"
)

// Account is someone who can log in.
type Account struct {
	ID           uint
	Name         string `gorm:"size:40;uniqueIndex"`
	Role         string `gorm:"size:40"`
	PasswordHash []byte
}

func (a Account) String() string { return a.Name }

func (a Account) option() option { return option{fmt.Sprint(a.ID), a.Name} }

var errWrongLogin = errors.New("wrong name or password")

// CreateAccount stores an account, and returns the password that it made for it.
func (s *Site) CreateAccount(tx *gorm.DB, account *Account) (password string, err error) {
	password = rand.Text()
	account.PasswordHash, err = bcrypt.GenerateFromPassword([]byte(password), s.PasswordCost)
	if err != nil {
		return "", err
	}
	return password, tx.Create(account).Error
}

func (s *Site) authenticate(ctx context.Context, name, password string) (Account, error) {
	var account Account
	err := s.DB.WithContext(ctx).Take(&account, "name = ?", name).Error
	if errors.Is(err, gorm.ErrRecordNotFound) {
		account.PasswordHash = s.decoyHash
	} else if err != nil {
		return Account{}, err
	}
	if bcrypt.CompareHashAndPassword(account.PasswordHash, []byte(password)) != nil || account.ID == 0 {
		return Account{}, errWrongLogin
	}
	return account, nil
}
