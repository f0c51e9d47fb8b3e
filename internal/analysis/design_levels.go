package analysis

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"alea/internal/document"
	"alea/internal/estimators"
	"alea/internal/law"
	"alea/internal/plan"
)

// Limits on the designs with levels.
const (
	maxFactorialRuns = 1 << 20
	maxDesignInputs  = 2000
	// maxPairedInputs bounds the inputs whose pairs get an effect or are listed as
	// aliases, and maxTripledInputs their triples.
	maxPairedInputs  = 64
	maxTripledInputs = 20
)

// levelled is the inputs that a design sets. The others stay at their medians.
type levelled struct {
	plan.Ranges
	dimensions []int
}

func (d *design) decodeLevelled(options *document.Node) (l levelled, ok bool) {
	if l.Ranges, d.notes, ok = decodeFreeRanges(options, d.problem.Inputs); !ok {
		return l, false
	}
	inputs := options.Get("inputs")
	if l.dimensions = everyDimension(l.Ranges); inputs.Present() {
		l.dimensions = slices.Sorted(slices.Values(decodeDimensions(inputs, l.Ranges)))
	}
	if len(l.dimensions) == 0 && !inputs.Failed() || len(l.dimensions) > maxDesignInputs {
		inputs.Errorf("a design takes from 1 to %d inputs, and this one has %d; name some with inputs", maxDesignInputs, len(l.dimensions))
	}
	d.about = *describeRanges(d.about.Kind, l.Ranges, l.dimensions)
	return l, !inputs.Failed()
}

// part is a stream in which each factor takes one of its values, as level says.
func (l levelled) part(stream string, size int, values [][]float64, level func(run, factor int) int) designPart {
	centre := l.Centre()
	return designPart{stream, size, func(point []float64, run int) {
		copy(point, centre)
		for factor, dimension := range l.dimensions {
			point[l.Inputs.Varying()[dimension]] = values[factor][level(run, factor)]
		}
	}}
}

// valuesAt gives each factor's values at the same coded levels.
func (l levelled) valuesAt(coded ...float64) [][]float64 {
	values := make([][]float64, len(l.dimensions))
	for factor, dimension := range l.dimensions {
		for _, level := range coded {
			values[factor] = append(values[factor], l.Level(dimension, level))
		}
	}
	return values
}

// corners is a stream with the runs of a two-level design, at the coded levels ±reach.
func (l levelled) corners(stream string, design plan.TwoLevel, reach float64) designPart {
	return l.part(stream, design.Runs, l.valuesAt(-reach, reach), func(run, factor int) int {
		if design.High(run, factor) {
			return 1
		}
		return 0
	})
}

// atoms lists the values of a choice, and is nil for another law.
func (l levelled) atoms(dimension int) (values []float64) {
	if choice, is := l.Input(dimension).Law.(law.Choice); is {
		values, _ = choice.Atoms()
	}
	return values
}

// estimateEffects has a two-level design report its effects. With fit, interactions
// get one too; without, they are only aliases.
func (d *design) estimateEffects(options *document.Node, l levelled, design plan.TwoLevel, fit bool) {
	order := options.Get("order").Int(2, 1, 3)
	if order == 3 && design.Factors > maxTripledInputs {
		options.Get("order").Errorf("order 3 takes at most %d inputs, and there are %d", maxTripledInputs, design.Factors)
	}
	if order == 1 {
		order, fit = 2, false
	}
	if design.Factors > maxPairedInputs {
		order = 1
		d.notes = append(d.notes, fmt.Sprintf("with more than %d inputs, interactions are neither estimated nor listed as aliases", maxPairedInputs))
	}
	var cut []string
	for _, dimension := range l.dimensions {
		if len(l.atoms(dimension)) > 2 {
			cut = append(cut, l.Input(dimension).Name)
		}
	}
	if len(cut) > 0 {
		d.notes = append(d.notes, fmt.Sprintf("only two of the values of %s are run; kind factorial runs them all", listSome(cut)))
	}
	d.about.Resolution, d.detail = design.Resolution, fmt.Sprintf("%d inputs at two levels", design.Factors)
	if design.Resolution > 0 {
		d.detail += fmt.Sprintf(", resolution %d", design.Resolution)
	}
	d.contrasts = func() *estimators.Contrasts { return estimators.NewContrasts(design, order, fit) }
}

