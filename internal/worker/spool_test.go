package worker

import (
	"bytes"
	"log/slog"
	"os"
	"slices"
	"testing"

	pb "alea/proto/workerv1"
)

func resultOf(index uint64) *pb.Result {
	return &pb.Result{Task: &pb.Task{Stream: "A", First: index, Count: 1}, Outputs: []float64{float64(index)}}
}

func indices(results []*pb.Result) []uint64 {
	var found []uint64
	for _, result := range results {
		found = append(found, result.GetTask().GetFirst())
	}
	return found
}

func connectedOutbox(dir, campaign, worker string) *outbox {
	o := newOutbox(slog.New(slog.DiscardHandler))
	o.connected(dir, campaign, worker, false)
	return o
}

func TestTheNextWorkerDeliversWhatADeadOneKept(t *testing.T) {
	dir := t.TempDir()
	first := connectedOutbox(dir, "c", "first")
	const count = 3 * maxStale
	for index := range uint64(count) {
		first.add(resultOf(index), true)
		if result := first.unsent()[0]; index != 5 && index != count-1 {
			first.acknowledge([]uint64{result.GetSerial()})
		}
	}
	if got := connectedOutbox(dir, "c", "beside it").unsent(); len(got) > 0 {
		t.Errorf("a live worker's spool was taken: %v", indices(got))
	}
	if err := first.spool.file.Close(); err != nil { // as a kill would
		t.Fatal(err)
	}
	if got := connectedOutbox(dir, "other", "stranger").unsent(); len(got) > 0 {
		t.Errorf("another campaign's spool was taken: %v", indices(got))
	}
	next := connectedOutbox(dir, "c", "next")
	results := next.unsent()
	if got := indices(results); !slices.Contains(got, 5) || !slices.Contains(got, count-1) || len(got) > maxStale+5 {
		t.Fatalf("the next worker delivers %v", got)
	}
	for _, result := range results {
		next.acknowledge([]uint64{result.GetSerial()})
	}
	next.close()
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("with all acknowledged, %v is left", left)
	}
}

func TestAHalfWrittenEntryHidesNoOther(t *testing.T) {
	var entries [3]bytes.Buffer
	for i := range entries {
		if err := writeEntry(&entries[i], resultOf(uint64(i+1))); err != nil {
			t.Fatal(err)
		}
	}
	for cut := range entries[1].Len() {
		log := slices.Concat(entries[0].Bytes(), entries[1].Bytes()[:cut], entries[2].Bytes(), make([]byte, 64))
		if got := indices(readEntries(log)); !slices.Equal(got, []uint64{1, 3}) {
			t.Errorf("cut at %d: read %v", cut, got)
		}
	}
}

func FuzzReadEntries(f *testing.F) {
	f.Add([]byte("\x05\x00\x00\x00\xff\xff"))
	f.Fuzz(func(t *testing.T, garbage []byte) {
		log := bytes.NewBuffer(slices.Clone(garbage))
		if err := writeEntry(log, resultOf(7)); err != nil {
			t.Fatal(err)
		}
		if got := indices(readEntries(log.Bytes())); !slices.Contains(got, 7) {
			t.Errorf("the entry after the garbage was lost: %v", got)
		}
	})
}
