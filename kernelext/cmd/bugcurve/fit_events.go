package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/bugcurve/bugcurve/kernelext/internal/input"
	"github.com/bugcurve/bugcurve/pkg/birth"
	"github.com/bugcurve/bugcurve/pkg/diagnose"
	"github.com/bugcurve/bugcurve/pkg/events"
	"github.com/bugcurve/bugcurve/pkg/fit"
	"github.com/bugcurve/bugcurve/pkg/growth"
	"github.com/bugcurve/bugcurve/pkg/hazard"
	"github.com/bugcurve/bugcurve/pkg/tracker"
)

// family is a package of models for data of type D.
type family[D any] struct {
	names []string
	fit   func(ctx context.Context, data D, names []string, intervals bool) ([]fit.Result, []fit.Intervals, error)
}

func newFamily[D any, M ~string, R fit.Fitted](
	models []M,
	compare func(context.Context, D, ...M) (fit.Ranking[R], error),
	profile func(context.Context, R, float64) (fit.Intervals, error),
) family[D] {
	var f family[D]
	for _, model := range models {
		f.names = append(f.names, string(model))
	}
	f.fit = func(ctx context.Context, data D, names []string, intervals bool) ([]fit.Result, []fit.Intervals, error) {
		wanted := slices.DeleteFunc(slices.Clone(models), func(m M) bool { return len(names) > 0 && !slices.Contains(names, string(m)) })
		if len(wanted) == 0 {
			return nil, nil, nil
		}
		ranking, err := compare(ctx, data, wanted...)
		var profiles []fit.Intervals
		for _, r := range ranking {
			if intervals && err == nil && r.Summary().Err() == nil {
				var in fit.Intervals
				in, err = profile(ctx, r, 0)
				profiles = append(profiles, in)
			}
		}
		return ranking.Summaries(), profiles, err
	}
	return f
}

var (
	timeFamilies = []family[events.Times]{
		newFamily(growth.Models(), growth.Compare[events.Times], growth.Profile),
		newFamily(hazard.Models(), hazard.Compare, hazard.Profile),
		newFamily(birth.Models(), birth.Compare, birth.Profile),
	}
	countFamily = newFamily(growth.Models(), growth.Compare[events.Counts], growth.Profile)
)

func eventModelNames() []string {
	var names []string
	for _, f := range timeFamilies {
		names = append(names, f.names...)
	}
	return names
}

// fitEvents fits the named models of times or counts, or all of them.
func fitEvents(cmd *cobra.Command, request input.Request, names []string, intervals bool) (fitReport, error) {
	data, err := load(cmd, request)
	if err != nil {
		return fitReport{}, err
	}
	if data.Kind != tracker.Counts {
		times, err := data.Events()
		if err != nil {
			return fitReport{}, err
		}
		return fitFamilies(cmd, times, times.Len(), names, intervals, timeFamilies...)
	}
	for _, name := range names {
		if !slices.Contains(countFamily.names, name) {
			return fitReport{}, usagef("%s needs the times of events, and %s holds counts; the models for counts are %v", name, data.Source().Name, countFamily.names)
		}
	}
	return fitFamilies(cmd, data.Counts, data.Counts.Total(), names, intervals, countFamily)
}

func fitFamilies[D diagnose.Data](cmd *cobra.Command, data D, events int, names []string, intervals bool, families ...family[D]) (fitReport, error) {
	report := fitReport{events: events}
	var results []fit.Result
	for _, f := range families {
		fits, profiles, err := f.fit(cmd.Context(), data, names, intervals)
		if err != nil {
			return fitReport{}, err
		}
		results, report.intervals = append(results, fits...), append(report.intervals, profiles...)
	}
	if trend, err := diagnose.Laplace(data); err == nil && trend.Direction == diagnose.Rising {
		warn(cmd, "The rate of events is rising (Laplace test), so no fitted total says how many faults remain.")
	}
	var err error
	report.ranking, err = fit.Rank(results...)
	return report, err
}
