package sim

import (
	"cmp"
	"slices"

	"plant/model"
	"plant/stats"
)

// State is what a machine does.
type State int

// The states.
const (
	Working State = iota
	Setup
	Blocked
	Down
	Idle
	Closed
)

func (s State) String() string {
	return [...]string{"working", "setup", "blocked", "down", "idle", "closed"}[s]
}

// floor is the rest of the plant, as a workshop sees it.
type floor interface {
	teamOf(crew *model.Crew) *Team
	storeOf(material *model.Material) *Store
	// passOn takes a job that has passed a step, and calls the function once the machine is rid of it.
	passOn(j *job, onceGone func())
	scrap(j *job)
	noteFailure()
}

type machine struct {
	state   State
	tooling *Line
	life    int64 // The working time until it breaks.
}

type arrival struct {
	job      *job
	onceGone func()
}

// Workshop is a station at work: its queue, and machines that set up, work, break and wait.
type Workshop struct {
	Station           *model.Station
	Waiting           stats.Level
	Waits             stats.Tally
	Failures, Reworks int64
	states            [Closed + 1]stats.Level
	clock             *Clock
	floor             floor
	random            *model.Random
	team              *Team
	machines          []*machine
	queue             []*job
	outside           []arrival // Jobs that found the buffer full, and so still occupy a machine upstream.
}

func newWorkshop(station *model.Station, clock *Clock, floor floor, random *model.Random) *Workshop {
	w := &Workshop{Station: station, clock: clock, floor: floor, random: random, team: floor.teamOf(station.Crew)}
	for i := range station.Machines + station.Spare {
		m := &machine{state: Idle}
		if i >= station.Machines {
			m.state = Closed
		}
		if station.Failures != nil {
			m.life = random.Draw(station.Failures.After)
		}
		w.states[m.state].Change(0, 1)
		w.machines = append(w.machines, m)
	}
	return w
}

func (w *Workshop) count(state State) int64 { return w.states[state].Value }

// TimeIn is the time that all machines together have spent in the state.
func (w *Workshop) TimeIn(state State) int64 { return w.states[state].Integral(w.clock.Now) }

func (w *Workshop) enter(m *machine, state State) {
	w.states[m.state].Change(w.clock.Now, -1)
	w.states[state].Change(w.clock.Now, 1)
	m.state = state
}

func (w *Workshop) receive(j *job, onceGone func()) {
	w.outside = append(w.outside, arrival{j, onceGone})
	w.dispatch()
}

func (w *Workshop) enqueue(j *job) {
	j.queuedAt = w.clock.Now
	w.queue = append(w.queue, j)
	w.Waiting.Change(w.clock.Now, 1)
}

// dispatch lets jobs in and starts them, for as long as either is possible.
func (w *Workshop) dispatch() {
	for hasStarted := true; hasStarted; hasStarted = w.startOne() {
		for len(w.outside) > 0 && int64(len(w.queue)) < w.Station.Buffer {
			next := w.outside[0]
			w.outside = w.outside[1:]
			w.enqueue(next.job)
			next.onceGone()
		}
	}
}

func (w *Workshop) hasMaterials(j *job) bool {
	return j.isRework || !slices.ContainsFunc(j.step().Uses, func(use model.Use) bool {
		return w.floor.storeOf(use.Material).OnHand.Value < use.Quantity
	})
}

func filter[T any](items []T, test func(T) bool) (kept []T) {
	for _, item := range items {
		if test(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

func (m *machine) isIdle() bool { return m.state == Idle }

func (w *Workshop) startOne() bool {
	if len(w.queue) == 0 || w.count(Idle) == 0 || w.team != nil && w.team.free() == 0 {
		return false
	}
	ready := filter(w.queue, w.hasMaterials)
	if len(ready) == 0 {
		return false
	}
	idle := filter(w.machines, (*machine).isIdle)
	rank := func(j *job) float64 { return j.rank(w.Station.Policy, w.clock.Now, idle[0].tooling) }
	j := slices.MinFunc(ready, func(a, b *job) int {
		return cmp.Or(cmp.Compare(b.priority, a.priority), cmp.Compare(rank(a), rank(b)))
	})
	m := idle[max(slices.IndexFunc(idle, func(m *machine) bool { return m.tooling == j.line }), 0)]

	place := slices.Index(w.queue, j)
	w.queue = slices.Delete(w.queue, place, place+1)
	w.Waiting.Change(w.clock.Now, -1)
	w.Waits.Add(float64(w.clock.Now - j.queuedAt))
	w.team.take()
	if !j.isRework {
		for _, use := range j.step().Uses {
			w.floor.storeOf(use.Material).take(use.Quantity)
		}
	}
	time := w.random.Draw(j.step().Time)
	if w.Station.Setup > 0 && m.tooling != j.line {
		w.enter(m, Setup)
		w.clock.after(w.Station.Setup, func() { w.work(m, j, time) })
	} else {
		w.work(m, j, time)
	}
	m.tooling = j.line
	return true
}

func (w *Workshop) work(m *machine, j *job, time int64) {
	w.enter(m, Working)
	if w.Station.Failures != nil && m.life < time {
		rest := time - m.life
		w.clock.after(m.life, func() { w.fail(m, func() { w.work(m, j, rest) }) })
	} else {
		m.life -= time
		w.clock.after(time, func() { w.complete(m, j) })
	}
}

func (w *Workshop) fail(m *machine, resume func()) {
	w.enter(m, Down)
	w.Failures++
	known := w.Station.Failures
	menders := w.floor.teamOf(known.Crew)
	repair := func() {
		w.clock.after(w.random.Draw(known.Repair), func() {
			m.life = w.random.Draw(known.After)
			resume()
			menders.release()
		})
	}
	if menders == nil {
		repair()
	} else {
		menders.request(repair)
	}
	w.floor.noteFailure()
}

func (w *Workshop) free(m *machine) {
	w.enter(m, Idle)
	w.clock.after(0, w.dispatch)
}

func (w *Workshop) complete(m *machine, j *job) {
	luck, step := w.random.Float(), j.step()
	j.isRework = step.Scrap <= luck && luck < step.Scrap+step.Rework
	switch {
	case luck < step.Scrap:
		w.floor.scrap(j)
		w.free(m)
	case j.isRework:
		w.Reworks++
		w.enqueue(j)
		w.free(m)
	default:
		w.enter(m, Blocked)
		j.stepIndex++
		w.floor.passOn(j, func() { w.free(m) })
	}
	w.team.release()
}

// open tells whether there was a spare machine to open.
func (w *Workshop) open() bool {
	index := slices.IndexFunc(w.machines, func(m *machine) bool { return m.state == Closed })
	if index >= 0 {
		w.free(w.machines[index])
	}
	return index >= 0
}

// close tells whether there was an idle spare machine to close.
func (w *Workshop) close() bool {
	spare := w.machines[w.Station.Machines:]
	index := slices.IndexFunc(spare, (*machine).isIdle)
	if index >= 0 {
		w.enter(spare[index], Closed)
	}
	return index >= 0
}

func (w *Workshop) reset() {
	w.Waiting.Reset(w.clock.Now)
	for i := range w.states {
		w.states[i].Reset(w.clock.Now)
	}
	w.Waits, w.Failures, w.Reworks = stats.Tally{}, 0, 0
}
