package userdata_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bugcurve/bugcurve/kernelext/internal/input"
	"github.com/bugcurve/bugcurve/kernelext/userdata"
)

func ExampleLoad() {
	data, given, err := userdata.Load(context.Background())
	switch {
	case err != nil:
		log.Fatal(err)
	case given:
		fmt.Println(data.Table())
	default:
		fmt.Println("run this notebook with --input FILE")
	}
	// Output: run this notebook with --input FILE
}

func TestLoad(t *testing.T) {
	path := filepath.Join(t.TempDir(), "gaps.csv")
	if err := os.WriteFile(path, []byte("gap\n2\n3\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	entry, err := (&input.Request{Sources: []string{path}}).Env(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	name, value, _ := strings.Cut(entry, "=")
	t.Setenv(name, value)
	data, given, err := userdata.Load(t.Context())
	if err != nil || !given || !slices.Equal(data.Times.At, []float64{2, 5}) {
		t.Errorf("got %v, %v, %v", data.Times.At, given, err)
	}
	t.Setenv(name, path)
	if _, _, err := userdata.Load(t.Context()); err == nil {
		t.Error("a bare path was accepted for a request")
	}
}
