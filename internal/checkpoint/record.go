package checkpoint

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"math"

	"alea/internal/run"
)

// A record is consecutive runs of one stream, all successes or all failures.
// Its key is the stream's name, a zero, and the first index in big-endian, so
// that keys sort like runs. Its payload is:
//
//	runs | inputs a run | edition | layout | inputs | outputs, or the failure in JSON
//	  4         4            4        8
type record struct {
	stream  string
	span    run.Span
	inputs  int      // a run
	edition uint32   // of the manifest under which it was stored
	layout  layoutID // noLayout for failures
	body    []byte
}

const (
	recordHeader = 20
	numberSize   = 8
)

// layoutID is the start of the SHA-256 digest of a layout's JSON.
type layoutID [8]byte

var noLayout layoutID

func encodeLayout(layout run.Layout) (layoutID, []byte, error) {
	text, err := json.Marshal(layout)
	digest := sha256.Sum256(text)
	return layoutID(digest[:]), text, err
}

func recordKey(id run.ID) []byte {
	return binary.BigEndian.AppendUint64(append([]byte(id.Stream), 0), uint64(id.Index))
}

func parseKey(key []byte) (run.ID, bool) {
	name := len(key) - 9
	if name < 1 {
		return run.ID{}, false
	}
	return run.ID{Stream: string(key[:name]), Index: int(binary.BigEndian.Uint64(key[name+1:]))}, true
}

// encodeRecord seals a block whose runs all have the outcome of the first.
func encodeRecord(block run.Block, layout layoutID, edition uint32) (key, value []byte, err error) {
	outputs := block.Outputs.Values
	var failure []byte
	if block.Failure(0) != nil {
		layout, outputs = noLayout, nil
		if failure, err = json.Marshal(block.Failure(0)); err != nil {
			return nil, nil, err
		}
	}
	key = recordKey(block.ID(0))
	value = runs.envelope(key, recordHeader+numberSize*(len(block.Inputs.Values)+len(outputs))+len(failure))
	value = order.AppendUint32(value, uint32(block.Len()))
	value = order.AppendUint32(value, uint32(block.Inputs.Columns))
	value = order.AppendUint32(value, edition)
	value = append(value, layout[:]...)
	value = appendNumbers(appendNumbers(value, block.Inputs.Values), outputs)
	return key, seal(append(value, failure...)), nil
}

func decodeRecord(key, payload []byte) (record, error) {
	id, ok := parseKey(key)
	if !ok || len(payload) < recordHeader {
		return record{}, errors.New("a record of runs is cut short")
	}
	return record{
		stream:  id.Stream,
		span:    run.Span{First: id.Index, End: id.Index + int(order.Uint32(payload))},
		inputs:  int(order.Uint32(payload[4:])),
		edition: order.Uint32(payload[8:]),
		layout:  layoutID(payload[12:recordHeader]),
		body:    payload[recordHeader:],
	}, nil
}

func (r record) failed() bool { return r.layout == noLayout }

// outcome is what follows the inputs.
func (r record) outcome() []byte { return r.body[r.span.Len()*r.inputs*numberSize:] }

func appendNumbers(data []byte, numbers []float64) []byte {
	for _, x := range numbers {
		data = order.AppendUint64(data, math.Float64bits(x))
	}
	return data
}

// readRows fills dst from the rows of data, starting at row first.
func readRows(dst run.Matrix, data []byte, first int) {
	data = data[first*dst.Columns*numberSize:]
	for i := range dst.Values {
		dst.Values[i] = math.Float64frombits(order.Uint64(data[i*numberSize:]))
	}
}

func readNumbers(data []byte) []float64 {
	numbers := run.NewMatrix(1, len(data)/numberSize)
	readRows(numbers, data, 0)
	return numbers.Values
}
