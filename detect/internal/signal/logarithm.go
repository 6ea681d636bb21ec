package signal

import "math"

const (
	// A float64 has fractionBits after its point, of which the first gridBits choose an entry of gridLogs.
	fractionBits = 52
	gridBits     = 8
	exponentBias = 1023
)

// gridLogs holds the logarithms of evenly spaced numbers from 1 to before 2.
var gridLogs = func() (logs [1 << gridBits]float64) {
	for i := range logs {
		logs[i] = math.Log(1 + float64(i)/(1<<gridBits))
	}
	return logs
}()

// log returns the logarithm of a positive number that is neither denormal nor near overflow. A row takes
// about twenty, and this is several times faster than math.Log. It errs by less than 1e-15, times the
// result if that lies beyond ±1. The logarithm of 1 is exactly 0.
func log(x float64) float64 {
	// x is (1+r) times the nearest point of the grid, and r is so small that five terms of its series suffice.
	const dropped = fractionBits - gridBits
	point := (math.Float64bits(x) + 1<<(dropped-1)) >> dropped
	nearest := math.Float64frombits(point << dropped)
	r := (x - nearest) / nearest
	square := r * r
	series := r + square*((r*(1.0/3)-0.5)+square*(r*0.2-0.25))
	return float64(int(point>>gridBits)-exponentBias)*math.Ln2 + gridLogs[point%(1<<gridBits)] + series
}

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
	return log(float64(1 + count))
}

// logDensity returns log(1+density), quickly for the many that are 0.
func logDensity(density float64) float64 {
	if density == 0 {
		return 0
	}
	return log(1 + density)
}
