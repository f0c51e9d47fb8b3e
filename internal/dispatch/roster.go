package dispatch

import (
	"fmt"

	"google.golang.org/protobuf/proto"

	"alea/internal/process"
	pb "alea/proto/workerv1"
)

// The roster lists, in the store, the workers that may hold runs. It is all
// that a restarted coordinator needs in order to wait for them, and unlike a
// record of the leases it costs no commit before each run.

func (s *Server) enrol(hello *pb.Hello) error {
	if hello.GetWorker() == s.config.Local || s.config.Model.AllFormulas() {
		return nil // formulas take less time to evaluate again than to wait for
	}
	description, err := proto.Marshal(hello)
	if err == nil {
		err = s.config.Store.Enrol(hello.GetWorker(), description)
	}
	if err != nil {
		s.config.Abort(fmt.Errorf("writing to the store: %w", err))
	}
	return err
}

func (s *Server) dismiss(id string) {
	if id == s.config.Local {
		return
	}
	// A worker left on the roster only makes the next coordinator wait.
	if err := s.config.Store.Dismiss(id); err != nil {
		s.config.Log.Info("cannot take a worker off the roster", "worker", id, "error", err.Error())
	}
	s.mu.Lock()
	l := s.links[id]
	s.mu.Unlock()
	if l != nil { // it came back meanwhile
		_ = s.enrol(l.hello) // which aborts on an error
	}
}

func isDead(hello *pb.Hello) bool { return process.Dead(hello.GetHost(), int(hello.GetPid())) }

func awaitedWorkers(store Store) ([]string, error) {
	roster, err := store.Roster()
	if err != nil {
		return nil, err
	}
	var awaited []string
	for _, description := range roster {
		hello := new(pb.Hello)
		if err := proto.Unmarshal(description, hello); err != nil {
			return nil, err
		}
		if !isDead(hello) {
			awaited = append(awaited, hello.GetWorker())
		} else if err := store.Dismiss(hello.GetWorker()); err != nil {
			return nil, err
		}
	}
	return awaited, nil
}
