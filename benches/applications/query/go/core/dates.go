package core

import (
	"fmt"
	"strconv"
)

// Date is a day of the proleptic Gregorian calendar, counted from 1970-01-01.
type Date int64

func floorDiv(a, b int64) int64 {
	if a%b < 0 {
		return a/b - 1
	}
	return a / b
}

// DateOf is the date with these parts.
func DateOf(year, month, day int64) Date {
	shifted := month - 3
	if month <= 2 {
		year--
		shifted = month + 9
	}
	era := floorDiv(year, 400)
	yearOfEra := year - era*400
	dayOfYear := (153*shifted+2)/5 + day - 1
	dayOfEra := yearOfEra*365 + yearOfEra/4 - yearOfEra/100 + dayOfYear
	return Date(era*146097 + dayOfEra - 719468)
}

// ParseDate reads a date such as 2024-02-29.
func ParseDate(text string) (Date, bool) {
	if len(text) != 10 || text[4] != '-' || text[7] != '-' {
		return 0, false
	}
	var parts [3]int64
	for i, digits := range []string{text[:4], text[5:7], text[8:]} {
		part, err := strconv.ParseUint(digits, 10, 16)
		if err != nil {
			return 0, false
		}
		parts[i] = int64(part)
	}
	year, month, day := parts[0], parts[1], parts[2]
	if month < 1 || month > 12 || day < 1 || day > daysInMonth(year, month) {
		return 0, false
	}
	return DateOf(year, month, day), true
}

// Parts gives the year, the month and the day.
func (d Date) Parts() (year, month, day int64) {
	z := int64(d) + 719468
	era := floorDiv(z, 146097)
	dayOfEra := z - era*146097
	yearOfEra := (dayOfEra - dayOfEra/1460 + dayOfEra/36524 - dayOfEra/146096) / 365
	dayOfYear := dayOfEra - (365*yearOfEra + yearOfEra/4 - yearOfEra/100)
	shifted := (5*dayOfYear + 2) / 153
	year, month = yearOfEra+era*400, shifted+3
	if shifted >= 10 {
		year, month = year+1, shifted-9
	}
	return year, month, dayOfYear - (153*shifted+2)/5 + 1
}

// Weekday counts from 0 for Sunday, as in SQLite.
func (d Date) Weekday() int64 {
	return (int64(d+4)%7 + 7) % 7
}

// AddMonths keeps the day, or takes the last one of a shorter month.
func (d Date) AddMonths(count int64) Date {
	year, month, day := d.Parts()
	total := year*12 + month - 1 + count
	year = floorDiv(total, 12)
	month = total - year*12 + 1
	return DateOf(year, month, min(day, daysInMonth(year, month)))
}

func (d Date) String() string {
	year, month, day := d.Parts()
	return fmt.Sprintf("%04d-%02d-%02d", year, month, day)
}

func daysInMonth(year, month int64) int64 {
	switch month {
	case 2:
		if year%4 == 0 && (year%100 != 0 || year%400 == 0) {
			return 29
		}
		return 28
	case 4, 6, 9, 11:
		return 30
	}
	return 31
}
