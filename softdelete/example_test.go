package softdelete_test

import (
	"context"
	"errors"
	"fmt"
	"time"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/softdelete"
)

// open returns an empty database with the plugin and tables for the models.
func open(models ...any) *gorm.DB {
	db := dbtest.Example(softdelete.New())
	dbtest.Must(db.AutoMigrate(models...))
	dbtest.Must(softdelete.Migrate(db, models...))
	return db
}

// show prints the names of the rows that a query finds.
func show(label string, query *gorm.DB) {
	var found []string
	dbtest.Must(query.Order("id").Pluck("name", &found).Error)
	fmt.Println(label, found)
}

func Example() {
	type Memo struct {
		gorm.Model // or softdelete.Deletable
		Name       string
	}
	db := open(&Memo{})
	memo := Memo{Name: "milk"}
	db.Create(&memo)
	stale := memo

	db.Delete(&memo)
	show("deleted:", db.Model(&Memo{}))
	fmt.Println(db.Save(&stale).Error)
	softdelete.Restore(db, &memo)
	show("restored:", db.Model(&Memo{}))
	// Output:
	// deleted: []
	// softdelete: Memo: row is deleted (call Restore first)
	// restored: [milk]
}

func Example_cascade() {
	type Verse struct {
		ID, SongID uint
		Name       string
		softdelete.Deletable
	}
	type Song struct {
		ID     uint
		Verses []Verse `softdelete:"cascade"`
		softdelete.Deletable
	}
	db := open(&Song{}, &Verse{})
	song := Song{Verses: []Verse{{Name: "first"}, {Name: "second"}}}
	db.Create(&song)

	db.Delete(&song.Verses[0])
	db.Delete(&song)
	show("deleted:", db.Model(&Verse{}))
	softdelete.Restore(db, &song)
	show("restored:", db.Model(&Verse{}))
	// Output:
	// deleted: []
	// restored: [second]
}

func Example_markers() {
	type Upload struct {
		ID        uint
		RemovedAt int64 `softdelete:"at;unit:milli"`
		Removed   bool  `softdelete:"flag"`
	}
	db := open(&Upload{})
	var upload Upload
	db.Create(&upload)

	db.Delete(&upload)
	fmt.Println(upload.RemovedAt, upload.Removed)
	// Output: 1772359200000 true
}

func Example_unique() {
	type User struct {
		ID    uint
		Email string `softdelete:"unique"`
		softdelete.Deletable
	}
	db := open(&User{})
	first := User{Email: "a@example.com"}
	db.Create(&first)
	db.Delete(&first)

	fmt.Println(db.Create(&User{Email: "a@example.com"}).Error)
	fmt.Println(errors.Is(softdelete.Restore(db, &first).Error, softdelete.ErrConflict))
	// Output:
	// <nil>
	// true
}

func Example_hardDelete() {
	type Draft struct {
		ID        uint
		Name      string
		DeletedAt *time.Time `softdelete:"at;hard:second"`
	}
	type Invoice struct {
		ID        uint
		DeletedAt *time.Time `softdelete:"at;hard:never"`
	}
	db := open(&Draft{}, &Invoice{})
	draft := Draft{Name: "letter"}
	db.Create(&draft)

	db.Delete(&draft)
	show("once:", db.Unscoped().Model(&Draft{}))
	db.Delete(&draft)
	show("twice:", db.Unscoped().Model(&Draft{}))
	fmt.Println(db.Unscoped().Delete(&Invoice{}, 1).Error)
	// Output:
	// once: [letter]
	// twice: []
	// softdelete: Invoice is tagged hard:never: hard delete is forbidden
}

type Contract struct {
	ID     uint
	Signed bool
	softdelete.Deletable
}

func (c *Contract) BeforeSoftDelete(*gorm.DB) error {
	if c.Signed {
		return fmt.Errorf("contract %d is signed", c.ID)
	}
	return nil
}

func Example_hooks() {
	db := open(&Contract{})
	db.Create([]Contract{{}, {Signed: true}})

	fmt.Println(db.Delete(&Contract{}, "id < ?", 10).Error)
	// Output: contract 2 is signed
}

func ExampleWithDeleted() {
	db := open(&Post{}, &Comment{}, &Reply{})
	db.Create(&Post{Name: "hello", Comments: []Comment{{Name: "hi"}}})
	db.Delete(&Post{}, 1)

	var post Post
	db.Clauses(softdelete.WithDeleted(&Post{})).Preload("Comments").First(&post)
	fmt.Println(post.Name, len(post.Comments))
	db.Clauses(softdelete.WithDeleted()).Preload("Comments").First(&post)
	fmt.Println(post.Name, len(post.Comments))
	// Output:
	// hello 0
	// hello 1
}

func ExampleOnlyDeleted() {
	db := open(&Note{})
	db.Create([]Note{{Name: "old"}, {Name: "new"}})
	db.Delete(&Note{}, 1)

	show("trash:", db.Model(&Note{}).Clauses(softdelete.OnlyDeleted()))
	// Output: trash: [old]
}

func ExampleLive() {
	db := open(&Post{}, &Comment{}, &Reply{})
	db.Create(&Post{Comments: make([]Comment, 3)})
	db.Delete(&Comment{}, 1)

	var comments int64
	db.Model(&Post{}).Joins("JOIN comments c ON c.post_id = posts.id AND ?", softdelete.Live(&Comment{}, "c")).Count(&comments)
	fmt.Println(comments)
	// Output: 2
}

func ExampleWithActor() {
	type Ticket struct {
		ID        uint
		DeletedBy string `softdelete:"by"`
		softdelete.Deletable
	}
	db := open(&Ticket{})
	var ticket Ticket
	db.Create(&ticket)

	db.WithContext(softdelete.WithActor(context.Background(), "admin")).Delete(&ticket)
	fmt.Println(ticket.DeletedBy)
	// Output: admin
}

func ExampleRestore() {
	db := open(&Note{})
	db.Create([]Note{{Name: "a"}, {Name: "b"}, {Name: "c"}})
	db.Delete(&Note{}, []uint{1, 2})

	fmt.Println(softdelete.Restore(db, &Note{}, "name <> ?", "a").RowsAffected)
	show("live:", db.Model(&Note{}))
	// Output:
	// 1
	// live: [b c]
}

func ExampleSchedule() {
	type Banner struct {
		ID        uint
		Name      string
		DeletedAt *time.Time `softdelete:"at;timeaware"`
	}
	db := open(&Banner{})
	banner := Banner{Name: "sale"}
	db.Create(&banner)

	nextWeek := db.NowFunc().AddDate(0, 0, 7)
	dbtest.Must(softdelete.Schedule(db, &banner, nextWeek))
	show("now:", db.Model(&Banner{}))
	show("then:", db.Session(&gorm.Session{NowFunc: func() time.Time { return nextWeek }}).Model(&Banner{}))
	// Output:
	// now: [sale]
	// then: []
}

func ExamplePurge() {
	db := open(&Note{})
	db.Create([]Note{{Name: "old"}, {Name: "new"}})
	db.Delete(&Note{}, 1)

	fmt.Println(softdelete.Purge(db, &Note{}, db.NowFunc().Add(time.Hour)))
	show("left:", db.Unscoped().Model(&Note{}))
	// Output:
	// 1 <nil>
	// left: [new]
}
