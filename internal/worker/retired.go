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

// sameResults compares all but the settings that may change freely between two
// coordinators, so that a field that it does not know counts as a change.
func sameResults(a, b *pb.Model) bool {
	essence := func(model *pb.Model) *pb.Model {
		model = proto.CloneOf(model)
		model.Name, model.Workdir, model.TimeoutSeconds, model.Cpus, model.Keep = "", "", 0, 0, 0
		return model
	}
	return proto.Equal(essence(a), essence(b))
}

// allSlots lists the oldest first, as their runs began.
func (w *worker) allSlots() []*slots {
	if w.cache == nil {
		return nil
	}
	return append(slices.Clone(w.cache.retired), w.slots)
}

// tidySlots stops the retired slots that are done, and takes back the tasks
// that have waited too long.
func (w *worker) tidySlots() (overdue []*pb.Task) {
	for _, s := range w.allSlots() {
		overdue = append(overdue, s.takeOverdue()...)
	}
	if w.cache != nil {
		w.cache.retired.stop(func(s *slots) bool { return len(s.holding()) == 0 })
	}
	return overdue
}
