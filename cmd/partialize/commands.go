package main

import "github.com/urfave/cli/v2"

// commands lists the commands in the order of the help. Each has a Usage, an ArgsUsage and a
// Description made by describe; newApp adds --quiet and --verbose to it.
func commands() []*cli.Command {
	return []*cli.Command{
		// From a plan to a network.
		solveCommand(),
		validateCommand(),

		// Working with a network.
		renderCommand(),
		explainCommand(),
		dispatchCommand(),
		simulateCommand(),

		// Baselines and measurement.
		exportCommand(),
		benchCommand(),
		tuneCommand(),

		completionCommand(),
	}
}
