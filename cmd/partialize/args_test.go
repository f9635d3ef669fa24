package main

import (
	"strings"
	"testing"

	"github.com/urfave/cli/v2"
)

func TestFlagsFirst(t *testing.T) {
	flags := []cli.Flag{&cli.StringFlag{Name: "output", Aliases: []string{"o"}}, &cli.BoolFlag{Name: "quiet"}}
	app := &cli.App{Commands: []*cli.Command{
		{Name: "leaf", Flags: flags},
		{Name: "group", Subcommands: []*cli.Command{{Name: "inner", Flags: flags}}},
	}}
	for line, want := range map[string]string{
		"leaf a -o x b --quiet c":   "leaf -o x --quiet -- a b c",
		"leaf a - --output=x,y=z":   "leaf --output=x,y=z -- a -",
		"leaf -o --quiet a":         "leaf -o --quiet -- a",
		"leaf a -- --quiet -b":      "leaf -- a --quiet -b",
		"--quiet leaf help":         "leaf --quiet -- help",
		"group inner leaf -o inner": "group inner -o inner -- leaf",
		"help group inner":          "group inner --help",
		"leaf a b --help":           "leaf --help",
		"leaf a -o":                 "-o needs a value",
		"leaf a --ouptut x":         "leaf has no flag --ouptut; the nearest is --output; see 'partialize leaf --help'",
		"group outer":               `unknown command "outer"; the commands are inner`,
	} {
		args, err := flagsFirst(app, strings.Fields(line))
		got := strings.Join(args, " ")
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%s\n got: %s\nwant: %s", line, got, want)
		}
	}
}
