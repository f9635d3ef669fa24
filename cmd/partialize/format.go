package main

import (
	"github.com/urfave/cli/v2"

	"partialize/cmd/partialize/internal/render"
)

// formatFlag is the --format flag of the commands that write a network.
func formatFlag() cli.Flag {
	flag := choice("format", "how to write the network", render.Formats())
	flag.DefaultText = "from the extension of -o, else " + flag.Value
	return flag
}

// networkFormat reads formatFlag, or infers the format from the name of the output file.
func networkFormat(c *cli.Context) (string, error) {
	if format, known := render.FormatOf(outputPath(c)); known && !c.IsSet("format") {
		return format, nil
	}
	return oneOf("format", c.String("format"), render.Formats())
}
