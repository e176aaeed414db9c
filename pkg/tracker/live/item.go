package live

import (
	"fmt"
	"maps"
	"slices"
)

// item is a report as its tracker sends it, in the values of encoding/json.
type item map[string]any

// id identifies the item within one pull.
func (it item) id() string { return fmt.Sprint(it["id"], it["key"], it["number"], it["iid"]) }

func (it item) text(key string) string {
	text, _ := it[key].(string)
	return text
}

// only drops all but some keys.
func (it item) only(keys ...string) {
	maps.DeleteFunc(it, func(key string, _ any) bool { return !slices.Contains(keys, key) })
}

// slim reduces the objects within a value to their names, which leaves out
// e-mail addresses, avatars and links.
func slim(value any) {
	switch v := value.(type) {
	case []any:
		for _, element := range v {
			slim(element)
		}
	case map[string]any:
		item(v).only("id", "key", "name", "value", "title", "login", "username", "displayName")
	}
}
