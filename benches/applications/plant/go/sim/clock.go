package sim

import "container/heap"

// Events of one moment happen in the order in which they were planned.
type event struct {
	time, serial int64
	action       func()
}

type agenda []*event

func (a agenda) Len() int       { return len(a) }
func (a agenda) Swap(i, j int)  { a[i], a[j] = a[j], a[i] }
func (a *agenda) Push(item any) { *a = append(*a, item.(*event)) }

func (a agenda) Less(i, j int) bool {
	return a[i].time < a[j].time || a[i].time == a[j].time && a[i].serial < a[j].serial
}

func (a *agenda) Pop() any {
	last := (*a)[len(*a)-1]
	*a = (*a)[:len(*a)-1]
	return last
}

// Clock has the things that are going to happen.
type Clock struct {
	Now, EventCount int64
	agenda          agenda
	planned         int64
}

func (c *Clock) after(delay int64, action func()) {
	heap.Push(&c.agenda, &event{c.Now + delay, c.planned, action})
	c.planned++
}

// repeat runs the action again and again. The function gives the time until the next round.
func (c *Clock) repeat(delay func() int64, action func()) {
	c.after(delay(), func() {
		action()
		c.repeat(delay, action)
	})
}

func (c *Clock) runUntil(end int64) {
	for len(c.agenda) > 0 && c.agenda[0].time <= end {
		next := heap.Pop(&c.agenda).(*event)
		c.Now = next.time
		c.EventCount++
		next.action()
	}
	c.Now = end
}
