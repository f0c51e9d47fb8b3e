package coordinator

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"alea/internal/campaign"
	"alea/internal/fit"
	"alea/internal/law"
	"alea/internal/result"
	"alea/internal/table"
)

// FitRequest says what to fit in a table of measurements.
type FitRequest struct {
	Path, Sheet, Decimal string
	// Columns and Families are all of them if empty.
	Columns, Families []string
	// Method gives the laws to paste.
	Method string
	// Prior is as in a campaign file, and needs a single family.
	Prior string
	// Min and Max are the bounds of a beta law.
	Min, Max float64
	Seed     int
}

// Fit ranks laws for a table's columns, and copulas between them. Every error is one of input.
func Fit(request FitRequest) (*result.Fit, error) {
	models, prior, err := request.models()
	if err != nil {
		return nil, err
	}
	decimal, err := table.ParseDecimal(request.Decimal)
	if err != nil {
		return nil, err
	}
	t, err := table.Open(request.Path, table.Options{Sheet: request.Sheet, Decimal: decimal})
	if err != nil {
		return nil, err
	}
	indices, err := request.indices(t)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", request.Path, err)
	}
	f := &tableFit{
		FitRequest: request, table: t, names: t.NamesOrNumbers(), models: models, prior: prior,
		found: &result.Fit{Format: 1, Table: request.Path, Seed: request.Seed},
	}
	var failures []error
	for _, index := range indices {
		if err := f.addColumn(index); err != nil {
			f.found.Skipped.Add(f.names[index], err.Error())
			failures = append(failures, fmt.Errorf("%s: %w", request.Path, err))
		}
	}
	if len(f.inputs) == 0 || len(failures) > 0 && len(request.Columns) > 0 {
		return nil, errors.Join(failures...)
	}
	sets, warnings := fit.Dependence(f.inputs, f.columns, request.Seed)
	f.found.Dependence, f.found.Warnings = append([]result.FitDependence{}, sets...), append([]string{}, warnings...)
	f.found.Paste = "inputs:\n" + f.lines + dependenceLines(sets)
	return f.found, nil
}

func (r FitRequest) models() (models []fit.Model, prior fit.Prior, err error) {
	for _, family := range r.Families {
		if !slices.Contains(law.Families(), family) {
			return nil, nil, fmt.Errorf("unknown --family %q%s", family, campaign.NearestFamily(family, law.Families()))
		}
	}
	// Where laws cannot be told apart, as far from 0, the normal one comes first.
	for _, family := range append([]string{"normal"}, law.Families()...) {
		model := fit.Model{Family: family, Min: r.Min, Max: r.Max}
		if (len(r.Families) == 0 || slices.Contains(r.Families, family)) && !slices.Contains(models, model) {
			models = append(models, model)
		}
	}
	switch {
	case r.Prior == "":
	case len(models) > 1:
		err = errors.New("--prior is on the parameters of one family; name it with --family")
	case !fit.UsesPrior(r.Method):
		err = fmt.Errorf("a fit by %s has no use for --prior; add --by posterior or --by map", r.Method)
	default:
		prior, err = campaign.ParsePrior("--prior", r.Prior, models[0].Family)
	}
	return models, prior, err
}

func (r FitRequest) indices(t *table.Table) (indices []int, err error) {
	for _, name := range r.Columns {
		index, err := t.FindByNameOrNumber(name)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(indices, index) {
			indices = append(indices, index)
		}
	}
	if indices == nil {
		for index := range t.Width() {
			indices = append(indices, index)
		}
	}
	return indices, nil
}

// A tableFit gathers the columns that have a law.
type tableFit struct {
	FitRequest
	table   *table.Table
	names   []string
	models  []fit.Model
	prior   fit.Prior
	found   *result.Fit
	inputs  []string
	columns [][]float64
	lines   string
}

// addColumn's errors name the column.
func (f *tableFit) addColumn(index int) error {
	values, err := f.table.Optional(index)
	if err != nil {
		return err
	}
	about := func(err error) error { return fmt.Errorf("column %.60q: %w", f.names[index], err) }
	sample, err := fit.NewSample(values.Values)
	if err != nil {
		return about(err)
	}
	column, estimates, err := fit.Rank(sample, f.models, f.prior, f.Seed)
	if err != nil {
		return about(err)
	}
	estimate, made := estimates[f.Method]
	if !made {
		// A warning says why, for each method that gave none.
		why := slices.IndexFunc(column.Warnings, func(warning string) bool { return strings.Contains(warning, "by "+f.Method) })
		return about(errors.New(column.Warnings[max(why, 0)]))
	}
	if note := f.table.LeftOut(index, values.Values); note != "" {
		column.Warnings = append(column.Warnings, note)
	}
	if estimate.Excludes(sample) {
		column.Warnings = append(column.Warnings, fmt.Sprintf("the law by %s rules out some of the data", f.Method))
	}
	column.Name, column.Input = f.names[index], inputName(f.names[index], f.inputs)
	reference := column.Name
	if found, err := f.table.FindByNameOrNumber(reference); err != nil || found != index {
		reference = strconv.Itoa(index + 1)
	}
	f.lines += f.inputLines(column.Input, reference, estimate, sample)
	f.found.Columns, f.inputs, f.columns = append(f.found.Columns, column), append(f.inputs, column.Input), append(f.columns, values.Values)
	return nil
}
