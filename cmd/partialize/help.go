package main

import (
	"strings"

	"github.com/urfave/cli/v2"
)

// The cli package puts a flag's whole help on one line, which here would be several screens wide.
func init() { cli.FlagStringer = flagHelp }

// describe makes a command's Description from its text and some example command lines.
func describe(text string, examples ...string) string {
	return text + "\n\nExamples:\n  " + strings.Join(examples, "\n  ")
}

// flagHelp gives a flag's spelling, and below it its usage, in which `X` names the value.
func flagHelp(flag cli.Flag) string {
	names := flag.Names()
	spellings := make([]string, len(names))
	for i, name := range names {
		spellings[i] = dashed(name)
	}
	heading := strings.Join(spellings, ", ")
	documented, ok := flag.(cli.DocGenerationFlag)
	if !ok {
		return heading
	}
	parts := strings.Split(documented.GetUsage(), "`")
	usage := strings.Join(parts, "")
	if documented.TakesValue() {
		value := "VALUE"
		if len(parts) > 2 {
			value = parts[1]
		}
		heading += " " + value
		if text := strings.Trim(documented.GetDefaultText(), `"`); text != "" {
			usage += " (default: " + text + ")"
		}
	}
	if list, ok := flag.(cli.DocGenerationSliceFlag); ok && list.IsSliceFlag() {
		usage += " (repeatable)"
	}
	return heading + "\n" + wrapWords(usage)
}

func wrapWords(text string) string {
	const width = 72
	var lines []string
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && len(lines[last])+1+len(word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return strings.Join(lines, "\n")
}
