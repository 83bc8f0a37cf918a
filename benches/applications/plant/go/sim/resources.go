package sim

import (
	"plant/model"
	"plant/stats"
)

// Team is a crew at work. Whoever is at work when a shift ends finishes the task.
type Team struct {
	Crew      *model.Crew
	Busy      stats.Level
	isOnShift bool
	listeners []func() // Stations that may have work for someone who becomes free.
	clock     *Clock
	urgent    []func()
}

func newTeam(crew *model.Crew, clock *Clock) *Team {
	t := &Team{Crew: crew, clock: clock, isOnShift: crew.Calendar.IsOpen(0)}
	clock.repeat(func() int64 { return crew.Calendar.NextChange(clock.Now) - clock.Now }, t.changeShift)
	return t
}

func (t *Team) free() int64 {
	if !t.isOnShift {
		return 0
	}
	return t.Crew.Size - t.Busy.Value
}

func (t *Team) changeShift() {
	t.isOnShift = t.Crew.Calendar.IsOpen(t.clock.Now)
	t.offer()
}

// take and release do nothing for a nil team.
func (t *Team) take() {
	if t != nil {
		t.Busy.Change(t.clock.Now, 1)
	}
}

func (t *Team) release() {
	if t != nil {
		t.Busy.Change(t.clock.Now, -1)
		t.offer()
	}
}

// request starts the task as soon as someone is free, before any other work.
func (t *Team) request(task func()) {
	t.urgent = append(t.urgent, task)
	t.offer()
}

func (t *Team) offer() {
	for t.free() > 0 && len(t.urgent) > 0 {
		t.take()
		task := t.urgent[0]
		t.urgent = t.urgent[1:]
		task()
	}
	for _, listener := range t.listeners {
		if t.free() > 0 {
			listener()
		}
	}
}

// Store orders more whenever what is there and on its way falls to the reorder point.
type Store struct {
	Material     *model.Material
	OnHand       stats.Level
	Empty        stats.Level // 1 while nothing is left.
	Orders, Used int64
	onOrder      int64
	listeners    []func()
	clock        *Clock
	random       *model.Random
}

func newStore(material *model.Material, clock *Clock, random *model.Random) *Store {
	s := &Store{Material: material, clock: clock, random: random}
	s.change(material.Stock)
	return s
}

func (s *Store) change(amount int64) {
	s.OnHand.Change(s.clock.Now, amount)
	s.Empty.Change(s.clock.Now, 1-min(s.OnHand.Value, 1)-s.Empty.Value)
	for s.OnHand.Value+s.onOrder <= s.Material.ReorderPoint {
		s.buy(s.Material.Quantity)
	}
}

func (s *Store) take(quantity int64) {
	s.Used += quantity
	s.change(-quantity)
}

func (s *Store) buy(quantity int64) {
	s.onOrder += quantity
	s.Orders++
	s.clock.after(s.random.Draw(s.Material.LeadTime), func() {
		s.onOrder -= quantity
		s.change(quantity)
		for _, listener := range s.listeners {
			listener()
		}
	})
}

func (s *Store) reset() {
	s.OnHand.Reset(s.clock.Now)
	s.Empty.Reset(s.clock.Now)
	s.Orders, s.Used = 0, 0
}
