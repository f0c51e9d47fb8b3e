package analysis

import (
	"context"
	"errors"
	"math"
	"slices"

	"alea/internal/document"
	"alea/internal/limitstate"
	"alea/internal/result"
)

// decodeAround reads the option that says how the event's regions are first found.
func (m *importance) decodeAround(options *document.Node) {
	option, inputs := options.Get("around"), m.problem.Inputs
	discrete, usual := firstDiscrete(inputs), aroundDesignPoints
	if discrete != "" {
		usual = aroundCrossEntropy
	}
	m.around = option.Text(usual)
	search, other := m.around, m.problem.Analyses.Get(m.around)
	switch {
	case !option.Present() || !other.Present():
	case other == options && search != aroundDesignPoints && search != aroundCrossEntropy:
		option.Errorf("around must name a form analysis or a surrogate, and %s is not one", search)
		return
	case hasMethod(other, "form"):
		m.decodeAroundForm(options, other)
		return
	case search != aroundDesignPoints && search != aroundCrossEntropy:
		if m.guide = m.problem.catalogue.surrogate(option, "a form analysis or a surrogate"); m.guide != nil {
			m.guide.require(option, m.event.output)
		}
		search = usual
	}
	switch {
	case search == aroundCrossEntropy:
	case search != aroundDesignPoints:
		known := []string{aroundDesignPoints, aroundCrossEntropy}
		for _, other := range m.problem.Analyses.Entries() {
			known = append(known, other.Key())
		}
		option.Errorf("around must name a form analysis or a surrogate, or be %s or %s; got %q%s", known[0], known[1], search, document.Suggest(search, known))
	case discrete != "":
		option.Errorf("design points need gradients, and input %s, a choice or a seed, has none; use around: %s", discrete, aroundCrossEntropy)
	default:
		m.form, m.space = &form{common: m.common, event: m.event}, standardSpace(inputs)
	}
}

// decodeAroundForm takes a form analysis's search. That is made on its surrogate if
// it has one, and otherwise on whatever this analysis samples.
func (m *importance) decodeAroundForm(options, other *document.Node) {
	m.space = m.problem.Inputs.Spherical()
	if !other.Get("surrogate").Present() {
		if own := options.Get("surrogate"); own.Present() {
			m.problem.catalogue.entries[own.Text("")].shared.require(options.Get("around"), eventOutput(other))
		}
		if !options.Get("around").Failed() {
			m.form = decodeForm(other.About("analysis "+other.Key()), m.problem).(*form)
		}
		return
	}
	if method, sound := m.problem.catalogue.decode(other).Method.(onSurrogate); sound {
		m.form, m.guide, m.guidedByForm = method.Method.(*form), method.fit, true
	}
}

// guidedCentres looks for the event's regions on the guide, at the cost of no run.
// They are only a start: the pilots and the hunt that follow run the model.
func (m *importance) guidedCentres(ctx context.Context, b *batches, found *result.Analysis) ([][]float64, error) {
	fitted, fit, err := m.guide.Fit(ctx, b.session)
	if err != nil {
		return nil, err
	}
	if fitted == nil {
		found.Warnf("surrogate %s could not guide the search, since it is inconclusive: %s", m.guide.name, fit.Reason)
		return nil, nil
	}
	model := standIn{fitted: fitted, inputs: m.problem.Inputs}
	centres, err := m.searchGuide(ctx, &batches{session: model.session(), reader: m.reader(), limit: math.MaxInt})
	if err != nil {
		return nil, err
	}
	// The count comes first, since a record cannot be empty.
	key := checkpointKey("guide1", m.around, m.event, m.guidedByForm, m.formOptions(), model.signature(m.problem.Seed))
	recorded, err := b.session.Decisions.Decide(key, func() []float64 { return append([]float64{float64(len(centres))}, slices.Concat(centres...)...) })
	if err != nil {
		return nil, err
	}
	if recorded[0] == 0 {
		found.Warnf("surrogate %s shows no region of the event, so the search was made on the model", m.guide.name)
		return nil, nil
	}
	b.history = checkpointKey("guided1", digestNumbers(recorded))
	return slices.Collect(slices.Chunk(recorded[1:], m.dimension())), nil
}

func (m *importance) formOptions() []any {
	if m.form == nil {
		return nil
	}
	return []any{m.form.event, m.form.starts}
}

func (m *importance) searchGuide(ctx context.Context, free *batches) ([][]float64, error) {
	centres, err := m.designPoints(ctx, free)
	if err != nil || m.guidedByForm {
		return centres, err
	}
	proposal, err := m.adapter(ctx, free, "pilot1").Run(centres)
	switch {
	case errors.Is(err, limitstate.ErrNotReached), errors.Is(err, limitstate.ErrScattered):
		return centres, nil
	case err != nil:
		return nil, err
	}
	return proposal.Centres(), nil
}
