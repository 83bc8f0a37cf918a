package util

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
)

// Simulated time counts milliseconds from a Monday midnight.
const (
	Second = 1000
	Minute = 60 * Second
	Hour   = 60 * Minute
	Day    = 24 * Hour
	Week   = 7 * Day
)

// Weekdays has the names of the days.
var Weekdays = []string{"mon", "tue", "wed", "thu", "fri", "sat", "sun"}

// Round takes halves away from zero.
func Round(value float64) int64 { return int64(math.Round(value)) }

// Fixed rounds the shortest digits of the value, with halves away from zero, as Collie does.
func Fixed(value float64, places int) string {
	digits, _ := new(big.Rat).SetString(strconv.FormatFloat(value, 'e', -1, 64))
	return digits.FloatString(places)
}

// ShowDuration gives the two largest units: 3d 04h, 12m 05s.
func ShowDuration(milliseconds float64) string {
	switch time := Round(milliseconds); {
	case time < 0:
		return "-" + ShowDuration(-milliseconds)
	case time >= Day:
		return fmt.Sprintf("%dd %02dh", time/Day, time%Day/Hour)
	case time >= Hour:
		return fmt.Sprintf("%dh %02dm", time/Hour, time%Hour/Minute)
	default:
		return fmt.Sprintf("%dm %02ds", time/Minute, time%Minute/Second)
	}
}

// ShowMoment gives the day and the time of day.
func ShowMoment(time int64) string {
	day := time / Day
	return fmt.Sprintf("day %d %s %02d:%02d", day+1, Weekdays[day%7], time%Day/Hour, time%Hour/Minute)
}

// ShowShare gives a percentage.
func ShowShare[T int64 | float64](part, whole T) string {
	if whole == 0 {
		return "-"
	}
	return Fixed(float64(100*part)/float64(whole), 1) + "%"
}

// ShowCount groups the thousands of a count.
func ShowCount(count int64) string {
	if count < 1000 {
		return strconv.FormatInt(count, 10)
	}
	return fmt.Sprintf("%s,%03d", ShowCount(count/1000), count%1000)
}

// Money counts cents.
type Money int64

func (m Money) String() string {
	if m < 0 {
		return "-" + (-m).String()
	}
	return fmt.Sprintf("%s.%02d", ShowCount(int64(m/100)), int64(m%100))
}

// Float gives the amount in whole units.
func (m Money) Float() float64 { return float64(m) / 100 }

// Prorated gives what a rate for a period comes to over some time, to the cent.
func (m Money) Prorated(time, period int64) Money {
	if m < 0 {
		return -(-m).Prorated(time, period)
	}
	return Money((2*int64(m)*time + period) / (2 * period))
}
