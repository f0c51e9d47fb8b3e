package main

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"time"

	bolt "go.etcd.io/bbolt"
	"golang.org/x/sync/errgroup"
)

// measureCeilings finds how fast the machine does, with nothing of Alea, what no run can do without.
func measureCeilings(dir string) ([]row, error) {
	const repetitions, count = 3, 4000
	db, err := bolt.Open(filepath.Join(dir, "ceiling.db"), 0o600, nil)
	if err != nil {
		return nil, err
	}
	defer db.Close()
	var rows []row
	for _, ceiling := range []struct {
		task    string
		atATime int
		once    func(i int) error
	}{
		{"synced bbolt commits of 40 bytes", 1, func(i int) error { return commitRecord(db, i) }},
		{"starts of `sh -c echo`, read through a pipe, two at a time", 2, func(int) error { return echoIn(dir) }},
		{"the same, each in a fresh folder with one file", 2, func(i int) error {
			folder := filepath.Join(dir, fmt.Sprint(i))
			return errors.Join(os.Mkdir(folder, 0o700), os.WriteFile(filepath.Join(folder, "x"), []byte("x"), 0o600),
				echoIn(folder), os.Remove(filepath.Join(folder, "x")), os.Remove(folder))
		}},
	} {
		var rates series
		for range repetitions {
			var group errgroup.Group
			start := time.Now()
			for first := range ceiling.atATime {
				group.Go(func() (err error) {
					for i := first; i < count && err == nil; i += ceiling.atATime {
						err = ceiling.once(i)
					}
					return err
				})
			}
			if err := group.Wait(); err != nil {
				return nil, err
			}
			rates = append(rates, count/time.Since(start).Seconds())
		}
		rows = append(rows, noted("ceiling: "+ceiling.task, rates.spread("%.0f")+" a second"))
	}
	return rows, nil
}

func commitRecord(db *bolt.DB, i int) error {
	return db.Update(func(tx *bolt.Tx) error {
		bucket, err := tx.CreateBucketIfNotExists([]byte("runs"))
		if err != nil {
			return err
		}
		return bucket.Put(binary.BigEndian.AppendUint64(nil, uint64(i)), make([]byte, 40))
	})
}

func echoIn(folder string) error {
	reader, writer, err := os.Pipe()
	if err != nil {
		return err
	}
	defer reader.Close()
	pid, err := syscall.ForkExec("/bin/sh", []string{"sh", "-c", "echo y = 1"},
		&syscall.ProcAttr{Dir: folder, Env: os.Environ(), Files: []uintptr{os.Stdin.Fd(), writer.Fd(), writer.Fd()}})
	if err = errors.Join(err, writer.Close()); err != nil {
		return err
	}
	_, unread := io.Copy(io.Discard, reader)
	_, err = syscall.Wait4(pid, nil, 0, nil)
	return errors.Join(unread, err)
}
