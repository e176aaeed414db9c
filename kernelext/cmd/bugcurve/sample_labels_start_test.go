package main

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAStartIsReadHoweverItWasSaved(t *testing.T) {
	const printed = "variable,mean\na[1],2.5\nb[1],-3\n"
	want := map[string]float64{"a[1]": 2.5, "b[1]": -3}
	for form, text := range map[string]string{
		"as printed":       printed,
		"marked UTF-8":     "\ufeff" + printed,
		"UTF-16":           "\xff\xfe" + strings.Join(strings.Split(printed, ""), "\x00") + "\x00",
		"carriage returns": strings.ReplaceAll(printed, "\n", "\r"),
		"semicolons":       strings.ReplaceAll(printed, ",", ";"),
		"tabs":             strings.ReplaceAll(printed, ",", "\t"),
		"retyped":          "Variable, Mean\n a[1] , 2.5\n  \nb[1], -3\n,\n",
	} {
		path := filepath.Join(t.TempDir(), "start.csv")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if got, err := readMeans(path); err != nil || !maps.Equal(got, want) {
			t.Errorf("%s: got %v, %v", form, got, err)
		}
	}
}
