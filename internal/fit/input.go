package fit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"alea/internal/law"
)

// UsesPrior reports whether one of the Methods takes a prior.
func UsesPrior(method string) bool { return method == "map" || method == "posterior" }

// Describe says in canonical words what a fitted law is made from. It is part of
// a campaign's fingerprint, so it must never change, and holds no computed number.
func (m Model) Describe(s *Sample, method string, prior Prior) string {
	parts := []string{m.Family + " by " + method, s.Describe()}
	if m.Family == "beta" {
		parts = append(parts, fmt.Sprint("min ", m.Min), fmt.Sprint("max ", m.Max))
	}
	for _, belief := range prior {
		parts = append(parts, belief.Name+" ~ "+belief.Description)
	}
	return "fit(" + strings.Join(parts, ", ") + ")"
}

// Spec returns the law for an input, with a remark that gives the parameters.
func (e Estimate) Spec(s *Sample) law.Spec {
	spec := law.Spec{Form: e.Form}
	var parts []string
	values := e.Rounded(s)
	for i, name := range Fitted(e.Form) {
		if parts = append(parts, fmt.Sprint(name, " ", values[i])); e.Low != nil && e.Low[i] < e.High[i] {
			digits := 4
			for digits < 17 && round(e.High[i], digits-1) == round(e.Low[i], digits-1) {
				digits++
			}
			parts[i] = fmt.Sprintf("%s %.*g [%.[2]*[4]g, %.[2]*[5]g]", name, digits, e.Values[i], e.Low[i], e.High[i])
		}
	}
	if spec.Remark = strings.Join(parts, ", "); e.Low != nil {
		spec.Form = law.Fixed(e.Law)
		return spec
	}
	for _, value := range e.Values {
		spec.Terms = append(spec.Terms, law.Term{Value: value})
	}
	return spec
}

// Rounded gives each value the fewest digits, from 6, that leave the law as it
// is for any practical purpose, and that leave no value of the sample out.
func (e Estimate) Rounded(s *Sample) []float64 {
	const fewest, most, tolerance = 6, 17, 1e-4
	values := slices.Clone(e.Values)
	exact, err := newEstimate(e.Form, e.Values)
	if err != nil { // the medians of a posterior need not make a law
		return values
	}
	// Near an end, even the exact law's quantile may round to another place than p.
	placeOf := func(e Estimate, p float64) float64 { return exact.Law.CDF(e.Law.Quantile(law.Below(p))).P }
	serves := func() bool {
		rounded, err := newEstimate(e.Form, values)
		return err == nil && (!rounded.Excludes(s) || exact.Excludes(s)) && !slices.ContainsFunc([]float64{0.001, 0.5, 0.999}, func(p float64) bool {
			return !(math.Abs(placeOf(rounded, p)-placeOf(exact, p)) < tolerance)
		})
	}
	for i, value := range e.Values {
		for digits := fewest; digits <= most; digits++ {
			if values[i] = round(value, digits); serves() {
				break
			}
		}
	}
	return values
}
