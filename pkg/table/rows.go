package table

import (
	"cmp"
	"fmt"
	"reflect"
	"strings"
	"time"
)

// Rows returns a table with one column for each exported field of the struct
// type R. A field's tag `table:"name,%.2f"` gives the column's name and format,
// and `table:"-"` leaves the field out. Numbers, truth values and times keep
// their type; anything else becomes text.
func Rows[R any](title string, rows []R) Table {
	t := Table{Title: title}
	all, rowType := reflect.ValueOf(rows), reflect.TypeFor[R]()
	if rowType.Kind() != reflect.Struct || rowType == reflect.TypeFor[time.Time]() {
		t.Columns = []Column{reflectColumn("value", rowType, len(rows), all.Index)}
		return t
	}
	for field := range rowType.Fields() {
		tag := field.Tag.Get("table")
		if !field.IsExported() || tag == "-" {
			continue
		}
		name, format := tag, ""
		if at := strings.LastIndex(tag, ",%"); at >= 0 {
			name, format = tag[:at], tag[at+1:]
		}
		value := func(i int) reflect.Value { return all.Index(i).Field(field.Index[0]) }
		t.Columns = append(t.Columns, reflectColumn(cmp.Or(name, field.Name), field.Type, len(rows), value).As(format))
	}
	return t
}

func reflectColumn(name string, of reflect.Type, n int, value func(int) reflect.Value) Column {
	values := make([]reflect.Value, n)
	for i := range values {
		values[i] = value(i)
	}
	zero := reflect.Zero(of)
	switch {
	case of == reflect.TypeFor[time.Time]():
		return Times(name, convert(values, func(v reflect.Value) time.Time {
			t, _ := reflect.TypeAssert[time.Time](v)
			return t
		}))
	case of.Implements(reflect.TypeFor[fmt.Stringer]()):
	case zero.CanFloat():
		return Floats(name, convert(values, reflect.Value.Float))
	case zero.CanInt():
		return Ints(name, convert(values, func(v reflect.Value) int { return int(v.Int()) }))
	case of.Kind() == reflect.Bool:
		return Bools(name, convert(values, reflect.Value.Bool))
	}
	return Texts(name, convert(values, func(v reflect.Value) string {
		if list, ok := reflect.TypeAssert[[]string](v); ok {
			return strings.Join(convert(list, quoteItem), ", ")
		}
		return fmt.Sprint(v.Interface())
	}))
}

// quoteItem quotes an item of a list as CSV does, where it would not read back otherwise.
func quoteItem(item string) string {
	if item != "" && item == strings.TrimSpace(item) && !strings.ContainsAny(item, ",\"\n") {
		return item
	}
	return `"` + strings.ReplaceAll(item, `"`, `""`) + `"`
}
