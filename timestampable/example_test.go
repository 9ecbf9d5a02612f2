package timestampable_test

import (
	"fmt"
	"time"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/timestampable"
)

// at returns db with its clock at a full hour.
func at(db *gorm.DB, hour int) *gorm.DB {
	return db.Session(&gorm.Session{NowFunc: func() time.Time { return time.Date(2026, 3, 1, hour, 0, 0, 0, time.UTC) }})
}

func Example() {
	type Note struct {
		ID   uint
		Text string
		timestampable.Timestamps
	}
	db := dbtest.Example(timestampable.New())
	dbtest.Must(db.AutoMigrate(&Note{}))

	note := Note{Text: "first"}
	at(db, 9).Create(&note)
	at(db, 10).Save(&note)
	fmt.Println("saved unchanged:", note.UpdatedAt.Hour())
	at(db, 11).Model(&note).Update("text", "second")
	fmt.Println("edited:", note.UpdatedAt.Hour())
	// Output:
	// saved unchanged: 9
	// edited: 11
}

func Example_onChange() {
	type Story struct {
		ID          uint
		Status      string
		PublishedAt *time.Time `timestampable:"on:change;field:Status;value:published"`
		FirstOutAt  *time.Time `timestampable:"on:change;field:Status;value:published;once"`
	}
	db := dbtest.Example(timestampable.New())
	dbtest.Must(db.AutoMigrate(&Story{}))

	story := Story{Status: "published"}
	at(db, 9).Create(&story)
	at(db, 10).Model(&story).Update("status", "draft")
	at(db, 11).Model(&story).Update("status", "published")
	fmt.Println(story.FirstOutAt.Hour(), story.PublishedAt.Hour())
	// Output: 9 11
}

func Example_touchParent() {
	type Thread struct {
		ID uint
		timestampable.Timestamps
	}
	type Reply struct {
		ID       uint
		ThreadID uint
		Thread   *Thread `timestampable:"touch"`
	}
	db := dbtest.Example(timestampable.New())
	dbtest.Must(db.AutoMigrate(&Thread{}, &Reply{}))

	var thread Thread
	at(db, 9).Create(&thread)
	at(db, 10).Create(&Reply{ThreadID: thread.ID})
	db.First(&thread)
	fmt.Println(thread.UpdatedAt.Hour())
	// Output: 10
}

func ExampleTouch() {
	db := dbtest.Example(timestampable.New())
	dbtest.Must(db.AutoMigrate(&Blog{}))

	var blog Blog
	at(db, 9).Create(&blog)
	dbtest.Must(timestampable.Touch(at(db, 10), &blog))
	fmt.Println(blog.CreatedAt.Hour(), blog.UpdatedAt.Hour())
	// Output: 9 10
}

func ExampleSkip() {
	db := dbtest.Example(timestampable.New())
	dbtest.Must(db.AutoMigrate(&Blog{}))

	blog := Blog{Name: "typo"}
	at(db, 9).Create(&blog)
	at(db, 10).Clauses(timestampable.Skip()).Model(&blog).Update("name", "mended")
	fmt.Println(blog.Name, blog.UpdatedAt.Hour())
	// Output: mended 9
}
