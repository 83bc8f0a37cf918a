package model

import (
	"cmp"
	"slices"

	"plant/util"
)

// Window is a stretch of working time.
type Window struct{ Start, End int64 }

// Calendar has working hours that repeat every week. They are in order and apart from each other.
type Calendar []Window

// Always has no time off.
var Always = Calendar{{0, util.Week}}

// NewCalendar joins shifts, and wraps them around the end of the week.
func NewCalendar(shifts []Window) Calendar {
	var pieces []Window
	for _, shift := range shifts {
		pieces = append(pieces, Window{shift.Start, min(shift.End, util.Week)})
		if shift.End > util.Week {
			pieces = append(pieces, Window{0, shift.End - util.Week})
		}
	}
	slices.SortFunc(pieces, func(a, b Window) int { return cmp.Compare(a.Start, b.Start) })
	var c Calendar
	for _, piece := range pieces {
		if last := len(c) - 1; last >= 0 && piece.Start <= c[last].End {
			c[last].End = max(c[last].End, piece.End)
		} else {
			c = append(c, piece)
		}
	}
	return c
}

// WeeklyTime is the working time of a week.
func (c Calendar) WeeklyTime() int64 {
	return util.Sum(c, func(w Window) int64 { return w.End - w.Start })
}

// IsOpen tells whether the moment is working time.
func (c Calendar) IsOpen(time int64) bool {
	offset := time % util.Week
	return slices.ContainsFunc(c, func(w Window) bool { return w.Start <= offset && offset < w.End })
}

// NextChange is the next moment after this one at which a window starts or ends.
func (c Calendar) NextChange(time int64) int64 {
	offset := time % util.Week
	weekStart := time - offset
	for _, w := range c {
		if w.Start > offset {
			return weekStart + w.Start
		}
		if w.End > offset {
			return weekStart + w.End
		}
	}
	return weekStart + util.Week + c[0].Start
}

func (c Calendar) openTimeBefore(time int64) int64 {
	offset := time % util.Week
	partial := util.Sum(c, func(w Window) int64 { return min(max(offset, w.Start), w.End) - w.Start })
	return time/util.Week*c.WeeklyTime() + partial
}

// OpenTime is the working time between two moments.
func (c Calendar) OpenTime(from, to int64) int64 {
	return c.openTimeBefore(to) - c.openTimeBefore(from)
}
