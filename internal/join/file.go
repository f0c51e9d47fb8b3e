package join

import (
	"encoding/json"
	"fmt"
	"io"
	"os"

	"alea/internal/charset"
	"alea/internal/disk"
)

// File is the content of a join file.
type File struct {
	// Address is the coordinator's host and port.
	Address string `json:"address"`
	// Ended tells a late worker that there is nothing to wait for.
	Ended bool `json:"ended,omitempty"`
	Identity
}

// Read reads a join file. No error quotes its content.
func Read(path string) (File, error) {
	var file File
	if err := readJSON(path, &file); err != nil {
		return file, err
	}
	if file.Address == "" {
		return file, fmt.Errorf("%s is not a join file: it has no address", path)
	}
	if _, err := file.TLS(); err != nil {
		return file, fmt.Errorf("%s is not a usable join file: %w", path, err)
	}
	return file, nil
}

// Write replaces the join file, which only its owner may read.
func (f File) Write(path string) error { return writeJSON(path, f) }

// LoadKeys reads a campaign's keys. Where they are missing or damaged it makes
// new ones, which costs only a new join file.
func LoadKeys(path string) (Keys, error) {
	var keys Keys
	if readJSON(path, &keys) == nil {
		_, coordinatorErr := keys.Coordinator.TLS()
		if _, workerErr := keys.Worker.TLS(); coordinatorErr == nil && workerErr == nil {
			return keys, nil
		}
	}
	keys, err := NewKeys()
	if err != nil {
		return keys, err
	}
	return keys, writeJSON(path, keys)
}

func readJSON(path string, value any) error {
	const maxSize = 1 << 20
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxSize))
	if err != nil {
		return err
	}
	if text, _, err := charset.Decode(data); err != nil || json.Unmarshal(text, value) != nil {
		return fmt.Errorf("%s is not a join file: give the join.json of the campaign's folder", path)
	}
	return nil
}

func writeJSON(path string, value any) error {
	return disk.Replace(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(value)
	})
}
