package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
)

// versionText gives the version that the go command stamped from the repository's tag or commit.
func versionText() string {
	version := ""
	if info, ok := debug.ReadBuildInfo(); ok {
		version = info.Main.Version
	}
	return fmt.Sprintf("%s %s %s/%s", cmp.Or(version, "(devel)"), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
