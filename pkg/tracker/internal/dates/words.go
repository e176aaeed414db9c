package dates

import "strings"

// months holds the names and usual abbreviations in English, German, French,
// Spanish, Portuguese, Italian and Dutch.
var months = func() map[string]int {
	index := map[string]int{}
	for i, names := range []string{
		"jan january januar jänner janv janvier ene enero janeiro gen gennaio januari",
		"feb february februar févr fév février febrero fev fevereiro febbraio februari",
		"mar march mär märz mrz mars marzo março mrt maart",
		"apr april avr avril abr abril aprile",
		"may mai mayo maio mag maggio mei",
		"jun june juni juin junio junho giu giugno",
		"jul july juli juil juillet julio julho lug luglio",
		"aug august août ago agosto augustus",
		"sep sept september septembre septiembre set setembro settembre",
		"oct october okt oktober octobre octubre out outubro ott ottobre",
		"nov november novembre noviembre novembro",
		"dec december dez dezember déc décembre dic diciembre dezembro dicembre",
	} {
		for name := range strings.FieldsSeq(names) {
			index[name] = i + 1
		}
	}
	return index
}()

// fillers are words that say nothing which the rest of a date does not.
var fillers = func() map[string]bool {
	index := map[string]bool{}
	for word := range strings.FieldsSeq(`t at of de um à uhr st nd rd th mon tue tues wed thu thur thurs fri sat sun
		monday tuesday wednesday thursday friday saturday sunday`) {
		index[word] = true
	}
	return index
}()

// zones gives the hours east of UTC for abbreviations with one common meaning.
// CST, IST and BST have several.
var zones = map[string]int{
	"z": 0, "ut": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "msk": 3,
	"jst": 9, "kst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13,
	"est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7,
}
