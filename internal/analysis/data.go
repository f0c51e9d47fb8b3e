package analysis

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"alea/internal/document"
	"alea/internal/plan"
	"alea/internal/result"
	"alea/internal/run"
)

// Data is a table of runs that were made elsewhere.
type Data struct {
	// Name is the table's, as the campaign file gives it.
	Name string
	// Runs has every row. An output is NaN where the table has no number for it.
	Runs run.Block
	// IDs names each row's run, if the table came from `coordinator export`.
	IDs []run.ID
	// Place says where a row is in the file, as in "line 12".
	Place func(row int) string
	// Faults says, by output, why its column cannot be used.
	Faults map[string]error
}

// given is the Evaluator of an analysis with the option data. The method's
// decoder says which rows stand for each of its streams; it then reads the
// points from the blocks, since the planned ones are not those of the table.
type given struct {
	*Data
	option *document.Node
	// rows gives the table's rows for each stream of a request, in order.
	rows [][]int
	// sampler is the kind that made the rows, if that is known.
	sampler  string
	warnings []string
}

// decodeGiven reads the table, and makes its outputs those of the problem.
func decodeGiven(options *document.Node, problem *Problem) bool {
	option := options.Get("data")
	data := problem.ReadData(option)
	if data == nil {
		return false
	}
	problem.given, problem.Outputs = &given{Data: data, option: option}, nil
	for _, output := range data.Runs.Layout {
		problem.Outputs = append(problem.Outputs, output.Name)
	}
	needed := decodeSelectors(options.Get("outputs"), problem.Outputs)
	if options.Get("event").Present() {
		needed = []selector{decodeEvent(options, *problem).output}
	}
	for _, s := range needed {
		if fault := data.Faults[s.output]; fault != nil {
			option.Errorf("%v", fault)
		}
	}
	for _, key := range []string{"sampler", "replicates", "stop"} {
		if unused := options.Get(key); unused.Present() && (!unused.IsScalar() || unused.Text("") != plan.Random) {
			unused.Warnf("%s has no effect, since data gives all the runs", key)
		}
	}
	return !option.Failed()
}

// every lists all the rows.
func (g *given) every() []int {
	rows := make([]int, g.Runs.Len())
	for row := range rows {
		rows[row] = row
	}
	return rows
}

// size is the number of indices that each stream has, cut down by the option
// samples. It notes an error if they are fewer than least.
func (g *given) size(options *document.Node, least int) int {
	have := len(g.rows[0])
	if have < least {
		g.option.Errorf("%s gives %d samples, and this analysis needs at least %d", g.Name, have, least)
		return least
	}
	size := options.Get("samples").Int(have, least, maxSamples)
	if size > have {
		options.Get("samples").Errorf("samples is %d, and %s gives only %d; leave the key out to use them all", size, g.Name, have)
	}
	return size
}

// Evaluate implements Evaluator.
func (g *given) Evaluate(ctx context.Context, request Request, consume func([]run.Block) error) error {
	const blockNumbers = 1 << 16
	if len(request.Streams) != len(g.rows) || request.Span.End > len(g.rows[0]) {
		return fmt.Errorf("%s does not hold the runs of %s", g.Name, strings.Join(request.Streams, ", "))
	}
	blocks := make([]run.Block, len(g.rows))
	step := max(1, blockNumbers/(len(blocks)*(g.Runs.Inputs.Columns+g.Runs.Outputs.Columns)))
	for first := request.Span.First; first < request.Span.End; first += step {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		for s := range blocks {
			g.fill(&blocks[s], g.rows[s][first:min(first+step, request.Span.End)])
			blocks[s].Stream, blocks[s].First = "data."+strconv.Itoa(s), first
		}
		if err := consume(blocks); err != nil {
			return err
		}
	}
	return nil
}

func (g *given) fill(block *run.Block, rows []int) {
	block.Inputs.Resize(len(rows), g.Runs.Inputs.Columns)
	block.Outputs.Resize(len(rows), g.Runs.Outputs.Columns)
	block.Layout, block.Failures = g.Runs.Layout, nil
	for i, row := range rows {
		copy(block.Inputs.Row(i), g.Runs.Inputs.Row(row))
		copy(block.Outputs.Row(i), g.Runs.Outputs.Row(row))
		if failure := g.Runs.Failure(row); failure != nil {
			block.Fail(i, failure)
		}
	}
}

// session is s with the table in place of the workers. Reading a table again is
// quick, and it may have been edited, so nothing is checkpointed.
func (g *given) session(s Session) Session {
	return Session{Evaluator: g, Checkpoints: noCheckpoints{}, Decisions: s.Decisions, Expect: func(int) {}}
}

// onData is a method that runs on a table.
type onData struct {
	Method
	given *given
}

// Cost implements Method.
func (m onData) Cost() Cost {
	cost := m.Method.Cost()
	return Cost{Detail: fmt.Sprintf("it uses %d runs of %s", cost.Runs, m.given.Name), Notes: slices.Concat(m.given.warnings, cost.Notes)}
}

// Run implements Method.
func (m onData) Run(ctx context.Context, session Session) (*result.Analysis, error) {
	return m.supply(ctx, session, m.Method.Run)
}

func (m onData) supply(ctx context.Context, session Session, do runner) (*result.Analysis, error) {
	found, err := do(ctx, m.given.session(session))
	m.given.mark(found)
	return found, err
}

// mark says in a result that it rests on the table.
func (g *given) mark(found *result.Analysis) {
	found.Data, found.Sampler = g.Name, g.sampler
	for i, warning := range found.Warnings {
		found.Warnings[i] = givenRun.ReplaceAllStringFunc(warning, g.place)
	}
	found.Warnings = append(found.Warnings, g.warnings...)
	if len(found.Conditions) > 0 {
		found.Conditions = append(found.Conditions, "the rows of "+g.Name+" were drawn from those laws, independently of each other, and none was left out for its outcome")
	}
}

// givenRun matches the names of the runs in the blocks, which mean nothing to a user.
var givenRun = regexp.MustCompile(`\bdata\.(\d+):(\d+)`)

func (g *given) place(name string) string {
	parts := givenRun.FindStringSubmatch(name)
	stream, _ := strconv.Atoi(parts[1]) // the pattern admits only digits
	index, _ := strconv.Atoi(parts[2])
	if stream >= len(g.rows) || index >= len(g.rows[stream]) {
		return name
	}
	return g.Place(g.rows[stream][index]) + " of " + g.Name
}
