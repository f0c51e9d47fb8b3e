// Package campaign reads a campaign file: it parses, validates and fingerprints it.
package campaign

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"alea/internal/analysis"
	"alea/internal/document"
	"alea/internal/law"
	"alea/internal/run"
	"alea/internal/slurm"
	pb "alea/proto/workerv1"
)

// Source is what a campaign was read from. The store keeps it, so that a
// campaign's folder can be read without its file.
type Source struct {
	Path string `json:"path"`
	Text []byte `json:"text"`
	// Seed, if set, overrides the file's.
	Seed *int `json:"seed,omitempty"`
	// Tables gives the digest of each table that the file names.
	Tables map[string]string `json:"tables,omitempty"`
	// Variants names the models that analyses run in place of the campaign's.
	Variants map[string]string `json:"variants,omitempty"`
}

// Campaign is a valid campaign file.
type Campaign struct {
	Source Source
	Name   string
	Seed   int
	Inputs *law.Joint
	// Outputs are all of the file's, with their formulas and without lengths.
	Outputs run.Layout
	// Model is what workers are sent.
	Model *pb.Model
	// Shipped gives the path on disk of each of the model's files and of each table, by digest.
	Shipped     map[string]string
	Retries     int
	MaxParallel int
	Slurm       slurm.Request
	Analyses    []analysis.Analysis
	Warnings    []string
}

// Load reads a campaign file, and the files that it names. A seed overrides the file's.
func Load(path string, seed *int) (*Campaign, error) {
	text, err := readLimited(path, document.MaxSize)
	if err != nil {
		return nil, err
	}
	return decode(Source{path, text, seed, map[string]string{}, map[string]string{}}, "")
}

// Recall decodes a campaign from its source, and the folder that holds a copy of
// what it shipped. Its model lacks the files.
func Recall(source Source, copies string) (*Campaign, error) { return decode(source, copies) }

// Probe decodes a text as a campaign file, and tells what was asked of its values.
func Probe(text []byte) *document.Trace {
	_, err := decode(Source{Path: document.Probe, Text: text, Tables: map[string]string{}, Variants: map[string]string{}}, "")
	trace, _ := errors.AsType[*document.Trace](err) // a probe has no other outcome
	return trace
}

// readLimited reads one byte more than the limit, if there is one.
func readLimited(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("%s: no such file", path)
	}
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s is a folder, and a file is needed here", path)
	}
	return io.ReadAll(io.LimitReader(file, limit+1))
}

// A decoder fills a campaign, noting errors in the document.
type decoder struct {
	*Campaign
	// copies is the folder from which a recalled campaign reads its tables.
	copies string
	// used holds the names that some formula or placeholder refers to.
	used map[string]bool
	// readsInputsFile says that the simulator may take any input from inputs.json.
	readsInputsFile bool
	// inputsSection shows how each input was written.
	inputsSection *document.Node
	// outputsSection is the model's, which a variant may leave out.
	outputsSection *document.Node
	// main is the campaign's decoder, if this is that of a variant.
	main *decoder
}

// recalled says that the model's files are not at hand, and were checked when they were.
func (d *decoder) recalled() bool { return d.copies != "" }

func decode(source Source, copies string) (*Campaign, error) {
	root, err := document.Parse(source.Path, source.Text)
	if err != nil {
		return nil, err
	}
	if root.Keys("name", "seed", "inputs", "dependence", "model", "analyses", "slurm"); !root.IsMapping() {
		root.Errorf("the file is empty; `coordinator init` writes an example")
		return nil, root.Err()
	}
	d := decoder{Campaign: &Campaign{Source: source, Shipped: map[string]string{}}, copies: copies, used: map[string]bool{}}
	d.Name = root.Get("name").Text(strings.TrimSuffix(filepath.Base(source.Path), filepath.Ext(source.Path)))
	d.Seed = root.Get("seed").Int(1, math.MinInt, math.MaxInt)
	if source.Seed != nil {
		d.Seed = *source.Seed
	}
	var readers map[string]string
	d.inputsSection = root.Require("inputs")
	d.Inputs, readers = decodeInputs(d.inputsSection, root.Get("dependence"), d.readTable)
	model := root.Get("model")
	hasModel := model.Present() || !slices.ContainsFunc(root.Get("analyses").Entries(), analysis.NeedsNoModel)
	if d.outputsSection = model.Get("outputs"); hasModel {
		d.decodeModel(root.Require("model"))
	} else {
		d.Model = &pb.Model{Name: d.Name, Cpus: 1}
	}
	withFiles := hasModel && !d.recalled()
	if withFiles {
		d.shipFiles(model)
	}
	d.decodeSlurm(root.Get("slurm"))
	analyses := root.Require("analyses")
	if analyses.IsMapping() && len(analyses.Entries()) == 0 {
		analyses.Errorf("analyses is empty; add one, such as ranking: {method: sobol}")
	}
	// What is checked below rests on the laws and on the names of the outputs.
	if root.Get("inputs").Failed() || root.Get("dependence").Failed() || len(d.Inputs.Inputs()) == 0 || hasModel && len(d.Outputs) == 0 {
		return nil, root.Err()
	}
	if withFiles {
		d.checkPlaceholders(model)
	}
	problem := analysis.Problem{
		Seed: d.Seed, Inputs: d.Inputs, Readers: readers,
		ReadData: d.readRuns, ReadPoints: d.readDesign, DecodeLaw: d.decodeLaw, ReadVariant: d.readVariant, ReadMatrix: d.readMatrix,
	}
	for _, output := range d.Outputs {
		problem.Outputs = append(problem.Outputs, output.Name)
	}
	d.Analyses = analysis.Decode(analyses, problem)
	if withFiles {
		d.markSystems(analyses)
		d.warnOfUnused(root.Get("inputs"))
	}
	if err := root.Err(); err != nil {
		return nil, err
	}
	d.Warnings = root.Warnings()
	return d.Campaign, nil
}
