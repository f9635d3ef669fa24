// Package csp is Do and Kambhampati's encoding of partialization as a leveled constraint problem.
//
// [Encode] turns an executed plan and the user's [Options] into a [Problem]. That takes linear time:
// pairs of events get variables only when [Problem.Encoding] is asked for a model, of the whole plan
// or of a part. A [Solution] is the order-constrained plan that an assignment stands for, and
// [Solution.Network] writes it out.
//
// Every Solution is valid, whoever found the assignment: it is made by a sweep that supports and
// protects each condition by itself, and that fails where it cannot.
//
// Most programs need only Encode and package search. The rest is for those who bring their own search.
package csp
