// Package simulator makes runs of a model: it evaluates formulas, or prepares a
// folder, runs the user's command there and reads its outputs.
//
// No process of a run outlives it, short of starting a session of its own. That
// holds when this process is killed too: see guard.
package simulator

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"alea/internal/formula"
	"alea/internal/run"
	"alea/internal/template"
	"alea/proto/workerv1"
)

// Outcome is what came of an attempt: outputs, or else a failure.
type Outcome struct {
	Layout  run.Layout
	Outputs run.Matrix
	Failure *run.Failure
	Folder  string // if it was kept
}

// Simulator makes runs of one model. It is safe for concurrent use.
type Simulator struct {
	model *workerv1.Model

	// For a model of formulas.
	layout   run.Layout
	formulas *formula.Outputs

	// For a command.
	command *template.Bound
	files   []shippedFile
	readers []reader
	workdir string
	guard   *guard
	unfit   error // why no run can be made on this host
}

// New prepares a model, the content of whose files is at cache/<sha256>.
func New(model *workerv1.Model, cache string) (*Simulator, error) {
	s := &Simulator{model: model}
	var err error
	if model.GetCommand() == "" {
		err = s.prepareFormulas()
	} else {
		err = s.prepareCommand(cache)
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

func (s *Simulator) prepareFormulas() (err error) {
	var inputs []string
	for _, input := range s.model.GetInputs() {
		inputs = append(inputs, input.GetName())
	}
	for _, output := range s.model.GetOutputs() {
		if output.GetFormula() == "" {
			return fmt.Errorf("output %s is no formula, and the model has no command", output.GetName())
		}
		s.layout = append(s.layout, run.Output{Name: output.GetName(), Formula: output.GetFormula()})
	}
	s.formulas, err = formula.BindOutputs(inputs, s.layout)
	return err
}

func (s *Simulator) prepareCommand(cache string) error {
	command, err := template.Parse([]byte(s.model.GetCommand()))
	if err == nil {
		s.command, err = command.BindCommand(s.model)
	}
	if err != nil {
		return fmt.Errorf("command:%w", err)
	}
	for _, file := range s.model.GetFiles() {
		shipped, err := newShippedFile(file, s.model, cache)
		if err != nil {
			return err
		}
		s.files = append(s.files, shipped)
	}
	for _, output := range s.model.GetOutputs() {
		read, err := newReader(output)
		if err != nil {
			return fmt.Errorf("output %s: %w", output.GetName(), err)
		}
		s.readers = append(s.readers, read)
	}
	s.workdir, s.unfit = resolveWorkdir(s.model.GetWorkdir())
	s.guard, err = startGuard(s.workdir)
	return err
}

// Close releases the simulator. Runs that are still going are killed.
func (s *Simulator) Close() error {
	if s.guard == nil {
		return nil
	}
	return s.guard.close()
}

// Run makes one attempt at the points, of which a command takes just one. It
// returns an error only if the attempt is lost, because ctx has ended.
func (s *Simulator) Run(ctx context.Context, first run.ID, points run.Matrix) (Outcome, error) {
	if err := ctx.Err(); err != nil {
		return Outcome{}, err
	}
	switch inputs := len(s.model.GetInputs()); {
	case points.Columns != inputs:
		return failed(fmt.Errorf("the point has %d values, and the model %d inputs", points.Columns, inputs)), nil
	case s.formulas != nil:
		outputs := run.NewMatrix(points.Rows, len(s.layout))
		s.formulas.Fill(points, outputs)
		return Outcome{Layout: s.layout, Outputs: outputs}, nil
	case points.Rows != 1:
		return failed(fmt.Errorf("a command takes one point at a time, not %d", points.Rows)), nil
	case s.unfit != nil:
		return failed(s.unfit), nil
	}
	return s.attempt(ctx, first, points.Row(0))
}

func failed(err error) Outcome {
	return Outcome{Failure: &run.Failure{Reason: oneLine(err.Error())}}
}

// attempt runs the command in a folder of its own, which it then keeps or removes.
func (s *Simulator) attempt(ctx context.Context, id run.ID, point []float64) (Outcome, error) {
	name := folderName(s.model.GetName(), id)
	s.guard.watch(name)
	defer s.guard.forget(name)
	folder, err := makeFolder(s.workdir, name)
	if err != nil {
		return failed(fmt.Errorf("cannot make the run's folder: %w; check workdir", err)), ctx.Err()
	}
	printed := newCapture(folder)
	outcome, err := s.runIn(ctx, folder, id, point, printed)
	lost := err != nil && ctx.Err() != nil
	if err != nil {
		outcome = failed(err)
		outcome.Failure.Output = printed.summary()
	}
	keep := s.model.GetKeep()
	kept := !lost && (keep == workerv1.Keep_KEEP_ALL || keep == workerv1.Keep_KEEP_FAILED && err != nil)
	printed.close(kept)
	if !kept {
		removeFolder(folder)
	} else if outcome.Folder = folder; err != nil {
		outcome.Failure.Folder = folder
	}
	if lost {
		return Outcome{}, ctx.Err()
	}
	return outcome, nil
}

func (s *Simulator) runIn(ctx context.Context, folder string, id run.ID, point []float64, printed *capture) (Outcome, error) {
	command, err := s.command.Fill(point)
	if err != nil {
		return Outcome{}, fmt.Errorf("command:%w", err)
	}
	if err := s.furnish(folder, point); err != nil {
		return Outcome{}, err
	}
	env := []string{"OMP_NUM_THREADS=" + strconv.Itoa(max(1, int(s.model.GetCpus()))), "ALEA_RUN=" + id.String()}
	for _, variable := range s.model.GetEnv() {
		env = append(env, variable.GetName()+"="+variable.GetValue())
	}
	const longest = 1e9 // seconds that a Duration can hold
	timeout := time.Duration(min(s.model.GetTimeoutSeconds(), longest) * float64(time.Second))
	shell := process{command: string(command), folder: folder, env: env, timeout: timeout, guard: s.guard}
	if err := shell.run(ctx, printed); err != nil {
		if exit, ok := errors.AsType[exitError](err); ok {
			return Outcome{}, fmt.Errorf("%w%s", err, exit.hint(printed.stderr.bytes()))
		}
		return Outcome{}, err
	}
	return s.readOutputs(ctx, folder, printed)
}

func (s *Simulator) readOutputs(ctx context.Context, folder string, printed *capture) (Outcome, error) {
	var layout run.Layout
	var parts [][]float64
	for i, output := range s.model.GetOutputs() {
		got, err := readOutput(ctx, s.readers[i], output.GetFile(), folder, &printed.stdout)
		if err != nil {
			return Outcome{}, fmt.Errorf("output %s: %w", output.GetName(), err)
		}
		place := run.Output{Name: output.GetName()}
		if got.vector {
			place.Length = len(got.values)
		}
		layout, parts = append(layout, place), append(parts, got.values)
	}
	return Outcome{Layout: layout, Outputs: run.Matrix{Rows: 1, Columns: layout.Width(), Values: slices.Concat(parts...)}}, nil
}
