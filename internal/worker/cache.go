package worker

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"syscall"

	"alea/internal/disk"
	pb "alea/proto/workerv1"
)

// A cache holds the model's files, named by their digests.
type cache struct {
	dir string
	// lock is shared by the workers that use a temporary cache. The last one
	// out removes it.
	lock *os.File
}

func openCache(dir, campaign string) (*cache, error) {
	if dir != "" {
		return &cache{dir: dir}, os.MkdirAll(dir, 0o700)
	}
	dir = filepath.Join(os.TempDir(), fmt.Sprintf("alea-cache-%d-%s", os.Getuid(), campaign))
	for {
		if err := makePrivate(dir); err != nil {
			return nil, err
		}
		lock, err := os.OpenFile(filepath.Join(dir, "lock"), os.O_CREATE|os.O_RDWR, 0o600)
		if errors.Is(err, os.ErrNotExist) {
			continue
		}
		if err != nil {
			return nil, err
		}
		disk.Share(lock)
		// The last worker may have been on its way out.
		held, _ := lock.Stat()
		if named, err := os.Stat(lock.Name()); err == nil && os.SameFile(held, named) {
			return &cache{dir: dir, lock: lock}, nil
		}
		if err := lock.Close(); err != nil {
			return nil, err
		}
	}
}

// makePrivate refuses a folder that another user made first, since what it
// holds will be run.
func makePrivate(dir string) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	info, err := os.Lstat(dir)
	if err != nil {
		return err
	}
	if owner, ok := info.Sys().(*syscall.Stat_t); !ok || int(owner.Uid) != os.Getuid() || !info.IsDir() || info.Mode().Perm()&0o022 != 0 {
		return fmt.Errorf("%s is open to another user; remove it, or set TMPDIR", dir)
	}
	return nil
}

func (c *cache) close() {
	if c == nil {
		return
	}
	if c.lock == nil {
		return
	}
	defer c.lock.Close()
	if disk.TryLock(c.lock) {
		// Moved first, so that a worker that is starting finds all of it or nothing.
		if leaving := c.dir + "-" + NewID(); os.Rename(c.dir, leaving) == nil {
			_ = os.RemoveAll(leaving) // it is in a temporary folder
		}
	}
}

// fetch gets the files that the cache lacks.
func (c *cache) fetch(ctx context.Context, client pb.DispatcherClient, files []*pb.File) error {
	for _, file := range files {
		digest := file.GetSha256()
		if digest == "" {
			continue
		}
		if _, err := hex.DecodeString(digest); err != nil {
			return fmt.Errorf("file %q has no proper digest", file.GetPath())
		}
		path := filepath.Join(c.dir, digest)
		if info, err := os.Stat(path); err == nil && uint64(info.Size()) == file.GetSize() {
			continue
		}
		if err := disk.ReplaceChecked(path, digest, func(w io.Writer) error { return download(ctx, client, digest, w) }); err != nil {
			return fmt.Errorf("fetching %s: %w", file.GetPath(), err)
		}
	}
	return nil
}

func download(ctx context.Context, client pb.DispatcherClient, digest string, w io.Writer) error {
	stream, err := client.Fetch(ctx, &pb.FetchRequest{Sha256: digest})
	for err == nil {
		var chunk *pb.Chunk
		if chunk, err = stream.Recv(); err == nil {
			_, err = w.Write(chunk.GetData())
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}
