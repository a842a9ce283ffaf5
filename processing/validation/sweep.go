package validation

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"crutchlab"
	"crutchlab/processing/gait"
)

const mostSweepSteps = 25

// Range is the values that a sweep tries for one parameter.
type Range struct {
	Parameter string    `json:"parameter"`
	Values    []float64 `json:"values"`
}

// ParseRange reads "lambda=0.2:0.8:4" (from, to and how many) or "lambda=0.2,0.5,0.6".
func ParseRange(text string) (Range, error) {
	name, values, _ := strings.Cut(text, "=")
	r := Range{Parameter: strings.TrimSpace(name)}
	bad := fmt.Errorf("the sweep %q cannot be read; write it as NAME=FROM:TO:COUNT, with up to %d values, "+
		"or as NAME=A,B,C", text, mostSweepSteps)
	spanned := strings.Contains(values, ":")
	for _, word := range strings.FieldsFunc(values, func(c rune) bool { return strings.ContainsRune(":, ", c) }) {
		value, err := strconv.ParseFloat(word, 64)
		if err != nil {
			return r, bad
		}
		r.Values = append(r.Values, value)
	}
	if spanned {
		if len(r.Values) != 3 || strings.Contains(values, ",") {
			return r, bad
		}
		from, to, count := r.Values[0], r.Values[1], r.Values[2]
		if count != math.Trunc(count) || count < 2 || count > mostSweepSteps {
			return r, bad
		}
		r.Values = floats.Span(make([]float64, int(count)), from, to)
		for i, value := range r.Values {
			r.Values[i] = crutchlab.Value(value).Rounded(9)
		}
	}
	if len(r.Values) < 2 {
		return r, bad
	}
	return r, nil
}

// Sweep is the error surface of one method over one or two of its parameters.
type Sweep struct {
	Method gait.Method `json:"method"`
	Ranges []Range     `json:"ranges"`
	// Points has one for each combination of values; the first range changes fastest.
	Points []SweepPoint `json:"points"`
	// Best is the position of the point with the least [SweepPoint.Error], or −1 when none has one.
	Best int `json:"best"`
	// Measure says which error that is, with its unit.
	Measure string `json:"measure"`
}

// SweepPoint is the errors with one combination of values.
type SweepPoint struct {
	Values []float64       `json:"values"`
	Error  crutchlab.Value `json:"error"`
	AngleErrors
	DistanceErrorPercent crutchlab.Value `json:"distance_error_percent"`
	StanceRMSS           crutchlab.Value `json:"stance_rms_s"`
}

// methodsWith returns the methods that a parameter's name may mean, and its key in them.
func methodsWith(name string) (methods []gait.Method, key string, err error) {
	var known []string
	for _, m := range gait.Methods() {
		for _, p := range m.Parameters() {
			known = append(known, string(m)+"."+p.Key)
			if name == p.Key || name == string(m)+"."+p.Key {
				methods, key = append(methods, m), p.Key
			}
		}
	}
	if methods == nil {
		err = fmt.Errorf("there is no parameter %q; choose from %s", name, strings.Join(known, ", "))
	}
	return methods, key, err
}

func checkParameter(name string, value float64) error {
	methods, key, err := methodsWith(name)
	for _, m := range methods {
		if err := (gait.Options{Method: m, Parameters: map[string]float64{key: value}}).Validate(); err != nil {
			return err
		}
	}
	return err
}

// sweptMethod returns the first method that has all the ranges' parameters, if it can take their values.
func sweptMethod(ranges []Range) (gait.Method, error) {
	common, keys := gait.Methods(), []string{}
	for _, r := range ranges {
		methods, key, err := methodsWith(r.Parameter)
		if err != nil {
			return "", err
		}
		common = slices.DeleteFunc(common, func(m gait.Method) bool { return !slices.Contains(methods, m) })
		if len(common) == 0 || len(keys) == 2 || slices.Contains(keys, key) {
			return "", errors.New("a sweep varies one parameter or two, of one method; leave the others out")
		}
		if len(r.Values) == 0 || len(r.Values) > mostSweepSteps {
			return "", fmt.Errorf("the sweep of %s has %d values; give up to %d", key, len(r.Values), mostSweepSteps)
		}
		keys = append(keys, key)
	}
	for i, r := range ranges {
		for _, value := range r.Values {
			if err := checkParameter(string(common[0])+"."+keys[i], value); err != nil {
				return "", err
			}
		}
	}
	return common[0], nil
}

func (c *comparison) sweep(ctx context.Context) error {
	if len(c.opts.Sweep) == 0 {
		return nil
	}
	method, _ := sweptMethod(c.opts.Sweep) // the options are valid
	s, count := &Sweep{Method: method, Best: -1}, 1
	for _, r := range c.opts.Sweep {
		_, r.Parameter, _ = methodsWith(r.Parameter)
		s.Ranges, count = append(s.Ranges, r), count*len(r.Values)
	}
	for i := range count {
		point, parameters, rest := SweepPoint{}, map[string]float64{}, i
		for _, r := range s.Ranges {
			parameters[r.Parameter] = r.Values[rest%len(r.Values)]
			point.Values, rest = append(point.Values, parameters[r.Parameter]), rest/len(r.Values)
		}
		a, err := c.analyze(ctx, method, parameters)
		if err != nil {
			return err
		}
		m := c.compare(a)
		point.AngleErrors, point.StanceRMSS = m.AngleErrors, m.Stance.RMS
		point.DistanceErrorPercent = m.DistanceErrorPercent
		point.Error, s.Measure = c.measure(point)
		s.Points = append(s.Points, point)
		if point.Error.Known() && (s.Best < 0 || point.Error < s.Points[s.Best].Error) {
			s.Best = i
		}
		if c.opts.Progress != nil {
			c.opts.Progress(float64(i+1) / float64(count))
		}
	}
	c.Sweep = s
	return nil
}

// measure picks the error that the reference shows best.
func (c *comparison) measure(p SweepPoint) (crutchlab.Value, string) {
	switch {
	case c.hasAngles():
		return p.PitchRMSDeg, "RMS error of pitch (°)"
	case c.TapeM > 0:
		return max(p.DistanceErrorPercent, -p.DistanceErrorPercent), "Size of the distance's error (%)"
	}
	return 1000 * p.StanceRMSS, "RMS error of stance time (ms)"
}
