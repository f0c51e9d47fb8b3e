package dispatch

import (
	"container/list"
	"slices"
)

// A backlog is the tasks that wait for a slot.
type backlog struct {
	// again goes first, since an analysis is probably waiting for it.
	again  queue
	owners []*queue
	turn   int
	tasks  int
}

type queue struct {
	owner   string
	tasks   list.List
	numbers int
}

func (b *backlog) of(owner string) *queue {
	i := slices.IndexFunc(b.owners, func(q *queue) bool { return q.owner == owner })
	if i < 0 {
		i, b.owners = len(b.owners), append(b.owners, &queue{owner: owner})
	}
	return b.owners[i]
}

func (b *backlog) add(owner string, t *task) { b.push(b.of(owner), t) }

func (b *backlog) push(q *queue, t *task) {
	t.queue, t.place = q, q.tasks.PushBack(t)
	q.numbers += len(t.GetInputs())
	b.tasks++
}

func (b *backlog) remove(t *task) {
	if t.queue != nil {
		t.queue.tasks.Remove(t.place)
		t.queue.numbers -= len(t.GetInputs())
		t.queue, t.place = nil, nil
		b.tasks--
	}
}

// take removes the next task that suits, giving each owner its turn.
func (b *backlog) take(suits func(*task) bool) *task {
	t := b.again.first(suits)
	for tried := 0; t == nil && tried < len(b.owners); tried++ {
		b.turn = (b.turn + 1) % len(b.owners)
		t = b.owners[b.turn].first(suits)
	}
	if t != nil {
		b.remove(t)
	}
	return t
}

func (q *queue) first(suits func(*task) bool) *task {
	for place := q.tasks.Front(); place != nil; place = place.Next() {
		if t := place.Value.(*task); suits(t) {
			return t
		}
	}
	return nil
}
