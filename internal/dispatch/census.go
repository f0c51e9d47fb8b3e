package dispatch

// A role is what a worker can tell of the failures of another.
type role int

const (
	// A witness is a worker whose runs succeed, and that can take more.
	witness role = iota
	// A novice is on its first runs, and may soon be a witness.
	novice
	// A cleanNovice has failed none of them.
	cleanNovice
	// An untried worker could take a run, and has neither ended nor begun one.
	untried
	roleCount
)

// A census counts the workers in each role. It is taken only when a failure
// calls for it, and serves until the next event.
type census [roleCount]int

func (s *State) rolesOf(w *worker) (roles census) {
	available := w.ready && w.slots > 0 && !w.released && !w.setAside && s.hasTime(w)
	switch {
	case w.suspect():
	case w.succeeded > 0 && available:
		roles[witness] = 1
	case w.succeeded > 0:
	case len(w.held) > 0 && w.failed == 0:
		roles[novice], roles[cleanNovice] = 1, 1
	case len(w.held) > 0:
		roles[novice] = 1
	case w.failed == 0 && available:
		roles[untried] = 1
	}
	return roles
}

// recount brings the census, if there is one, up to date for one worker.
func (s *State) recount(w *worker) {
	if s.census == nil {
		return
	}
	roles := s.rolesOf(w)
	for r := range roles {
		s.census[r] += roles[r] - w.roles[r]
	}
	w.roles = roles
}

// hasOther reports whether a worker other than w has the role.
func (s *State) hasOther(w *worker, r role) bool {
	if s.census == nil {
		s.census = new(census)
		for _, w := range s.workers {
			w.roles = census{}
			s.recount(w)
		}
	}
	if w = s.find(w.id()); w != nil {
		return s.census[r] > w.roles[r]
	}
	return s.census[r] > 0
}
