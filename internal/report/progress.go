package report

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"

	"alea/internal/terminal"
)

// Progress is how far a campaign has come.
type Progress struct {
	Done, Planned, Failed int
	Slots                 int
	// SecondsLeft is 0 when it is not known.
	SecondsLeft float64
	// Waiting says why nothing is running.
	Waiting string
}

func (p Progress) String() string {
	text := fmt.Sprintf("%d of %s", p.Done, Plural(p.Planned, "run"))
	if p.Planned > 0 {
		text += fmt.Sprintf(" (%d%%)", int(100*float64(p.Done)/float64(p.Planned)))
	}
	if p.Failed > 0 {
		text += fmt.Sprintf(", %d failed", p.Failed)
	}
	if p.Slots > 0 {
		text += ", " + Plural(p.Slots, "slot")
	}
	if p.SecondsLeft > 0 {
		text += ", " + roughly(p.SecondsLeft) + " left"
	}
	return text
}

// Display shows progress, and the lines that are written to it meanwhile. It is
// safe for concurrent use.
type Display interface {
	io.Writer
	Update(Progress)
	// Finish shows the last progress. Lines may still be written afterwards.
	Finish(Progress)
}

// NewDisplay returns a progress bar on a terminal that can redraw it, and elsewhere plain lines.
func NewDisplay(out *os.File) Display {
	kind := os.Getenv("TERM")
	return &display{out: out, animated: terminal.Width(out) > 0 && kind != "dumb" && kind != "", start: time.Now()}
}

// Lines come often at first, and then seldom enough for a log of several days.
const (
	firstLineAfter = time.Second
	longestSilence = 5 * time.Minute
	// A wait is explained once it has lasted this long.
	explainAfter = time.Second
)

type display struct {
	out      *os.File
	animated bool
	start    time.Time

	mu           sync.Mutex
	bars         *mpb.Progress
	bar          *mpb.Bar
	nextLine     time.Duration
	waitingSince time.Time
	Explained    bool

	caption sync.Mutex // of text, which the bar reads from its own goroutine
	text    string
}

func (d *display) Write(line []byte) (int, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.writer().Write(line)
}

func (d *display) writer() io.Writer {
	if d.bars != nil {
		return d.bars
	}
	return d.out
}

func (d *display) Update(p Progress) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if p.Waiting == "" || d.waitingSince.IsZero() {
		d.waitingSince, d.Explained = time.Now(), false
	} else if !d.Explained && time.Since(d.waitingSince) >= explainAfter {
		d.Explained = true
		fmt.Fprintln(d.writer(), "waiting:", terminal.Plain(p.Waiting))
	}
	if d.animated {
		d.draw(p)
	} else if elapsed := time.Since(d.start); elapsed >= max(d.nextLine, firstLineAfter) {
		d.nextLine = elapsed + min(elapsed, longestSilence)
		fmt.Fprintln(d.out, p)
	}
}

func (d *display) draw(p Progress) {
	d.caption.Lock()
	d.text = " " + p.String()
	d.caption.Unlock()
	if d.bars == nil {
		d.bars = mpb.New(mpb.WithOutput(d.out), mpb.WithWidth(30))
		d.bar = d.bars.AddBar(0, mpb.AppendDecorators(decor.Any(func(decor.Statistics) string {
			d.caption.Lock()
			defer d.caption.Unlock()
			return d.text
		})))
	}
	d.bar.SetTotal(int64(p.Planned), false)
	d.bar.SetCurrent(int64(p.Done))
}

func (d *display) Finish(p Progress) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.bars != nil {
		d.bar.Abort(true)
		d.bars.Wait()
		d.bars = nil
	}
	p.Slots, p.SecondsLeft = 0, 0
	if p.Planned == 0 {
		return
	}
	fmt.Fprintf(d.out, "%v, after %s\n", p, roughly(time.Since(d.start).Seconds()))
}
