package coordinator

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"time"

	"google.golang.org/protobuf/proto"

	"alea/internal/analysis"
	"alea/internal/campaign"
	"alea/internal/checkpoint"
	"alea/internal/cli"
	"alea/internal/dispatch"
	"alea/internal/evaluate"
	"alea/internal/folder"
	"alea/internal/report"
	"alea/internal/result"
	"alea/internal/run"
	"alea/proto/controlv1"
	pb "alea/proto/workerv1"
)

// View answers questions about a campaign, and changes nothing.
type View interface {
	Status(ctx context.Context) (*report.Status, error)
	// Export writes every run as CSV.
	Export(ctx context.Context, w io.Writer) error
	// Find takes a run's name, or its row in the export.
	Find(ctx context.Context, name string) (*controlv1.Replay, error)
	// Predict writes a surrogate's outputs at the points of a table, as CSV.
	Predict(ctx context.Context, request *controlv1.PredictRequest, w io.Writer) (warnings []string, err error)
	// Report writes the HTML report.
	Report(ctx context.Context, w io.Writer) error
}

// Inspect calls ask with a view of the campaign in a folder: through its
// coordinator if one is running, and otherwise from the store.
func Inspect(ctx context.Context, f folder.Folder, ask func(View) error) error {
	// A coordinator that is starting or stopping owns the folder and does not answer.
	const patience, pause = 15 * time.Second, 100 * time.Millisecond
	for start := time.Now(); ctx.Err() == nil; time.Sleep(pause) {
		owner, live := f.Owner()
		if !live {
			return inspectStore(f, ask)
		}
		err := inspectRemote(f, ask)
		if !errors.Is(err, errNoAnswer) {
			return err
		}
		if time.Since(start) > patience {
			return fmt.Errorf("the campaign is being run by %v, but %w; ask on that host", owner, err)
		}
	}
	return context.Cause(ctx)
}

func inspectStore(f folder.Folder, ask func(View) error) error {
	store, err := checkpoint.OpenReadOnly(f.Store())
	if err != nil {
		return err
	}
	defer store.Close()
	m, err := readManifest(store)
	if err != nil {
		return err
	}
	if m == nil {
		return cli.Inputf("%s holds no campaign yet; `coordinator run` starts one", f)
	}
	view := &storeView{model: new(pb.Model)}
	if view.campaign, err = campaign.Recall(m.Source, f.Files()); err != nil {
		return fmt.Errorf("reading the campaign file that %s keeps: %w", f, err)
	}
	if err := proto.Unmarshal(m.Model, view.model); err != nil {
		return err
	}
	view.runs = evaluate.NewRuns(store, view.campaign.Inputs.Names(), view.campaign.Outputs)
	return ask(view)
}

// A storeView answers from an open store.
type storeView struct {
	campaign *campaign.Campaign
	model    *pb.Model
	runs     *evaluate.Runs
	// live is set in the coordinator that is running the campaign.
	live func() (report.Progress, dispatch.Status)
}

// Status gets the estimates so far by replaying the analyses on the stored runs.
func (v *storeView) Status(ctx context.Context) (*report.Status, error) {
	engine := evaluate.New(v.runs, nil)
	analyses, err := runAnalyses(analysis.Replaying(ctx), v.campaign, engine, func(error) {})
	if err != nil {
		return nil, err
	}
	tally, err := v.runs.Tally()
	status := &report.Status{
		Name: v.campaign.Name, State: stateOf(analyses), Live: v.live != nil, Analyses: analyses,
		Failures: append([]evaluate.Cause{}, tally.Causes...),
	}
	status.Runs.Total, status.Runs.Failed = tally.Total, tally.Failed
	done, asked, more := engine.Progress()
	status.Runs.Done, status.Runs.Planned = done, asked+more
	status.Workers = []dispatch.WorkerStatus{}
	if v.live != nil {
		var progress report.Progress
		progress, status.Status = v.live()
		status.SecondsLeft = progress.SecondsLeft
	} else if status.State == result.Running {
		status.State = report.Stopped
		status.Waiting = "no coordinator is running; to go on, run " + v.campaign.Source.Path + " again"
	}
	return status, err
}

func (v *storeView) Export(ctx context.Context, w io.Writer) error {
	csv := report.NewCSV(w, v.campaign.Inputs.Inputs(), v.runs.Layout())
	err := v.runs.Each(func(block *run.Block) error {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		return csv.Write(block)
	})
	if err != nil {
		return err
	}
	return csv.Flush()
}

func (v *storeView) Find(_ context.Context, name string) (*controlv1.Replay, error) {
	id, err := run.ParseID(name)
	if row, notNumber := strconv.Atoi(name); notNumber == nil {
		id, err = v.runs.Nth(row - 1)
	}
	var block run.Block
	if err == nil {
		err = v.runs.Read(id.Stream, run.Span{First: id.Index, End: id.Index + 1}, &block)
		if err != nil && !errors.Is(err, checkpoint.ErrNotStored) {
			return nil, err
		}
	}
	if err != nil {
		return nil, cli.Inputf("%w; give a name from the column `run` of `coordinator export`, or a row's number, from 1", err)
	}
	return newReplay(v.campaign, v.model, id, block.Inputs.Values), nil
}

func newReplay(c *campaign.Campaign, model *pb.Model, id run.ID, point []float64) *controlv1.Replay {
	replay := &controlv1.Replay{Run: id.String(), Inputs: point, Model: model}
	for _, output := range c.Outputs {
		replay.Outputs = append(replay.Outputs, &pb.Output{Name: output.Name, Source: &pb.Output_Formula{Formula: output.Formula}})
	}
	return replay
}
