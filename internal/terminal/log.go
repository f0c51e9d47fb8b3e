package terminal

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"strings"
)

// NewHandler returns a log handler that writes a line for a person to read, for
// each record of the level or above.
func NewHandler(w io.Writer, level slog.Level) slog.Handler { return handler{w: w, level: level} }

type handler struct {
	w     io.Writer
	level slog.Level
	attrs []slog.Attr
}

func (h handler) Enabled(_ context.Context, level slog.Level) bool { return level >= h.level }

func (h handler) WithGroup(string) slog.Handler { return h }

func (h handler) WithAttrs(attrs []slog.Attr) slog.Handler {
	h.attrs = slices.Concat(h.attrs, attrs)
	return h
}

func (h handler) Handle(_ context.Context, record slog.Record) error {
	line := record.Message
	if record.Level >= slog.LevelWarn {
		line = "warning: " + line
	}
	record = record.Clone()
	record.AddAttrs(h.attrs...)
	var details []string
	for attr := range record.Attrs {
		details = append(details, strings.ReplaceAll(attr.Key, "_", " ")+": "+attr.Value.String())
	}
	if len(details) > 0 {
		line += " (" + strings.Join(details, "; ") + ")"
	}
	_, err := fmt.Fprintln(h.w, Plain(line))
	return err
}
