package analysis

import (
	"math/bits"
	"slices"

	"alea/internal/document"
	"alea/internal/plan"
	"alea/internal/result"
)

// maxFractionBase bounds a fraction's runs, as a power of two.
const maxFractionBase = 16

func (d *design) planFractional(options *document.Node) {
	if l, ok := d.decodeLevelled(options); ok {
		if fraction, found := l.decodeFraction(options, 4); found {
			d.addFraction(options, l, fraction)
		}
	}
}

func (d *design) addFraction(options *document.Node, l levelled, fraction plan.Fraction) {
	design := fraction.Design()
	d.addParts(l.corners(l.fractionStream(fraction), design, 1))
	d.about.Generators = l.generators(fraction)
	d.estimateEffects(options, l, design, true)
}

func (l levelled) fractionStream(fraction plan.Fraction) string {
	return l.Stream("cube", l.dimensions, fraction.Columns)
}

// generators names, for each column that is a product, its base factors.
func (l levelled) generators(fraction plan.Fraction) (named result.Map[[]string]) {
	for factor, column := range fraction.Columns {
		var bases []string
		for base, other := range fraction.Columns {
			if bits.OnesCount(other) == 1 && column&other != 0 {
				bases = append(bases, l.Input(l.dimensions[base]).Name)
			}
		}
		if len(bases) > 1 {
			named.Add(l.Input(l.dimensions[factor]).Name, bases)
		}
	}
	return named
}

// decodeFraction reads one of resolution, runs and generators.
func (l levelled) decodeFraction(options *document.Node, usualResolution int) (plan.Fraction, bool) {
	given := slices.DeleteFunc([]string{"resolution", "runs", "generators"}, func(key string) bool { return !options.Get(key).Present() })
	switch {
	case len(given) > 1:
		options.Get(given[1]).KeyErrorf("%s and %s both choose the fraction; give one of them", given[0], given[1])
		return plan.Fraction{}, false
	case slices.Contains(given, "generators"):
		return l.decodeGenerators(options.Get("generators"))
	case slices.Contains(given, "runs"):
		return l.decodeFractionSize(options.Get("runs"))
	}
	option, count := options.Get("resolution"), len(l.dimensions)
	resolution := slices.Index([]string{"III", "IV", "V", "VI", "VII", "VIII"}, option.Text("")) + 3
	if resolution < 3 {
		resolution = option.Int(usualResolution, 3, maxFractionBase)
	}
	for base := 1; base <= maxFractionBase; base++ {
		if fraction, found := plan.FindFraction(count, base); found && (base == count || fraction.Design().Resolution >= resolution) {
			return fraction, true
		}
	}
	options.Get("kind").Errorf("resolution %d on %d inputs takes at least %d points here, and the limit is %d; lower the resolution, or name fewer inputs with inputs",
		resolution, count, 2<<maxFractionBase, 1<<maxFractionBase)
	return plan.Fraction{}, false
}

func (l levelled) decodeFractionSize(option *document.Node) (plan.Fraction, bool) {
	count := len(l.dimensions)
	least, most := 1<<bits.Len(uint(count)), 1<<min(count, maxFractionBase)
	runs := uint(option.Int(least, 1, maxSamples))
	if bits.OnesCount(runs) != 1 || int(runs) < least || int(runs) > most {
		option.Errorf("runs must be a power of two from %d to %d, for %d inputs; got %d", least, most, count, runs)
		return plan.Fraction{}, false
	}
	return plan.FindFraction(count, bits.TrailingZeros(runs))
}

// decodeGenerators reads {input: [the inputs whose product it is]}.
func (l levelled) decodeGenerators(option *document.Node) (plan.Fraction, bool) {
	products := make([]*document.Node, len(l.dimensions))
	for _, entry := range option.Entries() {
		if factor := l.findFactor(entry, entry.Key()); factor >= 0 {
			products[factor] = entry
		}
	}
	f := plan.Fraction{Columns: make([]uint, len(products))}
	for factor, product := range products {
		if product == nil {
			f.Columns[factor] = 1 << f.Base
			f.Base++
		}
	}
	if f.Base > maxFractionBase {
		option.Errorf("these generators leave %d free inputs, for 2^%d points, and the limit is %d", f.Base, f.Base, 1<<maxFractionBase)
		return f, false
	}
	for factor, product := range products {
		if product == nil {
			continue
		}
		var column uint
		for _, item := range product.List() {
			if base := l.findFactor(item, item.Text("")); base >= 0 && products[base] != nil {
				item.Errorf("input %s has a generator itself; write the product with the inputs that have none", item.Text(""))
			} else if base >= 0 {
				column ^= f.Columns[base]
			}
		}
		if (column == 0 || slices.Contains(f.Columns, column)) && !product.Failed() {
			product.Errorf("input %s could not be told from another; give it a product of two or more inputs that no other has", product.Key())
		}
		f.Columns[factor] = column
	}
	return f, !option.Failed()
}
