package signal

import "math"

// smallLogs holds log(1+i), as most degrees are small.
var smallLogs = func() (logs [64]float64) {
	for i := range logs {
		logs[i] = math.Log(float64(1 + i))
	}
	return logs
}()

// logCount returns log(1+count).
func logCount(count int) float64 {
	if count < len(smallLogs) {
		return smallLogs[count]
	}
	return math.Log(float64(1 + count))
}

// logDensity returns log(1+density), quickly for the many that are 0.
func logDensity(density float64) float64 {
	if density == 0 {
		return 0
	}
	return math.Log(1 + density)
}
