package worker

import (
	"slices"

	"google.golang.org/protobuf/proto"

	pb "alea/proto/workerv1"
)

// retired are the slots of the model's earlier settings. They finish the runs
// that they hold, and get no others.
type retired []*slots

func (r *retired) stop(which func(*slots) bool) {
	*r = slices.DeleteFunc(*r, func(s *slots) bool {
		stop := which(s)
		if stop {
			s.stop()
		}
		return stop
	})
}

// sameResults reports whether b can take the results of a. A variant is known by
// its name. Of the model it compares all but the settings that may change freely,
// so that a field that it does not know counts as a change.
func sameResults(a, b *pb.Model) bool {
	essence := func(model *pb.Model) *pb.Model {
		model = proto.CloneOf(model)
		model.Name, model.Workdir, model.Cpus, model.Keep = "", "", 0, 0
		model.TimeoutSeconds, model.StartTimeoutSeconds, model.Variants = 0, 0, nil
		return model
	}
	for name, old := range a.All() {
		if now := b.Named(name); now == nil || name == "" && !proto.Equal(essence(old), essence(now)) {
			return false
		}
	}
	return true
}

// allSlots lists the oldest first, as their runs began.
func (w *worker) allSlots() []*slots { return append(slices.Clone(w.retired), w.slots) }

func (w *worker) busy() bool {
	return slices.ContainsFunc(w.allSlots(), func(s *slots) bool { return len(s.holding()) > 0 })
}

// tidySlots stops the retired slots that are done, and takes back the tasks
// that have waited too long.
func (w *worker) tidySlots() (overdue []*pb.Task) {
	for _, s := range w.allSlots() {
		overdue = append(overdue, s.takeOverdue()...)
	}
	w.retired.stop(func(s *slots) bool { return len(s.holding()) == 0 })
	return overdue
}
