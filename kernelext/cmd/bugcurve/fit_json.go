package main

import (
	"encoding/json"
	"io"
	"math"

	"github.com/bugcurve/bugcurve/pkg/fit"
)

// number is null in JSON where it is infinite or undetermined.
type number float64

func (n number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

type jsonFit struct {
	Model     string               `json:"model"`
	Status    fit.Status           `json:"status"`
	Params    map[string]number    `json:"params"`
	LogLik    number               `json:"loglik"`
	AIC       number               `json:"aic"`
	BIC       number               `json:"bic"`
	SE        map[string]number    `json:"se"`
	Estimates map[string]number    `json:"estimates,omitempty"`
	Intervals map[string][2]number `json:"intervals,omitempty"`
	Limit     *jsonFit             `json:"limit,omitempty"`
	Warnings  []string             `json:"warnings,omitempty"`
}

func newJSONFit(r fit.Result) *jsonFit {
	j := &jsonFit{
		Model: r.Model, Status: r.Status, LogLik: number(r.LogLik), AIC: number(r.AIC()), BIC: number(r.BIC()),
		Params: map[string]number{}, SE: map[string]number{}, Warnings: r.Warnings,
	}
	for _, p := range r.Params {
		j.Params[p.Name], j.SE[p.Name] = number(p.Value), number(p.SE)
	}
	if r.Limit != nil {
		j.Limit = newJSONFit(*r.Limit)
	}
	return j
}

func (r fitReport) writeJSON(w io.Writer) error {
	var fits []*jsonFit
	for _, result := range r.ranking {
		j := newJSONFit(result)
		in, _ := r.intervalsOf(result.Model)
		j.Estimates, j.Intervals = map[string]number{}, map[string][2]number{}
		for _, e := range in.Estimates {
			j.Estimates[e.Name], j.Intervals[e.Name] = number(e.Value), [2]number{number(e.Lower), number(e.Upper)}
		}
		fits = append(fits, j)
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(struct {
		Events int        `json:"events"`
		Fits   []*jsonFit `json:"fits"`
	}{r.events, fits})
}
