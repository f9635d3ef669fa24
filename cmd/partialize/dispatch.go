package main

import (
	"errors"

	"github.com/urfave/cli/v2"

	"partialize/cmd/partialize/internal/dispatch"
)

func dispatchCommand() *cli.Command {
	return &cli.Command{
		Name:      "dispatch",
		Usage:     "execute a network: read what happened, and say what may happen next",
		ArgsUsage: "NETWORK.json",
		Description: describe(`Speaks JSON lines. It prints the enabled events with their windows, and prints them
again for each line such as {"time": 4.5, "events": ["1.end"]} on standard input. A
line without events only moves the clock. Steps may run long or short.

Exit status: 0 the plan is done; 3 an ordering or a deadline is lost, which the last
line names; 2 the input ended first.`,
			"partialize dispatch network.json",
			"partialize dispatch network.json < observed.jsonl"),
		Action: dispatchNetwork,
	}
}

func dispatchNetwork(c *cli.Context) error {
	args, err := wantArgs(c, "NETWORK.json")
	if err != nil {
		return err
	}
	if args[0] == "-" {
		return errors.New("the network must be a file: standard input carries the observations")
	}
	t, err := readNetwork(c, args[0])
	if err != nil {
		return err
	}
	err = dispatch.Serve(c.Context, t, c.App.Reader, c.App.Writer)
	if _, lost := errors.AsType[*dispatch.LostError](err); lost {
		return withStatus(exitInfeasible, err)
	}
	return err
}
