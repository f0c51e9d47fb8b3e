package worker

import (
	"log/slog"
	"maps"
	"slices"
	"sync"

	pb "alea/proto/workerv1"
)

// reportNumbers keeps a report far below the limit on messages.
const reportNumbers = 1 << 17

// An outbox keeps results until they are acknowledged.
type outbox struct {
	log *slog.Logger
	// changed is signalled when a result is added, or the last is acknowledged.
	changed chan struct{}

	mu      sync.Mutex
	serial  uint64
	kept    map[uint64]*pb.Result
	pending []*pb.Result // not yet sent on this stream
	online  bool
	spool   *spool
	warned  bool
	// Failures before the first success may be this node's fault. They stay out of
	// the spool, whose deliverer could not be blamed for them. The coordinator's own
	// worker is trusted from the start, as it never outlives it.
	trusted  bool
	withheld []*pb.Result
}

func newOutbox(log *slog.Logger) *outbox {
	return &outbox{log: log, changed: make(chan struct{}, 1), kept: map[uint64]*pb.Result{}}
}

// connected takes over what other workers left in the spool folder, and makes
// every result due on the new stream.
func (o *outbox) connected(dir, campaign, worker string, sweep bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.spool == nil {
		o.spool = newSpool(dir, campaign, worker)
	}
	o.check(o.spool.adopt(sweep, o.keep))
	o.online, o.pending, o.trusted = true, o.inOrder(), o.trusted || sweep
}

func (o *outbox) disconnected() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.online = false
	o.check(o.spool.sync())
}

func (o *outbox) add(result *pb.Result, spooled bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.keep(result)
	o.pending = append(o.pending, result)
	if spooled {
		o.withheld = append(o.withheld, result)
	}
	if o.trusted = o.trusted || result.GetFailure() == nil; o.trusted && spooled {
		for _, result := range o.withheld {
			o.check(o.spool.append(result))
		}
		o.withheld = nil
		// While the coordinator answers, its own commit comes about as soon as a sync would.
		if !o.online {
			o.check(o.spool.sync())
		}
	}
	o.signal()
}

func (o *outbox) keep(result *pb.Result) {
	o.serial++
	result.Serial = o.serial
	o.kept[o.serial] = result
}

// unsent returns the next results to send, a report's worth.
func (o *outbox) unsent() []*pb.Result {
	o.mu.Lock()
	defer o.mu.Unlock()
	count := 0
	for numbers := 0; count < len(o.pending) && numbers < reportNumbers; count++ {
		result := o.pending[count]
		numbers += len(result.GetOutputs()) + len(result.GetTask().GetInputs()) + len(result.GetLayout()) + len(result.GetFailure().GetOutput())
	}
	results := slices.Clone(o.pending[:count])
	o.pending = slices.Delete(o.pending, 0, count)
	return results
}

func (o *outbox) acknowledge(serials []uint64) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, serial := range serials {
		delete(o.kept, serial)
	}
	o.withheld = slices.DeleteFunc(o.withheld, func(result *pb.Result) bool { return o.kept[result.GetSerial()] == nil })
	if o.spool.bloated(len(o.kept)) {
		o.check(o.spool.rewrite(o.inOrder()))
	}
	if len(o.kept) == 0 {
		o.signal()
	}
}

func (o *outbox) empty() bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	return len(o.kept) == 0
}

// close returns how many results it leaves in the spool.
func (o *outbox) close() int {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.spool == nil || o.spool.file == nil {
		return 0
	}
	o.check(o.spool.close(len(o.kept) > 0))
	return len(o.kept)
}

func (o *outbox) inOrder() []*pb.Result {
	var results []*pb.Result
	for _, serial := range slices.Sorted(maps.Keys(o.kept)) {
		results = append(results, o.kept[serial])
	}
	return results
}

func (o *outbox) signal() {
	select {
	case o.changed <- struct{}{}:
	default:
	}
}

// check lets work go on without a spool: the results are still in memory.
func (o *outbox) check(err error) {
	if err != nil && !o.warned {
		o.warned = true
		o.log.Warn("cannot use the spool; results not yet delivered would be lost if this worker were killed", "error", err.Error())
	}
}
