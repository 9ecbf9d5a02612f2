package sortable_test

import (
	"fmt"

	"gorm.io/gorm"

	"github.com/gorm-behaviors/behaviors/internal/dbtest"
	"github.com/gorm-behaviors/behaviors/sortable"
)

type Step struct {
	ID       uint
	RecipeID uint
	Name     string
	Position sortable.Position `sortable:"position;group:RecipeID"`
}

// recipe returns a database with the steps chop, fry, season and serve.
func recipe() (*gorm.DB, []Step) {
	db := dbtest.Example(sortable.New())
	dbtest.Must(db.AutoMigrate(&Step{}))
	dbtest.Must(sortable.Migrate(db, &Step{}))
	steps := []Step{{Name: "chop"}, {Name: "fry"}, {Name: "season"}, {Name: "serve"}}
	dbtest.Must(db.Create(&steps).Error)
	return db, steps
}

func printSteps(db *gorm.DB) {
	var names []string
	db.Model(&Step{}).Clauses(sortable.Ordered()).Pluck("name || ':' || position", &names)
	fmt.Println(names)
}

func Example() {
	db, steps := recipe()
	printSteps(db)
	db.Model(&steps[2]).Update("position", 1)
	printSteps(db)
	db.Delete(&steps[0])
	printSteps(db)
	// Output:
	// [chop:0 fry:1 season:2 serve:3]
	// [chop:0 season:1 fry:2 serve:3]
	// [season:0 fry:1 serve:2]
}

func Example_changeOfGroup() {
	db, steps := recipe()
	db.Model(&steps[0]).Update("recipe_id", 2)
	db.Model(&steps[1]).Updates(map[string]any{"recipe_id": 2, "position": 0})
	printSteps(db)
	// Output: [season:0 serve:1 fry:0 chop:1]
}

func Example_softDelete() {
	type Slide struct {
		ID        uint
		Position  sortable.Position `sortable:"position;base:1;unique"`
		DeletedAt gorm.DeletedAt
	}
	db := dbtest.Example(sortable.New())
	dbtest.Must(db.AutoMigrate(&Slide{}))
	dbtest.Must(sortable.Migrate(db, &Slide{}))
	slides := make([]Slide, 3)
	db.Create(&slides)

	db.Delete(&slides[1])
	db.First(&slides[2])
	fmt.Println("after the delete:", slides[2].Position)
	db.Unscoped().Model(&slides[1]).Update("deleted_at", nil)
	db.First(&slides[2])
	fmt.Println("after the restore:", slides[2].Position)
	// Output:
	// after the delete: 2
	// after the restore: 3
}

func ExampleAt() {
	db, steps := recipe()
	db.Create(&Step{Name: "wash", Position: sortable.At(0)})

	// This copy still says 1, but a loaded Position asks for no move.
	steps[1].Name = "boil"
	db.Save(&steps[1])
	printSteps(db)
	// Output: [wash:0 chop:1 boil:2 season:3 serve:4]
}

func ExampleMoveTo() {
	db, steps := recipe()
	dbtest.Must(sortable.MoveTo(db, &steps[0], -2))
	fmt.Println(steps[0].Position)
	// Output: 2
}

func ExampleMoveUp() {
	db, steps := recipe()
	dbtest.Must(sortable.MoveUp(db, &steps[2]))
	printSteps(db)
	// Output: [chop:0 season:1 fry:2 serve:3]
}

func ExampleMoveBefore() {
	db, steps := recipe()
	dbtest.Must(sortable.MoveBefore(db, &steps[2], &steps[0]))
	printSteps(db)
	// Output: [season:0 chop:1 fry:2 serve:3]
}

func ExampleSwap() {
	db, steps := recipe()
	dbtest.Must(sortable.Swap(db, &steps[0], &steps[2]))
	printSteps(db)
	// Output: [season:0 fry:1 chop:2 serve:3]
}

func ExampleLast() {
	db, steps := recipe()
	fmt.Println(sortable.Last(db, &steps[0]))
	// Output: 3 <nil>
}

func ExampleReorder() {
	db, steps := recipe()
	dbtest.Must(sortable.Reorder(db, &Step{}, []uint{steps[3].ID, steps[1].ID}))
	printSteps(db)
	// Output: [chop:0 serve:1 season:2 fry:3]
}

func ExampleOrdered() {
	type Recipe struct {
		ID    uint
		Steps []Step
	}
	db := dbtest.Example(sortable.New())
	dbtest.Must(db.AutoMigrate(&Recipe{}, &Step{}))
	db.Create(&Recipe{Steps: []Step{{Name: "eat"}, {Name: "cook", Position: sortable.At(0)}}})

	var soup Recipe
	db.Clauses(sortable.Ordered()).Preload("Steps").First(&soup)
	fmt.Println(soup.Steps[0].Name, soup.Steps[1].Name)
	// Output: cook eat
}

func ExampleReplace() {
	db := dbtest.Example(sortable.New())
	dbtest.Must(db.SetupJoinTable(&Playlist{}, "Songs", &Track{}))
	dbtest.Must(db.SetupJoinTable(&Song{}, "Playlists", &Track{}))
	dbtest.Must(db.AutoMigrate(&Playlist{}))
	dbtest.Must(sortable.Migrate(db, &Track{}))
	mix := Playlist{Songs: []Song{{Name: "intro"}, {Name: "hit"}, {Name: "outro"}}}
	db.Create(&mix)

	dbtest.Must(sortable.Replace(db, &mix, "Songs", []Song{mix.Songs[1], {Name: "encore"}, mix.Songs[0]}))
	db.Clauses(sortable.Ordered()).Preload("Songs").First(&mix)
	for _, song := range mix.Songs {
		fmt.Println(song.Name)
	}
	// Output:
	// hit
	// encore
	// intro
}

func ExampleOn() {
	type Task struct {
		ID       uint
		Lane     string
		Position sortable.Position `sortable:"position;group:Lane"`
		Priority sortable.Position `sortable:"position"`
	}
	db := dbtest.Example(sortable.New())
	dbtest.Must(db.AutoMigrate(&Task{}))
	tasks := []Task{{Lane: "done"}, {Lane: "open"}, {Lane: "open"}}
	db.Create(&tasks)

	dbtest.Must(sortable.MoveToTop(db.Clauses(sortable.On("Priority")), &tasks[2]))
	fmt.Println(tasks[2].Position, tasks[2].Priority)
	// Output: 1 0
}

func ExampleSkip() {
	db, _ := recipe()
	db.Clauses(sortable.Skip()).Create(&Step{Name: "wash up", Position: sortable.At(40)})
	printSteps(db)
	// Output: [chop:0 fry:1 season:2 serve:3 wash up:40]
}

func ExampleRepair() {
	db, _ := recipe()
	db.Exec("UPDATE steps SET position = NULL WHERE name = 'fry'")
	fmt.Println(sortable.Repair(db, &Step{}))
	printSteps(db)
	// Output:
	// 3 <nil>
	// [chop:0 season:1 serve:2 fry:3]
}
