// Command bench measures the built commands on the path that users get: gRPC
// with TLS, synced commits and default settings. It prints a Markdown table, and
// exits 1 if a target is missed. An argument selects the parts whose names hold it.
package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

// A row is one figure beside its target.
type row struct {
	task, measured, target string
	met                    bool
}

// A part measures in a scratch folder of its own.
type part struct {
	name    string
	measure func(dir string) ([]row, error)
}

var parts = []part{
	{"formula", measureFormula},
	{"ceilings", measureCeilings},
	{"command", measureCommand},
	{"ngspice", measureNgspice},
	{"scale", measureScale},
	{"subset", measureSubset},
	{"cluster", measureCluster},
	{"million", measureMillion},
	{"table", measureTable},
	{"moments", measureMoments},
	{"correlation", measureCorrelation},
	{"chaos", measureChaos},
	{"kriging", measureKriging},
	{"report", measureReport},
	{"lines", measureLines},
}

func main() {
	selected := slices.DeleteFunc(parts, func(p part) bool { return len(os.Args) > 1 && !strings.Contains(p.name, os.Args[1]) })
	if len(selected) == 0 {
		fmt.Fprintln(os.Stderr, "bench: no such part")
		os.Exit(2)
	}
	fmt.Println("| task | measured | target | met |\n| --- | --- | --- | --- |")
	status := 0
	for _, p := range selected {
		rows, err := p.run()
		if err != nil {
			fmt.Fprintf(os.Stderr, "bench: %s: %v\n", p.name, err)
			status = 1
		}
		for _, r := range rows {
			verdict := "yes"
			if !r.met {
				verdict, status = "NO", 1
			}
			fmt.Printf("| %s | %s | %s | %s |\n", r.task, r.measured, r.target, verdict)
		}
	}
	os.Exit(status)
}

func (p part) run() ([]row, error) {
	dir, err := os.MkdirTemp("", "alea-bench-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	return p.measure(dir)
}
