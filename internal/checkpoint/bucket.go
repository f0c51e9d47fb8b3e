package checkpoint

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"

	bolt "go.etcd.io/bbolt"
)

// A bucket is a bbolt bucket whose values are sealed. The first letters of the
// buckets' names differ.
type bucket string

const (
	meta        bucket = "meta"
	source      bucket = "source"
	runs        bucket = "runs"
	layouts     bucket = "layouts"
	checkpoints bucket = "checkpoints"
	decisions   bucket = "decisions"
	roster      bucket = "workers"
)

var buckets = []bucket{meta, source, runs, layouts, checkpoints, decisions, roster}

// bbolt has no checksum on data, so each value is sealed in an envelope:
//
//	"ALEA" | CRC-32C of the rest | length of the whole | bucket's letter | length of the key | key | payload
//	   4              4                     4                   1                  2
//
// It repeats the key so that a value can be recognised without the tree around it.
const (
	envelopeMagic  = "ALEA"
	envelopeHeader = 15
)

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	order      = binary.LittleEndian
)

// envelope begins a value, with room for a payload of the given size. The
// caller appends the payload and calls seal.
func (b bucket) envelope(key []byte, size int) []byte {
	value := make([]byte, envelopeHeader, envelopeHeader+len(key)+size)
	copy(value, envelopeMagic)
	value[12] = b[0]
	order.PutUint16(value[13:], uint16(len(key)))
	return append(value, key...)
}

func seal(value []byte) []byte {
	order.PutUint32(value[8:], uint32(len(value)))
	order.PutUint32(value[4:], crc32.Checksum(value[8:], castagnoli))
	return value
}

func (b bucket) unseal(key, value []byte) ([]byte, error) {
	start := envelopeHeader + len(key)
	if len(value) < start || string(value[:4]) != envelopeMagic || value[12] != b[0] ||
		!bytes.Equal(value[envelopeHeader:start], key) ||
		order.Uint32(value[4:]) != crc32.Checksum(value[8:], castagnoli) {
		return nil, fmt.Errorf("a record among its %s fails its checksum", b)
	}
	return value[start:], nil
}

func (b bucket) put(tx *bolt.Tx, key, payload []byte) error {
	return b.putSealed(tx, key, b.sealed(key, payload))
}

func (b bucket) sealed(key, payload []byte) []byte {
	return seal(append(b.envelope(key, len(payload)), payload...))
}

func (b bucket) putSealed(tx *bolt.Tx, key, value []byte) (err error) {
	stored := tx.Bucket([]byte(b))
	if stored == nil {
		if stored, err = tx.CreateBucket([]byte(b)); err != nil {
			return err
		}
	}
	// Blocks of runs come in order. Single runs end in any order, and each that
	// fell in a full page would split off a nearly empty one.
	const smallValue = 1 << 10
	if stored.FillPercent = 1; len(value) < smallValue {
		stored.FillPercent = 0.6
	}
	return stored.Put(key, value)
}

// get returns nil for a missing key. The payload lasts as long as the transaction.
func (b bucket) get(tx *bolt.Tx, key []byte) ([]byte, error) {
	if stored := tx.Bucket([]byte(b)); stored != nil {
		if value := stored.Get(key); value != nil {
			return b.unseal(key, value)
		}
	}
	return nil, nil
}

func (b bucket) each(tx *bolt.Tx, visit func(key, payload []byte) error) error {
	stored := tx.Bucket([]byte(b))
	if stored == nil {
		return nil
	}
	var previous []byte
	return stored.ForEach(func(key, value []byte) error {
		if bytes.Compare(previous, key) >= 0 { // also ends a walk that goes in circles
			return errors.New("its keys are out of order")
		}
		previous = key
		payload, err := b.unseal(key, value)
		if err != nil {
			return err
		}
		return visit(key, payload)
	})
}

func (b bucket) delete(tx *bolt.Tx, key []byte) error {
	if stored := tx.Bucket([]byte(b)); stored != nil {
		return stored.Delete(key)
	}
	return nil
}

func (b bucket) clear(tx *bolt.Tx) error {
	if tx.Bucket([]byte(b)) == nil {
		return nil
	}
	return tx.DeleteBucket([]byte(b))
}
