// Package network holds the result of partialization, an order-constrained plan, and its JSON form.
//
// A [Network] lists a plan's steps and the constraints between their starts and ends. The constraints
// are the whole of it: every schedule that meets them is a valid plan. Windows, links, goals and
// metrics describe the network and add nothing to it.
//
// [Network.Write] and [Read] lose nothing, and a file of format 1 stays readable. [Network.STN] gives
// the constraints in the form that package stn takes, for windows, the minimal network and dispatch.
package network
