package kernelext

import (
	"encoding/base64"
	"fmt"
	"html"
	"math"
	"os"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/dom"
	"github.com/janpfeifer/gonb/gonbui/widgets"

	"github.com/bugcurve/bugcurve/kernelext/internal/record"
	"github.com/bugcurve/bugcurve/pkg/chart"
	"github.com/bugcurve/bugcurve/pkg/table"
)

// Slider is a number that the reader can change.
type Slider struct {
	Label    string
	Min, Max float64
	Value    float64 // at the start; between Min and Max
	Log      bool    // equal steps multiply the value; Min must be positive
}

const sliderSteps = 200

func (s Slider) validate() error {
	if !(s.Min <= s.Value && s.Value <= s.Max && s.Min < s.Max) || math.IsInf(s.Max-s.Min, 0) || s.Log && s.Min <= 0 {
		return fmt.Errorf("slider %q needs finite Min ≤ Value ≤ Max, and a positive Min if it is logarithmic", s.Label)
	}
	return nil
}

// start returns the step nearest to the starting value.
func (s Slider) start() int {
	share := (s.Value - s.Min) / (s.Max - s.Min)
	if s.Log {
		share = math.Log(s.Value/s.Min) / math.Log(s.Max/s.Min)
	}
	return int(math.Round(share * sliderSteps))
}

func (s Slider) at(step int) float64 {
	switch share := float64(step) / sliderSteps; {
	case step == s.start():
		return s.Value
	case s.Log:
		return s.Min * math.Pow(s.Max/s.Min, share)
	default:
		return s.Min + share*(s.Max-s.Min)
	}
}

// Sliders shows the figure that draw makes of the sliders' values. In
// `bugcurve lab` it redraws the figure as they move, until the reader presses
// Done or interrupts the cell. Elsewhere it draws the starting values once.
func Sliders(draw func(values []float64) chart.Figure, sliders ...Slider) {
	values := make([]float64, len(sliders))
	for i, s := range sliders {
		Check(s.validate())
		values[i] = s.Value
	}
	if gonbui.IsNotebook && os.Getenv(record.ModeVariable) == record.Live {
		slide(draw, sliders, values)
	}
	Show(draw(values))
}

// slide runs the widgets and leaves their last values in values.
func slide(draw func(values []float64) chart.Figure, sliders []Slider, values []float64) {
	type move struct{ slider, step int }
	moves := make(chan move, 4*sliderSteps)
	panel := dom.CreateTransientDiv()
	for i, s := range sliders {
		row := fmt.Sprintf("%s-%d", panel, i)
		dom.Append(panel, fmt.Sprintf(`<label id=%q class=%q style="display:flex;gap:1em"><span style="width:22em">%s: <b id="%[1]s-value">%[4]s</b></span></label>`,
			row, noMath, html.EscapeString(s.Label), table.Number(s.Value)))
		steps := widgets.Slider(0, sliderSteps, s.start()).AppendTo(row).Done().Listen()
		defer steps.Close()
		go func() {
			for step := range steps.C {
				moves <- move{i, step}
			}
		}()
	}
	done := widgets.Button("Done").AppendTo(panel).Done().Listen()
	defer done.Close()
	figure := panel + "-figure"
	dom.Append(panel, fmt.Sprintf("<div id=%q></div>", figure))
	defer dom.Remove(panel)
	for {
		// Only the latest position is worth drawing.
		if len(moves) == 0 {
			png := Must(render(draw(values))).png
			dom.SetInnerHtml(figure, fmt.Sprintf(`<img width="%d" src="data:image/png;base64,%s">`, figureWidth, base64.StdEncoding.EncodeToString(png)))
		}
		select {
		case m := <-moves:
			values[m.slider] = sliders[m.slider].at(m.step)
			dom.SetInnerHtml(fmt.Sprintf("%s-%d-value", panel, m.slider), table.Number(values[m.slider]))
		case <-done.C:
			return
		case <-Context().Done():
			return
		}
	}
}
