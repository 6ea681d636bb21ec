//go:build !amd64 || noasm

package learn

var (
	findLeaves   = findLeavesGo
	tallyAnswers = tallyAnswersGo
)
