package engine

import (
	"os"
	"strconv"
	"strings"
)

var exps = func() map[string]float64 {
	m := map[string]float64{}
	for _, kv := range strings.Split(os.Getenv("EXP"), ",") {
		k, v, _ := strings.Cut(kv, "=")
		m[k], _ = strconv.ParseFloat(v, 64)
	}
	return m
}()

// Exp is temporary.
func Exp(name string, d float64) float64 {
	if len(exps) > 1 {
		if v, ok := exps[name]; ok {
			return v
		}
	}
	return d
}
