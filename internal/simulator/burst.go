package simulator

import (
	"context"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"alea/internal/run"
)

// Waking a process costs more than a trivial model's run. So one that has long
// answered quickly, and printed nothing else, is sent its lines in bursts. The
// answers count only once it is known that there was exactly one for each line.
// Anything else ends the bursts for good, and the points are sent again singly,
// where a fault is put down to the right one.
const (
	trustedStreak = 1000
	burstTime     = 10 * time.Millisecond
	maxBurst      = 128
)

// Burst is how many runs are now worth giving to RunBurst at once; 1 if it is of no use.
func (s *Simulator) Burst() int {
	if s.residents == nil {
		return 1
	}
	record := s.residents.behaviour()
	if record.lapsed || record.streak < trustedStreak {
		return 1
	}
	return int(min(max(burstTime/max(record.usual, 1), 1), maxBurst))
}

// RunBurst makes an attempt at the first few points, or none, or all. Burst must
// have been above 1. The rest are as good as never started.
func (s *Simulator) RunBurst(ctx context.Context, ids []run.ID, points [][]float64) []Outcome {
	r, first, err := s.converse(ctx, s.residents.take(), ids[0], points[0])
	defer func() { s.residents.put(r) }()
	if err != nil {
		return nil
	}
	last, outcomes := len(points)-1, []Outcome{first}
	requests, err := s.requests(points[1:])
	if r == nil || !r.narrow || r.doubted || last < 2 || err != nil {
		return outcomes
	}
	outputs, began := outputNames(s.model), time.Now()
	answers := r.burst(ctx, requests[:last-1], outputs, s.residents.behaviour().patience())
	if answers == nil {
		s.residents.lapse()
		r.retire()
		r = nil
		return nil
	}
	s.residents.note(len(answers), time.Since(began)/time.Duration(len(answers)), true)
	for _, members := range answers {
		outcomes = append(outcomes, s.outcomeOf(members, outputs))
	}
	r, final, err := s.converse(ctx, r, ids[last], points[last])
	if err != nil {
		return outcomes
	}
	return append(outcomes, final)
}

// requests gives a line for each point, without its end.
func (s *Simulator) requests(points [][]float64) ([][]byte, error) {
	lines := make([][]byte, len(points))
	for i, point := range points {
		members, err := inputMembers(s.model.GetInputs(), point)
		if err != nil {
			return nil, err
		}
		lines[i] = []byte(requestStart + strings.Join(members, ", "))
	}
	return lines, nil
}

// burst gives an answer for each request, or nil if the process did anything
// else. It leaves the next request opened: see send.
func (r *resident) burst(ctx context.Context, requests [][]byte, outputs []string, patience time.Duration) []map[string][]byte {
	var unsent []byte
	for _, request := range requests {
		unsent = append(append(unsent, request...), requestEnd...)
	}
	if r.timeout > 0 {
		patience = min(patience, r.timeout)
	}
	var answers []map[string][]byte
	for deadline, empty := deadlineIn(patience), false; !r.opened || !empty; {
		switch stdin := int(r.pipes[toStdin].Fd); {
		case len(unsent) > 0:
			n, _ := unix.Write(stdin, unsent) // a fault shows in the poll
			unsent, empty = unsent[max(n, 0):], false
		case empty && len(answers) == len(requests):
			n, _ := unix.Write(stdin, []byte(requestStart))
			r.opened, empty = n > 0, false
		}
		room, err := r.watch(ctx, !empty, deadline)
		if empty = len(unsent) == 0 && (empty || room); err != nil {
			return nil
		}
		for line, found := r.nextLine(); found; line, found = r.nextLine() {
			members, _ := answerIn(line, outputs)
			if answers = append(answers, members); members == nil || len(answers) > len(requests) {
				return nil
			}
		}
	}
	if len(r.unread) > 0 {
		return nil
	}
	return answers
}
