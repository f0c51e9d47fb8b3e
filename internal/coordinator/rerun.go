package coordinator

import (
	"context"
	"os"

	"google.golang.org/protobuf/proto"

	"alea/internal/campaign"
	"alea/internal/evaluate"
	"alea/internal/folder"
	"alea/internal/report"
	"alea/internal/run"
	"alea/internal/simulator"
	"alea/proto/controlv1"
	pb "alea/proto/workerv1"
)

// Rerun makes a stored run again in a folder that it keeps, and stores nothing.
func Rerun(ctx context.Context, f folder.Folder, name string) (*report.Attempt, error) {
	var replay *controlv1.Replay
	err := Inspect(ctx, f, func(view View) (err error) {
		replay, err = view.Find(ctx, name)
		return err
	})
	if err != nil {
		return nil, err
	}
	replay.Model = proto.CloneOf(replay.GetModel())
	for _, model := range replay.Model.All() {
		model.Keep = pb.Keep_KEEP_ALL
	}
	return attempt(ctx, replay, f.Files())
}

// Try makes one run at the medians of the inputs, and stores nothing.
func Try(ctx context.Context, c *campaign.Campaign) (*report.Attempt, error) {
	files, err := os.MkdirTemp("", "alea-try-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(files)
	if err := folder.Snapshot(files, c.Shipped); err != nil {
		return nil, err
	}
	point := make([]float64, len(c.Inputs.Inputs()))
	c.Inputs.Median(point)
	return attempt(ctx, newReplay(c, c.Model, run.ID{Stream: "medians"}, point), files)
}

func attempt(ctx context.Context, replay *controlv1.Replay, files string) (*report.Attempt, error) {
	id, err := run.ParseID(replay.GetRun())
	if err != nil {
		return nil, err
	}
	runner, err := simulator.NewSet(replay.GetModel(), files)
	if err != nil {
		return nil, err
	}
	defer runner.Close()
	point := run.Matrix{Rows: 1, Columns: len(replay.GetInputs()), Values: replay.GetInputs()}
	outcome, err := runner.Run(ctx, id, point)
	if err != nil {
		return nil, context.Cause(ctx)
	}
	made := &report.Attempt{
		Inputs: replay.GetModel().GetInputs(), Folder: outcome.Folder,
		Run: run.Block{Stream: id.Stream, First: id.Index, Inputs: point, Layout: outcome.Layout, Outputs: outcome.Outputs},
	}
	if outcome.Failure != nil {
		made.Run.Fail(0, outcome.Failure)
		return made, nil
	}
	var inputs []string
	for _, input := range made.Inputs {
		inputs = append(inputs, input.GetName())
	}
	var outputs run.Layout
	for _, output := range replay.GetOutputs() {
		outputs = append(outputs, run.Output{Name: output.GetName(), Formula: output.GetFormula()})
	}
	evaluate.Complete(&made.Run, inputs, outputs)
	return made, nil
}
