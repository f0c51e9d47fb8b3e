//go:build full

package test

import (
	"debug/buildinfo"
	"debug/elf"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

const packedVersion = "9.8.7"

// sh runs a script in the study's folder, and gives what it printed.
func (s *study) sh(script string) string {
	s.t.Helper()
	return s.start("/bin/sh", "-ec", script).exits(0).stdout.String()
}

// TestInstallations makes the packages in the clone too, so that the code is
// compiled once; and without -trimpath, which would compile every dependency again.
func TestInstallations(t *testing.T) {
	t.Parallel()
	s := newStudy(t, "")
	checkout, err := filepath.Abs("..")
	must(t, err)
	s.env = append(s.env, "CHECKOUT="+checkout, "DIST_FLAGS=", "MAKEFLAGS=", "TMPDIR="+t.TempDir(), "OUT="+t.TempDir())

	// A repository of its own, so that work not yet committed is tested too.
	commit := s.sh(`git init -q --bare "$OUT/alea.git"
		export GIT_DIR="$OUT/alea.git" GIT_WORK_TREE="$CHECKOUT"
		git add -A; git -c user.name=test -c user.email=test@example.com -c commit.gpgsign=false commit -qm test; git rev-parse HEAD`)
	s.sh(`git clone -q "file://$OUT/alea.git" "$OUT/clone"; cd "$OUT/clone"
		make install PREFIX="$OUT/my tools"
		make dist DIST="$OUT" ARCHES=` + runtime.GOARCH + ` VERSION=` + packedVersion)
	s.sh(`rm -rf "$OUT/clone"; cp -R "$OUT/my tools" prefix`)
	checkInstallation(t, s.path("prefix"), commit[:12])
	if left := s.sh(`make -s -C "$CHECKOUT" uninstall PREFIX="$OUT/my tools"; find "$OUT/my tools" -type f`); left != "" {
		t.Errorf("uninstall left %s", left)
	}

	if checked := s.sh(`cd "$OUT"; sha256sum -c SHA256SUMS`); strings.Count(checked, ": OK") != 2 {
		t.Errorf("the checksums cover %s", checked)
	}
	s.sh(`mkdir tar; tar -xzf "$OUT"/*.tar.gz -C tar --strip-components 1`)
	checkInstallation(t, s.path("tar"), packedVersion)

	s.sh(`mkdir -p "$OUT/root/var/lib/dpkg"; dpkg --root="$OUT/root" --log=/dev/null --force-not-root --force-bad-path -i "$OUT"/*.deb
		test -z "$(dpkg --root="$OUT/root" --verify alea)"; mv "$OUT/root" deb`)
	checkInstallation(t, s.path("deb/usr"), packedVersion)
}

func checkInstallation(t *testing.T, prefix, version string) {
	t.Helper()
	s := newStudy(t, "")
	s.env = []string{"PATH=" + prefix + "/bin:/usr/bin:/bin", "PREFIX=" + prefix}
	notice := s.sh(`cat "$PREFIX/share/doc/alea/NOTICE"; test -s "$PREFIX/share/doc/alea/LICENSE"; test -s "$PREFIX/share/alea/campaign.schema.json"`)
	for _, name := range []string{"coordinator", "worker"} {
		checkBinary(t, filepath.Join(prefix, "bin", name), notice)
		if got := s.sh(name + " --version"); !strings.HasSuffix(got, version+"\n") {
			t.Errorf("the version is %s; want %s", got, version)
		}
	}

	s.sh("coordinator init")
	s.start(filepath.Join(prefix, "bin", "coordinator"), "run", "ishigami.yaml").exits(0)
	var found struct {
		Analyses map[string]struct {
			Outputs map[string]struct {
				First map[string]struct{ Value float64 }
			}
		}
	}
	must(t, json.Unmarshal([]byte(s.read("ishigami.campaign/result.json")), &found))
	// The closed form of Ishigami and Homma (1990), for a = 7 and b = 0.1.
	if got := found.Analyses["ranking"].Outputs["y"].First["x2"].Value; math.Abs(got-0.4424) > 0.05 {
		t.Errorf("the first-order index of x2 is %g", got)
	}

	s.write("complete", `source /usr/share/bash-completion/bash_completion; source "$PREFIX/share/bash-completion/completions/coordinator"
		COMP_LINE='coordinator status ish' COMP_POINT=22 COMP_WORDS=(coordinator status ish) COMP_CWORD=2
		__start_coordinator; echo "${COMPREPLY[@]}"`)
	if got := s.sh("bash complete"); got != "ishigami.campaign\n" {
		t.Errorf("bash completes to %q", got)
	}
}

// checkBinary requires a static binary, all of whose modules have their notice.
func checkBinary(t *testing.T, path, notice string) {
	t.Helper()
	file, err := os.Open(path)
	must(t, err)
	defer file.Close()
	binary, err := elf.NewFile(file)
	if must(t, err); slices.ContainsFunc(binary.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP }) {
		t.Errorf("%s is not static", path)
	}
	info, err := buildinfo.Read(file)
	must(t, err)
	credits := []string{"Frances Y. Kuo and Stephen Joe", "The Go standard library", "Copyright 2009 The Go Authors"}
	for _, module := range info.Deps {
		credits = append(credits, "\n"+module.Path+" "+module.Version+"\n")
	}
	for _, credit := range credits {
		if !strings.Contains(notice, credit) {
			t.Errorf("the notices lack %q", credit)
		}
	}
	if strings.Contains(notice, "go.uber.org/goleak") {
		t.Error("the notices name a module that only tests use")
	}
}
