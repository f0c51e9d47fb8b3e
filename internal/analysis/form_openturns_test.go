//go:build full

package analysis_test

import (
	"encoding/json"
	"os/exec"
	"testing"

	"alea/internal/law"
	"alea/internal/reference"
)

// OpenTURNS 1.20 gives Student(...).getCopula() a wrong shape matrix, so it is
// handed the Student case already in the spherical space, with the map written out.
const openTURNSForm = `
import json, sys, openturns as ot
marginals = [ot.LogNormal(5.7, 0.1), ot.Gumbel(8, 100), ot.WeibullMin(1.5, 6)]
R = ot.CorrelationMatrix(3, [1, 0.3, -0.2, 0.3, 1, 0.5, -0.2, 0.5, 1])
model = ot.SymbolicFunction(["r", "s", "w"], ["r - s * w"])

def solve(function, law):
    event = ot.ThresholdEvent(ot.CompositeRandomVector(function, ot.RandomVector(law)), ot.Less(), 0)
    solver = ot.AbdoRackwitz()
    solver.setMaximumIterationNumber(1000)
    form, sorm = (method(solver, event, law.getMean()) for method in (ot.FORM, ot.SORM))
    form.run(), sorm.run()
    return form.getResult(), sorm.getResult()

def numbers(form, sorm):
    return {"beta": form.getHasoferReliabilityIndex(), "probability": form.getEventProbability(),
            "breitung": sorm.getEventProbabilityBreitung(), "hohenbichler": sorm.getEventProbabilityHohenbichler(),
            "point": list(form.getPhysicalSpaceDesignPoint()),
            "importance": list(form.getImportanceFactors(ot.AnalyticalResult.CLASSICAL))}

found = {}
for name, copula in (("gaussian", ot.NormalCopula(R)),
                     ("clayton", ot.ComposedCopula([ot.ClaytonCopula(1.5), ot.IndependentCopula(1)]))):
    form, sorm = solve(model, ot.ComposedDistribution(marginals, copula))
    found[name] = numbers(form, sorm) | {
        "tvedt": sorm.getEventProbabilityTvedt(), "marginal": list(form.getImportanceFactors(ot.AnalyticalResult.ELLIPTICAL))}
    # Its derivatives of beta, from searching again with each parameter moved.
    slopes = []
    for i, order in enumerate(([0, 1], [1, 0], [1, 0])):
        for j in order:
            betas, step = [], 1e-3 * marginals[i].getParameter()[j]
            for sign in (1, -1):
                moved, parameters = [ot.Distribution(m) for m in marginals], marginals[i].getParameter()
                parameters[j] += sign * step
                moved[i].setParameter(parameters)
                betas.append(solve(model, ot.ComposedDistribution(moved, copula))[0].getHasoferReliabilityIndex())
            slopes.append((betas[0] - betas[1]) / (2 * step))
    found[name]["slopes"] = slopes

axis, factor = ot.Student(8), R.computeCholesky()
def physical(u):
    return [m.computeQuantile(axis.computeCDF(z))[0] for m, z in zip(marginals, factor * ot.Point(u))]
spherical = ot.PythonFunction(3, 1, lambda u: model(physical(u)))
problem = ot.NearestPointProblem(spherical, 0.0)
solver = ot.AbdoRackwitz(problem)
solver.setStartingPoint([0.0] * 3)
solver.run()
u = solver.getResult().getOptimalPoint()
found["student"] = {"beta": u.norm(), "probability": axis.computeCDF(-u.norm()), "point": physical(u),
                    "importance": [x * x / u.normSquare() for x in u]}
json.dump(found, sys.stdout)
`

func TestFormAgreesWithOpenTURNS(t *testing.T) {
	command := exec.Command("/usr/bin/python3", "-c", openTURNSForm)
	command.Stderr = t.Output()
	output, err := command.Output()
	if err != nil {
		t.Fatalf("python3-openturns: %v", err)
	}
	var peer map[string]struct {
		Beta, Probability, Breitung, Hohenbichler, Tvedt float64
		Point, Importance, Marginal, Slopes              []float64
	}
	if err := json.Unmarshal(output, &peer); err != nil {
		t.Fatal(err)
	}
	matrix := [][]float64{{1, 0.3, -0.2}, {0.3, 1, 0.5}, {-0.2, 0.5, 1}}
	for _, spec := range []law.CopulaSpec{
		{Family: "gaussian", Inputs: []int{0, 1, 2}, Measure: "correlation", Matrix: matrix},
		{Family: "student", Inputs: []int{0, 1, 2}, Measure: "correlation", Matrix: matrix, DF: 8},
		{Family: "clayton", Inputs: []int{0, 1}, Theta: 1.5},
	} {
		t.Run(spec.Family, func(t *testing.T) {
			copula, err := law.NewCopula(spec)
			if err != nil {
				t.Fatal(err)
			}
			model := reference.LimitState("", 3, func(x []float64) float64 { return x[0] - x[1]*x[2] })
			model.Inputs = law.NewJoint([]law.Input{
				givenInput(t, "r", "lognormal", 1, 5.7, 0.1), givenInput(t, "s", "gumbel", 0, 100, 8), givenInput(t, "w", "weibull", 0, 6, 1.5),
			}, copula)
			found, want := locate(t, model, 1, "form"), peer[spec.Family]
			t.Logf("beta %.7f against %.7f; Breitung %.6g against %.6g", found.Beta.Value, want.Beta, found.Sorm.Breitung.Value, want.Breitung)
			checkClose(t, "beta", found.Beta, want.Beta, 1e-5)
			checkClose(t, "the probability", found.Probability, want.Probability, 1e-4)
			checkIndices(t, found.Importance, "r s w", 2e-3, want.Importance...)
			for i, entry := range found.DesignPoint {
				checkClose(t, entry.Name, &entry.Value, want.Point[i], 1e-3)
			}
			if spec.Family == "student" {
				return
			}
			checkClose(t, "Breitung", &found.Sorm.Breitung, want.Breitung, 2e-3)
			checkClose(t, "Hohenbichler", &found.Sorm.Hohenbichler, want.Hohenbichler, 2e-3)
			checkClose(t, "Tvedt", &found.Sorm.Tvedt, want.Tvedt, 2e-3)
			checkIndices(t, found.MarginalImportance, "r s w", 2e-3, want.Marginal...)
			for i, input := range found.Sensitivity.Beta {
				for j, parameter := range input.Value {
					checkClose(t, input.Name+"."+parameter.Name, &parameter.Value, want.Slopes[2*i+j], 0.01)
				}
			}
		})
	}
}
