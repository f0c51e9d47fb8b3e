//go:build full

package test

import (
	"encoding/csv"
	"math"
	"strconv"
	"strings"
	"testing"
)

const debianPython = "/usr/bin/python3"

// newExample is a study of what `coordinator init` writes.
func newExample(t *testing.T, name string) *study {
	t.Parallel()
	s := newStudy(t, "")
	s.env = append(s.env, "PATH=/usr/bin:/bin")
	s.start("coordinator", "init", name).exits(0)
	s.write("c.yaml", s.read(name+".yaml"))
	return s
}

// rewrite replaces a text in one of the study's files.
func (s *study) rewrite(name, old, replacement string) {
	s.t.Helper()
	if !strings.Contains(s.read(name), old) {
		s.t.Fatalf("%s has no %q", name, old)
	}
	s.write(name, strings.Replace(s.read(name), old, replacement, 1))
}

// checkRuns compares an output of each run with its closed form, and returns the
// reasons of the runs that failed.
func (s *study) checkRuns(runs int, output string, exact func(x map[string]float64) float64) (reasons string) {
	s.t.Helper()
	rows, err := csv.NewReader(strings.NewReader(s.start("coordinator", "export", "c.campaign").exits(0).stdout.String())).ReadAll()
	if must(s.t, err); len(rows) != runs+1 {
		s.t.Fatalf("there are %d runs, want %d", len(rows)-1, runs)
	}
	for _, row := range rows[1:] {
		x := map[string]float64{}
		for i, cell := range row {
			x[rows[0][i]], _ = strconv.ParseFloat(cell, 64) // 0 for text
		}
		if reason := row[len(row)-1]; reason != "" {
			reasons += reason + "\n"
		} else if want := exact(x); math.Abs(x[output]-want) > 1e-12 {
			s.t.Errorf("the run %v should give %v", row, want)
		}
	}
	return reasons
}

func wantReasons(t *testing.T, reasons string, want ...string) {
	t.Helper()
	for _, words := range want {
		if !strings.Contains(reasons, words) || strings.Count(reasons, "\n") != len(want) {
			t.Fatalf("the failures are\n%swant %q", reasons, want)
		}
	}
}

func ishigamiAt(x map[string]float64) float64 {
	return math.Sin(x["x1"])*(1+0.1*math.Pow(x["x3"], 4)) + 7*math.Pow(math.Sin(x["x2"]), 2)
}

// nthTime is Python that counts its own calls over all processes, as n.
const nthTime = `import os; f = open(os.environ["STUDY"] + "/count", "ab", 0); f.write(b"."); n = f.tell(); f.close()`

func TestLinesExampleSurvivesFaults(t *testing.T) {
	s := newExample(t, "lines")
	s.edit("timeout: 1m", "timeout: 5s\n  start_timeout: 3m")
	s.rewrite("model.py", "    tip =", "    "+nthTime+`
    if n == 100: os.abort()
    if n == 200: __import__("time").sleep(600)
    if n == 300: print("garbage"); continue
    if n < 400 and n % 7 == 0: print("a line of log")
    tip =`)
	s.run("--workers", "2")
	wantReasons(t, s.checkRuns(5*1024, "shape[1]", func(x map[string]float64) float64 {
		return 5 * x["F"] * x["L"] * x["L"] * x["L"] / (48 * x["E"] * x["I"])
	}), "SIGABRT", "timed out", `it printed "garbage"`)
}

func TestUMBridgeExampleSurvivesFaults(t *testing.T) {
	s := newExample(t, "umbridge")
	s.rewrite("server.py", "            x1, x2", "            "+nthTime+`
            if n == 20: os._exit(9)
            if n == 40: __import__("time").sleep(600)
            if n == 60: return self.reply("garbage")
            x1, x2`)
	server := s.start(debianPython, "server.py", "0")
	eventually(t, "the server listens", func() bool { return strings.HasSuffix(server.stdout.String(), "\n") })
	address := strings.TrimSpace(server.stdout.String())
	s.edit("http://127.0.0.1:4242", address)
	s.edit("timeout: 1m", "timeout: 5s")
	s.edit("samples: 512", "samples: 64")

	s.edit("name: forward", "name: backward")
	s.startRun().exits(1, `no model "backward"; it has forward`)
	s.edit("name: backward", "name: forward")
	s.start("coordinator", "check", "c.yaml", "--try").exits(0)

	coordinator := s.startRun("--workers", "2")
	server.exits(9)
	s.start(debianPython, "server.py", address[strings.LastIndex(address, ":")+1:])
	coordinator.finishes()
	wantReasons(t, s.checkRuns(5*64, "y", ishigamiAt), "timed out", "garbage")
	s.start("coordinator", "rerun", "c.campaign", "1").exits(0)
	if again := s.run("--retry-failed"); again.Runs.New != 2 || again.Runs.Failed != 0 {
		t.Errorf("the second time: %+v", again.Runs)
	}
}

func TestPythonWorkerOutlivesItsCoordinator(t *testing.T) {
	s := newExample(t, "python-worker")
	s.start("/usr/bin/protoc", "--python_out=.", "worker.proto").exits(0)
	s.start("coordinator", "check", "c.yaml", "--try").exits(0)
	s.rewrite("model.py", "    return {", "    "+nthTime+`
    if n == 50: raise RuntimeError("no mesh")
    if n == 60: return {"y": float("nan")}
    while n == 1000 and not os.path.exists(os.environ["STUDY"] + "/go"): __import__("time").sleep(0.01)
    return {`)
	first := s.startRun("--workers", "0")
	s.joinFile()
	worker := s.start(debianPython, "worker.py", "c.campaign/join.json")
	eventually(t, "the worker is half way", func() bool { return len(s.read("count")) == 1000 || worker.ended() })
	first.kill()
	s.write("go", "")
	second := s.startRun("--workers", "0")
	worker.exits(0)
	second.finishes()
	wantReasons(t, s.checkRuns(5*512, "y", ishigamiAt), "no mesh", "not a finite number")
	if made := len(s.read("count")); made != 5*512 {
		t.Errorf("the model was called %d times for %d runs", made, 5*512)
	}
}
