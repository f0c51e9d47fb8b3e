package folder

import (
	"errors"
	"os"
	"strings"
	"testing"
	"time"
)

func claim(t *testing.T, f Folder, waiting func(Owner)) (*Claim, error) {
	t.Helper()
	return f.Claim(t.Context(), waiting, func(error) {})
}

func writeRecord(t *testing.T, f Folder, text string, age time.Duration) {
	t.Helper()
	written := time.Now().Add(-age)
	if err := errors.Join(os.WriteFile(f.ownerRecord(), []byte(text), 0o600), os.Chtimes(f.ownerRecord(), written, written)); err != nil {
		t.Fatal(err)
	}
}

// The owner's lock is on another host, so that only its record shows here.
const elsewhere = `{"host": "login2.example", "pid": 4242}`

func TestASecondOwnerIsRefusedUntilTheFirstLetsGo(t *testing.T) {
	f := Folder(t.TempDir())
	first, err := claim(t, f, nil)
	if err != nil {
		t.Fatal(err)
	}
	var held *HeldError
	if _, err := claim(t, f, nil); !errors.As(err, &held) || held.Owner.PID != os.Getpid() {
		t.Fatalf("got error %v", err)
	}
	first.Release()
	second, err := claim(t, f, nil)
	if err != nil {
		t.Fatal(err)
	}
	second.Release()
}

func TestALiveOwnerOnAnotherHostIsNamed(t *testing.T) {
	f := Folder(t.TempDir())
	writeRecord(t, f, elsewhere, beatEvery)
	_, err := claim(t, f, func(Owner) { writeRecord(t, f, elsewhere, 0) })
	if err == nil || !strings.Contains(err.Error(), "process 4242 on host login2.example") {
		t.Errorf("got error %v", err)
	}
}

func TestADeadOwnerDoesNotBlock(t *testing.T) {
	for text, age := range map[string]time.Duration{elsewhere: deadAfter - time.Second/2, `{"host": "x"}`: time.Hour, "": 0} {
		f := Folder(t.TempDir())
		writeRecord(t, f, text, age)
		c, err := claim(t, f, func(Owner) {})
		if err != nil {
			t.Fatalf("record %q: %v", text, err)
		}
		c.Release()
	}
}

func TestAnOwnerThatWasFrozenAndReplacedMayNotWrite(t *testing.T) {
	f := Folder(t.TempDir())
	c, err := claim(t, f, nil)
	if err != nil {
		t.Fatal(err)
	}
	writeRecord(t, f, elsewhere, 0)
	c.mu.Lock()
	c.lastBeat = time.Now().Add(-deadAfter)
	c.mu.Unlock()
	if err := c.Check(); !errors.As(err, new(*HeldError)) {
		t.Errorf("got error %v", err)
	}
	if c.Release(); !exists(f.ownerRecord()) {
		t.Error("the new owner's record was removed")
	}
}
