package stats

// Level is a quantity that is weighted by how long it lasts.
type Level struct {
	Value, Peak        int64
	area, since, start int64
}

// Change adds to the value.
func (l *Level) Change(now, amount int64) {
	l.area, l.since = l.Integral(now), now
	l.Value += amount
	l.Peak = max(l.Peak, l.Value)
}

// Integral is the sum of the value over time.
func (l *Level) Integral(now int64) int64 {
	return l.area + l.Value*(now-l.since)
}

// Mean is the average over time.
func (l *Level) Mean(now int64) float64 {
	if now == l.start {
		return float64(l.Value)
	}
	return float64(l.Integral(now)) / float64(now-l.start)
}

// Reset forgets what has been, but keeps the value.
func (l *Level) Reset(now int64) {
	*l = Level{Value: l.Value, Peak: l.Value, since: now, start: now}
}
