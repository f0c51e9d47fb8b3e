package result

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
)

// Map is a JSON object that keeps its order, which is that of the campaign file.
type Map[V any] []Entry[V]

// Entry is a name and its value.
type Entry[V any] struct {
	Name  string
	Value V
}

// Add appends an entry.
func (m *Map[V]) Add(name string, value V) { *m = append(*m, Entry[V]{name, value}) }

// Get returns the named value.
func (m Map[V]) Get(name string) (value V, found bool) {
	for _, entry := range m {
		if entry.Name == name {
			return entry.Value, true
		}
	}
	return value, false
}

// MarshalJSON writes the entries in order.
func (m Map[V]) MarshalJSON() ([]byte, error) {
	object := []byte{'{'}
	for i, entry := range m {
		name, err := marshal(entry.Name)
		if err != nil {
			return nil, err
		}
		value, err := marshal(entry.Value)
		if err != nil {
			return nil, err
		}
		if i > 0 {
			object = append(object, ',')
		}
		object = append(append(append(object, name...), ':'), value...)
	}
	return append(object, '}'), nil
}

// UnmarshalJSON reads the entries in order.
func (m *Map[V]) UnmarshalJSON(data []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	if _, err := decoder.Token(); err != nil {
		return err
	}
	for decoder.More() {
		name, err := decoder.Token()
		if err != nil {
			return err
		}
		var value V
		if err := decoder.Decode(&value); err != nil {
			return err
		}
		m.Add(fmt.Sprint(name), value)
	}
	return nil
}

// marshal is json.Marshal that leaves the < and > of an event readable.
func marshal(value any) ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return text.Bytes(), err
}

// WriteJSON writes a value as the result file is written.
func WriteJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
