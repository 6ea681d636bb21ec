package signal

import "math"

// Scoring a node takes a dozen logarithms. quickLog needs a third of the time of math.Log.

const (
	mantissaBits = 52
	exponentBias = 1023
	// stepBits leading bits of the mantissa choose one of logSteps.
	stepBits = 8
)

// logSteps divides the range from 1 to 2 evenly.
var logSteps = func() (steps [1 << stepBits]struct{ inverse, log float64 }) {
	for i := range steps {
		start := 1 + float64(i)/float64(len(steps))
		steps[i].inverse, steps[i].log = 1/start, math.Log(start)
	}
	return steps
}()

// quickLog returns the natural logarithm to within 1e-12. With x = 2^e·start·(1+r), where
// start is that of a step, it is e·log 2 + log start + the Taylor series of log(1+r).
func quickLog(x float64) float64 {
	bits := math.Float64bits(x)
	exponent := bits >> mantissaBits
	if exponent == 0 || exponent > 2*exponentBias { // not positive, not finite, or subnormal
		return math.Log(x)
	}
	step := &logSteps[bits>>(mantissaBits-stepBits)%(1<<stepBits)]
	r := math.Float64frombits(bits%(1<<mantissaBits)|exponentBias<<mantissaBits)*step.inverse - 1
	square := r * r
	return float64(int(exponent)-exponentBias)*math.Ln2 + step.log + (r + square*(r*(1.0/3)-0.5-square*0.25))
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
	return quickLog(float64(1 + count))
}

// logDensity returns log(1+density), quickly for the many that are 0.
func logDensity(density float64) float64 {
	if density == 0 {
		return 0
	}
	return quickLog(1 + density)
}
