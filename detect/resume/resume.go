package resume

import (
	"time"
)

// Options say where and how often a run saves its progress, so that after a kill the same
// call goes on from there, with any number of processes. A folder that was written for another
// graph or other settings is refused. The zero value saves nothing.
type Options struct {
	// Dir is a folder, which is made if need be. Of several processes only the leader uses
	// it, but all must name one. The checkpoints stay when the run ends.
	Dir string
	// Every is the least time between two checkpoints of a walk that is being solved; 0 saves
	// each iteration. A scan ignores it, and saves each of its stages when that is finished.
	Every time.Duration
	// Resumed, when set, is told of each file that the run goes on from, and of the
	// iterations that it holds, which are 0 for a stage of a scan.
	Resumed func(path string, iterations int)
}
