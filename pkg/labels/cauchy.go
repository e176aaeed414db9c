package labels

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/bugcurve/bugcurve/pkg/events"
	"github.com/bugcurve/bugcurve/pkg/internal/parallel"
	"github.com/bugcurve/bugcurve/pkg/provenance"
	"github.com/bugcurve/bugcurve/pkg/releases"
)

// SimulateCauchy returns the synthetic data of the thesis's section 5.7, all
// labelled. In one year, releases dated 0.05, 0.5 and 0.95 get 50, 91 and 52
// reports from Cauchy distributions of scale 0.2 that are centred at 0, 0.55 and 1.
func SimulateCauchy(seed uint64) Data {
	rng := parallel.Stream(seed, 0)
	d := releases.Data{
		End: year, Source: provenance.Simulation("three Cauchy releases"),
		Clock: events.Clock{Origin: time.Date(2001, time.January, 1, 0, 0, 0, 0, time.UTC), Unit: events.Day},
	}
	for k, r := range []struct {
		version      string
		date, centre float64
		reports      int
	}{{"A", 0.05, 0, 50}, {"B", 0.5, 0.55, 91}, {"C", 0.95, 1, 52}} {
		d.Releases = append(d.Releases, releases.Release{Version: r.version, Date: r.date * year, End: year})
		cauchy := distuv.StudentsT{Mu: r.centre, Sigma: 0.2, Nu: 1, Src: rng}
		for wanted := len(d.Reports) + r.reports; len(d.Reports) < wanted; {
			if t := cauchy.Rand(); t > 0 && t < 1 {
				d.Reports = append(d.Reports, releases.Report{At: t * year, Release: k, Use: releases.Labelled})
			}
		}
	}
	slices.SortFunc(d.Reports, func(a, b releases.Report) int { return cmp.Compare(a.At, b.At) })
	for i := range d.Reports {
		d.Reports[i].ID = strconv.Itoa(i + 1)
	}
	return Data{Data: d}
}
