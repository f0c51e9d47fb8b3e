package checkpoint

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"alea/internal/run"
)

// Salvage copies into a new store every record of an old one that passes its
// checksum. It reads the file's bytes and not its tree, which may be in pieces.
func Salvage(from, to string) (Counts, error) {
	s := salvage{layouts: map[layoutID]run.Layout{}}
	for _, path := range []string{from, sparePath(from)} {
		if err := eachSealed(path, s.note); err != nil && (path == from || !errors.Is(err, os.ErrNotExist)) {
			return Counts{}, err
		}
	}
	if s.history.Edition == 0 {
		return Counts{}, fmt.Errorf("nothing that is left of %s says which campaign it held", from)
	}
	var err error
	if s.store, err = Open(to, nil); err != nil {
		return Counts{}, err
	}
	err = s.store.Adopt(s.manifest, DiscardNone)
	if err == nil {
		err = eachSealed(from, s.copy)
	}
	if err == nil {
		err = s.store.Put(s.batch)
	}
	return s.store.Counts(), errors.Join(err, s.store.Close())
}

type salvage struct {
	history  history
	manifest []byte
	layouts  map[layoutID]run.Layout

	store        *Store
	batch        []run.Block
	batchNumbers int
}

// note gathers the layouts, and the latest manifest.
func (s *salvage) note(b bucket, key, payload []byte) error {
	var layout run.Layout
	if h, manifest := splitManifest(payload); b == source && h.Edition > s.history.Edition {
		s.history, s.manifest = h, manifest
	} else if b == layouts && json.Unmarshal(payload, &layout) == nil {
		s.layouts[layoutID(key)] = layout
	}
	return nil
}

func (s *salvage) copy(b bucket, key, payload []byte) error {
	const batchLimit = 1 << 20
	if b == decisions {
		return s.store.SaveDecision(string(key), readNumbers(payload))
	}
	if b != runs {
		return nil
	}
	r, err := decodeRecord(key, payload)
	if err != nil {
		return err
	}
	oldest, layout := s.history.Successes, s.layouts[r.layout]
	if r.failed() {
		oldest = s.history.Failures
	}
	if r.edition < oldest || r.edition > s.history.Edition || layout == nil && !r.failed() {
		return nil
	}
	block := run.Block{
		Stream: r.stream, First: r.span.First, Layout: layout,
		Inputs: run.NewMatrix(r.span.Len(), r.inputs), Outputs: run.NewMatrix(r.span.Len(), layout.Width()),
	}
	if err := r.copyTo(&block); err != nil {
		return err
	}
	s.batch = append(s.batch, block)
	if s.batchNumbers += len(payload) / numberSize; s.batchNumbers < batchLimit {
		return nil
	}
	batch := s.batch
	s.batch, s.batchNumbers = nil, 0
	return s.store.Put(batch)
}

// eachSealed visits every whole envelope in a file, wherever it lies.
func eachSealed(path string, visit func(b bucket, key, payload []byte) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	window := make([]byte, 4096)
	for offset := int64(0); offset+envelopeHeader <= size; {
		// What cannot be read, as on a bad sector, is passed over like any damage.
		count, _ := file.ReadAt(window, offset)
		at := bytes.Index(window[:count], []byte(envelopeMagic))
		if at < 0 {
			offset += int64(len(window) - len(envelopeMagic) + 1)
			continue
		}
		offset += int64(at)
		b, key, payload := readSealed(io.NewSectionReader(file, offset, size-offset))
		if key == nil {
			offset++
			continue
		}
		if err := visit(b, key, payload); err != nil {
			return err
		}
		offset += int64(envelopeHeader + len(key) + len(payload))
	}
	return nil
}

// readSealed returns a nil key unless the reader starts with a sound envelope.
func readSealed(reader *io.SectionReader) (b bucket, key, payload []byte) {
	var header [envelopeHeader]byte
	if _, err := reader.ReadAt(header[:], 0); err != nil {
		return "", nil, nil
	}
	length, keyEnd := int64(order.Uint32(header[8:])), envelopeHeader+int64(order.Uint16(header[13:]))
	which := slices.IndexFunc(buckets, func(b bucket) bool { return b[0] == header[12] })
	if which < 0 || length < keyEnd || length > reader.Size() {
		return "", nil, nil
	}
	value := make([]byte, length)
	if _, err := reader.ReadAt(value, 0); err != nil {
		return "", nil, nil
	}
	b, key = buckets[which], value[envelopeHeader:keyEnd]
	payload, err := b.unseal(key, value)
	if err != nil {
		return "", nil, nil
	}
	return b, key, payload
}
