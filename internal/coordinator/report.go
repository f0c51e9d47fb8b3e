package coordinator

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"time"

	"alea/internal/analysis"
	"alea/internal/cli"
	"alea/internal/disk"
	"alea/internal/evaluate"
	"alea/internal/folder"
	"alea/internal/page"
	"alea/internal/report"
	"alea/internal/result"
	"alea/internal/run"
)

// exhibitPatience bounds what reading runs for the plots adds to the end of `run`,
// which an interruption must not cut short.
const exhibitPatience = 15 * time.Second

// Report writes the page of the campaign in a folder, live or stopped.
func Report(ctx context.Context, f folder.Folder) error {
	return Inspect(ctx, f, func(view View) error {
		return disk.Replace(f.Report(), func(w io.Writer) error { return view.Report(ctx, w) })
	})
}

func (v *storeView) Report(ctx context.Context, w io.Writer) error {
	r, err := v.reportNow(ctx)
	if err != nil {
		return err
	}
	return page.Write(w, r)
}

func (v *storeView) reportNow(ctx context.Context) (*page.Report, error) {
	status, err := v.Status(ctx)
	if err != nil {
		return nil, err
	}
	return v.reportOf(ctx, status)
}

// reportOf gathers what the page of a status shows. Beyond the status it reads a bounded
// number of runs, unless some failed. If it is cut short, it returns what it has.
func (v *storeView) reportOf(ctx context.Context, status *report.Status) (*page.Report, error) {
	c := *v.campaign
	c.Model = v.model // that of a recalled campaign lacks the files
	r := &page.Report{Status: status, Campaign: &c, Exhibits: map[string]*analysis.Exhibit{}, Version: cli.Version(), Written: time.Now()}
	engine, replaying := evaluate.New(v.runs, nil), analysis.Replaying(ctx)
	for _, a := range c.Analyses {
		found, _ := status.Analyses.Get(a.Name)
		exhibit, err := a.Exhibit(replaying, engine.Session(a.Name), found)
		if r.Exhibits[a.Name] = exhibit; err != nil && !errors.Is(err, evaluate.ErrUnfinished) {
			r.Warnings = append(r.Warnings, fmt.Sprintf("Some plots of %s are missing: %v.", a.Name, err))
		}
	}
	if status.Runs.Failed > 0 {
		if err := v.sampleFailures(ctx, r); err != nil {
			r.Failed, r.Warnings = nil, append(r.Warnings, fmt.Sprintf("The plot of the failed runs is missing: %v.", err))
		}
	}
	return r, context.Cause(ctx)
}

// sampleFailures picks failed and successful runs from all over the store.
func (v *storeView) sampleFailures(ctx context.Context, r *page.Report) error {
	failed, succeeded := picker{among: r.Status.Runs.Failed}, picker{among: r.Status.Runs.Total - r.Status.Runs.Failed}
	err := v.runs.Each(func(block *run.Block) error {
		for i := range block.Len() {
			if block.Failure(i) != nil {
				failed.offer(block, i)
			} else {
				succeeded.offer(block, i)
			}
		}
		return context.Cause(ctx)
	})
	r.Failed, r.Succeeded = failed.points, succeeded.points
	return err
}

// A picker keeps one point from each of many equal parts of the runs that it is offered.
type picker struct {
	among, offered, next int
	points               [][]float64
}

func (p *picker) offer(block *run.Block, row int) {
	const most = 1000
	if p.offered++; p.offered <= p.next || len(p.points) == most {
		return
	}
	p.points = append(p.points, slices.Clone(block.Inputs.Row(row)))
	// A fixed stride would resonate with Sobol' points.
	_, place := math.Modf(float64(len(p.points)) * math.Phi)
	p.next = int((float64(len(p.points)) + place) * float64(p.among) / most)
}

// writeReport ends `run`, once the result is safe. Whatever goes wrong here costs only the page.
func (s *session) writeReport(outcome *Outcome) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("%v", fault)
		}
		if err != nil {
			_ = os.Remove(s.options.Folder.Report()) // an earlier page would pass for this result's
		}
	}()
	file := outcome.Result
	status := &report.Status{Name: file.Name, State: file.State, Failures: outcome.Failures, Analyses: file.Analyses}
	status.Runs.Total, status.Runs.Failed = file.Runs.Total, file.Runs.Failed
	if status.State == result.Running {
		status.State = report.Stopped
	}
	ctx, cancel := context.WithTimeoutCause(context.Background(), exhibitPatience, errors.New("reading their runs took too long; `coordinator report` draws them"))
	defer cancel()
	view := &storeView{campaign: s.campaign, model: s.campaign.Model, runs: s.runs}
	r, _ := view.reportOf(ctx, status) // the page says what is missing
	return disk.Replace(s.options.Folder.Report(), func(w io.Writer) error { return page.Write(w, r) })
}
