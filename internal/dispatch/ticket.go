package dispatch

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"math"

	pb "alea/proto/workerv1"
)

// Tickets let a coordinator recognise the tasks that it, or an earlier one of
// the same campaign, gave out, without having stored them.
type Tickets struct {
	// Secret changes whenever earlier results cease to be of use.
	Secret []byte `json:"secret"`
	// Epoch rises whenever earlier failures are reopened.
	Epoch uint32 `json:"epoch"`
}

// A ticket is the epoch, followed by a signature.
const (
	epochSize     = 4
	signatureSize = 16
)

func (k Tickets) issue(t *pb.Task) []byte {
	return k.sign(binary.BigEndian.AppendUint32(nil, k.Epoch), t)
}

// sign covers the inputs of a single point only: a result of several points is
// taken only for an open task, whose inputs are at hand.
func (k Tickets) sign(epoch []byte, t *pb.Task) []byte {
	text := binary.BigEndian.AppendUint64(bytes.Clone(epoch), t.GetFirst())
	text = binary.BigEndian.AppendUint32(text, t.GetCount())
	text = binary.BigEndian.AppendUint32(text, uint32(len(t.GetStream())))
	text = append(text, t.GetStream()...)
	if t.GetCount() == 1 {
		for _, x := range t.GetInputs() {
			text = binary.BigEndian.AppendUint64(text, math.Float64bits(x))
		}
	}
	mac := hmac.New(sha256.New, k.Secret)
	mac.Write(text)
	return mac.Sum(bytes.Clone(epoch))[:epochSize+signatureSize]
}

func (k Tickets) valid(t *pb.Task) bool {
	ticket := t.GetTicket()
	return len(ticket) > epochSize && hmac.Equal(ticket, k.sign(ticket[:epochSize], t))
}

// current reports whether a valid ticket is of this epoch.
func (k Tickets) current(t *pb.Task) bool { return binary.BigEndian.Uint32(t.GetTicket()) == k.Epoch }
