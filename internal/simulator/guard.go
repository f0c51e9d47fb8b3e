package simulator

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"
)

// guardScript keeps a set of words, each a session's number or a folder's tag,
// from lines "+ word" and "- word". When its input ends it clears them away. Each
// word has a variable, since a shell edits a long string slowly.
const guardScript = `trap '' HUP INT TERM
for word in $live; do eval "word_$word=\$word"; done
while read -r sign word; do
	case $sign in
	+) eval "word_$word=\$word" ;;
	-) unset "word_$word" ;;
	esac
done
live=' '
for entry in $(set); do
	case $entry in word_*=*) eval "live=\"\$live\$${entry%%=*} \"" ;; esac
done
[ "$live" = ' ' ] && exit 0
signal() {
	name=$1 missed=1
	for word in $live; do
		case $word in *[!0-9]*) ;; *) kill -s $name -- -$word && missed=0 ;; esac
	done
	for file in /proc/[0-9]*/stat; do
		read -r stat <$file || continue
		set -- ${stat##*) }
		case $live in *" $4 "*) [ $3 != $4 ] && kill -s $name ${stat%% *} && missed=0 ;; esac
	done
	return $missed
}
signal TERM && sleep 0.3
for pass in 1 2 3; do signal KILL && sleep 0.1; done
for folder in "$root"/alea-*-r??????????; do
	case $live in *" ${folder##*-} "*) chmod -R u+rwx "$folder"; rm -rf "$folder" ;; esac
done
exit 0`

// announcement goes before each command, on the same line so that the shell's
// messages keep their line numbers. Until it has run, the shell itself holds the
// guard's pipe open, so no run can start unseen.
const announcement = `echo + $$ >&3; exec 3>&-; `

// A guard is a process that ends the runs, and removes their folders, if this
// process dies without doing so. It is a shell in a session of its own, which
// signals meant for this process, by group or by name, do not reach.
type guard struct {
	workdir string
	// Both ends of the pipe stay open here, so that a guard that was killed can be
	// replaced, and no run meanwhile dies of SIGPIPE.
	input, pipe *os.File
	closing     chan struct{}
	done        chan struct{}
	close       func() error

	// starting is shared from a shell's start until its note. A successor waits for
	// that, since the guard that died may have taken the shell's announcement.
	starting sync.RWMutex

	mutex sync.Mutex
	live  map[string]bool
	shell *exec.Cmd
}

func startGuard(workdir string) (*guard, error) {
	g := &guard{workdir: workdir, closing: make(chan struct{}), done: make(chan struct{}), live: make(map[string]bool)}
	var err error
	if g.input, g.pipe, err = os.Pipe(); err != nil {
		return nil, fmt.Errorf("starting the guard of the runs: %w", err)
	}
	if err := g.spawn(); err != nil {
		g.input.Close()
		g.pipe.Close()
		return nil, fmt.Errorf("starting the guard of the runs: %w", err)
	}
	g.close = sync.OnceValue(func() error {
		close(g.closing)
		g.starting.Lock()
		err := g.pipe.Close()
		g.starting.Unlock()
		<-g.done
		return err
	})
	go g.supervise()
	return g, nil
}

func (g *guard) spawn() error {
	g.starting.Lock()
	defer g.starting.Unlock()
	g.mutex.Lock()
	defer g.mutex.Unlock()
	live := strings.Join(append(slices.Collect(maps.Keys(g.live)), ""), " ")
	g.shell = &exec.Cmd{
		Path:        shellPath,
		Args:        []string{"sh", "-c", guardScript},
		Env:         []string{"PATH=/usr/bin:/bin:" + os.Getenv("PATH"), "root=" + g.workdir, "live= " + live},
		Dir:         "/",
		Stdin:       g.input,
		SysProcAttr: &syscall.SysProcAttr{Setsid: true},
	}
	return g.shell.Start()
}

// supervise replaces a guard that is killed, or that cannot start, until one ends
// of its own accord.
func (g *guard) supervise() {
	const pause = 100 * time.Millisecond
	defer close(g.done)
	defer g.input.Close()
	for g.shell.Wait() != nil {
		select {
		case <-g.closing:
			if g.spawn() == nil {
				_ = g.shell.Wait() // this was the last try
			}
			return
		case <-time.After(pause):
			_ = g.spawn() // Wait will fail in its turn
		}
	}
}

// watch has the guard look after the folder with this tag.
func (g *guard) watch(tag string) {
	g.note(tag)
	fmt.Fprintln(g.pipe, "+", tag)
}

// note remembers a word for the guard's successor.
func (g *guard) note(word string) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.live[word] = true
}

func (g *guard) forget(word string) {
	g.mutex.Lock()
	delete(g.live, word)
	g.mutex.Unlock()
	fmt.Fprintln(g.pipe, "-", word)
}
