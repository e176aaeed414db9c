package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/bugcurve/bugcurve/kernelext/internal/input"
	"github.com/bugcurve/bugcurve/pkg/assess"
	"github.com/bugcurve/bugcurve/pkg/diagnose"
	"github.com/bugcurve/bugcurve/pkg/fit"
	"github.com/bugcurve/bugcurve/pkg/growth"
	"github.com/bugcurve/bugcurve/pkg/hazard"
	"github.com/bugcurve/bugcurve/pkg/tracker"
)

// eventsCall is what the flags ask of the models of times and counts.
type eventsCall struct {
	names, covariates  []string
	measures           fit.MeasureOptions
	intervals, subsets bool
	show               int
}

func (c *eventsCall) addFlags(flags *pflag.FlagSet) {
	flags.BoolVar(&c.intervals, "intervals", false, "add 95% intervals for each model of times or counts")
	flags.StringVar((*string)(&c.measures.Method), "method", "",
		"find the intervals by this `METHOD`: profile (the default), wald or bootstrap")
	flags.Float64Var(&c.measures.Mission, "mission", 0, "add the chance of no failure in this `TIME`")
	flags.Float64Var(&c.measures.Target, "target", 0,
		"add the time until the failures per unit of time are below this `RATE`")
	flags.IntVar(&c.show, "show", 3,
		"show this `NUMBER` of the best fits, or with 0 all; models that are named are all shown")
	flags.StringSliceVar(&c.covariates, "covariates", nil, "fit the curves with these `COLUMNS` of a table of counts")
	flags.BoolVar(&c.subsets, "subsets", false, "compare the curves with every subset of the covariates")
}

// changed returns a flag that was given and that only these models take, or "".
func (c *eventsCall) changed(flags *pflag.FlagSet) string {
	for _, name := range []string{"method", "mission", "target", "covariates", "subsets"} {
		if flags.Changed(name) {
			return name
		}
	}
	return ""
}

// fit fits the named models of times or counts, or all of them.
func (c eventsCall) fit(cmd *cobra.Command, request input.Request) (report fitReport, err error) {
	if err := c.measures.Validate(); err != nil {
		return report, usagef("%w", err)
	}
	if c.show < 0 {
		return report, usagef("--show must not be negative")
	}
	if c.intervals {
		c.measures.Method = cmp.Or(c.measures.Method, fit.ByProfile)
	}
	data, err := load(cmd, request)
	if err != nil {
		return report, err
	}
	record, err := c.record(cmd, data)
	if err != nil {
		return report, err
	}
	data.Reports.Reports = nil // the record has their times, and a million of them would double the peak memory
	if report.shown = c.show; c.show == 0 || len(c.names) > 0 && !cmd.Flags().Changed("show") {
		report.shown = len(assess.ModelNames())
	}
	options := assess.ReviewOptions{Models: c.names, Measures: c.measures, Detailed: report.shown}
	asJSON, _ := cmd.Flags().GetBool("json")
	if asJSON {
		options.Detailed = 0
	}
	if report.reviews, err = assess.Review(cmd.Context(), record, options); err != nil {
		return report, about(data, err)
	}
	report.ranking, report.events = report.reviews.Fits.Summaries(), max(record.Times.Len(), record.Counts.Total())
	for _, covariate := range record.Covariates {
		report.covariates = append(report.covariates, covariate.Name)
	}
	if asJSON && c.measures.Method != "" {
		report.intervals, err = unwidened(cmd, record, options)
	}
	if c.subsets && err == nil {
		err = c.compareSubsets(cmd, data, record, &report)
	}
	warnOfTrend(cmd, record)
	warn(cmd, report.reviews.Strays...)
	return report, about(data, err)
}

// record returns the data with the covariates that were asked for.
func (c eventsCall) record(cmd *cobra.Command, data input.Data) (record assess.Record, err error) {
	name := data.Source().Name
	if data.Kind != tracker.Counts {
		if len(c.covariates) > 0 || c.subsets {
			return record, usagef("covariates need a table of counts, and %s holds %s", name, data.Kind)
		}
		record.Times, err = data.Events()
		return record, err
	}
	for _, model := range c.names {
		if !slices.Contains(growth.Models(), growth.Model(model)) {
			return record, usagef("%s needs the times of events, and %s holds counts; the models for counts are %v",
				model, name, growth.Models())
		}
	}
	var columns []string
	for _, covariate := range data.Covariates {
		columns = append(columns, covariate.Name)
	}
	record.Counts = data.Counts
	for _, wanted := range c.covariates {
		i := slices.Index(columns, wanted)
		if i < 0 {
			same := func(column string) bool { return strings.EqualFold(column, strings.TrimSpace(wanted)) }
			i = slices.IndexFunc(columns, same)
		}
		if i < 0 {
			return record, usagef("%s has no covariate %q; it has %q", name, wanted, columns)
		}
		record.Covariates = append(record.Covariates, data.Covariates[i])
	}
	if len(columns) > 0 && len(c.covariates) == 0 && !c.subsets {
		warn(cmd, fmt.Sprintf("The columns %q are not used. "+
			"--covariates fits the curves with them, and --subsets tries every choice.", columns))
	}
	return record, nil
}

func (c eventsCall) compareSubsets(
	cmd *cobra.Command, data input.Data, record assess.Record, report *fitReport,
) (err error) {
	const rowsForEachFit = 5
	covariates := record.Covariates
	if len(covariates) == 0 {
		covariates = data.Covariates
	}
	var models []growth.Model
	for _, name := range c.names {
		models = append(models, growth.Model(name))
	}
	report.subsets, err = growth.CompareSubsets(cmd.Context(), data.Counts, covariates, models...)
	report.more = append(report.more, report.subsets.Table().Head(rowsForEachFit*report.shown))
	return err
}

// unwidened returns the intervals that take the events to be independent, as the JSON's intervals do.
func unwidened(cmd *cobra.Command, record assess.Record, options assess.ReviewOptions) ([]fit.Intervals, error) {
	var all []fit.Intervals
	options.Unwidened = true
	reviews, err := assess.Review(cmd.Context(), record, options)
	for _, r := range reviews.Fits {
		if in := r.Measures; r.Err() == nil {
			if mtbf := in.Get("MTBF"); slices.Contains(hazard.Models(), hazard.Model(r.Model)) {
				mtbf.Name = "next MTBF"
				in.Estimates = append(in.Estimates, mtbf)
			}
			all = append(all, in)
		}
	}
	return all, err
}

func warnOfTrend(cmd *cobra.Command, record assess.Record) {
	if rises(record.Times) || rises(record.Counts) {
		warn(cmd, "The rate of events is rising (Laplace test), so no fitted total says how many faults remain.")
	}
}

func rises[D diagnose.Data](data D) bool {
	trend, err := diagnose.Laplace(data)
	return err == nil && trend.Direction == diagnose.Rising
}
