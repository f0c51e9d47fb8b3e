package coordinator

import (
	"sync"
	"time"

	"alea/internal/dispatch"
	"alea/internal/report"
	"alea/internal/terminal"
)

const (
	refreshEvery = 200 * time.Millisecond
	// The rate is taken over this long, or over as long as it takes each slot to
	// make rateRuns runs: recent enough to follow workers as they come and go.
	rateWindow = time.Minute
	rateRuns   = 5
)

// A meter measures how fast runs are stored. It is safe for concurrent use.
type meter struct {
	mu       sync.Mutex
	readings []reading
}

type reading struct {
	at     time.Time
	stored int
}

// rate takes a reading, and returns the runs a second; 0 if there are none yet.
func (m *meter) rate(now reading, slots int) float64 {
	m.mu.Lock()
	defer m.mu.Unlock()
	if count := len(m.readings); count == 1 && slots == 0 {
		m.readings[0] = now // time without workers says nothing of the rate
	} else if count == 0 || m.readings[count-1].stored != now.stored {
		m.readings = append(m.readings, now)
	}
	for len(m.readings) > 2 && now.at.Sub(m.readings[1].at) > rateWindow && now.stored-m.readings[1].stored >= rateRuns*slots {
		m.readings = m.readings[1:]
	}
	first, last := m.readings[0], m.readings[len(m.readings)-1]
	if last.stored == first.stored || slots == 0 {
		return 0
	}
	return float64(last.stored-first.stored) / last.at.Sub(first.at).Seconds()
}

func (s *session) liveStatus() (report.Progress, dispatch.Status) {
	status, counts := s.dispatcher.Status(), s.store.Counts()
	done, asked, more := s.engine.Progress()
	progress := report.Progress{Done: done, Planned: asked + more, Failed: counts.Failed, Slots: status.Slots}
	if rate := s.meter.rate(reading{time.Now(), counts.Total}, status.Slots); rate > 0 {
		progress.SecondsLeft = float64(progress.Planned-progress.Done) / rate
	}
	switch {
	case status.Waiting == "":
	case s.pool != nil:
		status.Waiting += "; " + s.pool.Describe()
	case len(status.Workers) == 0:
		status.Waiting += "; start one with: " + terminal.Quote("worker", "--join", s.options.Folder.Join())
	}
	if status.Running == 0 {
		progress.Waiting = status.Waiting
	}
	return progress, status
}

func (s *session) showProgress(done <-chan struct{}) {
	ticker := time.NewTicker(refreshEvery)
	defer ticker.Stop()
	s.liveStatus() // the meter's first reading
	for {
		select {
		case <-ticker.C:
			progress, _ := s.liveStatus()
			s.options.Display.Update(progress)
		case <-done:
			progress, _ := s.liveStatus()
			s.options.Display.Finish(progress)
			return
		}
	}
}
