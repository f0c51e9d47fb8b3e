package simulator

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"

	"golang.org/x/sys/unix"

	"alea/internal/run"
)

// A workspace makes and removes the folders of runs.
//
// A folder's name ends in a random tag, by which the guard knows it. The tag of a
// folder that is gone serves again, so the guard need not be woken for each run.
type workspace struct {
	root, campaign string
	unfit          error // why no folder can be made on this host
	guard          *guard
	removals       chan struct{} // holds one for each that is under way in the background
	settling       sync.Mutex

	mutex sync.Mutex
	spare []string // tags
}

type runFolder struct {
	workspace *workspace
	path, tag string
}

func newWorkspace(workdir, campaign string) (w *workspace, err error) {
	const maxRemovals = 4
	w = &workspace{campaign: unsafeInName.ReplaceAllString(campaign, "_"), removals: make(chan struct{}, maxRemovals)}
	w.root, w.unfit = resolveWorkdir(workdir)
	w.guard, err = startGuard(w.root)
	return w, err
}

// close has the guard end the runs that are still going, and remove their folders.
func (w *workspace) close() error {
	w.settle()
	w.mutex.Lock()
	for _, tag := range w.spare {
		w.guard.forget(tag)
	}
	w.spare = nil
	w.mutex.Unlock()
	return w.guard.close()
}

// settle waits for the removals under way.
func (w *workspace) settle() {
	w.settling.Lock()
	defer w.settling.Unlock()
	for range cap(w.removals) {
		w.removals <- struct{}{}
	}
	for range cap(w.removals) {
		<-w.removals
	}
}

// resolveWorkdir expands ~, $NAME and ${NAME:-default} as this host defines them.
func resolveWorkdir(workdir string) (string, error) {
	if workdir == "" {
		return filepath.Abs(os.TempDir())
	}
	if workdir == "~" || strings.HasPrefix(workdir, "~/") {
		workdir = "${HOME}" + workdir[1:]
	}
	var unset error
	expanded := os.Expand(workdir, func(reference string) string {
		name, fallback, optional := strings.Cut(reference, ":-")
		value := cmp.Or(os.Getenv(name), os.ExpandEnv(fallback))
		if value == "" && !optional {
			unset = fmt.Errorf("workdir uses $%s, which is not set on this worker", name)
		}
		return value
	})
	if unset != nil {
		return "", unset
	}
	return filepath.Abs(expanded)
}

var unsafeInName = regexp.MustCompile(`[^A-Za-z0-9._-]+`)

// enter makes a new folder, whose name a shell takes as one plain word. It is
// short because old solvers keep paths in small buffers.
func (w *workspace) enter(id run.ID) (runFolder, error) {
	if w.unfit != nil {
		return runFolder{}, w.unfit
	}
	f := runFolder{workspace: w, tag: w.takeTag()}
	f.path = filepath.Join(w.root, fmt.Sprintf("alea-%.24s-%.48s-%d-%s", w.campaign, unsafeInName.ReplaceAllString(id.Stream, "_"), id.Index, f.tag))
	err := os.Mkdir(f.path, 0o700)
	if errors.Is(err, fs.ErrNotExist) {
		if err = os.MkdirAll(w.root, 0o777); err == nil {
			err = os.Mkdir(f.path, 0o700)
		}
	}
	if err != nil {
		w.guard.forget(f.tag)
		return f, fmt.Errorf("cannot make the run's folder: %w; check workdir", err)
	}
	return f, nil
}

func (w *workspace) takeTag() (tag string) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if last := len(w.spare) - 1; last >= 0 {
		tag, w.spare = w.spare[last], w.spare[:last]
		return tag
	}
	tag = "r" + strings.ToLower(rand.Text()[:10]) // as guardScript expects
	w.guard.watch(tag)
	return tag
}

// leave keeps or removes the folder. Its tag ends with it, so that a retry gets another name.
func (f runFolder) leave(kept bool) {
	if !kept {
		removeFolder(f.path)
	}
	f.workspace.guard.forget(f.tag)
}

// recycle removes the folder of a brief run that succeeded, while the next run begins.
func (f runFolder) recycle() {
	w := f.workspace
	w.removals <- struct{}{}
	go func() {
		defer func() { <-w.removals }()
		if !removeFlat(f.path) {
			f.leave(false)
			return
		}
		w.mutex.Lock()
		defer w.mutex.Unlock()
		w.spare = append(w.spare, f.tag)
	}()
}

// removeFlat removes a folder that holds only files, in a third of os.RemoveAll's system calls.
func removeFlat(path string) bool {
	folder, err := openFile(path, unix.O_RDONLY|unix.O_DIRECTORY|unix.O_NOFOLLOW, 0)
	if err != nil {
		return false
	}
	names, _ := folder.Readdirnames(0)
	for _, name := range names {
		_ = unix.Unlinkat(int(folder.Fd()), name, 0) // what stays makes Rmdir fail
	}
	return cmp.Or(folder.Close(), unix.Rmdir(path)) == nil
}

// removeFolder does its best: a folder that stays does not make a result wrong.
func removeFolder(folder string) {
	if os.RemoveAll(folder) == nil {
		return
	}
	// The simulator may have left folders that are read-only.
	_ = filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() {
			_ = os.Chmod(path, 0o700)
		}
		return nil
	})
	_ = os.RemoveAll(folder)
}
