package table

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestLeadingNumber(t *testing.T) {
	for text, want := range map[string]float64{
		"1.5D+03": 1500, "3.14-114": 3.14e-114, "0.5+100": 0.5e100, "-.31415": -0.31415, "1.5E+03,": 1500,
		" +1.\r": 1, "1q2": 100, "−2e−1": -0.2, "1.5 mm": 1.5, "2 1/s": 2, "1.5.": 1.5, "1.5, z = 2": 1.5,
		"1.5,z=2": 1.5, "1.5;": 1.5, "1.5)": 1.5, "2.9 at= 800": 2.9, "1e-999": 0, "007": 7, "3 eV": 3,
	} {
		if got, err := LeadingNumber([]byte(text)); err != nil || got != want {
			t.Errorf("%q gives %v, %v; want %v", text, got, err, want)
		}
	}
	for want, texts := range map[string][]string{
		"is not a number":        {"", ".", "-", "1.5mm", "1.5k", "1.5%", "1.5e", "1.5e+", "0x10", "1_000", "1/2", "12:30", "1.2.3", "2020-001", "1.5-2", "1.5+2j", "1,234.5", "info"},
		"LC_ALL=C":               {"1,5"},
		"Fortran":                {"********"},
		"is not one number":      {"1 500", "1\u00a0500,5", "1.5 E+03", "1.5, 2.5", "1.5;2.5"},
		"is not a finite number": {"NaN", "-nan(ind)", "+Inf", "Infinity", "1.#QNAN0", "-1.#IND", "1e999"},
	} {
		for _, text := range texts {
			if _, err := LeadingNumber([]byte(text)); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), strconv.Quote(text)) {
				t.Errorf("%q gives %v; want it quoted, and %q", text, err, want)
			}
		}
	}
}

func TestNumbersReadBackExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 10_000 {
		x := math.Ldexp(random.NormFloat64(), random.IntN(2000)-1000)
		scientific := strconv.FormatFloat(x, 'E', 16, 64)
		texts := []string{scientific, strings.Replace(scientific, "E", "D", 1), strconv.FormatFloat(x, 'f', -1, 64)}
		if scientific[len(scientific)-5] == 'E' {
			texts = append(texts, strings.Replace(scientific, "E", "", 1))
		}
		for _, text := range texts {
			if got, err := ParseNumber([]byte(text)); err != nil || got != x {
				t.Fatalf("%s gives %v, %v", text, got, err)
			}
		}
	}
}

func FuzzLeadingNumber(f *testing.F) {
	for _, seed := range []string{"1.5D+03", "3.14-114", "−.5e−3 mm", "1,5", "nan"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := LeadingNumber([]byte(text))
		if err == nil && (math.IsNaN(got) || math.IsInf(got, 0)) {
			t.Errorf("%q gives %v", text, got)
		}
		want, fault := strconv.ParseFloat(text, 64)
		if fault == nil && !strings.ContainsAny(text, "xXnN_") && (err != nil || got != want) {
			t.Errorf("%q gives %v, %v; want %v", text, got, err, want)
		}
	})
}
