package main

import (
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"partialize/search"
)

func TestProgressLineIsRedrawnAndErased(t *testing.T) {
	p := &progressLine{log: new(zerolog.Nop()), started: time.Now()}
	p.update(search.Progress{Objective: "makespan", Best: 32.002, Bound: 26})
	ticks, quit := make(chan time.Time), make(chan struct{})
	go func() {
		ticks <- p.started.Add(time.Second / 2)
		ticks <- p.started.Add(time.Second)
		close(quit)
	}()
	var screen strings.Builder
	p.draw(&screen, ticks, quit)
	if want := "\r\x1b[Kmakespan: best 32.002, bound 26, 0.5 s\r\x1b[Kmakespan: best 32.002, bound 26, 1.0 s\r\x1b[K"; screen.String() != want {
		t.Errorf("got %q, want %q", screen.String(), want)
	}
}
