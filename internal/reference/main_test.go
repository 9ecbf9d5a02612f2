package reference_test

import (
	"flag"
	"log"
	"os"
	"testing"
)

// soak is the number of sequences that the environment asks for, if any.
var soak = os.Getenv("SOAK")

// TestMain sets rapid's defaults, which the command line then overrides.
func TestMain(m *testing.M) {
	defaults := map[string]string{"rapid.checks": "12", "rapid.steps": "50", "rapid.seed": "300", "rapid.nofailfile": "true"}
	if soak != "" {
		defaults["rapid.checks"], defaults["rapid.seed"] = soak, "0"
	}
	for name, value := range defaults {
		if err := flag.Set(name, value); err != nil {
			log.Fatalf("%s=%s: %v (SOAK must be a number of sequences)", name, value, err)
		}
	}
	m.Run()
}
