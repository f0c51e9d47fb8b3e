// Package document reads a YAML or JSON file into a tree that remembers where
// everything was written.
//
// Reading a value never fails: a getter notes the problem, with its position,
// and returns its fallback. A decoder is thus straight-line code, and the user
// sees all the problems of a file at once, from Err.
package document

import (
	"fmt"
	"slices"
)

type kind int

const (
	absent kind = iota // a missing key, or null
	scalar
	list
	mapping
)

// Node is a value in a document, or the absence of one.
type Node struct {
	report  *report
	parent  *Node
	at      position
	keyAt   position
	key     string
	subject string
	kind    kind
	text    string
	quoted  bool
	flow    bool
	items   []*Node
	failed  bool   // there is an error here or below
	blamed  bool   // there is an error here
	asked   *Asked // only in a probe
}

// Present reports whether there is a value other than null.
func (n *Node) Present() bool { return n.kind != absent }

// IsScalar reports whether the node is a word, a text or a number.
func (n *Node) IsScalar() bool { return n.has(scalar) }

// IsList reports whether the node is a list.
func (n *Node) IsList() bool { return n.has(list) }

// IsMapping reports whether the node has keys.
func (n *Node) IsMapping() bool { return n.has(mapping) }

// Quoted reports whether a scalar was written as text, whatever it looks like.
func (n *Node) Quoted() bool { return n.quoted }

// Key is the key under which the node, or the list that holds it, was written.
func (n *Node) Key() string { return n.key }

// About names what the node describes, such as "input E". The name opens every
// message about the node or its content.
func (n *Node) About(subject string) *Node {
	n.subject = subject
	return n
}

// Get returns the value of a key, which may be absent.
func (n *Node) Get(key string) *Node {
	n.note(func(a *Asked) { a.Got = append(a.Got, key) })
	if n.kind == mapping {
		if i := slices.IndexFunc(n.items, func(item *Node) bool { return item.key == key }); i >= 0 {
			return n.items[i]
		}
	}
	return &Node{report: n.report, parent: n, at: n.at, keyAt: n.at, key: key}
}

// Require is Get for a key that must have a value.
func (n *Node) Require(key string) *Node {
	value := n.Get(key)
	if !value.Present() {
		if n.blamed { // an unknown key is probably this one, misspelt
			value.blamed, value.failed = true, true
		}
		value.Errorf("%s is missing", key)
	}
	return value
}

// Entries returns the values of a mapping in the order written.
func (n *Node) Entries() []*Node {
	n.note(func(a *Asked) { a.Entries = true })
	if !n.is(mapping, "keys and values, such as {key: value}") {
		return nil
	}
	return n.items
}

// Keys requires a mapping, or nothing, whose keys are all among known.
func (n *Node) Keys(known ...string) *Node { return n.KeysWithHint(Suggest, known...) }

// KeysWithHint is Keys with another end than Suggest's for the message about an unknown key.
func (n *Node) KeysWithHint(hint func(key string, known []string) string, known ...string) *Node {
	n.note(func(a *Asked) { a.Known = append(a.Known, known...) })
	for _, entry := range n.Entries() {
		if !slices.Contains(known, entry.key) {
			entry.KeyErrorf("unknown key %q%s", entry.key, hint(entry.key, known))
			n.blamed = true
		}
	}
	return n
}

// List returns the items of a list. A single scalar stands for a list of one.
func (n *Node) List() []*Node {
	n.note(func(a *Asked) { a.Items = true })
	if n.has(scalar) {
		return []*Node{n}
	}
	if !n.is(list, "a list, such as [a, b]") {
		return nil
	}
	return n.items
}

// is reports whether the node is of the wanted kind, and notes an error if it
// is of another.
func (n *Node) is(wanted kind, description string) bool {
	if n.kind != wanted && n.kind != absent {
		n.note(func(a *Asked) { a.Refused = true })
		n.mustBe(description)
	}
	return n.has(wanted)
}

func (n *Node) mustBe(description string) {
	got := [...]string{absent: "nothing", scalar: fmt.Sprintf("%.60q", n.text), list: "a list", mapping: "keys and values"}[n.kind]
	name := n.key
	if n.parent == nil {
		name = "the file"
	}
	n.Errorf("%s must be %s, got %s", name, description, got)
}
