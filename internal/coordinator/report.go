package coordinator

import (
	"context"
	"time"

	"alea/internal/cli"
	"alea/internal/page"
	"alea/internal/report"
)

// report gathers what the page of a status shows. Beyond the status, it reads a
// bounded number of runs.
func (v *storeView) report(ctx context.Context, status *report.Status) (*page.Report, error) {
	return &page.Report{Status: status, Campaign: v.campaign, Version: cli.Version(), Written: time.Now()}, ctx.Err()
}
