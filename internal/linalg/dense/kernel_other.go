//go:build !amd64 || noasm

package dense

func detectKernels() instructions { return portable }

func (t *tile) run() { t.runGo() }

func substitute(u, b Matrix) { substituteGo(u, b) }

func dot4(x []float64, rows *rows4) [4]float64 { return dot4Go(x, rows) }

func addScaled4(dst []float64, factors *[4]float64, rows *rows4) { addScaled4Go(dst, factors, rows) }
