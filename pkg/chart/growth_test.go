package chart_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/bugcurve/bugcurve/datasets/published"
	"github.com/bugcurve/bugcurve/pkg/assess"
	"github.com/bugcurve/bugcurve/pkg/chart"
	"github.com/bugcurve/bugcurve/pkg/events"
	"github.com/bugcurve/bugcurve/pkg/growth"
)

func TestGrowthFiguresNameTheirModelsAndData(t *testing.T) {
	history := assess.OfTimes(published.NTDS(), nil)
	ofTimes, timesErr := growth.Fit(t.Context(), history.Times, growth.Weibull)
	ofCounts, countsErr := growth.Fit(t.Context(), history.Counts, growth.Weibull)
	forecast, forecastErr := growth.Predict(t.Context(), history.Counts, growth.PredictOptions{Model: growth.Weibull})
	records, recordsErr := growth.Prequential(t.Context(), history.Times, growth.PrequentialOptions{Models: []growth.Model{growth.Weibull}})
	if timesErr != nil || countsErr != nil || forecastErr != nil || recordsErr != nil {
		t.Fatal(timesErr, countsErr, forecastErr, recordsErr)
	}
	for _, figure := range []chart.Figure{
		chart.GrowthUntil(2000, ofTimes), chart.Growth(ofCounts), chart.GrowthRate(ofTimes), chart.GrowthRate(ofCounts),
		chart.GrowthForecast(forecast), chart.UPlot(records.Best().UPlot),
	} {
		var svg bytes.Buffer
		if err := figure.Write(&svg, chart.SVG); err != nil || !strings.Contains(svg.String(), "weibull") || figure.Source().Name != history.Times.Source.Name {
			t.Errorf("%q lacks its model or its source: %v", figure.Title(), err)
		}
	}
}

func TestGrowthFiguresOfNothingGiveErrors(t *testing.T) {
	for i, figure := range []chart.Figure{
		chart.Growth(), chart.Growth(growth.Result{}), chart.GrowthRate(growth.Result{}), chart.Rate(events.Counts{}),
		chart.GrowthForecast(growth.Forecast{}), chart.GroupCounts(assess.Groups{}),
	} {
		if err := figure.Write(&bytes.Buffer{}, chart.SVG); err == nil {
			t.Errorf("figure %d was drawn", i)
		}
	}
}