func (d *design) planFactorial(options *document.Node) {
	l, ok := d.decodeLevelled(options)
	if !ok {
		return
	}
	counts, size := l.decodeCounts(options.Get("levels")), big.NewInt(1)
	for _, count := range counts {
		size.Mul(size, big.NewInt(int64(count)))
	}
	if size.Cmp(big.NewInt(maxFactorialRuns)) > 0 {
		options.Get("kind").Errorf("a full factorial on these %d inputs has %.20g points, and the limit is %d; name fewer inputs with inputs, or use kind fractional or lhs",
			len(counts), new(big.Float).SetInt(size), maxFactorialRuns)
		return
	}
	if !slices.ContainsFunc(counts, func(count int) bool { return count != 2 }) {
		full, _ := plan.FindFraction(len(counts), len(counts))
		d.addFraction(options, l, full)
		return
	}
	if order := options.Get("order"); order.Present() {
		order.Warnf("order has no effect, since effects are given only for two levels")
	}
	values, strides := make([][]float64, len(counts)), []int{1}
	for factor, count := range counts {
		if values[factor] = l.atoms(l.dimensions[factor]); len(values[factor]) != count {
			values[factor] = nil
			for level := range count {
				values[factor] = append(values[factor], l.Level(l.dimensions[factor], float64(2*level-count+1)/float64(max(1, count-1))))
			}
		}
		strides = append(strides, strides[factor]*count)
	}
	d.detail = fmt.Sprintf("every combination of the levels of %d inputs", len(counts))
	d.addParts(l.part(l.Stream("levels", l.dimensions, counts), int(size.Int64()), values, func(run, factor int) int { return run / strides[factor] % counts[factor] }))
}

// decodeCounts reads levels: one number, or one for each input named. A choice has
// all its values unless it is named.
func (l levelled) decodeCounts(option *document.Node) []int {
	usual := 2
	if !option.IsMapping() {
		usual = option.Int(usual, 2, maxFactorialRuns)
	}
	counts := slices.Repeat([]int{usual}, len(l.dimensions))
	for factor, dimension := range l.dimensions {
		if atoms := l.atoms(dimension); atoms != nil {
			counts[factor] = len(atoms)
		}
	}
	if !option.IsMapping() {
		return counts
	}
	for _, entry := range option.Entries() {
		if factor := l.findFactor(entry, entry.Key()); factor >= 0 {
			most := maxFactorialRuns
			if l.atoms(l.dimensions[factor]) != nil {
				most = counts[factor]
			}
			counts[factor] = entry.Int(usual, 1, most)
		}
	}
	return counts
}

// findFactor returns -1 once it has noted an error at the node.
func (l levelled) findFactor(node *document.Node, name string) int {
	factor := slices.Index(l.dimensions, findDimension(node, name, l.Inputs))
	if factor < 0 {
		node.Errorf("input %s is not among the inputs of this design", name)
	}
	return factor
}

func (d *design) planPlackettBurman(options *document.Node) {
	l, ok := d.decodeLevelled(options)
	if !ok {
		return
	}
	design, stream := plan.PlackettBurman(len(l.dimensions)), l.Stream("hadamard", l.dimensions)
	d.addParts(l.corners(stream, design, 1))
	if options.Get("foldover").Bool(false) {
		d.addParts(l.corners(stream+".fold", design, -1))
		design = design.FoldOver()
	}
	d.estimateEffects(options, l, design, false)
}

func (d *design) planRechtschaffner(options *document.Node) {
	l, ok := d.decodeLevelled(options)
	if !ok {
		return
	}
	if count := len(l.dimensions); count < 2 || count > maxPairedInputs {
		options.Get("kind").Errorf("a Rechtschaffner design takes from 2 to %d inputs, and this one has %d, for %d points", maxPairedInputs, count, 1+count*(count+1)/2)
		return
	}
	design := plan.Rechtschaffner(len(l.dimensions))
	d.addParts(l.corners(l.Stream("rechtschaffner", l.dimensions), design, 1))
	d.estimateEffects(options, l, design, true)
}

// planComposite adds to a cube the centre, and a star of two points on each axis
// (Box and Wilson 1951). The star is at the ends of the ranges, so a rotatable
// design has a smaller cube.
func (d *design) planComposite(options *document.Node) {
	l, ok := d.decodeLevelled(options)
	if !ok {
		return
	}
	fraction, ok := l.decodeFraction(options, 5)
	if !ok {
		return
	}
	cube, stream, reach := fraction.Design(), l.fractionStream(fraction), 1.0
	if options.Get("star").OneOf("face", "face", "rotatable") == "rotatable" {
		stream, reach = stream+".inscribed", math.Pow(float64(cube.Runs), -0.25)
	}
	d.addParts(l.corners(stream, cube, reach), lonePoint(plan.CentreStream, l.Centre()))
	if cube.Factors > 1 || reach < 1 { // on one axis, the star is the cube
		d.addParts(l.part(l.Stream("star", l.dimensions), 2*cube.Factors, l.valuesAt(-1, 1, 0), func(run, factor int) int {
			if run/2 == factor {
				return run % 2
			}
			return 2
		}))
	}
	d.about.Resolution, d.about.Generators = cube.Resolution, l.generators(fraction)
	d.detail = fmt.Sprintf("%d corners, the centre, and %d on the axes", cube.Runs, d.runs-cube.Runs-1)
}
