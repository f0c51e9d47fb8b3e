package folder

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"

	"alea/internal/disk"
	"alea/internal/process"
)

// A file lock covers one host only on some cluster file systems. So the owner
// also keeps a record, and writes it again at every beat; one that has not been
// written for deadAfter is a dead owner's.
const (
	beatEvery = 2 * time.Second
	deadAfter = 30 * time.Second
	pollEvery = 100 * time.Millisecond
	// lockPatience outlasts the exit of an owner that was just killed.
	lockPatience = time.Second
)

// Owner is the coordinator that holds a folder.
type Owner struct {
	Host  string    `json:"host"`
	PID   int       `json:"pid"`
	Since time.Time `json:"since"`
	Token string    `json:"token"`
}

func (o Owner) String() string {
	if o.Host == "" {
		return "another coordinator"
	}
	return fmt.Sprintf("process %d on host %s, since %s", o.PID, o.Host, o.Since.Format(time.DateTime+" MST"))
}

// HeldError says that a folder has a live owner.
type HeldError struct {
	Folder Folder
	Owner  Owner
}

func (e *HeldError) Error() string {
	return fmt.Sprintf("%s is in use by %v; one coordinator at a time may run a campaign", e.Folder, e.Owner)
}

func (f Folder) ownerLock() string   { return f.file("owner.lock") }
func (f Folder) ownerRecord() string { return f.file("owner.json") }

// readOwner returns the record, and when it was last written. A record that is
// half written gives an anonymous owner.
func (f Folder) readOwner() (owner Owner, written time.Time, err error) {
	file, err := os.Open(f.ownerRecord()) // opening also refreshes what NFS has cached
	if err != nil {
		return owner, written, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return owner, written, err
	}
	_ = json.NewDecoder(file).Decode(&owner)
	return owner, info.ModTime(), nil
}

// Owner returns the coordinator that seems to be running the campaign.
func (f Folder) Owner() (owner Owner, found bool) {
	owner, written, err := f.readOwner()
	return owner, err == nil && !process.Dead(owner.Host, owner.PID) && time.Since(written) < deadAfter
}

// Claim is this process's hold on a folder.
type Claim struct {
	folder Folder
	lock   *os.File
	record []byte
	stop   context.CancelFunc
	beats  sync.WaitGroup

	mu       sync.Mutex
	lastBeat time.Time
}

// Claim takes the folder. If its last owner was on another host, it waits to
// see whether that one lives, and first calls waiting. It calls lost if another
// coordinator later takes the folder over.
func (f Folder) Claim(ctx context.Context, waiting func(Owner), lost func(error)) (*Claim, error) {
	lock, err := os.OpenFile(f.ownerLock(), os.O_CREATE|os.O_RDWR, 0o600)
	if err != nil {
		return nil, err
	}
	c := &Claim{folder: f, lock: lock}
	if err := c.take(ctx, waiting); err != nil {
		return nil, errors.Join(err, lock.Close())
	}
	ctx, c.stop = context.WithCancel(context.WithoutCancel(ctx))
	c.beats.Go(func() {
		for pause(ctx, beatEvery) == nil {
			if err := c.beat(); errors.As(err, new(*HeldError)) {
				lost(err)
			}
		}
	})
	return c, nil
}

func (c *Claim) take(ctx context.Context, waiting func(Owner)) error {
	for start := time.Now(); !disk.TryLock(c.lock); {
		if time.Since(start) > lockPatience {
			owner, _, _ := c.folder.readOwner()
			return &HeldError{c.folder, owner}
		}
		if err := pause(ctx, pollEvery); err != nil {
			return err
		}
	}
	host, _ := os.Hostname() // without it, this owner counts as on another host
	var err error
	if c.record, err = json.Marshal(Owner{host, os.Getpid(), time.Now().Truncate(time.Second), rand.Text()}); err != nil {
		return err
	}
	for {
		file, err := os.OpenFile(c.folder.ownerRecord(), os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
		if err == nil {
			_, err = file.Write(c.record)
			c.lastBeat = time.Now()
			return errors.Join(err, file.Close())
		}
		if !errors.Is(err, os.ErrExist) {
			return err
		}
		if err := c.outlive(ctx, host, waiting); err != nil {
			return err
		}
	}
}

// outlive removes the owner's record once it proves to be a dead one's.
func (c *Claim) outlive(ctx context.Context, host string, waiting func(Owner)) error {
	owner, written, err := c.folder.readOwner()
	patience := deadAfter - c.fileSystemTime().Sub(written)
	switch {
	case process.Dead(owner.Host, owner.PID), owner.Host == host && owner.PID == os.Getpid():
		patience = 0
	case owner.Host == "": // killed while writing it, unless it is about to
		patience = min(patience, lockPatience)
	case patience > 0 && err == nil:
		waiting(owner)
	}
	for deadline := time.Now().Add(min(patience, deadAfter)); err == nil && time.Now().Before(deadline); {
		if err := pause(ctx, pollEvery); err != nil {
			return err
		}
		var again time.Time
		if owner, again, err = c.folder.readOwner(); err == nil && !again.Equal(written) {
			return &HeldError{c.folder, owner}
		}
	}
	if err == nil {
		err = os.Remove(c.folder.ownerRecord())
	}
	if errors.Is(err, os.ErrNotExist) {
		return nil
	}
	return err
}

// fileSystemTime reads the clock that stamps the record, which is not this host's on a cluster.
func (c *Claim) fileSystemTime() time.Time {
	if _, err := c.lock.WriteAt([]byte("\n"), 0); err == nil {
		if info, err := c.lock.Stat(); err == nil {
			return info.ModTime()
		}
	}
	return time.Now()
}

func (c *Claim) beat() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	record, err := os.ReadFile(c.folder.ownerRecord())
	if errors.Is(err, os.ErrNotExist) || err == nil && !bytes.Equal(record, c.record) {
		owner, _, _ := c.folder.readOwner()
		return fmt.Errorf("this coordinator no longer owns its folder, which was removed or taken over: %w", &HeldError{c.folder, owner})
	}
	if err != nil {
		return err
	}
	file, err := os.OpenFile(c.folder.ownerRecord(), os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	_, err = file.Write(c.record) // in place, which works on a full disk
	if err = errors.Join(err, file.Close()); err == nil {
		c.lastBeat = time.Now()
	}
	return err
}

// Check returns an error unless the folder is still this process's, which it
// may not be after a long freeze.
func (c *Claim) Check() error {
	c.mu.Lock()
	recent := time.Since(c.lastBeat) < deadAfter/3
	c.mu.Unlock()
	if recent {
		return nil
	}
	return c.beat()
}

// Release gives the folder up.
func (c *Claim) Release() {
	c.stop()
	c.beats.Wait()
	if c.beat() == nil {
		_ = os.Remove(c.folder.ownerRecord()) // a record left behind is a dead owner's
	}
	_ = c.lock.Close()
}

func pause(ctx context.Context, duration time.Duration) error {
	select {
	case <-time.After(duration):
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
