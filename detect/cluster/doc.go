// Package cluster runs the scan of package detect, the walks of package rank, the search of
// package farm and the cut of package mrf on several processes, none
// of which holds the whole graph.
//
// A program connects its processes by a [Transport] of its own, and each process
// does the same:
//
//	Run            joins the group, and shares any error with the others
//	  Open         reads the index of a .csrz file, and gives each process a range of nodes
//	  Graph.Load   reads the arcs of that range, a Part
//	  Scan, Rank, Farms and MRF
//	               each take a part, a problem and options, and leave the part as it is
//
// The functions and methods are collective unless they say otherwise: all processes
// must call them, in the same order and with the same settings. One that returns an
// error may do so in only some processes, which must then return from [Run]'s
// function without another collective call.
//
// A slice of labels, weights or scores has one entry for each node of the process's
// range. Process 0, the leader, can [Graph.Scatter] and [Graph.Gather] whole ones.
// [Scan] does that itself.
//
// The nodes of other processes at the far ends of a part's arcs are its ghosts. Only their
// values cross between processes during an iteration.
//
// The same input and numbers of processes and threads give the same bytes. The last digits may
// differ if a run resumes from a checkpoint, or if a process is short of memory and so all take a
// slower solver. [Rank] reports the latter in its result's ShortOfMemory.
package cluster
