package document

import "slices"

// Probe is the name under which a document notes what its decoder asks of each
// node, so that the format can be learnt from the decoder. Its Err is always a
// *Trace. Nothing can exist beside this path, so a probe names no real file.
const Probe = "/dev/null/probe"

// A Trace is a probe that has been decoded.
type Trace struct{ root *Node }

func (*Trace) Error() string { return Probe + " is no real file" }

// Asked is what a decoder asked of a node.
type Asked struct {
	// Refused says that the node cannot be of its kind: a scalar, a list or a mapping.
	Refused bool
	// How a scalar was read.
	Text, Number, Whole, Bool, Duration bool
	// Options are the words that a scalar may be.
	Options []string
	// Known are the keys that a mapping may have, and Got those that were looked up.
	Known, Got []string
	// Entries says that a mapping was walked, and Items a list.
	Entries, Items bool

	// The node was tested for its own kind, or for another.
	own, other bool
}

// At tells what was asked of the node under some keys, where "" is a list's first item.
func (t *Trace) At(path ...string) Asked {
	n := t.root
	for _, key := range path {
		i := 0
		if key != "" {
			i = slices.IndexFunc(n.items, func(item *Node) bool { return item.key == key })
		}
		n = n.items[i]
	}
	if n.asked == nil {
		return Asked{}
	}
	asked := *n.asked
	asked.Refused = asked.Refused || n.blamed && asked.other && !asked.own
	return asked
}

// note writes nothing to a real document, which several goroutines may be reading.
func (n *Node) note(write func(*Asked)) {
	if n.report.file != Probe {
		return
	}
	if n.asked == nil {
		n.asked = new(Asked)
	}
	write(n.asked)
}

// has reports whether the node is of a kind.
func (n *Node) has(wanted kind) bool {
	n.note(func(a *Asked) { a.own, a.other = a.own || n.kind == wanted, a.other || n.kind != wanted })
	return n.kind == wanted
}
