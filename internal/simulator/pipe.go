package simulator

import (
	"errors"
	"io"
	"os"
	"sync"
	"time"

	"golang.org/x/sys/unix"
)

// A pipe carries one of a command's streams to a sink.
type pipe struct {
	reader, writer *os.File
	sink           sink
	copying        sync.WaitGroup
	ended          bool // every writer has closed it
}

// A sink takes all that it is given, so that a command never waits on it.
type sink interface{ add(data []byte) }

type pipeBuffer [64 << 10]byte

var pipeBuffers = sync.Pool{New: func() any { return new(pipeBuffer) }}

func newPipe(to sink) (*pipe, error) {
	reader, writer, err := os.Pipe()
	return &pipe{reader: reader, writer: writer, sink: to}, err
}

// start begins to copy, once the command has its own end of the pipe.
func (p *pipe) start() {
	p.writer.Close()
	p.copying.Go(func() {
		buffer := pipeBuffers.Get().(*pipeBuffer)
		defer pipeBuffers.Put(buffer)
		for {
			n, err := p.reader.Read(buffer[:])
			p.sink.add(buffer[:n])
			if err != nil {
				p.ended = errors.Is(err, io.EOF) || p.drain(buffer)
				return
			}
		}
	})
}

// drain copies what the pipe holds without waiting, and reports whether that was
// its end. A writer that goes on cannot keep it for more than a pipeful.
func (p *pipe) drain(buffer *pipeBuffer) (ended bool) {
	const largestPipe = 1 << 20
	raw, err := p.reader.SyscallConn()
	return err == nil && raw.Control(func(descriptor uintptr) {
		for total := 0; total <= largestPipe; {
			n, err := unix.Read(int(descriptor), buffer[:])
			if n <= 0 {
				ended = err == nil
				return
			}
			p.sink.add(buffer[:n])
			total += n
		}
	}) == nil && ended
}

// finish takes what has been written so far, closes the pipe, and reports whether
// no process still held it. It may be called again.
func (p *pipe) finish() bool {
	_ = p.reader.SetReadDeadline(time.Now()) // fails only once it is closed
	p.copying.Wait()
	p.reader.Close()
	p.writer.Close()
	return p.ended
}
