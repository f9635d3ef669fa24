package pddl

import (
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

// Time is a moment or a length of time, counted in ticks.
type Time int64

const (
	// Unit is the number of ticks in one time unit of a plan.
	Unit Time = 1_000_000_000
	// MaxTime is the largest time that is read. Sums of a few such times fit an int64.
	MaxTime = 1_000_000_000 * Unit
)

const tickDigits = 9

var decimalNumber = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?$`)

// ParseTime reads a decimal number such as 4.001 or 1e-05, rounded to the nearest tick.
// It refuses negative numbers and those above MaxTime.
func ParseTime(text string) (Time, error) {
	t, err := parseSignedTime(text)
	if err == nil && t < 0 {
		return 0, fmt.Errorf("time %s is negative", text)
	}
	return t, err
}

func parseSignedTime(text string) (Time, error) {
	if t, ok := parsePlainTime(text); ok {
		return t, nil
	}
	const longest = 100
	if len(text) > longest || !decimalNumber.MatchString(text) {
		return 0, fmt.Errorf("expected a time such as 4.001, found %.40q", text)
	}
	exact, _ := new(big.Rat).SetString(text)
	ticks, err := strconv.ParseInt(exact.Mul(exact, big.NewRat(int64(Unit), 1)).FloatString(0), 10, 64)
	if err != nil || Time(ticks) > MaxTime || Time(ticks) < -MaxTime {
		return 0, fmt.Errorf("time %s passes the limit of %s", text, MaxTime)
	}
	return Time(ticks), nil
}

// parsePlainTime is the fast path: at most nine digits on each side of the point.
func parsePlainTime(text string) (Time, bool) {
	whole, fraction, _ := strings.Cut(text, ".")
	if whole == "" || len(whole) > tickDigits || len(fraction) > tickDigits {
		return 0, false
	}
	var t Time
	for _, digit := range []byte(whole + fraction + "000000000"[len(fraction):]) {
		if digit < '0' || digit > '9' {
			return 0, false
		}
		t = t*10 + Time(digit-'0')
	}
	return t, true
}

// String gives the exact decimal value in time units, without trailing zeros.
func (t Time) String() string {
	sign, ticks := "", uint64(t)
	if t < 0 {
		sign, ticks = "-", -ticks
	}
	text := sign + strconv.FormatUint(ticks/uint64(Unit), 10)
	if fraction := ticks % uint64(Unit); fraction != 0 {
		text += "." + strings.TrimRight(strconv.FormatUint(fraction+uint64(Unit), 10)[1:], "0")
	}
	return text
}

// Float gives the nearest float64 in time units.
func (t Time) Float() float64 { return float64(t) / float64(Unit) }

// MarshalJSON writes the exact decimal value in time units.
func (t Time) MarshalJSON() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalJSON reads a JSON number in time units, which may be negative.
func (t *Time) UnmarshalJSON(text []byte) (err error) {
	*t, err = parseSignedTime(string(text))
	return err
}
