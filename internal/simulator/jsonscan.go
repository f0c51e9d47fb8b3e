package simulator

import (
	"bytes"
	"encoding/json"
	"iter"
	"strconv"
	"strings"
)

const maxJSONDepth = 100

// A jsonScanner finds the extent of JSON values. Unlike encoding/json it takes any
// bare word for a value, since simulators print NaN, .5 and ******** there, and
// one such value should spoil no other.
type jsonScanner struct {
	text []byte
	at   int
}

// peek passes over white space and gives the next byte, or 0 at the end.
func (s *jsonScanner) peek() byte {
	for ; s.at < len(s.text); s.at++ {
		if c := s.text[s.at]; c != ' ' && c != '\n' && c != '\r' && c != '\t' {
			return c
		}
	}
	return 0
}

func (s *jsonScanner) accept(c byte) bool {
	found := s.peek() == c
	if found {
		s.at++
	}
	return found
}

// value passes over one value, or stops at its first fault and returns false.
func (s *jsonScanner) value(depth int) bool {
	switch s.peek() {
	case '{', '[':
		return depth < maxJSONDepth && s.members(depth, func(_, _ []byte) bool { return true })
	case '"':
		return s.quoted()
	}
	start := s.at
	for s.at < len(s.text) && strings.IndexByte(" \t\r\n,:{}[]\"", s.text[s.at]) < 0 {
		s.at++
	}
	return s.at > start
}

func (s *jsonScanner) quoted() bool {
	for s.at++; s.at < len(s.text) && s.text[s.at] != '\n'; s.at++ {
		switch {
		case s.text[s.at] == '"':
			s.at++
			return true
		case s.text[s.at] == '\\' && s.at+1 < len(s.text):
			s.at++
		}
	}
	return false
}

// members passes over an object or a list, whose items have a nil key.
func (s *jsonScanner) members(depth int, visit func(key, value []byte) bool) bool {
	closer := byte(']')
	if s.text[s.at] == '{' {
		closer = '}'
	}
	s.at++
	for !s.accept(closer) {
		var key []byte
		if start := s.at; closer == '}' {
			if s.peek() != '"' || !s.quoted() {
				return false
			}
			if key = s.text[start:s.at]; !s.accept(':') {
				return false
			}
		}
		s.peek()
		start := s.at
		if !s.value(depth+1) || !visit(key, s.text[start:s.at]) {
			return false
		}
		if !s.accept(',') {
			return s.accept(closer)
		}
	}
	return true
}

// jsonMembers yields the members of a sound value, those of a list under their index.
func jsonMembers(value []byte) iter.Seq2[string, []byte] {
	return func(yield func(string, []byte) bool) {
		if value[0] != '{' && value[0] != '[' {
			return
		}
		index := -1
		scan := jsonScanner{text: value}
		scan.members(0, func(quoted, member []byte) bool {
			if index++; quoted == nil {
				return yield(strconv.Itoa(index), member)
			}
			key := string(quoted[1 : len(quoted)-1])
			if bytes.IndexByte(quoted, '\\') >= 0 {
				_ = json.Unmarshal(quoted, &key) // with a bad escape, the key stays as written
			}
			return yield(key, member)
		})
	}
}
