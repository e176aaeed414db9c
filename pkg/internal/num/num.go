// Package num holds the checks on numbers that every package needs.
package num

import "math"

// Finite reports whether v is neither infinite nor NaN.
func Finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
