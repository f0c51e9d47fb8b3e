package simulator

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"alea/internal/run"
)

// An exchange is a run, and the line that answered it.
type exchange struct {
	id     run.ID
	answer []byte
}

const (
	requestStart = "{"
	// requestEnd is held back until the process has read the rest of a request.
	requestEnd = "}\n"
)

func deadlineIn(limit time.Duration) time.Time {
	if limit == 0 {
		return time.Time{}
	}
	return time.Now().Add(limit)
}

// nextLine takes a line of stdout, without what a terminal would not show.
func (r *resident) nextLine() (line []byte, found bool) {
	end := bytes.IndexByte(r.unread[r.searched:], '\n')
	switch {
	case end >= 0:
		end += r.searched + 1
	case !r.open(fromStdout) && len(r.unread) > 0:
		end = len(r.unread)
	default:
		r.searched = len(r.unread)
		return nil, false
	}
	line, r.unread, r.searched = bytes.TrimSpace(uncoloured(r.unread[:end])), r.unread[end:], 0
	return bytes.TrimPrefix(line[bytes.LastIndexByte(line, '\r')+1:], []byte("\uFEFF")), true
}

// send writes a request, given without its end.
//
// Lines carry no number, so order alone ties an answer to its point. A process
// that has read the start of a request has printed all that it will about the
// last, and cannot answer this one before it has the end. What it has printed by
// then is thus no answer, however it looks.
func (r *resident) send(ctx context.Context, request []byte, outputs []string, deadline time.Time) error {
	if r.opened {
		request, r.opened = request[len(requestStart):], false
	}
	for len(request) > 0 {
		n, _ := unix.Write(int(r.pipes[toStdin].Fd), request) // a fault shows in the poll
		request = request[max(n, 0):]
		for room := false; !room; {
			var err error
			if room, err = r.watch(ctx, true, deadline); err != nil {
				return err
			}
			if err := r.passOverLines(outputs); err != nil {
				return err
			}
		}
	}
	if r.narrow {
		r.unread, r.searched = nil, 0 // such as a prompt
	}
	if _, err := unix.Write(int(r.pipes[toStdin].Fd), []byte(requestEnd)); err != nil {
		return errEnded
	}
	return nil
}

// passOverLines drops what was printed between runs, unless it casts doubt on the last answer.
func (r *resident) passOverLines(outputs []string) error {
	for line, found := r.nextLine(); found; line, found = r.nextLine() {
		if r.last.answer == nil || bytes.Equal(line, r.last.answer) {
			continue
		}
		if members, _ := answerIn(line, outputs); members != nil {
			return fmt.Errorf("the process answered run %v twice, with %.80s and then %.80s; print one answer for each line, and the rest on stderr",
				r.last.id, r.last.answer, line)
		}
	}
	return nil
}

// receive waits for the answer to the request just sent.
//
// Any other line may be a log before the answer, or garbage in its place. If no
// answer follows within patience, closing stdin tells which: a process that is
// at work still answers, and one that awaits its next point ends.
func (r *resident) receive(ctx context.Context, id run.ID, outputs []string, patience time.Duration) (map[string][]byte, error) {
	deadline := deadlineIn(r.timeout)
	var garbage error
	var doubtedSince time.Time
	for {
		for line, found := r.nextLine(); found; line, found = r.nextLine() {
			members, fault := answerIn(line, outputs)
			if members != nil {
				r.last = exchange{id, line}
				return members, r.passOverLines(outputs)
			}
			if len(line) > 0 || garbage == nil {
				garbage = fault
			}
		}
		switch {
		case garbage == nil && len(r.unread) == 0:
		case doubtedSince.IsZero():
			doubtedSince = time.Now()
		case time.Since(doubtedSince) > patience:
			r.doubted = true
			r.closePipe(toStdin)
		}
		if _, err := r.watch(ctx, false, deadline); err != nil {
			return nil, unanswered{err, garbage}
		}
	}
}

// unanswered is why the wait for an answer ended, and what came instead.
type unanswered struct{ cause, garbage error }

func (u unanswered) Error() string { return u.cause.Error() }
func (u unanswered) Unwrap() error { return u.cause }

// errorKey is where a process says why it has no outputs for a point.
const errorKey = "error"

// answerIn gives the members of a line that is an answer: a JSON object that has
// an output or an error. Otherwise it says what the line is.
func answerIn(line []byte, outputs []string) (map[string][]byte, error) {
	scan := jsonScanner{text: line}
	if !bytes.HasPrefix(line, []byte("{")) || !scan.value(0) || scan.at < len(line) {
		return nil, fmt.Errorf("it printed %.80q, which is not a JSON object on one line", line)
	}
	members := maps.Collect(jsonMembers(line))
	if stated(members[errorKey]) || slices.ContainsFunc(outputs, func(name string) bool { return members[name] != nil }) {
		return members, nil
	}
	return nil, fmt.Errorf("its JSON has no key %s; it has %s", outputs[0], firstFew(jsonKeys(line, "", 0)))
}

// stated reports whether an error's value is a message, and not null, false or an estimate.
func stated(value []byte) bool {
	return len(value) > len(`""`) && (value[0] == '"' || value[0] == '{')
}

func readAnswer(members map[string][]byte, outputs []string) ([]reading, error) {
	if message := members[errorKey]; stated(message) {
		return nil, fmt.Errorf("the process reports an error: %.500s", message)
	}
	readings := make([]reading, len(outputs))
	for i, name := range outputs {
		err := errors.New("the answer has no such key")
		if member := members[name]; member != nil {
			readings[i], err = jsonNumbers(member)
		}
		if err != nil {
			return nil, fmt.Errorf("output %s: %w", name, err)
		}
	}
	return readings, nil
}
