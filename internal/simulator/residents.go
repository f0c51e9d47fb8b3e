package simulator

import (
	"sync"
	"time"
)

// residents are the processes of the lines protocol that await a point. One is
// started when none is free, so there are as many as runs at a time.
type residents struct {
	mutex  sync.Mutex
	idle   []*resident
	closed bool
	record record
}

// A record is how the processes of a model have behaved.
type record struct {
	longest time.Duration // of a run that was answered
	usual   time.Duration // a moving mean
	streak  int           // of runs that printed their answer and nothing else
	lapsed  bool          // a burst went wrong
}

// patience is how long to wait for an answer that is in doubt.
func (r record) patience() time.Duration { return max(time.Second, 4*r.longest) }

func (p *residents) behaviour() record {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.record
}

func (p *residents) note(runs int, each time.Duration, clean bool) {
	const memory = 2 * maxBurst // runs
	p.mutex.Lock()
	defer p.mutex.Unlock()
	r := &p.record
	r.longest = max(r.longest, each)
	r.usual += (each - r.usual) * time.Duration(runs) / memory
	if r.streak += runs; !clean {
		r.streak = 0
	}
}

func (p *residents) lapse() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.record.lapsed = true
}

// take gives an idle process, or nil.
func (p *residents) take() (r *resident) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if last := len(p.idle) - 1; last >= 0 {
		r, p.idle = p.idle[last], p.idle[:last]
	}
	return r
}

// put takes back a process, if any, unless it can be asked no more.
func (p *residents) put(r *resident) {
	if r == nil {
		return
	}
	p.mutex.Lock()
	usable := !p.closed && r.open(toStdin)
	if usable {
		p.idle = append(p.idle, r)
	}
	p.mutex.Unlock()
	if !usable {
		r.retire()
	}
}

func (p *residents) close() {
	p.mutex.Lock()
	idle := p.idle
	p.idle, p.closed = nil, true
	p.mutex.Unlock()
	var retiring sync.WaitGroup
	for _, r := range idle {
		retiring.Go(r.retire)
	}
	retiring.Wait()
}
