package network

import (
	"fmt"
	"strconv"
	"strings"
)

// A Point is a time point: the start or end of a step, or the Origin. An instantaneous step has
// only a start. As text it reads "3.start", "3.end" or "origin".
type Point struct {
	Step int // the step's id
	End  bool
}

// Origin is time 0.
var Origin = Point{}

func (p Point) String() string {
	switch {
	case p.Step == 0:
		return "origin"
	case p.End:
		return strconv.Itoa(p.Step) + ".end"
	}
	return strconv.Itoa(p.Step) + ".start"
}

// MarshalText writes the point as String does.
func (p Point) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (p *Point) UnmarshalText(text []byte) error {
	if string(text) == "origin" {
		*p = Origin
		return nil
	}
	number, side, _ := strings.Cut(string(text), ".")
	id, err := strconv.Atoi(number)
	if err != nil || id < 1 || (side != "start" && side != "end") {
		return fmt.Errorf(`expected a time point such as "3.start", "3.end" or "origin", found %.40q`, text)
	}
	*p = Point{Step: id, End: side == "end"}
	return nil
}
