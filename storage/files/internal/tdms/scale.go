package tdms

import (
	"fmt"
	"slices"
	"strings"
)

// scale applies the chain of scales that DAQmx stores beside raw values. The last gives the channel's
// unit, and each names the one before as its input. A group or the file may hold them for its channels.
func (r *reader) scale(o *object) {
	const mostScales = 16
	groupPath, _, _ := strings.Cut(o.path, "'/'")
	for _, holder := range []*object{o, r.objects[groupPath+"'"], r.objects["/"]} {
		if holder == nil || !(holder.Numbers["NI_Number_Of_Scales"] >= 1) {
			continue
		}
		if holder.Texts["NI_Scaling_Status"] == "scaled" {
			return
		}
		var chain [][]float64
		at := min(holder.Numbers["NI_Number_Of_Scales"], mostScales) - 1
		for range mostScales {
			kind := holder.Texts[fmt.Sprintf("NI_Scale[%.0f]_Scale_Type", at)]
			if kind == "" { // the raw values
				break
			}
			prefix := fmt.Sprintf("NI_Scale[%.0f]_%s_", at, kind)
			coefficients := holder.polynomial(kind, prefix)
			if coefficients == nil {
				o.Unscaled = kind
				return
			}
			chain = append(chain, coefficients)
			input, chained := holder.Numbers[prefix+"Input_Source"]
			if !chained || input >= at {
				break
			}
			at = input
		}
		for _, coefficients := range slices.Backward(chain) {
			applyPolynomial(coefficients, o.Values)
		}
		return
	}
}

// polynomial returns a scale's coefficients from the constant up, or nil for other kinds of scale.
func (o *object) polynomial(kind, prefix string) []float64 {
	switch kind {
	case "Linear":
		return []float64{o.Numbers[prefix+"Y_Intercept"], o.Numbers[prefix+"Slope"]}
	case "Polynomial":
		const mostCoefficients = 16
		var coefficients []float64
		for i := range mostCoefficients {
			if value, ok := o.Numbers[fmt.Sprintf("%sCoefficients[%d]", prefix, i)]; ok {
				coefficients = append(coefficients, value)
			}
		}
		return coefficients
	}
	return nil
}

func applyPolynomial(coefficients, values []float64) {
	for i, value := range values {
		sum := 0.0
		for _, coefficient := range slices.Backward(coefficients) {
			sum = sum*value + coefficient
		}
		values[i] = sum
	}
}
