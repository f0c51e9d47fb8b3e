package test

import (
	"strconv"
	"strings"
)

// killedSlots is how many runs are in flight at a kill, and so may be repeated.
const killedSlots = 3

// killAfter kills a coordinator once so many runs are launched, and reads its status.
func (s *study) killAfter(launches int) {
	s.t.Helper()
	coordinator := s.startRun("--workers", strconv.Itoa(killedSlots))
	s.awaitLaunches(launches)
	coordinator.kill()
	s.status()
}

// resumesTo requires the same analyses as an unbroken campaign, and no stored run made again.
func (s *study) resumesTo(want outcome) {
	s.t.Helper()
	if sameBytes(s.t, s.run("--workers", "2"), want); s.repeats() > killedSlots {
		s.t.Errorf("a kill with %d runs in flight repeated %d", killedSlots, s.repeats())
	}
}

// prints requires some phrases in the result as the terminal shows it.
func (s *study) prints(phrases ...string) {
	s.t.Helper()
	text := s.start("coordinator", "run", "c.yaml").exits(0).stdout.String()
	for _, words := range phrases {
		if !strings.Contains(text, words) {
			s.t.Errorf("%q is not in:\n%s", words, text)
		}
	}
}
