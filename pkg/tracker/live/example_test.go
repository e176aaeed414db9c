package live_test

import (
	"context"
	"fmt"
	"log"

	"github.com/bugcurve/bugcurve/pkg/tracker/live"
)

func ExampleLoad() {
	query := live.Query{Tracker: live.GitHub, URL: "gonum/gonum", Search: "labels=bug"}
	reports, err := live.Load(context.Background(), query, live.Options{Dir: "snapshots"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(reports.Describe())
}

func ExampleRecipe() {
	query, err := live.Recipe("apache")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(query.Tracker, query.URL)
	fmt.Println(query.Search)
	// Output:
	// bugzilla https://bz.apache.org/bugzilla
	// product=Apache httpd-1.3&product=Apache httpd-2
}
