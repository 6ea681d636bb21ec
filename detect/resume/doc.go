// Package resume has the options of checkpoints, which scans and walks share.
package resume
