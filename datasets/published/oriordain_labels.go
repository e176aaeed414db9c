package published

// FirefoxBell is a release's posterior means under the version model, with time in years.
type FirefoxBell struct {
	Version string  `table:"release"`
	Alpha   float64 `table:"alpha"`
	D       float64 `table:"d"`
	SD      float64 `table:"sd of d"`
}

// ORiordainBells returns Figure B.1 of Ó Ríordáin (2015), which is rounded to one decimal.
func ORiordainBells() []FirefoxBell {
	return []FirefoxBell{
		{"PreRapid", -0.4, 1.2, 0.3}, {"5", 0.1, 17.4, 2.8}, {"6", 0.1, 12.6, 1.7}, {"7", 0.1, 7.7, 0.9},
		{"8", 0, 6.8, 0.8}, {"9", -0.1, 19.9, 3.1}, {"10", -0.1, 9.1, 1.2}, {"11", -0.1, 7.1, 0.9},
		{"12", -0.2, 8, 1.1}, {"13", -0.1, 7.4, 0.9}, {"14", -0.1, 12.8, 1.5}, {"15", -0.2, 11.3, 1.3},
		{"16", -0.1, 18.7, 2.4}, {"17", -0.1, 11.4, 1.2}, {"18", -0.1, 15.9, 1.7}, {"19", -0.1, 15.2, 1.8},
		{"20", -0.1, 19.1, 2.1}, {"21", -0.1, 21, 3.4}, {"22", 0.5, 2.2, 0.8}, {"23", -0.1, 35, 14.2},
		{"24", 0.2, 5.5, 2.1}, {"25", -0.2, 53.7, 22.1},
	}
}
