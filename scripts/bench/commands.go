package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
)

const trivialCampaign = `
inputs: {x: {dist: uniform, min: 0, max: 1}}
model: {command: "echo y = {{x}}", outputs: {y: {}}}
analyses: {risk: {method: monte-carlo, event: y < 0.1, samples: %d}}
`

const trivialByDask = `
import subprocess, sys, time
from distributed import Client
with Client(n_workers=1, threads_per_worker=2, processes=False, protocol="tcp",
            host="127.0.0.1", dashboard_address=None) as client:
    start = time.perf_counter()
    client.gather(client.map(lambda x: subprocess.check_output(["sh", "-c", f"echo y = {x}"]), range(int(sys.argv[1]))))
    print(time.perf_counter() - start)
`

// timeShell runs a script in dir, with the numbers from 1 to count on its input.
func timeShell(dir, script string, count int) (cost, error) {
	command := exec.Command("sh", "-c", fmt.Sprintf("seq %d | %s >/dev/null", count, script))
	command.Dir = dir
	return timeCommand(command)
}

// measureCommand finds the cost of a run that is one process, on two slots. The
// slower tools get fewer runs.
func measureCommand(dir string) ([]row, error) {
	const repetitions, many, few = 3, 4000, 400
	var alea, xargs, parallel, dask series
	for range repetitions {
		for _, tool := range []struct {
			rates *series
			runs  float64
			time  func() (cost, error)
		}{
			{&alea, many, func() (cost, error) {
				c, _, err := timeCampaign(dir, fmt.Sprintf(trivialCampaign, many), "--workers", "2")
				return c, err
			}},
			{&xargs, many, func() (cost, error) { return timeShell(dir, `xargs -P2 -I{} sh -c 'echo y = {}'`, many) }},
			{&parallel, few, func() (cost, error) {
				return timeShell(dir, `parallel --will-cite -j2 --joblog jobs 'echo y = {}'`, few)
			}},
			{&dask, few, func() (cost, error) { return timePython(trivialByDask, strconv.Itoa(few)) }},
		} {
			c, err := tool.time()
			if err != nil {
				return nil, err
			}
			*tool.rates = append(*tool.rates, tool.runs/c.seconds)
		}
	}
	const unit = "runs a second"
	return []row{
		atLeast("a trivial command on two slots, against `xargs -P2 sh -c`", unit, alea, xargs, 0.9),
		atLeast("the same, against GNU parallel with a job log", unit, alea, parallel, 4),
		atLeast("the same, against Dask", unit, alea, dask, 1),
	}, nil
}

// measureNgspice runs the filter example, and then ngspice alone on the decks of its runs.
func measureNgspice(dir string) ([]row, error) {
	const repetitions, runs = 3, 2048
	if err := os.CopyFS(dir, os.DirFS("examples/filter")); err != nil {
		return nil, err
	}
	example, err := os.ReadFile(filepath.Join(dir, "filter.yaml"))
	if err != nil {
		return nil, err
	}
	campaign, kept := strings.Replace(string(example), "samples: 512", fmt.Sprint("samples: ", runs/8), 1), filepath.Join(dir, "kept")
	if _, _, err := timeCampaign(dir, strings.Replace(campaign, "model:", "model:\n  keep: all\n  workdir: "+kept, 1)); err != nil {
		return nil, err
	}
	var alea, bare series
	for range repetitions {
		c, _, err := timeCampaign(dir, campaign, "--workers", "2")
		if err != nil {
			return nil, err
		}
		alea = append(alea, c.seconds)
		if c, err = timeShell(kept, "ls */filter.cir | xargs -P2 -n1 ngspice -b 2>&1", 0); err != nil {
			return nil, err
		}
		bare = append(bare, c.seconds)
	}
	return []row{atMost(fmt.Sprintf("the filter, %d runs, against bare ngspice on prepared files", runs), "s", alea, bare, 1.1)}, nil
}
