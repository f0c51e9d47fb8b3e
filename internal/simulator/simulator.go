// Package simulator makes runs of a model: it evaluates formulas, asks a server,
// or prepares a folder, runs the user's command there and reads its outputs.
//
// No process of a run outlives it, or under the lines protocol the Simulator,
// short of starting a session of its own. That holds when this process is killed
// too: see guard.
package simulator

import (
	"context"
	"fmt"
	"strconv"
	"time"

	"alea/internal/formula"
	"alea/internal/run"
	"alea/internal/template"
	"alea/proto/workerv1"
)

// Simulator makes runs of one model. It is safe for concurrent use.
type Simulator struct {
	model *workerv1.Model

	// For a model of formulas.
	layout   run.Layout
	formulas *formula.Outputs

	// For a UM-Bridge server.
	bridge *bridge

	// For a command.
	command   *template.Bound
	files     []shippedFile
	readers   []reader
	workspace *workspace

	dakota    *dakota    // if it is a Dakota driver
	residents *residents // if it speaks the lines protocol
}

// New prepares a model, the content of whose files is at cache/<sha256>.
func New(model *workerv1.Model, cache string) (*Simulator, error) {
	s := &Simulator{model: model}
	var err error
	switch {
	case model.OnlyFormulas():
		err = s.prepareFormulas()
	case model.GetUmbridge() != nil:
		s.bridge, err = newBridge(model)
	default:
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
	text := s.model.GetCommand()
	switch protocol := s.model.GetProtocol(); {
	case s.model.Dakota():
		var err error
		if s.dakota, err = newDakota(s.model); err != nil {
			return err
		}
		text = dakotaCommand(text)
	case protocol == workerv1.Protocol_PROTOCOL_LINES:
		s.residents = new(residents)
	case !s.model.Plain():
		return fmt.Errorf("this worker does not know protocol number %d; use one of the coordinator's version", protocol)
	}
	command, err := template.Parse([]byte(text))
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
		if !s.model.Plain() {
			break
		}
		read, err := newReader(output)
		if err != nil {
			return fmt.Errorf("output %s: %w", output.GetName(), err)
		}
		s.readers = append(s.readers, read)
	}
	s.workspace, err = newWorkspace(s.model.GetWorkdir(), s.model.GetName())
	return err
}

// Close releases the simulator. Runs that are still going are killed.
func (s *Simulator) Close() error {
	if s.bridge != nil {
		s.bridge.client.CloseIdleConnections()
	}
	if s.residents != nil {
		s.residents.close()
	}
	if s.workspace == nil {
		return nil
	}
	return s.workspace.close()
}

// Run makes one attempt at the points, of which a simulator takes just one. It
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
	case s.bridge != nil:
		return s.bridge.attempt(ctx, points.Row(0))
	case s.residents != nil:
		r, outcome, err := s.converse(ctx, s.residents.take(), first, points.Row(0))
		s.residents.put(r)
		return outcome, err
	}
	return s.attempt(ctx, first, points.Row(0))
}

// attempt runs the command in a folder of its own, which it then keeps or removes.
func (s *Simulator) attempt(ctx context.Context, id run.ID, point []float64) (Outcome, error) {
	folder, err := s.workspace.enter(id)
	if err != nil {
		return failed(err), ctx.Err()
	}
	began, printed := time.Now(), newCapture(folder.path)
	outcome, err := s.runIn(ctx, folder.path, id, point, printed)
	lost := err != nil && ctx.Err() != nil
	if err != nil {
		outcome = failed(err)
		outcome.Failure.Output = printed.summary()
	}
	kept := !lost && s.keeps(err != nil)
	printed.close(kept)
	if !kept && outcome.Failure == nil && time.Since(began) < briefRun {
		folder.recycle()
	} else {
		folder.leave(kept)
	}
	if kept {
		if outcome.Folder = folder.path; err != nil {
			outcome.Failure.Folder = folder.path
		}
	}
	if lost {
		return Outcome{}, ctx.Err()
	}
	return outcome, nil
}

func (s *Simulator) keeps(failed bool) bool {
	keep := s.model.GetKeep()
	return keep == workerv1.Keep_KEEP_ALL || keep == workerv1.Keep_KEEP_FAILED && failed
}

func (s *Simulator) runIn(ctx context.Context, folder string, id run.ID, point []float64, printed *capture) (Outcome, error) {
	if err := writeInputs(folder, s.model.GetInputs(), point); err != nil {
		return Outcome{}, err
	}
	env := []string{"ALEA_RUN=" + id.String()}
	if s.dakota != nil {
		env = append(env, dakotaEnv...)
	}
	shell, err := s.prepareProcess(folder, point, env)
	if err == nil && s.dakota != nil {
		err = s.dakota.furnish(folder, id, point)
	}
	if err != nil {
		return Outcome{}, err
	}
	if err := shell.run(ctx, printed); err != nil {
		return Outcome{}, withHint(err, printed)
	}
	var readings []reading
	if s.dakota != nil {
		readings, err = s.dakota.read(ctx, folder)
	} else {
		readings, err = s.readOutputs(ctx, folder, printed)
	}
	if err != nil {
		return Outcome{}, err
	}
	return succeeded(s.model, readings), nil
}

// prepareProcess fills the folder and the command. The model's env overrides env.
func (s *Simulator) prepareProcess(folder string, point []float64, env []string) (process, error) {
	command, err := s.command.Fill(point)
	if err != nil {
		return process{}, fmt.Errorf("command:%w", err)
	}
	if s.dakota != nil {
		command = append([]byte(dakotaPath), command...)
	}
	env = append(env, "OMP_NUM_THREADS="+strconv.Itoa(max(1, int(s.model.GetCpus()))))
	for _, variable := range s.model.GetEnv() {
		env = append(env, variable.GetName()+"="+variable.GetValue())
	}
	shell := process{command: string(command), folder: folder, env: env, timeout: duration(s.model.GetTimeoutSeconds()), guard: s.workspace.guard}
	return shell, s.furnish(folder, point)
}

func duration(seconds float64) time.Duration {
	const longest = 1e9 // seconds that a Duration can hold
	return time.Duration(min(seconds, longest) * float64(time.Second))
}

func (s *Simulator) readOutputs(ctx context.Context, folder string, printed *capture) ([]reading, error) {
	var readings []reading
	for i, output := range s.model.GetOutputs() {
		got, err := readOutput(ctx, s.readers[i], output.GetFile(), folder, &printed.stdout)
		if err != nil {
			return nil, fmt.Errorf("output %s: %w", output.GetName(), err)
		}
		readings = append(readings, got)
	}
	return readings, nil
}
