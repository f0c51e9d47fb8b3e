package coordinator

import (
	"context"
	"fmt"
	"path/filepath"
	"time"

	"alea/internal/folder"
	"alea/internal/slurm"
)

// cancelPatience bounds the wait for cancelled jobs to leave the queue.
const cancelPatience = 45 * time.Second

func (s *session) newPool() *slurm.Pool {
	// The jobs are named for this path, so every spelling of it must give the same.
	path, _ := filepath.Abs(string(s.options.Folder)) // Locate has shown that it works
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	return slurm.NewPool(slurm.Config{
		Request: &s.campaign.Slurm, Dispatcher: s.dispatcher, Demand: s.demand,
		JoinFile: folder.Folder(path).Join(), Logs: folder.Folder(path).Jobs(), Address: s.address, Log: s.log,
	})
}

// demand is how many runs could be under way now.
func (s *session) demand() int {
	done, asked, _ := s.engine.Progress()
	if most := s.campaign.MaxParallel; most > 0 {
		return min(asked-done, most)
	}
	return asked - done
}

// closePool cancels the jobs, or leaves them to the next coordinator.
func (s *session) closePool(cancelJobs bool) {
	command := "scancel --name=" + s.pool.Name()
	if !cancelJobs {
		fmt.Fprintf(s.options.Display, "the Slurm jobs go on with their runs, and the next coordinator will adopt them; to end them: %s\n", command)
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), cancelPatience)
	defer cancel()
	if err := s.pool.CancelAll(ctx); err != nil {
		s.log.Warn("some Slurm jobs may be left; to end them: "+command, "error", err.Error())
	}
}
