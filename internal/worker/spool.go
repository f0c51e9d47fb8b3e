package worker

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"google.golang.org/protobuf/proto"

	"alea/internal/disk"
	pb "alea/proto/workerv1"
)

// A spool is a worker's own log of results, in a folder that workers may share.
// An entry is a length and a CRC-32, little-endian, and then a Result. The log
// may repeat what was acknowledged, since a result counts only once.
//
// It is named CAMPAIGN_HOST_WORKER and locked while its worker lives. As a lock
// may not reach other hosts, a worker that exits also adds a suffix.
type spool struct {
	dir string
	// The prefixes of the names of this campaign's spools, and of this host's.
	campaign, host string
	name           string
	file           *os.File // made for the first entry
	entries        int
}

const (
	entryHeader = 8
	leftSuffix  = ".left"
	// maxStale is how many acknowledged entries a log keeps before it is rewritten.
	maxStale = 256
)

func newSpool(dir, campaign, worker string) *spool {
	host, _ := os.Hostname() // the name is unique without it
	s := &spool{dir: dir, campaign: campaign + "_"}
	s.host = s.campaign + url.PathEscape(host) + "_"
	s.name = s.host + worker
	return s
}

// create returns a new log under a name that no other worker looks at.
func (s *spool) create() (*os.File, error) {
	if err := os.MkdirAll(s.dir, 0o700); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(filepath.Join(s.dir, "."+s.name), os.O_CREATE|os.O_TRUNC|os.O_WRONLY|os.O_APPEND, 0o600)
	if err == nil {
		disk.TryLock(file)
	}
	return file, err
}

// rewrite replaces the log by one that holds just these results.
func (s *spool) rewrite(results []*pb.Result) error {
	file, err := s.create()
	if err != nil {
		return err
	}
	for _, result := range results {
		err = errors.Join(err, writeEntry(file, result))
	}
	if err == nil {
		err = os.Rename(file.Name(), filepath.Join(s.dir, s.name))
	}
	if err != nil {
		return errors.Join(err, file.Close())
	}
	if s.file != nil {
		err = s.file.Close()
	}
	s.file, s.entries = file, len(results)
	return err
}

func (s *spool) append(result *pb.Result) error {
	if s.file == nil {
		return s.rewrite([]*pb.Result{result})
	}
	s.entries++
	return writeEntry(s.file, result)
}

func (s *spool) bloated(kept int) bool { return s.entries > 2*kept+maxStale }

func (s *spool) sync() error {
	if s.file == nil {
		return nil
	}
	return s.file.Sync()
}

func (s *spool) close(keep bool) error {
	path := filepath.Join(s.dir, s.name)
	if keep {
		return errors.Join(s.file.Sync(), os.Rename(path, path+leftSuffix), s.file.Close())
	}
	if err := os.Remove(path); err != nil && !errors.Is(err, os.ErrNotExist) {
		return errors.Join(err, s.file.Close())
	}
	return s.file.Close()
}

// adopt moves the results of the campaign's dead workers into this log, calling
// keep on each. With sweep it also copies those of workers that may be alive.
func (s *spool) adopt(sweep bool, keep func(*pb.Result)) error {
	entries, err := os.ReadDir(s.dir)
	if errors.Is(err, os.ErrNotExist) {
		return nil
	}
	for _, entry := range entries {
		name := entry.Name()
		lockTells := strings.HasPrefix(name, s.host) || strings.HasSuffix(name, leftSuffix)
		if name != s.name && strings.HasPrefix(name, s.campaign) && (lockTells || sweep) {
			err = errors.Join(err, s.adoptFile(filepath.Join(s.dir, name), lockTells, keep))
		}
	}
	return err
}

func (s *spool) adoptFile(path string, lockTells bool, keep func(*pb.Result)) error {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if errors.Is(err, os.ErrNotExist) {
		return nil // another worker was quicker
	}
	if err != nil {
		return err
	}
	defer file.Close()
	if lockTells && !disk.TryLock(file) {
		return nil
	}
	log, err := io.ReadAll(file)
	for _, result := range readEntries(log) {
		keep(result)
		err = errors.Join(err, s.append(result))
	}
	if err = errors.Join(err, s.sync()); err != nil || !lockTells {
		return err
	}
	return os.RemoveAll(path)
}

func writeEntry(w io.Writer, result *pb.Result) error {
	entry, err := proto.MarshalOptions{}.MarshalAppend(make([]byte, entryHeader), result)
	if err != nil {
		return err
	}
	binary.LittleEndian.PutUint32(entry, uint32(len(entry)-entryHeader))
	binary.LittleEndian.PutUint32(entry[4:], crc32.ChecksumIEEE(entry[entryHeader:]))
	_, err = w.Write(entry)
	return err
}

// readEntries skips what a kill or a full disk left half written.
func readEntries(log []byte) []*pb.Result {
	var results []*pb.Result
	for len(log) > entryHeader {
		end := entryHeader + int(binary.LittleEndian.Uint32(log))
		result := new(pb.Result)
		if end == entryHeader || end > len(log) || crc32.ChecksumIEEE(log[entryHeader:end]) != binary.LittleEndian.Uint32(log[4:]) ||
			proto.Unmarshal(log[entryHeader:end], result) != nil {
			log = log[1:]
			continue
		}
		results, log = append(results, result), log[end:]
	}
	return results
}
