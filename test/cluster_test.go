//go:build full

package test

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// These tests make mounts and addresses, each in a namespace of its own.

// inNamespace runs a script as the root of new namespaces, with the commands on its PATH.
func (s *study) inNamespace(kind, script string) *process {
	s.t.Helper()
	unshare, err := exec.LookPath("unshare")
	must(s.t, err)
	s.env = append(s.env, "PATH="+binDir+":"+os.Getenv("PATH")+":/usr/sbin")
	args := []string{kind, "sh", "-exc", script}
	if os.Getuid() != 0 {
		args = append([]string{"--map-root-user"}, args...)
	}
	return s.start(unshare, args...)
}

func TestAFullDiskStopsTheCampaignAndLosesNothing(t *testing.T) {
	t.Parallel()
	s := newStudy(t, quickLinear)
	s.edit("samples: 64", "samples: 256")
	want := newStudy(t, s.read("c.yaml")).run()
	got := s.inNamespace("--mount", `
		mkdir small && mount -t tmpfs -o size=160k tmpfs small
		coordinator run c.yaml --dir small/c --workers 2 && exit 9
		test $? = 1
		coordinator verify small/c >&2
		mount -o remount,size=16m small
		coordinator run c.yaml --dir small/c --json`).exits(0, "no space left on device", "is sound").outcome()
	// The spool is on the same disk, so the results that it could not take are lost with the process.
	if sameBytes(t, got, want); got.Runs.New == got.Runs.Total || s.repeats() > 32 {
		t.Errorf("the second run made %d of %d runs, and repeated %d", got.Runs.New, got.Runs.Total, s.repeats())
	}
}

// gRPC never proxies loopback addresses, so this takes another one.
func TestProxyVariablesAreIgnored(t *testing.T) {
	t.Parallel()
	s := newStudy(t, quickLinear)
	p := s.inNamespace("--net", `
		ip link set lo up && ip address add 192.0.2.1/32 dev lo
		export https_proxy=http://127.0.0.1:9 HTTPS_PROXY=http://127.0.0.1:9 no_proxy= NO_PROXY=
		coordinator run c.yaml --workers 0 --listen 192.0.2.1 --json & coordinator=$!
		worker --join c.campaign/join.json --patience 5s || kill $coordinator
		wait $coordinator`)
	if p.finishes().Runs.Total != linearRuns || !strings.Contains(p.stderr.String(), "address: 192.0.2.1:") {
		t.Errorf("the worker said:\n%s", p.stderr.String())
	}
}
