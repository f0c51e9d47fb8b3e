package limitstate

import (
	"math"
	"testing"

	"alea/internal/law"
	"alea/internal/random"
)

// A uniform input passes 1 - gap at the distance -Φ⁻¹(gap), and never passes 1.
func TestNoDesignPointIsMadeUpWhereTheOutputLevelsOff(t *testing.T) {
	for gap, needed := range map[float64]bool{1e-5: true, 1e-8: true, 1e-12: false, 0: false} {
		for seed := range 20 {
			s := Search{Dimension: 1, Axis: law.Normal{SD: 1}, Key: random.Key(seed), Margins: func(points [][]float64) (margins []float64, _ error) {
				for _, u := range points {
					margins = append(margins, 1-gap-law.Phi(u[0]).P)
				}
				return margins, nil
			}}
			if err := s.Run(); err != nil || needed && len(s.Points) == 0 {
				t.Fatalf("gap %g, seed %d: got no point, and the error %v", gap, seed, err)
			}
			for _, point := range s.Points {
				if want := -law.PhiInverse(law.Below(gap)); !(math.Abs(point.Beta-want) < 0.1) {
					t.Errorf("gap %g, seed %d: got β = %g, want %g", gap, seed, point.Beta, want)
				}
			}
		}
	}
}
